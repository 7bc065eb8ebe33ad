using System.Numerics;
using System.Runtime.CompilerServices;

namespace Planner.Engine.Numerics;

/// <summary>
/// Minimum-cost flow by the primal network simplex, on integers. The basis is kept strongly feasible (Cunningham), so
/// it cannot cycle, and it stays feasible when costs change, so <see cref="Solve"/> restarts from the last one.
/// Supplies sum to zero, and their positive part and each capacity stay under 2^62. Costs may be of any integer type;
/// of 64 bits, none is larger in size than <see cref="LargestCost"/>.
/// </summary>
internal sealed class NetworkSimplex
{
    private const long ArtificialCost = 1L << 60;

    private readonly int nodes;
    private readonly int arcs;
    private readonly int[] tails;
    private readonly int[] heads;
    private readonly long[] room;

    // 1 at the lower bound, -1 at the upper, 0 in the tree: the sign of the change that the arc could make.
    private readonly sbyte[] freedom;
    private readonly SpanningTree tree;
    private int cursor;

    public NetworkSimplex(ReadOnlySpan<long> supplies, int[] tails, int[] heads, ReadOnlySpan<long> capacities)
    {
        (nodes, arcs, this.tails, this.heads) = (supplies.Length, tails.Length, tails, heads);
        room = new long[2 * (arcs + nodes)];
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
        cursor = other.cursor;
        room = [.. other.room];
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
    public bool Solve<T>(T[] costs, CancellationToken token = default)
        where T : struct, IBinaryInteger<T>
    {
        var scratch = new int[nodes + 1];
        var potentials = PriceTree(costs, scratch);
        for (Pivots = 0; FindEntering(costs, potentials) is >= 0 and var arc; Pivots++)
        {
            token.ThrowIfCancellationRequested();
            Pivot(arc, costs, potentials, scratch);
        }

        return Enumerable.Range(arcs, nodes).All(arc => Flow(arc) == 0);
    }

    /// <summary>
    /// Prices that prove the flow optimal: cost + π(tail) − π(head) is at least 0 where an arc has room and at most 0
    /// where it has flow. They are distances in the residual graph, so the artificial cost plays no part in them.
    /// </summary>
    public T[] Potentials<T>(T[] costs)
        where T : struct, IBinaryInteger<T>
    {
        var potentials = PriceTree(costs, new int[nodes + 1]);
        var graph = new Incidence(nodes, tails, heads);
        var distances = new T[nodes];
        var open = new PriorityQueue<int, T>(Enumerable.Range(0, nodes).Select(node => (node, -potentials[node])));
        while (open.TryDequeue(out var node, out var key))
        {
            foreach (var half in key == distances[node] - potentials[node] ? graph.Leaving(node) : [])
            {
                var (next, distance) = (graph.Ends[half], distances[node] + CostOf(costs, half));
                if (room[half] > 0 && distance < distances[next])
                {
                    distances[next] = distance;
                    open.Enqueue(next, distance - potentials[next]);
                }
            }
        }

        return distances;
    }

    private static T CostOf<T>(T[] costs, int half)
        where T : struct, IBinaryInteger<T> => (half & 1) == 0 ? costs[half >> 1] : -costs[half >> 1];

    private T[] PriceTree<T>(T[] costs, int[] order)
        where T : struct, IBinaryInteger<T>
    {
        var potentials = new T[nodes + 1];
        var artificial = typeof(T) == typeof(long)
            ? T.CreateChecked(ArtificialCost)
            : costs.Aggregate(T.One, (most, cost) => T.Max(most, T.Abs(cost))) * T.CreateChecked(nodes + 1);
        tree.Subtree(nodes, order);
        foreach (var node in order.AsSpan(1))
        {
            var up = tree.Up(node);
            potentials[node] =
                up < 2 * arcs ? potentials[tree.Parent(node)] - CostOf(costs, up)
                : (up & 1) == 1 ? artificial
                : T.Zero;
        }

        return potentials;
    }

    /// <summary>Block search: the most profitable arc of the first block that has one.</summary>
    private int FindEntering<T>(T[] costs, T[] potentials)
        where T : struct, IBinaryInteger<T>
    {
        var tails = this.tails;
        var heads = this.heads;
        var freedom = this.freedom;
        var block = Math.Max(16, (int)Math.Sqrt(arcs) / 2);
        var (best, least) = (-1, T.Zero);
        for (var seen = 0; seen < arcs && best < 0;)
        {
            var end = Math.Min(arcs, cursor + block);
            for (var arc = cursor; arc < end; arc++)
            {
                var change =
                    T.CreateTruncating(freedom[arc]) * (costs[arc] + potentials[tails[arc]] - potentials[heads[arc]]);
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

    private void Pivot<T>(int arc, T[] costs, T[] potentials, int[] scratch)
        where T : struct, IBinaryInteger<T>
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
        var shift = potentials[parent] - CostOf(costs, up) - potentials[top];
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
