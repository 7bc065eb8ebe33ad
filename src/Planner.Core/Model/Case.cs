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
    private readonly Dictionary<string, Profile> profiles;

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
        : this(Study.None, generators, loads, lines, steps, buses, periods, snapshots, name) { }

    internal Case(
        Study study,
        IEnumerable<Generator> generators,
        IEnumerable<Load> loads,
        IEnumerable<Line> lines,
        IEnumerable<StepRow>? steps,
        IEnumerable<Bus>? buses,
        IEnumerable<Period>? periods,
        IEnumerable<Snapshot>? snapshots,
        string name
    )
    {
        (Name, Study) = (name, study);
        Generators = generators.Freeze();
        Loads = loads.Freeze();
        Lines = lines.Freeze();
        Steps = (steps ?? []).Freeze();
        Buses = (buses ?? BusesNamed()).Freeze();
        Periods = (periods ?? []).DefaultIfEmpty(new("1")).Freeze();
        Snapshots = snapshots?.Freeze() is { Count: > 0 } listed ? listed : Numbered(Profiles);
        Names = new(Generators, Lines, Buses, Storage, Steps);
        CaseValidation.Check(this);
        periodIndices = Periods.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        snapshotIndices = Snapshots.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        profiles = Profiles.ToDictionary(each => each.Name);
        (GeneratorRows, LoadRows, LineRows) = (new(this, Generators), new(this, Loads), new(this, Completed(Lines)));
        (StoreRows, ConversionRows, TermRows) = (
            new(this, Storage),
            new(this, study.Conversions),
            new(this, study.Terms)
        );
        LinesVary = Lines.Any(row => row.Varies() || row.Retires is not null);
        Times = Calendar.Of(Periods, Settings.DiscountRate);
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

    /// <summary>The rows of the lines; a line with seasonal ratings has several.</summary>
    public IReadOnlyList<Line> Lines { get; }

    /// <summary>The rows of the staircases, as given.</summary>
    public IReadOnlyList<StepRow> Steps { get; }

    /// <summary>The periods in time order; at least one.</summary>
    public IReadOnlyList<Period> Periods { get; }

    /// <summary>The snapshots; at least one.</summary>
    public IReadOnlyList<Snapshot> Snapshots { get; }

    /// <summary>The staircases that <see cref="Steps"/> describes, in the order of their first rows.</summary>
    public IReadOnlyList<Staircase> Staircases => staircases.Value;

    /// <summary>The discount rate, the currency and the base of the reactances.</summary>
    public CaseSettings Settings => Study.Settings;

    /// <summary>How projects depend on each other.</summary>
    public IReadOnlyList<ProjectRule> Rules => Study.Rules;

    /// <summary>The limits on the whole system.</summary>
    public IReadOnlyList<SystemLimit> Limits => Study.Limits;

    /// <summary>The outages that a secure plan must withstand. With none, each line loses one circuit.</summary>
    public IReadOnlyList<OutageRow> Outages => Study.Outages;

    /// <summary>The rows of the stores; a store may have several.</summary>
    public IReadOnlyList<Store> Storage => Study.Storage;

    /// <summary>The time series that rows may name.</summary>
    public IReadOnlyList<Profile> Profiles => Study.Profiles;

    /// <summary>The futures that a plan must serve; none if there is only one.</summary>
    public IReadOnlyList<Scenario> Scenarios => Study.Scenarios;

    internal Study Study { get; }

    /// <summary>What its reader had to say of it, for a report. It plays no part in equality.</summary>
    internal IReadOnlyList<string> ReaderWarnings { get; set; } = [];

    /// <summary>What its reader kept of another program's file, so that a plan can be written back into it.</summary>
    internal object? Source { get; set; }

    internal bool HasReactances =>
        Lines.Any(row => row.Reactance is not (null or 0)) || Steps.Any(row => row.Reactance is not (null or 0));

    internal IReadOnlyList<PeriodTime> Times { get; }

    internal ElementNames Names { get; }

    internal ScopedRows<Line> LineRows { get; }

    /// <summary>The first row of each line.</summary>
    internal IReadOnlyList<Line> Corridors => LineRows.First;

    /// <summary>What a dispatch gives an output to: the generators, and then the stores.</summary>
    internal (ElementId Id, string Bus)[] Plants =>
        field ??= [
            .. GeneratorRows.First.Select(row => (new ElementId(ElementKind.Generator, row.Name), row.Bus)),
            .. StoreRows.First.Select(row => (new ElementId(ElementKind.Storage, row.Name), row.Bus)),
        ];

    /// <summary>The carrier of each of those.</summary>
    internal string?[] Carriers =>
        field ??= [
            .. Generators.GroupBy(row => row.Name).Select(rows => rows.Max(row => row.Carrier)),
            .. new string?[StoreRows.First.Count],
        ];

    internal bool LinesVary { get; }

    internal string Fingerprint => field ??= Engine.Model.Fingerprint.Of(this);

    internal ScopedRows<Generator> GeneratorRows { get; }

    internal ScopedRows<Load> LoadRows { get; }

    internal ScopedRows<Store> StoreRows { get; }

    internal ScopedRows<Conversion> ConversionRows { get; }

    internal ScopedRows<LimitTerm> TermRows { get; }

    /// <summary>Makes a case that may also have profiles, storage and scenarios.</summary>
    /// <param name="generators">The plants.</param>
    /// <param name="loads">The demands.</param>
    /// <param name="lines">The corridors, standing and proposed.</param>
    /// <param name="steps">What may be built.</param>
    /// <param name="buses">The buses. Without them, those that the other rows name.</param>
    /// <param name="periods">The periods in time order. Without them, one named <c>1</c>.</param>
    /// <param name="snapshots">The operating conditions. Without them, an hour for each value of a profile.</param>
    /// <param name="profiles">The time series that rows name.</param>
    /// <param name="storage">The stores.</param>
    /// <param name="scenarios">The futures.</param>
    /// <param name="name">A title for displays.</param>
    /// <exception cref="CaseException">The rows have faults; it lists them.</exception>
    public static Case Create(
        IEnumerable<Generator> generators,
        IEnumerable<Load> loads,
        IEnumerable<Line> lines,
        IEnumerable<StepRow>? steps = null,
        IEnumerable<Bus>? buses = null,
        IEnumerable<Period>? periods = null,
        IEnumerable<Snapshot>? snapshots = null,
        IEnumerable<Profile>? profiles = null,
        IEnumerable<Store>? storage = null,
        IEnumerable<Scenario>? scenarios = null,
        string name = "case"
    ) =>
        new(
            Study.None with
            {
                Profiles = (profiles ?? []).Freeze(),
                Storage = (storage ?? []).Freeze(),
                Scenarios = (scenarios ?? []).Freeze(),
            },
            generators,
            loads,
            lines,
            steps,
            buses,
            periods,
            snapshots,
            name
        );

    /// <inheritdoc/>
    public bool Equals(Case? other) => other is not null && Tables().Equals(other.Tables());

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Case);

    /// <inheritdoc/>
    public override int GetHashCode() => Tables().GetHashCode();

    /// <summary>The name and the size, on one line.</summary>
    public override string ToString() =>
        $"{Name}: {Words.Count(Buses.Count, "bus", "buses")}, {Words.Count(GeneratorRows.First.Count, "plant")}, "
        + $"{Words.Count(LoadRows.First.Count, "load")}, {Words.Count(Corridors.Count, "line")}, "
        + $"{Words.Count(Staircases.Count, "staircase")}, {Words.Count(Periods.Count, "period")}, "
        + Words.Count(Snapshots.Count, "snapshot")
        + (Storage.Count > 0 ? $", {Words.Count(StoreRows.First.Count, "store")}" : "")
        + (Scenarios.Count > 0 ? $", {Words.Count(Scenarios.Count, "scenario")}" : "");

    internal int PeriodIndex(string? name) => name is null ? Periods.Count - 1 : IndexOf("period", name, periodIndices);

    internal int SnapshotIndex(string? name) => name is null ? 0 : IndexOf("snapshot", name, snapshotIndices);

    /// <summary>A line's reactance and retirement need be given on only one of its rows.</summary>
    private static IEnumerable<Line> Completed(IReadOnlyList<Line> lines)
    {
        var rows = lines.Any(row => row.IsScoped()) ? lines.ToLookup(row => row.Name) : null;
        var given = rows?.ToDictionary(
            own => own.Key,
            own =>
                (
                    Reactance: own.Select(row => row.Reactance).FirstOrDefault(x => x is not null),
                    Retires: own.Max(row => row.Retires)
                )
        );
        return given is null
            ? lines
            : lines.Select(row =>
                row with
                {
                    Reactance = row.Reactance ?? given[row.Name].Reactance,
                    Retires = given[row.Name].Retires,
                }
            );
    }

    private static int IndexOf(string what, string name, Dictionary<string, int> indices) =>
        indices.TryGetValue(name, out var index)
            ? index
            : throw new PlannerException($"There is no {what} named '{name}'.{Words.Suggestion(name, indices.Keys)}");

    private static IReadOnlyList<Snapshot> Numbered(IReadOnlyList<Profile> profiles) =>
        Enumerable
            .Range(1, Math.Max(1, profiles is [var first, ..] ? first.Factors.Length : 1))
            .Select(number => new Snapshot(Words.Number(number)))
            .Freeze();

    private object Tables() => (Buses, Generators, Loads, Lines, Steps, Periods, Snapshots, Times, Study);

    private IEnumerable<Bus> BusesNamed() =>
        Lines
            .SelectMany(line => new[] { line.From, line.To })
            .Concat(Generators.Select(row => row.Bus))
            .Concat(Loads.Select(row => row.Bus))
            .Concat(Storage.Select(row => row.Bus))
            .Concat(Study.Conversions.Select(row => row.Bus))
            .Where(CaseValidation.IsName)
            .Distinct()
            .Select(name => new Bus(name));

    private IReadOnlyList<Staircase> ExpandSteps()
    {
        var reactances = Corridors.ToDictionary(line => line.Name, line => line.Reactance);
        var greatestLoad = new Lazy<double>(() =>
            Moments.Max(when => LoadsAt(when).Sum(row => Math.Max(0, row.Demand)))
        );

        Stair StairOf(ElementId element, StepRow row) =>
            new(
                double.IsFinite(row.Capacity) ? row.Capacity : Math.Max(greatestLoad.Value, 1e-6),
                row.Cost,
                element.Kind == ElementKind.Line ? row.Reactance ?? reactances[element.Name] : null,
                row.Earliest
            )
            {
                Latest = row.Latest,
                Retires = row.Retires,
                Lifetime = row.Lifetime,
                AnnualCost = row.AnnualCost,
                Divisible = row.Divisible,
                Uprating = row.Uprating,
            };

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
