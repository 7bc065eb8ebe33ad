using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>
/// Each bus's demand must get there by itself, and on its way no step counts for more than that demand. Where steps
/// are far larger than loads, as in fixed-charge networks, this is much more than the balances say. The most violated
/// such cut is a minimum cut, so the separation is exact.
/// </summary>
internal sealed class DemandCutSeparator : ISeparator
{
    private const double Scale = 1e6;

    // Whether what stands already carries a bus's demand, so that no step matters to it.
    private readonly Dictionary<(Condition, int), bool> served = [];

    public long Work { get; private set; }

    /// <summary>It takes a maximum flow for each bus, which pays only where most corridors are empty.</summary>
    public bool Supports(Problem problem) =>
        problem.Grid.HasPlainOperation
        && 2 * problem.Grid.Case.Lines.Count(line => line.Circuits == 0) > problem.Grid.Case.Lines.Count;

    public List<Inequality> Separate(RelaxedSolution solution, CancellationToken token)
    {
        var (steps, grid) = (solution.Expansion.Steps, solution.Expansion.Steps.Grid);
        List<Inequality> rows = [];
        foreach (var (condition, _) in solution.Copies)
        {
            int[] arcs = [.. Enumerable.Range(0, grid.Elements.Length).Concat(grid.BackArcs.Where(arc => arc >= 0))];
            var graph = new Incidence(
                grid.Sink,
                Array.ConvertAll(arcs, grid.Graph.Tail),
                Array.ConvertAll(arcs, grid.Graph.Head)
            );
            var demands = grid
                .LoadBuses.Index()
                .Where(each => !condition.MayShed(each.Index))
                .AggregateBy(each => each.Item, 0L, (sum, each) => sum + condition.Demands[each.Index]);
            foreach (
                var (bus, demand) in demands.Where(each =>
                    each.Value > 0 && !served.GetValueOrDefault((condition, each.Key))
                )
            )
            {
                token.ThrowIfCancellationRequested();
                var standing = Array.ConvertAll(
                    arcs,
                    arc => Math.Min(demand, condition.Standing(grid.ArcElements[arc]))
                );
                Work += 100L * arcs.Length;
                if (
                    !served.ContainsKey((condition, bus))
                    && (served[(condition, bus)] = Flow(graph, standing, grid.Source, bus, demand).Value >= demand)
                )
                {
                    continue;
                }

                var size = steps.Units.OfWatts(demand);
                (int Variable, double Factor)[][] added =
                [
                    .. arcs.Select(
                        (arc, at) =>
                            standing[at] < demand
                                ? steps.Added(grid.ArcElements[arc], condition, null, demand - standing[at]).ToArray()
                                : []
                    ),
                ];

                // A little on every arc makes the cuts with few arcs the least.
                long[] room =
                [
                    .. arcs.Select(
                        (_, at) =>
                            10
                            + (long)(
                                Scale
                                * (
                                    ((double)standing[at] / demand)
                                    + added[at].Sum(term => term.Factor * solution.Values[term.Variable] / size)
                                )
                            )
                    ),
                ];
                for (
                    var nested = 0;
                    nested < SearchParameters.NestedCuts
                        && Flow(graph, room, grid.Source, bus, (long)Scale) is { Value: < (long)(0.99 * Scale) } flow;
                    nested++
                )
                {
                    Work += 500L * arcs.Length;
                    var inside = flow.Inside;
                    int[] cut =
                    [
                        .. Enumerable
                            .Range(0, arcs.Length)
                            .Where(at => inside[graph.Head(at)] && !inside[graph.Tail(at)]),
                    ];
                    var lack = demand - cut.Sum(at => standing[at]);
                    var need = steps.Units.OfWatts(lack);
                    rows.Add(
                        new(
                            [
                                .. cut.SelectMany(at => steps.Added(grid.ArcElements[arcs[at]], condition, null, lack))
                                    .Select(term => (term.Variable, term.Factor / need)),
                            ],
                            1,
                            1 - (flow.Value / Scale)
                        )
                    );
                    Array.ForEach(cut, at => room[at] = (long)Scale);
                }
            }
        }

        return [.. rows.DistinctBy(row => string.Join(' ', row.Terms))];
    }

    private static (long Value, bool[] Inside) Flow(Incidence graph, long[] room, int source, int bus, long most)
    {
        var flow = new MaximumFlow(graph, room, source, bus);
        return (flow.Value, flow.Value < most ? flow.SmallestSinkSide() : []);
    }
}
