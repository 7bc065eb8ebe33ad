using System.Diagnostics.CodeAnalysis;

namespace Planner;

// The rows that apply in one period, scenario and snapshot, with their profiles applied.
public sealed partial class Case
{
    private const string Released = "The shorter form was released first.";

    /// <summary>Every period, scenario and snapshot, in that order.</summary>
    internal IEnumerable<Moment> Moments =>
        from period in Enumerable.Range(0, Periods.Count)
        from scenario in Enumerable.Range(0, Futures)
        from snapshot in Enumerable.Range(0, Snapshots.Count)
        select new Moment(period, scenario, snapshot);

    /// <summary>The number of scenarios, but at least 1.</summary>
    internal int Futures => Math.Max(1, Scenarios.Count);

    internal int MomentsPerPeriod => Futures * Snapshots.Count;

    /// <summary>Whether any load is below 0 at any time.</summary>
    internal bool HasInjections => Loads.Any(row => Extremes(row, row.Demand).Least < 0);

    /// <summary>One row for each plant: the one that applies, or one of no capacity if none does.</summary>
    /// <param name="period">Default: the last.</param>
    /// <param name="snapshot">Default: the first.</param>
    [SuppressMessage("ApiDesign", "RS0027", Justification = Released)]
    public IReadOnlyList<Generator> GeneratorsAt(string? period = null, string? snapshot = null) =>
        GeneratorsAt(period, snapshot, null);

    /// <summary>The same in a scenario, where null is the first.</summary>
    /// <param name="period">The period.</param>
    /// <param name="snapshot">The snapshot.</param>
    /// <param name="scenario">The scenario.</param>
    public IReadOnlyList<Generator> GeneratorsAt(string? period, string? snapshot, string? scenario) =>
        GeneratorsAt(MomentOf(period, snapshot, scenario)).Freeze();

    /// <summary>One row for each load: the one that applies, or one of no demand if none does.</summary>
    /// <param name="period">Default: the last.</param>
    /// <param name="snapshot">Default: the first.</param>
    [SuppressMessage("ApiDesign", "RS0027", Justification = Released)]
    public IReadOnlyList<Load> LoadsAt(string? period = null, string? snapshot = null) =>
        LoadsAt(period, snapshot, null);

    /// <summary>The same in a scenario, where null is the first.</summary>
    /// <param name="period">The period.</param>
    /// <param name="snapshot">The snapshot.</param>
    /// <param name="scenario">The scenario.</param>
    public IReadOnlyList<Load> LoadsAt(string? period, string? snapshot, string? scenario) =>
        LoadsAt(MomentOf(period, snapshot, scenario)).Freeze();

    /// <summary>One row for each line: the one that applies, or one with no circuits if none stand.</summary>
    /// <param name="period">Default: the last.</param>
    /// <param name="snapshot">Default: the first.</param>
    [SuppressMessage("ApiDesign", "RS0027", Justification = Released)]
    public IReadOnlyList<Line> LinesAt(string? period = null, string? snapshot = null) =>
        LinesAt(period, snapshot, null);

    /// <summary>The same in a scenario, where null is the first.</summary>
    /// <param name="period">The period.</param>
    /// <param name="snapshot">The snapshot.</param>
    /// <param name="scenario">The scenario.</param>
    public IReadOnlyList<Line> LinesAt(string? period, string? snapshot, string? scenario) =>
        LinesAt(MomentOf(period, snapshot, scenario)).Freeze();

    /// <summary>One row for each store: the one that applies, or one of no capacity if none does.</summary>
    /// <param name="period">Default: the last.</param>
    /// <param name="snapshot">Default: the first.</param>
    /// <param name="scenario">Default: the first.</param>
    public IReadOnlyList<Store> StorageAt(string? period = null, string? snapshot = null, string? scenario = null) =>
        StoresAt(MomentOf(period, snapshot, scenario))
            .Zip(StoreRows.First, (row, first) => row ?? new(first.Name, first.Bus, 0, 0))
            .Freeze();

    internal Moment MomentOf(string? period, string? snapshot, string? scenario) =>
        new(PeriodIndex(period), ScenarioIndex(scenario), SnapshotIndex(snapshot));

    internal Moment MomentOf(Operation operation) => MomentOf(operation.Period, operation.Snapshot, operation.Scenario);

    internal int IndexOf(Moment when) => (((when.Period * Futures) + when.Scenario) * Snapshots.Count) + when.Snapshot;

    internal string? ScenarioName(Moment when) => Scenarios.Count == 0 ? null : Scenarios[when.Scenario].Name;

    internal double Probability(Moment when) => Scenarios.Count == 0 ? 1 : Scenarios[when.Scenario].Probability;

    /// <summary>The hours a year that are expected to be like it.</summary>
    internal double ExpectedHours(Moment when) => Snapshots[when.Snapshot].Hours * Probability(when);

    /// <summary>The value of a row's profile; 1 if it has none.</summary>
    internal double Factor(IScopedRow row, Moment when) =>
        row.Profile is { } name ? profiles[name].Factors[when.Snapshot] : 1;

    /// <summary>The least and the most that a row's profile makes of a value.</summary>
    internal (double Least, double Most) Extremes(IScopedRow row, double value)
    {
        var (one, other) = row.Profile is { } name ? (profiles[name].Least, profiles[name].Most) : (1, 1);
        return (Math.Min(value * one, value * other), Math.Max(value * one, value * other));
    }

    internal Generator[] GeneratorsAt(Moment when) =>
        Applied(
            GeneratorRows,
            when,
            first => new(first.Name, first.Bus, 0) { MarginalCost = first.MarginalCost },
            (row, factor) => row with { Availability = Math.Min(1, row.Availability * factor), Profile = null }
        );

    internal Load[] LoadsAt(Moment when) =>
        Applied(
            LoadRows,
            when,
            first => new(first.Name, first.Bus, 0),
            (row, factor) => row with { Demand = (row.Demand * factor) + 0, Profile = null }
        );

    internal IReadOnlyList<Line> LinesAt(Moment when) =>
        !LinesVary ? Lines : [.. StandingLines(when).Select(row => Derated(row, Factor(row, when)))];

    /// <summary>The same before their profiles.</summary>
    internal IReadOnlyList<Line> StandingLines(Moment when)
    {
        Line Standing(Line? row, Line first) =>
            row is null || (row.Retires is { } end && periodIndices[end] <= when.Period)
                ? (row ?? first) with
                {
                    Circuits = 0,
                }
                : row;

        return LinesVary ? LineRows.At(when).Zip(Corridors, Standing).Freeze() : Lines;
    }

    /// <summary>Null for a store that no row applies to, which then is not there.</summary>
    internal Store?[] StoresAt(Moment when) =>
        Array.ConvertAll(
            StoreRows.At(when),
            row => row?.Profile is null ? row : row with { Inflow = row.Inflow * Factor(row, when), Profile = null }
        );

    /// <summary>The efficiency of each conversion.</summary>
    internal double[] EfficienciesAt(Moment when) =>
        Array.ConvertAll(ConversionRows.At(when), row => row is null ? 0 : row.Efficiency * Factor(row, when));

    /// <summary>The factor of each term.</summary>
    internal double[] FactorsAt(Moment when) =>
        Array.ConvertAll(TermRows.At(when), row => row is null ? 0 : row.Factor * Factor(row, when));

    private static Line Derated(Line row, double factor) =>
        row.Profile is null
            ? row
            : row with
            {
                Capacity = row.Capacity * factor,
                EmergencyCapacity = row.EmergencyCapacity * factor,
                Derating = factor,
                Profile = null,
            };

    private int ScenarioIndex(string? name) =>
        name is null ? 0
        : Scenarios.Index().FirstOrDefault(each => each.Item.Name == name) is (var index, not null) ? index
        : throw new PlannerException(
            $"There is no scenario named '{name}'.{Words.Suggestion(name, Scenarios.Select(each => each.Name))}"
        );

    private T[] Applied<T>(ScopedRows<T> table, Moment when, Func<T, T> absent, Func<T, double, T> apply)
        where T : class, IScopedRow
    {
        var rows = table.At(when);
        for (var at = 0; at < rows.Length; at++)
        {
            rows[at] =
                rows[at] is not { } row ? absent(table.First[at])
                : row.Profile is null ? row
                : apply(row, Factor(row, when));
        }

        return rows!;
    }
}
