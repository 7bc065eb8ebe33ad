namespace Planner;

/// <summary>Why some load cannot be served.</summary>
public enum BottleneckCause
{
    /// <summary>The elements around the buses are full.</summary>
    Congestion,

    /// <summary>All the plants together cannot meet the load.</summary>
    TooLittleGeneration,

    /// <summary>No line reaches the buses.</summary>
    IslandedLoad,

    /// <summary>Steps that would serve the load cannot stand early enough.</summary>
    LeadTime,

    /// <summary>The load is served only while one circuit stands.</summary>
    Outage,

    /// <summary>There is room, but the voltage law sends power onto circuits that are full.</summary>
    VoltageLaw,

    /// <summary>Power that must run or be injected has nowhere to go.</summary>
    Surplus,

    /// <summary>A limit on the whole system is too tight.</summary>
    Limit,

    /// <summary>A rule between projects, or a committed step, stands in the way.</summary>
    Rule,

    /// <summary>Each snapshot could be served by itself, but a store runs empty or full.</summary>
    Storage,
}

/// <summary>A part of the grid that cannot be supplied, and the full elements around it.</summary>
public sealed record Bottleneck
{
    /// <summary>The period.</summary>
    public string Period { get; init; } = "";

    /// <summary>The snapshot.</summary>
    public string Snapshot { get; init; } = "";

    /// <summary>The scenario; null if the case has none.</summary>
    public string? Scenario { get; init; }

    /// <summary>The line that has lost a circuit, or the name of a listed outage; null for the intact grid.</summary>
    public string? Outage { get; init; }

    /// <summary>The kind of trouble.</summary>
    public BottleneckCause Cause { get; init; }

    /// <summary>The MW that cannot be served.</summary>
    public double Shortfall { get; init; }

    /// <summary>The buses cut off.</summary>
    public IReadOnlyList<string> Buses
    {
        get;
        init => field = value.Freeze();
    } = ValueList<string>.Empty;

    /// <summary>The full plants, lines and substations that feed them.</summary>
    public IReadOnlyList<ElementId> Elements
    {
        get;
        init => field = value.Freeze();
    } = ValueList<ElementId>.Empty;

    /// <summary>All of this in a sentence or two.</summary>
    public string Message { get; init; } = "";

    /// <summary>The message.</summary>
    public override string ToString() => Message;
}

/// <summary>No plan exists; the message names the bottleneck.</summary>
public sealed class NoPlanException : PlannerException
{
    /// <summary>Creates the error.</summary>
    /// <param name="bottlenecks">The bottlenecks of the first period that fails.</param>
    public NoPlanException(IReadOnlyList<Bottleneck> bottlenecks)
        : base(string.Join('\n', bottlenecks.Take(10).Select(each => each.Message).Prepend("No plan exists."))) =>
        Bottlenecks = bottlenecks.Freeze();

    /// <summary>The bottlenecks of the first period that fails.</summary>
    public IReadOnlyList<Bottleneck> Bottlenecks { get; }
}
