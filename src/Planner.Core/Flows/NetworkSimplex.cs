using System.Runtime.CompilerServices;

namespace Planner;

/// <summary>
/// Minimum-cost flow by the primal network simplex, on integers. The basis is kept strongly feasible (Cunningham), so
/// it cannot cycle, and it stays feasible when costs change, so <see cref="Solve"/> restarts from the last one.
/// Supplies sum to zero, their positive part and each capacity stay under 2^62, and no cost is larger in size than
/// <see cref="LargestCost"/>.
/// </summary>
internal sealed class NetworkSimplex
{
    private const long ArtificialCost = 1L << 60;

    private readonly int nodes;
    private readonly int arcs;
    private readonly int[] tails;
    private readonly int[] heads;
    private readonly long[] room;
    private readonly long[] potentials;

    // 1 at the lower bound, -1 at the upper, 0 in the tree: the sign of the change that the arc could make.
    private readonly sbyte[] freedom;
    private readonly SpanningTree tree;
    private long[] costs = [];
    private int cursor;

    public NetworkSimplex(ReadOnlySpan<long> supplies, int[] tails, int[] heads, ReadOnlySpan<long> capacities)
    {
        (nodes, arcs, this.tails, this.heads) = (supplies.Length, tails.Length, tails, heads);
        room = new long[2 * (arcs + nodes)];
        potentials = new long[nodes + 1];
        freedom = new sbyte[arcs + nodes];
        for (var arc = 0; arc < arcs; arc++)
        {
            (room[2 * arc], freedom[arc]) = (capacities[arc], (sbyte)Math.Sign(capacities[arc]));
        }

        // One artificial arc for each node joins it to an extra root: from the root if it has a demand, else to it.
        tree = new(nodes + 1);
        for (var node = 0; node < nodes; node++)
        {
            var (half, flow) = (2 * (arcs + node), Math.Abs(supplies[node]));
            (room[half], room[half + 1]) = (long.MaxValue - flow, flow);
            tree.Hang(node, nodes, supplies[node] < 0 ? half + 1 : half);
        }

        tree.Finish(nodes);
    }

    private NetworkSimplex(NetworkSimplex other)
    {
        nodes = other.nodes;
        arcs = other.arcs;
        tails = other.tails;
        heads = other.heads;
        costs = other.costs;
        cursor = other.cursor;
        room = [.. other.room];
        potentials = [.. other.potentials];
        freedom = [.. other.freedom];
        tree = other.tree.Copy();
    }

    /// <summary>The pivots of the last solve.</summary>
    public long Pivots { get; private set; }

    /// <summary>Any path must cost less than one artificial arc.</summary>
    public static long LargestCost(int nodes) => ArtificialCost / (nodes + 1);

    public NetworkSimplex Copy() => new(this);

    public long Flow(int arc) => room[(2 * arc) + 1];

    /// <summary>Finds the cheapest flow at these costs; false if the supplies cannot be met.</summary>
    public bool Solve(long[] costs, CancellationToken token = default)
    {
        this.costs = costs;
        var scratch = new int[nodes + 1];
        PriceTree(scratch);
        for (Pivots = 0; FindEntering() is >= 0 and var arc; Pivots++)
        {
            token.ThrowIfCancellationRequested();
            Pivot(arc, scratch);
        }

        return Enumerable.Range(arcs, nodes).All(arc => Flow(arc) == 0);
    }

    /// <summary>
    /// Prices that prove the flow optimal: cost + π(tail) − π(head) is at least 0 where an arc has room and at most 0
    /// where it has flow. They are distances in the residual graph, so the artificial cost plays no part in them.
    /// </summary>
    public long[] Potentials()
    {
        var graph = new Incidence(nodes, tails, heads);
        var distances = new long[nodes];
        var open = new PriorityQueue<int, long>(Enumerable.Range(0, nodes).Select(node => (node, -potentials[node])));
        while (open.TryDequeue(out var node, out var key))
        {
            foreach (var half in key == distances[node] - potentials[node] ? graph.Leaving(node) : [])
            {
                var (next, distance) = (graph.Ends[half], distances[node] + CostOf(half));
                if (room[half] > 0 && distance < distances[next])
                {
                    distances[next] = distance;
                    open.Enqueue(next, distance - potentials[next]);
                }
            }
        }

        return distances;
    }

    private long CostOf(int half) => (half & 1) == 0 ? costs[half >> 1] : -costs[half >> 1];

    private void PriceTree(int[] order)
    {
        tree.Subtree(nodes, order);
        foreach (var node in order.AsSpan(1))
        {
            var up = tree.Up(node);
            potentials[node] = up < 2 * arcs ? potentials[tree.Parent(node)] - CostOf(up) : (up & 1) * ArtificialCost;
        }
    }

    /// <summary>Block search: the most profitable arc of the first block that has one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindEntering()
    {
        var tails = this.tails;
        var heads = this.heads;
        var costs = this.costs;
        var freedom = this.freedom;
        var potentials = this.potentials;
        var block = Math.Max(16, (int)Math.Sqrt(arcs) / 2);
        var (best, least) = (-1, 0L);
        for (var seen = 0; seen < arcs && best < 0;)
        {
            var end = Math.Min(arcs, cursor + block);
            for (var arc = cursor; arc < end; arc++)
            {
                var change = freedom[arc] * (costs[arc] + potentials[tails[arc]] - potentials[heads[arc]]);
                if (change < least)
                {
                    (best, least) = (arc, change);
                }
            }

            seen += end - cursor;
            cursor = end == arcs ? 0 : end;
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pivot(int arc, int[] scratch)
    {
        var (half, from, to) =
            freedom[arc] > 0 ? (2 * arc, tails[arc], heads[arc]) : ((2 * arc) + 1, heads[arc], tails[arc]);
        var apex = tree.Apex(from, to);

        // The cycle runs from the apex down to `from`, over the arc and back up. Its last blocking arc leaves.
        var (amount, cut, cutsFromSide) = (room[half], -1, false);
        for (var node = from; node != apex; node = tree.Parent(node))
        {
            if (room[tree.Up(node) ^ 1] < amount)
            {
                (amount, cut, cutsFromSide) = (room[tree.Up(node) ^ 1], node, true);
            }
        }

        for (var node = to; node != apex; node = tree.Parent(node))
        {
            if (room[tree.Up(node)] <= amount)
            {
                (amount, cut, cutsFromSide) = (room[tree.Up(node)], node, false);
            }
        }

        if (amount > 0)
        {
            Push(half, amount);
            PushUp(from, apex, -amount);
            PushUp(to, apex, amount);
        }

        if (cut < 0)
        {
            freedom[arc] = (sbyte)-freedom[arc];
            return;
        }

        var leaving = tree.Up(cut) >> 1;
        (freedom[arc], freedom[leaving]) = (0, (sbyte)(Flow(leaving) == 0 ? 1 : -1));
        var (top, parent, up) = cutsFromSide ? (from, to, half) : (to, from, half ^ 1);
        tree.Exchange(cut, top, parent, up, apex);
        var shift = potentials[parent] - CostOf(up) - potentials[top];
        foreach (var node in scratch.AsSpan(0, tree.Subtree(top, scratch)))
        {
            potentials[node] += shift;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PushUp(int node, int apex, long amount)
    {
        for (; node != apex; node = tree.Parent(node))
        {
            Push(tree.Up(node), amount);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Push(int half, long amount)
    {
        room[half] -= amount;
        room[half ^ 1] += amount;
    }
}
