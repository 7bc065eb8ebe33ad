using Google.OrTools.Graph;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Benchmarks;

/// <summary>
/// Our flow algorithms and OR-Tools' on the same integers, which must reach the same optimum. Ours are timed from the
/// arrays on; OR-Tools' only in Solve, so that handing the arcs over costs it nothing.
/// </summary>
internal static class FlowRace
{
    public const string Maximum = "maximum";
    public const string Cold = "cold";
    public const string Twenty = "twenty";

    // Cost scaling takes longer the larger its numbers, so both get kW and costs of no more digits than they need.
    private const long WattsInUnit = 1000;
    private const double TypicalCost = 1e4;
    private const double LargestCost = 1e8;

    public static string OfPeer(string figure) => $"{figure} by peer";

    public static Result Run(Case system)
    {
        var grid = new Grid(system);
        var (condition, standing) = (grid.Conditions[0], new Schedule(grid).Capacities(grid.Conditions[0]));
        List<Iterate> iterates = [Iterate.First(system)];
        while (iterates.Count < 20)
        {
            iterates.Add(iterates[^1].Next());
        }

        var offers = iterates.ConvertAll(iterate =>
            Offer.Lines(grid, [.. iterate.Elements.Select(element => element.UnitCost)])
        );
        var layout = new CheapestFlow.Layout(grid, condition, standing, offers[0]);
        var typical = system
            .Staircases.Select(staircase => staircase.UnitCost)
            .Order()
            .ElementAt(system.Staircases.Count / 2);
        var costs = offers.ConvertAll(each =>
            Array.ConvertAll(layout.Costs(each), cost =>
                (long)Math.Round(Math.Min(cost / typical * TypicalCost, LargestCost))
            )
        );
        long[] supplies = [.. layout.Supplies.Select(watts => watts / WattsInUnit)];
        supplies[grid.Source] -= supplies.Sum();
        var priced = new Arcs(layout.Tails, layout.Heads, [.. layout.Capacities.Select(watts => watts / WattsInUnit)]);

        var all = Enumerable.Range(0, grid.Graph.Arcs).ToList();
        var asItStands = new Arcs(
            [.. all.Select(grid.Graph.Tail)],
            [.. all.Select(grid.Graph.Head)],
            [
                .. grid
                    .ArcElements.Select(element => standing[element])
                    .Concat(condition.Demands)
                    .Select(watts => Math.Min(watts, condition.Total) / WattsInUnit),
            ]
        );

        var result = new Result();
        Race(result, Maximum, 100, () => OurMaximum(asItStands, grid), () => PeerMaximum(asItStands, grid));
        Race(
            result,
            Cold,
            5,
            () => OurMinimum(priced, supplies, costs[..1]),
            () => PeerMinimum(priced, supplies, costs[..1])
        );
        Race(result, Twenty, 2, () => OurMinimum(priced, supplies, costs), () => PeerMinimum(priced, supplies, costs));
        return result with { Seconds = result.Figures.Values.Sum() };
    }

    /// <summary>The best of so many runs each, taken in turn.</summary>
    private static void Race(
        Result result,
        string figure,
        int runs,
        Func<(Int128 Value, double Seconds)> ours,
        Func<(Int128 Value, double Seconds)> peer
    )
    {
        var pairs = Enumerable.Range(0, runs).Select(_ => (Ours: ours(), Peer: peer())).ToList();
        if (pairs.Any(pair => pair.Ours.Value != pair.Peer.Value))
        {
            throw new InvalidOperationException(
                $"The optima of '{figure}' differ: {pairs[0].Ours.Value} and {pairs[0].Peer.Value}."
            );
        }

        result.Figures[figure] = pairs.Min(pair => pair.Ours.Seconds);
        result.Figures[OfPeer(figure)] = pairs.Min(pair => pair.Peer.Seconds);
    }

    private static (Int128, double) OurMaximum(Arcs arcs, Grid grid) =>
        Product.Timed<Int128>(() =>
            new MaximumFlow(
                new(grid.Graph.Nodes, arcs.Tails, arcs.Heads),
                arcs.Capacities,
                grid.Source,
                grid.Sink
            ).Value
        );

    private static (Int128, double) PeerMaximum(Arcs arcs, Grid grid)
    {
        using var peer = new MaxFlow();
        for (var arc = 0; arc < arcs.Tails.Length; arc++)
        {
            peer.AddArcWithCapacity(arcs.Tails[arc], arcs.Heads[arc], arcs.Capacities[arc]);
        }

        var (_, seconds) = Product.Timed(() => peer.Solve(grid.Source, grid.Sink));
        return (peer.OptimalFlow(), seconds);
    }

    private static (Int128, double) OurMinimum(Arcs arcs, long[] supplies, List<long[]> costs)
    {
        var (simplex, seconds) = Product.Timed(() =>
            new NetworkSimplex(supplies, arcs.Tails, arcs.Heads, arcs.Capacities)
        );
        Int128 sum = 0;
        foreach (var each in costs)
        {
            seconds += Product.Timed(() => simplex.Solve(each)).Seconds;
            sum += Total(each, simplex.Flow);
        }

        return (sum, seconds);
    }

    private static (Int128, double) PeerMinimum(Arcs arcs, long[] supplies, List<long[]> costs)
    {
        var (sum, seconds) = (Int128.Zero, 0.0);
        foreach (var each in costs)
        {
            using var peer = new MinCostFlow();
            for (var arc = 0; arc < each.Length; arc++)
            {
                peer.AddArcWithCapacityAndUnitCost(arcs.Tails[arc], arcs.Heads[arc], arcs.Capacities[arc], each[arc]);
            }

            foreach (var (node, supply) in supplies.Index())
            {
                peer.SetNodeSupply(node, supply);
            }

            var (status, spent) = Product.Timed(peer.Solve);
            sum +=
                status == MinCostFlowBase.Status.OPTIMAL
                    ? Total(each, peer.Flow)
                    : throw new InvalidOperationException($"OR-Tools ended {status}.");
            seconds += spent;
        }

        return (sum, seconds);
    }

    private static Int128 Total(long[] costs, Func<int, long> flow) =>
        costs.Index().Aggregate(Int128.Zero, (sum, arc) => sum + ((Int128)arc.Item * flow(arc.Index)));

    private sealed record Arcs(int[] Tails, int[] Heads, long[] Capacities);
}
