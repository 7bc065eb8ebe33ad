using Planner.Engine.Investment;
using Planner.Engine.Iteration;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner;

/// <summary>
/// A flow as the paper's own algorithms build it, path by path, with the node prices that prove it best. The planner
/// finds its flows by faster means, so this is worked out only on request, and ends at the very same flow.
/// </summary>
public sealed class FlowPaths
{
    private FlowPaths(IEnumerable<string> nodes, IEnumerable<double> prices, IEnumerable<FlowPath> paths) =>
        (Nodes, Prices, Paths) = (nodes.Freeze(), prices.Freeze(), paths.Freeze());

    /// <summary>The period; null for the labelling of an extended network.</summary>
    public string? Period { get; private init; }

    /// <summary>The snapshot; null for the labelling of an extended network.</summary>
    public string? Snapshot { get; private init; }

    /// <summary>The nodes' names, in the order of <see cref="ExtendedNetwork.Nodes"/>.</summary>
    public IReadOnlyList<string> Nodes { get; }

    /// <summary>
    /// Each node's price, from 0 at the source. It rises by at most the unit cost along an arc with room, and by at
    /// least that along an arc in use. For a maximum flow it is 0 where the last labelling reaches, and 1 elsewhere.
    /// </summary>
    public IReadOnlyList<double> Prices { get; }

    /// <summary>The paths in the order found: the cheapest first and, of those, the one with the fewest arcs.</summary>
    public IReadOnlyList<FlowPath> Paths { get; }

    /// <summary>
    /// The primal-dual method for each of <see cref="Iterate.Operations"/>. With several periods or snapshots those
    /// run through the rounded plan, so only running it costs anything.
    /// </summary>
    /// <param name="iterate">The iterate.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static IReadOnlyList<FlowPaths> Of(Iterate iterate, CancellationToken cancellationToken = default)
    {
        var grid = iterate.Schedule.Grid;
        double[] unitCosts = [.. iterate.Elements.Select(each => each.UnitCost)];
        var (standing, offers) =
            grid.Conditions.Length == 1
                ? (new Schedule(grid), Offer.Lines(grid, Approximation.Compress(grid, unitCosts)))
                : (iterate.Schedule, []);
        return iterate.Dispatches.Select(dispatch => Cheapest(dispatch, standing, offers, cancellationToken)).Freeze();
    }

    /// <summary>The labelling method for the maximum flow of Eqs. 1–2.</summary>
    /// <param name="network">The extended network.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static FlowPaths Labelling(ExtendedNetwork network, CancellationToken cancellationToken = default)
    {
        var (found, paths) = Trace(
            [.. network.Nodes.Select(node => node.Bus)],
            [.. network.Arcs.Select(arc => new PathArc(arc.Kind, arc.Name, arc.From, arc.To))],
            [.. network.Arcs.Select(arc => new PrimalDualFlow.Arc(Whole(arc.Capacity), 0, Whole(arc.Flow)))],
            cancellationToken
        );
        return new(
            network.Nodes.Select(node => node.Name),
            found.Labelled().Select(isLabelled => isLabelled ? 0.0 : 1.0),
            paths
        );

        static long Whole(double megawatts) => Watts.Capacity(megawatts);
    }

    /// <summary>The number of paths and their flow.</summary>
    public override string ToString() =>
        $"{Words.Count(Paths.Count, "path")}, {Words.Number(Paths.Sum(path => path.Flow))} MW";

    /// <summary>Eqs. 3–4 on the very arcs and integer costs for which the dispatch was found cheapest.</summary>
    private static FlowPaths Cheapest(Dispatch dispatch, Schedule standing, Offer[] offers, CancellationToken token)
    {
        var (grid, condition) = (dispatch.Grid, dispatch.Condition);
        var layout = new CheapestFlow.Layout(grid, condition, standing.Capacities(condition), offers);
        var unitCosts = layout.Costs(offers);
        var costs = IntegerCosts.Of(unitCosts, layout.Supplies.Length);
        long[] unplaced =
        [
            .. grid.ArcElements.Select(
                (element, arc) => Math.Max(0, arc == element ? dispatch.Flows[element] : -dispatch.Flows[element])
            ),
            .. dispatch.Unserved,
        ];

        List<PathArc> named = [];
        List<PrimalDualFlow.Arc> arcs = [];
        foreach (var (piece, (arc, _)) in layout.Origins.Index())
        {
            // What stands comes before what is on offer, and so fills first.
            var flow = Math.Min(unplaced[arc], layout.Capacities[piece]);
            unplaced[arc] -= flow;
            var (kind, name) = ExtendedNetwork.Label(grid, arc);
            named.Add(new(kind, name, layout.Tails[piece], layout.Heads[piece]) { UnitCost = unitCosts[piece] });
            arcs.Add(new(layout.Capacities[piece], costs.Whole(piece), flow));
        }

        foreach (var (load, bus) in grid.LoadBuses.Index())
        {
            named.Add(new(ArcKind.Load, grid.Case.LoadRows.First[load].Name, bus, grid.Sink));
            arcs.Add(new(condition.Demands[load], 0, condition.Demands[load]));
        }

        var (found, paths) = Trace([.. grid.NodeBuses.Select(grid.NodeName), null, null], named, [.. arcs], token);
        return new(
            Enumerable.Range(0, grid.Graph.Nodes).Select(grid.NodeName),
            found.Prices.Select(price => Words.Tidy(costs.InMoney(price))),
            paths
        )
        {
            Period = condition.PeriodName,
            Snapshot = condition.SnapshotName,
        };
    }

    /// <summary>Finds the routes and names them. The last two nodes, at no bus, are the source and the sink.</summary>
    private static (PrimalDualFlow Found, List<FlowPath> Paths) Trace(
        string?[] buses,
        List<PathArc> named,
        PrimalDualFlow.Arc[] arcs,
        CancellationToken token
    )
    {
        var graph = new Incidence(buses.Length, [.. named.Select(arc => arc.From)], [.. named.Select(arc => arc.To)]);
        var found = PrimalDualFlow.Towards(graph, buses.Length - 2, buses.Length - 1, arcs, token);
        var carried = named.ConvertAll(_ => new Stack<(int Path, long Amount)>());
        List<FlowPath> paths = [];
        foreach (var route in found.Routes)
        {
            var (number, taken) = (paths.Count + 1, new List<PathArc>());
            foreach (var half in route.Halves)
            {
                var arc = named[half >> 1];
                if ((half & 1) == 0)
                {
                    carried[half >> 1].Push((number, route.Amount));
                }
                else
                {
                    var undone = TakeBack(carried[half >> 1], route.Amount);
                    arc = new(arc.Kind, arc.Name, arc.To, arc.From) { UnitCost = 0 - arc.UnitCost, Undoes = undone };
                }

                taken.Add(arc with { IsLimit = route.Filled.Contains(half) });
            }

            var visited = taken.Where(arc => arc.Kind != ArcKind.Bus).Select(arc => buses[arc.To]).OfType<string>();
            paths.Add(new(number, Watts.InMegawatts(route.Amount), taken, visited));
        }

        return (found, paths);
    }

    /// <summary>Takes flow off an arc, the latest path's first, and returns the paths that lose some.</summary>
    private static IReadOnlyList<int> TakeBack(Stack<(int Path, long Amount)> carried, long amount)
    {
        List<int> undone = [];
        while (amount > 0)
        {
            var (path, had) = carried.Pop();
            undone.Add(path);
            if (had > amount)
            {
                carried.Push((path, had - amount));
            }

            amount -= had;
        }

        return undone.Order().Freeze();
    }
}
