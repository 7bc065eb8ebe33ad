namespace Planner;

/// <summary>
/// A power system and the ways in which it may grow. It is immutable, valid once constructed, and equal to any case
/// with the same rows. Power is in MW and money in any one unit.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1716", Justification = "The field's own word.")]
public sealed partial class Case : IEquatable<Case>
{
    private readonly Lazy<IReadOnlyList<Staircase>> staircases;
    private readonly Dictionary<string, int> periodIndices;
    private readonly Dictionary<string, int> snapshotIndices;

    /// <summary>Makes a case from the rows of its tables.</summary>
    /// <param name="generators">The plants.</param>
    /// <param name="loads">The demands.</param>
    /// <param name="lines">The corridors, standing and proposed.</param>
    /// <param name="steps">What may be built.</param>
    /// <param name="buses">The buses. Without them, those that the other rows name.</param>
    /// <param name="periods">The periods in time order. Without them, one named <c>1</c>.</param>
    /// <param name="snapshots">The operating conditions. Without them, one named <c>1</c>.</param>
    /// <param name="name">A title for displays.</param>
    /// <exception cref="CaseException">The rows have faults; it lists them.</exception>
    public Case(
        IEnumerable<Generator> generators,
        IEnumerable<Load> loads,
        IEnumerable<Line> lines,
        IEnumerable<StepRow>? steps = null,
        IEnumerable<Bus>? buses = null,
        IEnumerable<Period>? periods = null,
        IEnumerable<Snapshot>? snapshots = null,
        string name = "case"
    )
    {
        Name = name;
        Generators = generators.Freeze();
        Loads = loads.Freeze();
        Lines = lines.Freeze();
        Steps = (steps ?? []).Freeze();
        Buses = (buses ?? BusesNamed()).Freeze();
        Periods = (periods ?? []).DefaultIfEmpty(new("1")).Freeze();
        Snapshots = (snapshots ?? []).DefaultIfEmpty(new("1")).Freeze();
        Names = new(Generators, Lines, Buses);
        CaseValidation.Check(this);
        periodIndices = Periods.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        snapshotIndices = Snapshots.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        GeneratorRows = new(Generators);
        LoadRows = new(Loads);
        staircases = new(ExpandSteps);
    }

    /// <summary>A title for displays. It plays no part in equality.</summary>
    public string Name { get; }

    /// <summary>The buses.</summary>
    public IReadOnlyList<Bus> Buses { get; }

    /// <summary>The rows of the plants; a plant may have several.</summary>
    public IReadOnlyList<Generator> Generators { get; }

    /// <summary>The rows of the loads; a load may have several.</summary>
    public IReadOnlyList<Load> Loads { get; }

    /// <summary>The lines.</summary>
    public IReadOnlyList<Line> Lines { get; }

    /// <summary>The rows of the staircases, as given.</summary>
    public IReadOnlyList<StepRow> Steps { get; }

    /// <summary>The periods in time order; at least one.</summary>
    public IReadOnlyList<Period> Periods { get; }

    /// <summary>The snapshots; at least one.</summary>
    public IReadOnlyList<Snapshot> Snapshots { get; }

    /// <summary>The staircases that <see cref="Steps"/> describes, in the order of their first rows.</summary>
    public IReadOnlyList<Staircase> Staircases => staircases.Value;

    internal ElementNames Names { get; }

    internal string Fingerprint => field ??= Engine.Model.Fingerprint.Of(this);

    internal ScopedRows<Generator> GeneratorRows { get; }

    internal ScopedRows<Load> LoadRows { get; }

    /// <summary>One row for each plant: the one that applies, or one of no capacity if none does.</summary>
    /// <param name="period">Default: the last.</param>
    /// <param name="snapshot">Default: the first.</param>
    public IReadOnlyList<Generator> GeneratorsAt(string? period = null, string? snapshot = null) =>
        GeneratorRows
            .At(Periods[PeriodIndex(period)].Name, Snapshots[SnapshotIndex(snapshot)].Name)
            .Zip(
                GeneratorRows.First,
                (row, first) => row ?? new(first.Name, first.Bus, 0) { MarginalCost = first.MarginalCost }
            )
            .Freeze();

    /// <summary>One row for each load: the one that applies, or one of no demand if none does.</summary>
    /// <param name="period">Default: the last.</param>
    /// <param name="snapshot">Default: the first.</param>
    public IReadOnlyList<Load> LoadsAt(string? period = null, string? snapshot = null) =>
        LoadRows
            .At(Periods[PeriodIndex(period)].Name, Snapshots[SnapshotIndex(snapshot)].Name)
            .Zip(LoadRows.First, (row, first) => row ?? new(first.Name, first.Bus, 0))
            .Freeze();

    /// <inheritdoc/>
    public bool Equals(Case? other) => other is not null && Tables().Equals(other.Tables());

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Case);

    /// <inheritdoc/>
    public override int GetHashCode() => Tables().GetHashCode();

    /// <summary>The name and the size, on one line.</summary>
    public override string ToString() =>
        $"{Name}: {Words.Count(Buses.Count, "bus", "buses")}, {Words.Count(GeneratorRows.First.Count, "plant")}, "
        + $"{Words.Count(LoadRows.First.Count, "load")}, {Words.Count(Lines.Count, "line")}, "
        + $"{Words.Count(Staircases.Count, "staircase")}, {Words.Count(Periods.Count, "period")}, "
        + Words.Count(Snapshots.Count, "snapshot");

    internal int PeriodIndex(string? name) => name is null ? Periods.Count - 1 : IndexOf("period", name, periodIndices);

    internal int SnapshotIndex(string? name) => name is null ? 0 : IndexOf("snapshot", name, snapshotIndices);

    private static int IndexOf(string what, string name, Dictionary<string, int> indices) =>
        indices.TryGetValue(name, out var index)
            ? index
            : throw new PlannerException($"There is no {what} named '{name}'.{Words.Suggestion(name, indices.Keys)}");

    private (object, object, object, object, object, object, object) Tables() =>
        (Buses, Generators, Loads, Lines, Steps, Periods, Snapshots);

    private IEnumerable<Bus> BusesNamed() =>
        Lines
            .SelectMany(line => new[] { line.From, line.To })
            .Concat(Generators.Select(row => row.Bus))
            .Concat(Loads.Select(row => row.Bus))
            .Where(CaseValidation.IsName)
            .Distinct()
            .Select(name => new Bus(name));

    private IReadOnlyList<Staircase> ExpandSteps()
    {
        var reactances = Lines.ToDictionary(line => line.Name, line => line.Reactance);
        var greatestLoad = new Lazy<double>(() =>
            Periods
                .SelectMany(period => Snapshots.Select(snapshot => LoadRows.At(period.Name, snapshot.Name)))
                .Max(rows => rows.Sum(row => row?.Demand ?? 0))
        );

        Stair StairOf(ElementId element, StepRow row) =>
            new(
                double.IsFinite(row.Capacity) ? row.Capacity : Math.Max(greatestLoad.Value, 1e-6),
                row.Cost,
                element.Kind == ElementKind.Line ? row.Reactance ?? reactances[element.Name] : null,
                row.Earliest
            );

        return Steps
            .Where(row => row.Count > 0)
            .GroupBy(row => (Element: Names.Get(row.Element, row.Kind), row.Period))
            .Select(rows => new Staircase(
                rows.Key.Element,
                rows.Key.Period,
                rows.First().UnitCost,
                rows.SelectMany(row => Enumerable.Repeat(StairOf(rows.Key.Element, row), row.Count))
            ))
            .Freeze();
    }
}
