namespace Planner.Formats;

/// <summary>An attribute, or what is worked out from some, in every slot.</summary>
/// <param name="At">Its value.</param>
/// <param name="Varies">Whether it may differ between the snapshots of one period and scenario.</param>
internal sealed record Series(Func<Slot, double> At, bool Varies)
{
    public static Series Of(double value) => new(_ => value, false);

    public Series Select(Func<double, double> change) => new(slot => change(At(slot)), Varies);

    public Series With(Series other, Func<double, double, double> join) =>
        new(slot => join(At(slot), other.At(slot)), Varies || other.Varies);
}

/// <summary>One row of one of PyPSA's tables, in all scenarios, with its time series.</summary>
internal sealed class Component(ComponentTable table, RowReader[] rows, int[] periods)
{
    public string Name { get; } = rows[0].Name("name");

    /// <summary>Its table's name.</summary>
    public string Kind => table.Name;

    /// <summary>The row of the first scenario, which has what no scenario can change.</summary>
    public RowReader Row => rows[0];

    /// <summary>The periods in which it stands.</summary>
    public int[] Periods => periods;

    /// <summary>The slots of each period and scenario in which it stands.</summary>
    public IEnumerable<Slot[]> Runs => table.Timeline.Runs.Where(run => periods.Contains(run[0].Period));

    /// <summary>A column's value in each scenario.</summary>
    public double[] Fixed(string attribute, double otherwise) =>
        Array.ConvertAll(rows, row => row.Number(attribute) ?? otherwise);

    /// <summary>Its time series where there is one, and else its column.</summary>
    public Series Get(string attribute, double otherwise) => Get(attribute, Fixed(attribute, otherwise));

    /// <summary>
    /// A set point; NaN where there is none. PyPSA heeds the column only if some component of the kind has a series.
    /// </summary>
    public Series SetPoint(string attribute)
    {
        var given = Array.ConvertAll(
            Fixed(attribute, double.NaN),
            value => value == 0 && table.IsBeforeVersion1 ? double.NaN : value
        );
        var isHeeded = table.Series(attribute, 0).Count > 0;
        table.LeftOut.Count(
            $"{attribute} that is not a time series, which PyPSA's optimiser ignores too",
            !isHeeded && Array.Exists(given, value => value is not (0 or double.NaN))
        );
        return isHeeded ? Get(attribute, given) : Series.Of(double.NaN);
    }

    /// <summary>The values that a series takes while it stands.</summary>
    public IEnumerable<double> Values(Series series) =>
        Runs.SelectMany(run => series.Varies ? run : run[..1]).Select(series.At);

    private Series Get(string attribute, double[] given)
    {
        double[]?[] own = [.. rows.Select((_, scenario) => table.Series(attribute, scenario).GetValueOrDefault(Name))];
        return new(
            slot => own[slot.Scenario]?[slot.Row] is { } value && !double.IsNaN(value) ? value : given[slot.Scenario],
            Array.Exists(own, series => series is not null)
        );
    }
}

/// <summary>The components of one kind that are active and stand in some period.</summary>
internal sealed class ComponentTable
{
    private readonly Dictionary<(string, int), Dictionary<string, double[]>> series = [];
    private readonly HashSet<string> names;
    private readonly PypsaNetwork network;

    /// <summary>
    /// The headings say which of its columns each of ours is made from. Any further numbers are read too.
    /// </summary>
    public ComponentTable(PypsaNetwork network, string name, string headings = "", params string[] numbers)
    {
        (this.network, Name) = (network, name);
        var sheets = Enumerable
            .Range(0, Timeline.Futures)
            .Select(scenario => network.Tables.Sheet(name, scenario))
            .ToArray();
        Header = sheets[0] is { } first ? [.. PypsaTables.Attributes(first).OfType<string>()] : [];
        var columns = PypsaAttributes.Columns(name, Header);
        var rows = Array.ConvertAll(
            sheets,
            sheet => network.Tables.Rows(sheet, columns.Texts, columns.Numbers.Union(numbers), headings)
        );
        names = [.. rows[0].Select(row => row.Name("name"))];
        foreach (var (at, row) in rows[0].Index())
        {
            var (isActive, periods) = (row.Flag("active") != false, Timeline.Standing(row));
            LeftOut.Count("inactive components", !isActive);
            LeftOut.Count("components that stand in no period", isActive && periods.Length == 0);
            All.AddRange(
                isActive && periods.Length > 0 ? [new(this, Array.ConvertAll(rows, own => own[at]), periods)] : []
            );
        }

        network.Review(name, sheets, numbers);
        network.Source.Keep(name, sheets[0]);
    }

    public string Name { get; }

    public string[] Header { get; }

    public List<Component> All { get; } = [];

    public Timeline Timeline => network.Timeline;

    public LeftOut LeftOut => network.LeftOut;

    public bool IsBeforeVersion1 => network.IsBeforeVersion1;

    public Dictionary<string, double[]> Series(string attribute, int scenario)
    {
        if (!series.TryGetValue((attribute, scenario), out var found))
        {
            network.MarkRead($"{Name}-{attribute}");
            series[(attribute, scenario)] = found = Timeline.Read(Name, attribute, scenario, names);
        }

        return found;
    }
}
