using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Eqs. 3–4 for one condition, solved: the flow that serves the load at the least cost of running the grid and of
/// buying from the offers. Capacity that stands is free. Immutable; <see cref="Reprice"/> restarts from its basis.
/// </summary>
internal sealed class CheapestFlow
{
    private readonly Layout layout;
    private readonly NetworkSimplex simplex;
    private readonly IntegerCosts costs;

    private CheapestFlow(Layout layout, NetworkSimplex simplex, Offer[] offers, CancellationToken token)
    {
        (this.layout, this.simplex) = (layout, simplex);
        costs = IntegerCosts.Of(layout.Costs(offers), layout.Supplies.Length);
        IsFeasible = costs.Solve(simplex, token);
    }

    public bool IsFeasible { get; }

    /// <summary>The minimum.</summary>
    public double Value => costs.Total(simplex) / Watts.PerMegawatt;

    public long Pivots => simplex.Pivots;

    public static CheapestFlow Solve(
        Grid grid,
        Condition condition,
        long[] capacities,
        Offer[] offers,
        CancellationToken token
    )
    {
        var layout = new Layout(grid, condition, capacities, offers);
        return new(layout, new(layout.Supplies, layout.Tails, layout.Heads, layout.Capacities), offers, token);
    }

    /// <summary>The same offers at other unit costs.</summary>
    public CheapestFlow Reprice(Offer[] offers, CancellationToken token) => new(layout, simplex.Copy(), offers, token);

    /// <summary>The value of one more MW at each node, weighted like the costs, from 0 at the source.</summary>
    public double[] Prices() => costs.Prices(simplex, layout.Grid.Source);

    public Dispatch Dispatch()
    {
        var flows = new long[layout.Grid.Graph.Arcs];
        for (var arc = 0; arc < layout.Origins.Length; arc++)
        {
            flows[layout.Origins[arc].Arc] += simplex.Flow(arc);
        }

        var elementArcs = layout.Grid.ArcElements.Length;
        return new(layout.Grid, layout.Condition, layout.Grid.NetFlows(flows[..elementArcs]), flows[elementArcs..]);
    }

    /// <summary>The flow problem's arcs. A load that may be shed has an arc from the source, at that price.</summary>
    internal sealed class Layout
    {
        public Layout(Grid grid, Condition condition, long[] capacities, Offer[] offers)
        {
            (Grid, Condition) = (grid, condition);
            var offered = offers.Index().ToLookup(each => each.Item.Stairs.Element, each => each.Index);
            List<(int Arc, int Offer)> origins = [];
            List<long> limits = [];
            void Add(int arc, int offer, long watts)
            {
                // No arc can use more than the whole load, so one with a watt more is never full.
                if (watts > 0)
                {
                    origins.Add((arc, offer));
                    limits.Add(Math.Min(watts, condition.Total + 1));
                }
            }

            foreach (var (arc, element) in grid.ArcElements.Index())
            {
                Add(arc, -1, capacities[element]);
                foreach (var offer in offered[element])
                {
                    Add(arc, offer, Watts.Share(offers[offer].Capacity, condition.Share(element)));
                }
            }

            Supplies = new long[grid.Sink];
            Supplies[grid.Source] = condition.Total;
            foreach (var (load, bus) in grid.LoadBuses.Index())
            {
                Supplies[bus] -= condition.Demands[load];
                Add(grid.ArcElements.Length + load, -1, condition.Demands[load] - condition.Firm(load));
            }

            (Origins, Capacities) = ([.. origins], [.. limits]);
            Tails = Array.ConvertAll(
                Origins,
                each => each.Arc < grid.ArcElements.Length ? grid.Graph.Tail(each.Arc) : grid.Source
            );
            Heads = Array.ConvertAll(
                Origins,
                each => each.Arc < grid.ArcElements.Length ? grid.Graph.Head(each.Arc) : grid.Graph.Tail(each.Arc)
            );
        }

        public Grid Grid { get; }

        public Condition Condition { get; }

        /// <summary>For each arc, the grid's arc and the offer (−1 for standing capacity) that it comes from.</summary>
        public (int Arc, int Offer)[] Origins { get; }

        public long[] Supplies { get; }

        public int[] Tails { get; }

        public int[] Heads { get; }

        public long[] Capacities { get; }

        public double[] Costs(Offer[] offers) =>
            Array.ConvertAll(
                Origins,
                origin =>
                {
                    if (origin.Arc >= Grid.ArcElements.Length)
                    {
                        return Condition.ShedCost(origin.Arc - Grid.ArcElements.Length);
                    }

                    var element = Grid.ArcElements[origin.Arc];
                    return Condition.Cost(element)
                        + (
                            origin.Offer < 0
                                ? 0
                                : offers[origin.Offer].Price(Condition.Period)
                                    / Condition.Share(element)
                        );
                }
            );
    }
}
