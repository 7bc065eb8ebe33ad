namespace Planner;

/// <summary>The MW of one plant, line or load.</summary>
/// <param name="Name">The plant, line or load.</param>
/// <param name="Value">The MW.</param>
public sealed record Power(string Name, double Value);

/// <summary>What one more MWh of load costs at a bus: undiscounted, and with the builds fixed.</summary>
/// <param name="Bus">The bus.</param>
/// <param name="Value">The price.</param>
/// <param name="IsUnique">False where one MWh more is found to cost more than one MWh less saves.</param>
public sealed record BusPrice(string Bus, double Value, bool IsUnique);

/// <summary>How full a line is.</summary>
/// <param name="Line">The line.</param>
/// <param name="Value">Its flow as a share of its rating in that direction; 0 if it has no limit or no circuit.</param>
public sealed record LineLoading(string Line, double Value);

/// <summary>
/// How a store stands at the end of a snapshot. What it gives, less what it takes, is in the dispatch.
/// </summary>
/// <param name="Name">The store.</param>
/// <param name="Content">The MWh that it holds.</param>
/// <param name="Charging">The MW that it takes in.</param>
public sealed record StoreState(string Name, double Content, double Charging);

/// <summary>How the intact grid runs in one period and snapshot.</summary>
/// <param name="Period">The period.</param>
/// <param name="Snapshot">The snapshot.</param>
public sealed record Operation(string Period, string Snapshot)
{
    /// <summary>The scenario; null if the case has none.</summary>
    public string? Scenario { get; init; }

    /// <summary>The content of every store that is there.</summary>
    public IReadOnlyList<StoreState> Storage
    {
        get;
        init => field = value.Freeze();
    } = ValueList<StoreState>.Empty;

    /// <summary>The output of every plant, and then of every store, which is below 0 while it charges.</summary>
    public IReadOnlyList<Power> Dispatch
    {
        get;
        init => field = value.Freeze();
    } = ValueList<Power>.Empty;

    /// <summary>The flow on every line, positive from its first bus to its second.</summary>
    public IReadOnlyList<Power> Flows
    {
        get;
        init => field = value.Freeze();
    } = ValueList<Power>.Empty;

    /// <summary>The loads that are not wholly served, with the MW that each goes without.</summary>
    public IReadOnlyList<Power> Unserved
    {
        get;
        init => field = value.Freeze();
    } = ValueList<Power>.Empty;

    /// <summary>The price at every bus. A snapshot of no hours has none, nor have the paper's iterates.</summary>
    public IReadOnlyList<BusPrice> Prices
    {
        get;
        init => field = value.Freeze();
    } = ValueList<BusPrice>.Empty;

    /// <summary>The loading of every line. The paper's iterates have none.</summary>
    public IReadOnlyList<LineLoading> Loading
    {
        get;
        init => field = value.Freeze();
    } = ValueList<LineLoading>.Empty;

    /// <summary>Compares the MW. The prices and the loading follow from them and the case.</summary>
    /// <param name="other">The other operation.</param>
    public bool Equals(Operation? other) =>
        other is not null
        && (Period, Snapshot, Scenario, Dispatch, Flows, Unserved, Storage).Equals(
            (other.Period, other.Snapshot, other.Scenario, other.Dispatch, other.Flows, other.Unserved, other.Storage)
        );

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Period, Snapshot, Scenario, Dispatch, Flows, Unserved);
}
