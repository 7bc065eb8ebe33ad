using System.Runtime.CompilerServices;

namespace Planner.Engine.Numerics;

/// <summary>
/// Moves flow from one node to another through the room left in a graph, by augmenting paths. Each path is sought from
/// both ends at once, so a failure costs only as much as the smaller side of the cut.
/// </summary>
internal sealed class Rerouting(Incidence graph)
{
    private readonly int[] marks = new int[graph.Nodes];
    private readonly int[] reachedBy = new int[graph.Nodes];
    private readonly int[][] queues = [new int[graph.Nodes], new int[graph.Nodes]];
    private readonly int[] fullHalves = new int[graph.Arcs];
    private int stamp;

    /// <summary>The halves looked at so far: a measure of work that does not depend on the machine.</summary>
    public long Work { get; private set; }

    /// <summary>Sends as much of the amount as fits and returns the rest. Each change goes into the journal.</summary>
    public long Send(long[] room, int from, int to, long amount, Journal journal)
    {
        while (amount > 0 && from != to && Meet(room, from, to) is >= 0 and var bridge)
        {
            var (ends, sent) = (graph.Ends, Math.Min(amount, room[bridge]));
            for (var node = ends[bridge ^ 1]; node != from; node = ends[reachedBy[node] ^ 1])
            {
                sent = Math.Min(sent, room[reachedBy[node]]);
            }

            for (var node = ends[bridge]; node != to; node = ends[reachedBy[node]])
            {
                sent = Math.Min(sent, room[reachedBy[node]]);
            }

            journal.Push(room, bridge, sent);
            for (var node = ends[bridge ^ 1]; node != from; node = ends[reachedBy[node] ^ 1])
            {
                journal.Push(room, reachedBy[node], sent);
            }

            for (var node = ends[bridge]; node != to; node = ends[reachedBy[node]])
            {
                journal.Push(room, reachedBy[node], sent);
            }

            amount -= sent;
        }

        return from == to ? 0 : amount;
    }

    /// <summary>
    /// The nodes that can send flow to a node, and the halves that enter them. Both last until the next call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Behind(long[] room, int node, out Span<int> entering)
    {
        var (queue, marks, ends, full, stamp) = (queues[0], this.marks, graph.Ends, fullHalves, NextStamp());
        var (count, found, kept) = (1, 0, 0);
        (queue[0], marks[node]) = (node, stamp);
        for (var read = 0; read < count; read++)
        {
            var halves = graph.Leaving(queue[read]);
            Work += halves.Length;
            foreach (var half in halves)
            {
                if (marks[ends[half]] != stamp && room[half ^ 1] > 0)
                {
                    (queue[count++], marks[ends[half]]) = (ends[half], stamp);
                }
                else if (marks[ends[half]] != stamp)
                {
                    full[found++] = half;
                }
            }
        }

        foreach (var half in full.AsSpan(0, found))
        {
            full[kept] = half ^ 1;
            kept += marks[ends[half]] == stamp ? 0 : 1;
        }

        entering = full.AsSpan(0, kept);
        return queue.AsSpan(0, count);
    }

    private int NextStamp()
    {
        if (stamp > int.MaxValue - 4)
        {
            Array.Clear(marks);
            stamp = 0;
        }

        return stamp += 2;
    }

    /// <summary>Returns the half on which the two searches meet, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Meet(long[] room, int from, int to)
    {
        var (marks, ends, start) = (this.marks, graph.Ends, graph.Start);
        var stamp = NextStamp();
        (queues[0][0], queues[1][0], marks[from], marks[to]) = (from, to, stamp, stamp + 1);
        Span<int> read = [0, 0],
            written = [1, 1],
            spent = [0, 0];
        while (read[0] < written[0] && read[1] < written[1])
        {
            // Whichever side will have looked at less goes next, which keeps away from the source's many arcs.
            var (ahead, behind) = (queues[0][read[0]], queues[1][read[1]]);
            var side =
                spent[0] + start[ahead + 1] - start[ahead] <= spent[1] + start[behind + 1] - start[behind] ? 0 : 1;
            var (queue, own) = (queues[side], stamp + side);
            var halves = graph.Leaving(queue[read[side]++]);
            spent[side] += halves.Length;
            Work += halves.Length;
            foreach (var half in halves)
            {
                var next = ends[half];
                if (marks[next] == own || room[half ^ side] <= 0)
                {
                    continue;
                }

                if (marks[next] == (own ^ 1))
                {
                    return half ^ side;
                }

                (marks[next], reachedBy[next]) = (own, half ^ side);
                queue[written[side]++] = next;
            }
        }

        return -1;
    }
}
