using System.Numerics;

namespace Planner.Engine.Numerics;

/// <summary>
/// Ford and Fulkerson's primal-dual method: raise the node prices until some route from source to sink just pays, fill
/// such routes by labelling, and repeat. With no costs it is their labelling method for the maximum flow.
/// </summary>
internal sealed class PrimalDualFlow
{
    private readonly Incidence graph;
    private readonly int source;
    private readonly int sink;
    private readonly Arc[] arcs;
    private readonly bool[] isGuided;
    private readonly long[] flows;
    private readonly Price[] prices;

    private PrimalDualFlow(Incidence graph, int source, int sink, Arc[] arcs, bool[] isGuided, CancellationToken token)
    {
        (this.graph, this.source, this.sink, this.arcs, this.isGuided) = (graph, source, sink, arcs, isGuided);
        (flows, prices) = (new long[arcs.Length], new Price[graph.Nodes]);
        while (RaisePrices())
        {
            bool[] pays = [.. Enumerable.Range(0, 2 * arcs.Length).Select(Pays)];
            while (Label(half => pays[half]) is var labels && labels[sink] >= 0)
            {
                token.ThrowIfCancellationRequested();
                foreach (var half in Fill(labels))
                {
                    (pays[half], pays[half ^ 1]) = (Pays(half), Pays(half ^ 1));
                }
            }
        }
    }

    /// <summary>The routes in the order found.</summary>
    public List<Route> Routes { get; } = [];

    /// <summary>They rise by at most its cost along an arc with room, and by at least that along one in use.</summary>
    public IEnumerable<BigInteger> Prices => prices.Select(price => price.Cost);

    /// <summary>
    /// Runs the method so that it ends at the arcs' targets, which must be a cheapest maximum flow with no cycle. Where
    /// a tie leads elsewhere, it runs again, and passes the target of those arcs only if nothing else is as cheap.
    /// </summary>
    public static PrimalDualFlow Towards(Incidence graph, int source, int sink, Arc[] arcs, CancellationToken token)
    {
        // Guiding few arcs keeps the routes as a reader would find them; guiding all of them cannot fail.
        const int SparingRuns = 3;
        var isGuided = new bool[arcs.Length];
        for (var run = 1; ; run++)
        {
            var found = new PrimalDualFlow(graph, source, sink, arcs, isGuided, token);
            bool[] isOver = [.. arcs.Zip(found.flows, (arc, flow) => flow > arc.Target)];
            if (!isOver.Contains(true) || run > SparingRuns)
            {
                return found;
            }

            isGuided = [.. isGuided.Zip(isOver, (guided, over) => guided || over || run == SparingRuns)];
        }
    }

    /// <summary>The nodes that the last labelling reaches: the source's side of a minimum cut.</summary>
    public IEnumerable<bool> Labelled() =>
        Label(half => Room(half) > 0).Select((label, node) => label >= 0 || node == source);

    private long Room(int half) => (half & 1) == 0 ? arcs[half >> 1].Capacity - flows[half >> 1] : flows[half >> 1];

    /// <summary>The room at the present price, which for a guided arc changes at its target.</summary>
    private long RoomAtPrice(int half)
    {
        var toTarget = (arcs[half >> 1].Target - flows[half >> 1]) * ((half & 1) == 0 ? 1 : -1);
        return isGuided[half >> 1] && toTarget > 0 ? toTarget : Room(half);
    }

    private Price ReducedCost(int half)
    {
        var (arc, flow, isGuide) = (arcs[half >> 1], flows[half >> 1], isGuided[half >> 1]);
        var cost =
            (half & 1) == 0
                ? new Price(arc.Cost, isGuide && flow >= arc.Target ? 1 : 0)
                : new Price(-arc.Cost, isGuide && flow > arc.Target ? -1 : 0);
        return cost + prices[graph.Ends[half ^ 1]] - prices[graph.Ends[half]];
    }

    private bool Pays(int half) => Room(half) > 0 && ReducedCost(half) == default;

    /// <summary>Dijkstra's method, which allows negative costs from the source. False if the sink is cut off.</summary>
    private bool RaisePrices()
    {
        var rises = new Price?[graph.Nodes];
        var queue = new PriorityQueue<int, Price>([(source, default)]);
        while (rises[sink] is null && queue.TryDequeue(out var node, out var rise))
        {
            if (rises[node] is null)
            {
                rises[node] = rise;
                foreach (var half in graph.Leaving(node))
                {
                    if (Room(half) > 0 && rises[graph.Ends[half]] is null)
                    {
                        queue.Enqueue(graph.Ends[half], rise + ReducedCost(half));
                    }
                }
            }
        }

        if (rises[sink] is not { } most)
        {
            return false;
        }

        for (var node = 0; node < prices.Length; node++)
        {
            prices[node] += rises[node] ?? most;
        }

        return true;
    }

    /// <summary>The half by which each node is first reached, breadth first; −1 if it is not.</summary>
    private int[] Label(Func<int, bool> isOpen)
    {
        var labels = new int[graph.Nodes];
        Array.Fill(labels, -1);
        var queue = new Queue<int>([source]);
        while (labels[sink] < 0 && queue.TryDequeue(out var node))
        {
            // Undoing comes first, so that two opposite arcs are never both in use.
            for (var direction = 1; direction >= 0; direction--)
            {
                foreach (var half in graph.Leaving(node))
                {
                    var next = graph.Ends[half];
                    if ((half & 1) == direction && next != source && labels[next] < 0 && isOpen(half))
                    {
                        labels[next] = half;
                        queue.Enqueue(next);
                    }
                }
            }
        }

        return labels;
    }

    private List<int> Fill(int[] labels)
    {
        List<int> halves = [];
        for (var node = sink; node != source; node = graph.Ends[labels[node] ^ 1])
        {
            halves.Add(labels[node]);
        }

        halves.Reverse();
        var amount = halves.Min(RoomAtPrice);
        Routes.Add(new(halves, amount, halves.FindAll(half => Room(half) == amount)));
        halves.ForEach(half => flows[half >> 1] += (half & 1) == 0 ? amount : -amount);
        return halves;
    }

    internal readonly record struct Arc(long Capacity, BigInteger Cost, long Target);

    /// <summary>A route's halves, what it carries, and the halves that it fills: none if a target stopped it.</summary>
    internal sealed record Route(List<int> Halves, long Amount, List<int> Filled);

    /// <summary>A cost and, to settle ties, the number of arcs that are taken past their targets.</summary>
    private readonly record struct Price(BigInteger Cost, long Excess) : IComparable<Price>
    {
        public static Price operator +(Price a, Price b) => new(a.Cost + b.Cost, a.Excess + b.Excess);

        public static Price operator -(Price a, Price b) => new(a.Cost - b.Cost, a.Excess - b.Excess);

        public int CompareTo(Price other) => (Cost, Excess).CompareTo((other.Cost, other.Excess));
    }
}
