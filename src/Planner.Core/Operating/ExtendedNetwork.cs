using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner;

/// <summary>The kinds of node in the extended network.</summary>
public enum NodeKind
{
    /// <summary>The one node that feeds every plant.</summary>
    Source,

    /// <summary>The one node that every load feeds.</summary>
    Sink,

    /// <summary>A bus, from which its lines and loads draw.</summary>
    Bus,

    /// <summary>Where power arrives at a substation with a limit, before it passes that limit.</summary>
    BusEntry,
}

/// <summary>The kinds of arc in the extended network.</summary>
public enum ArcKind
{
    /// <summary>From the source to a plant's bus.</summary>
    Generator,

    /// <summary>One direction of a line.</summary>
    Line,

    /// <summary>Through a substation with a limit.</summary>
    Bus,

    /// <summary>From a load's bus to the sink.</summary>
    Load,
}

/// <summary>A node of the extended network.</summary>
/// <param name="Name">A label.</param>
/// <param name="Kind">Its kind.</param>
/// <param name="Bus">The bus that it stands for; null for the source and the sink.</param>
/// <param name="IsSupplied">Whether it lies on the source's side of the minimum cut.</param>
public sealed record NetworkNode(string Name, NodeKind Kind, string? Bus, bool IsSupplied);

/// <summary>An arc of the extended network. A two-way line has two.</summary>
/// <param name="From">The index of the node that it leaves.</param>
/// <param name="To">The index of the node that it enters.</param>
/// <param name="Kind">Its kind.</param>
/// <param name="Name">The plant, line, bus or load.</param>
/// <param name="Capacity">The MW standing.</param>
/// <param name="Flow">The MW in a maximum flow.</param>
/// <param name="IsInCut">Whether it crosses the minimum cut towards the sink.</param>
public sealed record NetworkArc(
    int From,
    int To,
    ArcKind Kind,
    string Name,
    double Capacity,
    double Flow,
    bool IsInCut
);

/// <summary>The system as it stands, with one source and one sink (Fig. 2), a maximum flow and a minimum cut.</summary>
public sealed record ExtendedNetwork
{
    private ExtendedNetwork(Grid grid, Condition condition)
    {
        var capacities = new Schedule(grid).Capacities(condition);
        var flow = grid.MaximumFlow(condition, capacities);
        var cutOff = flow.SmallestSinkSide();
        var flows = Enumerable.Range(0, grid.Graph.Arcs).Select(flow.Flow).ToArray();
        Circulations.Remove(grid.Graph, flows);

        NetworkNode NodeAt(int node) =>
            node >= grid.Source
                ? new(grid.NodeName(node), node == grid.Source ? NodeKind.Source : NodeKind.Sink, null, !cutOff[node])
                : new(
                    grid.NodeName(node),
                    node == grid.NodeBuses[node] ? NodeKind.Bus : NodeKind.BusEntry,
                    grid.NodeName(grid.NodeBuses[node]),
                    !cutOff[node]
                );

        NetworkArc ArcAt(int arc)
        {
            var (tail, head, load) = (grid.Graph.Tail(arc), grid.Graph.Head(arc), arc - grid.ArcElements.Length);
            var (kind, name) = Label(grid, arc);
            var watts = load < 0 ? capacities[grid.ArcElements[arc]] : condition.Demands[load];
            return new(
                tail,
                head,
                kind,
                name,
                Watts.InMegawatts(watts),
                Watts.InMegawatts(flows[arc]),
                cutOff[head] && !cutOff[tail]
            );
        }

        Nodes = Enumerable.Range(0, grid.Graph.Nodes).Select(NodeAt).Freeze();
        Arcs = Enumerable.Range(0, grid.Graph.Arcs).Select(ArcAt).Freeze();
        MaxFlow = Watts.InMegawatts(flow.Value);
    }

    /// <summary>The nodes.</summary>
    public IReadOnlyList<NetworkNode> Nodes { get; }

    /// <summary>The arcs.</summary>
    public IReadOnlyList<NetworkArc> Arcs { get; }

    /// <summary>The MW of the maximum flow, which is also the capacity of the cut.</summary>
    public double MaxFlow { get; }

    /// <summary>Builds the network for one period and snapshot, counting all load, priced or not.</summary>
    /// <param name="system">The case.</param>
    /// <param name="period">Default: the last.</param>
    /// <param name="snapshot">Default: the first.</param>
    public static ExtendedNetwork Of(Case system, string? period = null, string? snapshot = null)
    {
        var grid = new Grid(BeyondPaper.Refuse(system, inOperationOnly: true).WithAllLoadFirm());
        return new(grid, grid.ConditionAt(period, snapshot));
    }

    /// <summary>The size and the maximum flow.</summary>
    public override string ToString() =>
        $"Extended network: {Nodes.Count} nodes, {Arcs.Count} arcs, maximum flow {Words.Number(MaxFlow)} MW";

    internal static (ArcKind Kind, string Name) Label(Grid grid, int arc) =>
        arc >= grid.ArcElements.Length
            ? (ArcKind.Load, grid.Case.LoadRows.First[arc - grid.ArcElements.Length].Name)
            : ((ArcKind)grid.Elements[grid.ArcElements[arc]].Kind, grid.Elements[grid.ArcElements[arc]].Name);
}
