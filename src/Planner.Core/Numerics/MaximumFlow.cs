using System.Runtime.CompilerServices;

namespace Planner.Engine.Numerics;

/// <summary>
/// Maximum flow by Goldberg and Tarjan's push-relabel method, in sweeps, with global relabelling. It runs
/// backwards, passing the sink's wants towards the source: in a grid nearly all of them are met, so little has to be
/// sent back. The capacities into the sink must sum to less than 2^63; others may be anything up to that.
/// </summary>
internal sealed class MaximumFlow
{
    private readonly Incidence graph;
    private readonly long[] room;
    private readonly int source;
    private readonly int sink;

    public MaximumFlow(Incidence graph, ReadOnlySpan<long> capacities, int source, int sink)
    {
        (this.graph, this.source, this.sink) = (graph, source, sink);
        room = new long[2 * graph.Arcs];
        for (var arc = 0; arc < graph.Arcs; arc++)
        {
            room[2 * arc] = capacities[arc];
        }

        Value = Run();
    }

    public long Value { get; }

    public long Flow(int arc) => room[(2 * arc) + 1];

    /// <summary>The smallest sink side of a minimum cut: the nodes that could pass more flow to the sink.</summary>
    public bool[] SmallestSinkSide() => Reach(sink, 1);

    /// <summary>The largest sink side of a minimum cut: the nodes that the source cannot send more to.</summary>
    public bool[] LargestSinkSide() => Array.ConvertAll(Reach(source, 0), reached => !reached);

    private long Run()
    {
        var (want, height, order) = (new long[graph.Nodes], new int[graph.Nodes], new int[graph.Nodes]);
        foreach (var half in graph.Leaving(sink))
        {
            var amount = room[half ^ 1];
            (room[half ^ 1], room[half]) = (0, room[half] + amount);
            want[graph.Ends[half]] += amount;
        }

        // First the wants that the source can meet; then the rest go back to the sink.
        foreach (var (root, other) in (ReadOnlySpan<(int, int)>)[(source, sink), (sink, source)])
        {
            while (Sweep(order.AsSpan(1, MeasureHeights(root, other, height, order) - 1), want, height)) { }
        }

        return want[source];
    }

    /// <summary>
    /// Passes wants downhill, the farthest nodes first so that they gather, until the heights are due to be measured
    /// again. Returns whether any want may be left.
    /// </summary>
    private bool Sweep(ReadOnlySpan<int> order, long[] want, int[] height)
    {
        var isLeft = true;
        for (var (pass, relabels) = (0, 0); isLeft && pass < 16 && relabels <= order.Length / 8; pass++)
        {
            isLeft = false;
            for (var index = order.Length - 1; index >= 0; index--)
            {
                var node = order[index];
                while (want[node] > 0)
                {
                    isLeft = true;
                    if (Push(node, want, height) is not (>= 0 and var lowest) || lowest >= height.Length)
                    {
                        break;
                    }

                    height[node] = lowest + 1;
                    relabels++;
                }
            }
        }

        return isLeft;
    }

    /// <summary>
    /// Passes a node's want to lower neighbours. Returns −1 if it all goes, else the lowest that has room.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Push(int node, long[] want, int[] height)
    {
        var (ends, room, left, level, lowest) = (graph.Ends, this.room, want[node], height[node], int.MaxValue);
        foreach (var half in graph.Leaving(node))
        {
            // Masks in place of branches, which here cannot be predicted. A full arc seems to lead to the greatest
            // height.
            var (from, free) = (ends[half], room[half ^ 1]);
            var rise = height[from] | (int)((ulong)((free - 1) >> 63) >> 33);
            if (rise >= level)
            {
                lowest += (rise - lowest) & ((rise - lowest) >> 31);
                continue;
            }

            var amount = Math.Min(left, free);
            room[half ^ 1] = free - amount;
            room[half] += amount;
            want[from] += amount;
            if ((left -= amount) == 0)
            {
                lowest = -1;
                break;
            }
        }

        want[node] = left;
        return lowest;
    }

    /// <summary>
    /// Distances from one root, not through the other; the node count if cut off. Returns how many are reached.
    /// </summary>
    private int MeasureHeights(int root, int other, int[] height, int[] queue)
    {
        var (unseen, ends, room, written) = (graph.Nodes, graph.Ends, this.room, 1);
        Array.Fill(height, unseen);
        (height[root], height[other], queue[0]) = (0, unseen + 1, root);
        for (var read = 0; read < written; read++)
        {
            var drop = unseen - (height[queue[read]] + 1);
            foreach (var half in graph.Leaving(queue[read]))
            {
                var next = queue[written] = ends[half];
                var isNew = (height[next] == unseen ? 1 : 0) & (room[half] > 0 ? 1 : 0);
                height[next] -= drop & -isNew;
                written += isNew;
            }
        }

        return written;
    }

    private bool[] Reach(int root, int backwards)
    {
        var reached = new bool[graph.Nodes];
        var open = new Stack<int>([root]);
        reached[root] = true;
        while (open.TryPop(out var node))
        {
            foreach (var half in graph.Leaving(node))
            {
                if (room[half ^ backwards] > 0 && !reached[graph.Ends[half]])
                {
                    reached[graph.Ends[half]] = true;
                    open.Push(graph.Ends[half]);
                }
            }
        }

        return reached;
    }
}
