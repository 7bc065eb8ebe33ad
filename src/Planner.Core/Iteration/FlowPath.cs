namespace Planner;

/// <summary>One arc of a <see cref="FlowPath"/>, in the direction in which the path takes it.</summary>
public sealed record PathArc
{
    internal PathArc(ArcKind kind, string name, int from, int to) => (Kind, Name, From, To) = (kind, name, from, to);

    /// <summary>Its kind. A load's arc out of the source stands for leaving that load unserved.</summary>
    public ArcKind Kind { get; }

    /// <summary>The plant, line, bus or load.</summary>
    public string Name { get; }

    /// <summary>The index in <see cref="FlowPaths.Nodes"/> of the node that the path leaves.</summary>
    public int From { get; }

    /// <summary>The index of the node that it enters.</summary>
    public int To { get; }

    /// <summary>The cost of one MW; a refund where the path undoes an earlier one.</summary>
    public double UnitCost { get; internal init; }

    /// <summary>Whether the path uses up all the room that the arc has at this unit cost.</summary>
    public bool IsLimit { get; internal init; }

    /// <summary>The numbers of the earlier paths whose flow it takes back here.</summary>
    public IReadOnlyList<int> Undoes { get; internal init; } = ValueList<int>.Empty;
}

/// <summary>A route from the source to the sink, and what is sent along it.</summary>
public sealed record FlowPath
{
    internal FlowPath(int number, double flow, IEnumerable<PathArc> arcs, IEnumerable<string> buses) =>
        (Number, Flow, Arcs, Buses) = (number, flow, arcs.Freeze(), buses.Freeze());

    /// <summary>Its place in the order in which the paths are found, from 1.</summary>
    public int Number { get; }

    /// <summary>The MW.</summary>
    public double Flow { get; }

    /// <summary>The arcs in order. If none is a limit, the path stops at a tie: another way is as cheap.</summary>
    public IReadOnlyList<PathArc> Arcs { get; }

    /// <summary>The buses in order.</summary>
    public IReadOnlyList<string> Buses { get; }

    /// <summary>The cost of one MW along the whole path.</summary>
    public double UnitCost => Words.Tidy(Arcs.Sum(arc => arc.UnitCost));

    /// <summary>The path on one line.</summary>
    public override string ToString() =>
        $"Path {Number}: {Words.Number(Flow)} MW along {string.Join(" → ", Buses)} at {Words.Number(UnitCost)}";
}
