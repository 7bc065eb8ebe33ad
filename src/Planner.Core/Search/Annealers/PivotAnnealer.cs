using System.Runtime.CompilerServices;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// Annealing for one period and snapshot with running costs. Some optimal flow has all arcs outside a spanning tree at
/// an edge of a step, so the moves are simplex pivots: flow goes round a cycle until an arc reaches such an edge, and
/// the change is judged at the true staircase costs.
/// </summary>
internal sealed class PivotAnnealer
{
    private readonly Grid grid;
    private readonly Condition condition;
    private readonly Random random;
    private readonly Arc[] arcs;
    private readonly SpanningTree tree;
    private readonly int[] cycle;

    public PivotAnnealer(Dispatch start, int seed)
    {
        (grid, condition, random) = (start.Grid, start.Condition, new(seed));
        var elements = grid.ArcElements.Select(
            (element, arc) =>
                ElementArc(arc, element, Math.Max(0, arc == element ? start.Flows[element] : -start.Flows[element]))
        );
        var shed = grid
            .LoadBuses.Index()
            .Where(load => condition.MayShed(load.Index))
            .Select(load => new Arc(
                grid.Source,
                load.Item,
                -1,
                PerWatt(condition.ShedCosts[load.Index]),
                [0, condition.Demands[load.Index]],
                [0, 0],
                start.Unserved[load.Index]
            ));
        arcs = [.. elements.Concat(shed).Where(arc => arc.Edges.Length > 1)];

        // Arcs between edges go into the tree first; closed arcs from the source join what is left over.
        var groups = new DisjointSets(grid.Sink);
        List<int> chosen =
        [
            .. Enumerable
                .Range(0, arcs.Length)
                .OrderBy(arc =>
                    arcs[arc].Flow == 0 ? 2
                    : arcs[arc].Flow == arcs[arc].Edges[arcs[arc].Level] ? 1
                    : 0
                )
                .Where(arc => groups.Join(arcs[arc].Tail, arcs[arc].Head)),
        ];
        Arc[] closed =
        [
            .. Enumerable
                .Range(0, grid.Source)
                .Where(node => groups.Join(grid.Source, node))
                .Select(node => new Arc(grid.Source, node, -1, 0, [0], [0], 0)),
        ];
        chosen.AddRange(Enumerable.Range(arcs.Length, closed.Length));
        arcs = [.. arcs, .. closed];
        (tree, cycle) = (Span(chosen), new int[grid.Sink + 1]);
    }

    public long Work { get; private set; }

    /// <summary>
    /// Moves until <paramref name="heat"/> returns null instead of a temperature in typical step costs.
    /// </summary>
    public Schedule Run(Func<long, double?> heat, CancellationToken token)
    {
        var typical = Units.Median(
            arcs.Select(arc => arc.Costs[arc.Level]),
            Units.Median(arcs.Select(arc => arc.Costs[^1]), 0)
        );
        var (best, cost, least) = (Array.ConvertAll(arcs, arc => arc.Flow), 0.0, 0.0);
        while (!token.IsCancellationRequested && arcs.Length > 0 && heat(Work) is { } temperature)
        {
            for (var count = 0; count < 4096; count++)
            {
                cost += TryPivot(typical * temperature);
                if (cost < least - (1e-9 * typical))
                {
                    (best, least, Work) = (Array.ConvertAll(arcs, arc => arc.Flow), cost, Work + arcs.Length);
                }
            }
        }

        var schedule = new Schedule(grid);
        foreach (var (arc, flow) in arcs.Zip(best).Where(each => each.First.Element >= 0))
        {
            Array.ForEach(
                grid.StairsOf[arc.Element],
                stairs =>
                    schedule.Raise(
                        stairs,
                        0,
                        stairs.LevelFor(flow - condition.Standing(arc.Element), condition.Share(arc.Element))
                    )
            );
        }

        return schedule;
    }

    private double PerWatt(double cost) => cost * condition.Weight / Watts.PerMegawatt;

    private Arc ElementArc(int arc, int element, long flow)
    {
        List<long> edges = [0];
        List<double> costs = [0];
        var stairs = grid.StairsOf[element].FirstOrDefault();
        for (var level = 0; level <= (stairs?.Top ?? 0); level++)
        {
            var edge = Math.Min(
                condition.Total,
                Watts.Add(condition.Standing(element), stairs is null ? 0 : condition.Added(stairs, level))
            );
            if (edge > edges[^1])
            {
                edges.Add(edge);
                costs.Add(stairs is null ? 0 : stairs.Cost[level] * stairs.Factors[0]);
            }
        }

        return new(
            grid.Graph.Tail(arc),
            grid.Graph.Head(arc),
            element,
            PerWatt(condition.RunningCost(element)),
            [.. edges],
            [.. costs],
            flow
        );
    }

    private SpanningTree Span(List<int> chosen)
    {
        var graph = new Incidence(
            grid.Sink,
            [.. chosen.Select(arc => arcs[arc].Tail)],
            [.. chosen.Select(arc => arcs[arc].Head)]
        );
        var (spanning, open) = (new SpanningTree(grid.Sink), new Stack<int>([grid.Source]));
        while (open.TryPop(out var node))
        {
            foreach (var half in graph.Leaving(node))
            {
                if (graph.Ends[half] != spanning.Parent(node))
                {
                    spanning.Hang(graph.Ends[half], node, (2 * chosen[half >> 1]) + ((half & 1) ^ 1));
                    arcs[chosen[half >> 1]].IsInTree = true;
                    open.Push(graph.Ends[half]);
                }
            }
        }

        spanning.Finish(grid.Source);
        return spanning;
    }

    /// <summary>Tries one pivot, and returns the change in cost: 0 if it is not made.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double TryPivot(double temperature)
    {
        var index = random.Next(arcs.Length);
        var entering = arcs[index];
        Work += 10;
        if (entering.IsInTree)
        {
            return 0;
        }

        var isUp = entering.Flow == 0 || (entering.Flow < entering.Edges[^1] && random.Next(2) == 0);
        var (half, from, to) = isUp
            ? (2 * index, entering.Tail, entering.Head)
            : ((2 * index) + 1, entering.Head, entering.Tail);
        var (amount, cut, cutsFromSide, length, apex) = (entering.Room(half), -1, false, 1, from);
        cycle[0] = half;
        for (var other = to; apex != other; length++)
        {
            var isFromSide = tree.Size(apex) < tree.Size(other);
            var node = isFromSide ? apex : other;
            var along = cycle[length] = isFromSide ? tree.Up(node) ^ 1 : tree.Up(node);
            if (arcs[along >> 1].Room(along) is var room && room <= amount)
            {
                (amount, cut, cutsFromSide) = (room, node, isFromSide);
            }

            (apex, other) = isFromSide ? (tree.Parent(node), other) : (apex, tree.Parent(node));
        }

        var change = 0.0;
        foreach (var along in cycle.AsSpan(0, amount == 0 ? 0 : length))
        {
            change += arcs[along >> 1].Change(along, amount);
        }

        Work += 3 * length;
        if (change > 0 && (change > 20 * temperature || change > -temperature * Math.Log(1 - random.NextDouble())))
        {
            return 0;
        }

        foreach (var along in cycle.AsSpan(0, length))
        {
            arcs[along >> 1].Push(along, amount);
        }

        if (cut >= 0)
        {
            (entering.IsInTree, arcs[tree.Up(cut) >> 1].IsInTree) = (true, false);
            tree.Exchange(
                cut,
                cutsFromSide ? from : to,
                cutsFromSide ? to : from,
                cutsFromSide ? half : half ^ 1,
                apex
            );
        }

        return change;
    }

    /// <summary>An arc whose flow lies above edge Level − 1 and no higher than edge Level.</summary>
    private sealed class Arc(int tail, int head, int element, double running, long[] edges, double[] costs, long flow)
    {
        public int Tail { get; } = tail;

        public int Head { get; } = head;

        public int Element { get; } = element;

        public long[] Edges { get; } = edges;

        public double[] Costs { get; } = costs;

        public long Flow { get; private set; } = flow;

        public int Level { get; private set; } = Array.FindIndex(edges, edge => edge >= flow);

        public bool IsInTree { get; set; }

        /// <summary>The way to the next edge: up along an even half, down along an odd one.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public long Room(int half) =>
            (half & 1) == 1
                ? Flow - Edges[Math.Max(0, Level - 1)]
                : Edges[Flow < Edges[Level] || Level + 1 == Edges.Length ? Level : Level + 1] - Flow;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Change(int half, long amount) =>
            (running * ((half & 1) == 0 ? amount : -amount)) + Costs[LevelAfter(half, amount)] - Costs[Level];

        public void Push(int half, long amount)
        {
            Level = amount == 0 ? Level : LevelAfter(half, amount);
            Flow = Flow + ((half & 1) == 0 ? amount : -amount);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private int LevelAfter(int half, long amount) =>
            (half & 1) == 0
                ? Level + (Flow == Edges[Level] ? 1 : 0)
                : Level - (Flow - amount == Edges[Level - 1] ? 1 : 0);
    }
}
