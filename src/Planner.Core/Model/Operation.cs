namespace Planner;

/// <summary>The MW of one plant, line or load.</summary>
/// <param name="Name">The plant, line or load.</param>
/// <param name="Value">The MW.</param>
public sealed record Power(string Name, double Value);

/// <summary>How the intact grid runs in one period and snapshot.</summary>
/// <param name="Period">The period.</param>
/// <param name="Snapshot">The snapshot.</param>
public sealed record Operation(string Period, string Snapshot)
{
    /// <summary>The output of every plant.</summary>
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
}
