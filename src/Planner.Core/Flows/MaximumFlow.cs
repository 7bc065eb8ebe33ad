using System.Runtime.CompilerServices;

namespace Planner;

/// <summary>
/// Maximum flow by Goldberg and Tarjan's push-relabel method, first in first out, with global relabelling. It runs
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Run()
    {
        var (nodes, start, halves, ends, room) = (graph.Nodes, graph.Start, graph.Halves, graph.Ends, this.room);
        var want = new long[nodes];
        var height = new int[nodes];
        var scratch = new int[nodes];
        var active = new Queue<int>(nodes);

        foreach (var half in graph.Leaving(sink))
        {
            var (from, amount) = (ends[half], room[half ^ 1]);
            if (amount > 0 && want[from] == 0 && from != source)
            {
                active.Enqueue(from);
            }

            (room[half ^ 1], room[half], want[from]) = (0, room[half] + amount, want[from] + amount);
        }

        var relabelsDue = 0;
        while (active.TryDequeue(out var node))
        {
            if (relabelsDue <= 0)
            {
                MeasureHeights(height, scratch);
                relabelsDue = (nodes / 2) + 4;
            }

            var (left, level, lowest) = (want[node], height[node], 2 * nodes);
            for (var at = start[node]; at < start[node + 1] && left > 0; at++)
            {
                var half = halves[at];
                if (room[half ^ 1] == 0)
                {
                    continue;
                }

                var from = ends[half];
                if (height[from] >= level)
                {
                    lowest = Math.Min(lowest, height[from]);
                    continue;
                }

                var amount = Math.Min(left, room[half ^ 1]);
                if (want[from] == 0 && from != source && from != sink)
                {
                    active.Enqueue(from);
                }

                room[half ^ 1] -= amount;
                room[half] += amount;
                want[from] += amount;
                left -= amount;
            }

            want[node] = left;
            if (left > 0)
            {
                height[node] = lowest + 1;
                relabelsDue--;
                active.Enqueue(node);
            }
        }

        return want[source];
    }

    /// <summary>Distances from the source, or for nodes cut off from it, the node count plus those from the sink.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureHeights(int[] height, int[] queue)
    {
        var (unseen, ends, room) = (2 * graph.Nodes, graph.Ends, this.room);
        Array.Fill(height, unseen);
        (height[source], height[sink]) = (0, graph.Nodes);
        foreach (var root in (ReadOnlySpan<int>)[source, sink])
        {
            queue[0] = root;
            for (int read = 0, written = 1; read < written; read++)
            {
                var next = height[queue[read]] + 1;
                foreach (var half in graph.Leaving(queue[read]))
                {
                    if (height[ends[half]] == unseen && room[half] > 0)
                    {
                        height[ends[half]] = next;
                        queue[written++] = ends[half];
                    }
                }
            }
        }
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
