using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// A set of nodes, and the fact that the elements which feed it must carry all the firm load inside it.
/// </summary>
/// <param name="Condition">The period and snapshot.</param>
/// <param name="Nodes">The nodes inside.</param>
/// <param name="Elements">The elements with an arc that enters.</param>
/// <param name="Demand">The firm load inside.</param>
/// <param name="Outage">The circuit that is out, if any.</param>
internal sealed record Cut(Condition Condition, int[] Nodes, int[] Elements, long Demand, Outage? Outage)
{
    /// <summary>The watts that must be built across the cut.</summary>
    public long Need =>
        Demand - Elements.Aggregate(0L, (sum, element) => Watts.Add(sum, Condition.Standing(element, Outage)));

    /// <summary>Equal for cuts that say the same thing.</summary>
    public (int, long, Outage?, IReadOnlyList<int>) Key => (Condition.Index, Demand, Outage, Elements.Order().Freeze());

    /// <summary>The staircases that can add to the cut by its period.</summary>
    public Stairs[] Growing(Grid grid) =>
        [
            .. Elements
                .SelectMany(element => grid.StairsOf[element])
                .Where(stairs => stairs.Top > 0 && stairs.First[1] <= Condition.Period),
        ];

    public long Shortfall(long[] capacities)
    {
        long capacity = 0;
        foreach (var element in Elements)
        {
            capacity = Watts.Add(capacity, capacities[element]);
        }

        return Demand - capacity;
    }

    public long Shortfall(Schedule schedule) =>
        Demand
        - Elements.Aggregate(0L, (sum, element) => Watts.Add(sum, schedule.Capacity(Condition, element, Outage)));

    /// <summary>
    /// The cuts that these capacities fail; none if all firm load is served. With <paramref name="bothSides"/>, those
    /// nearest to the plants as well as those nearest to the loads.
    /// </summary>
    public static List<Cut> Violated(
        Grid grid,
        Condition condition,
        long[] capacities,
        Outage? outage = null,
        bool bothSides = false
    ) => Of(grid, condition, grid.MaximumFlow(condition, capacities), capacities, outage, bothSides);

    /// <summary>The same, from a maximum flow at those capacities.</summary>
    public static List<Cut> Of(
        Grid grid,
        Condition condition,
        MaximumFlow flow,
        long[] capacities,
        Outage? outage = null,
        bool bothSides = false
    )
    {
        if (flow.Value == condition.FirmTotal)
        {
            return [];
        }

        var demands = condition.FirmByNode();
        bool[][] sides = bothSides ? [flow.SmallestSinkSide(), flow.LargestSinkSide()] : [flow.SmallestSinkSide()];
        return
        [
            .. sides
                .SelectMany(side => Parts(grid, condition, side, demands, outage))
                .Where(cut => cut.Shortfall(capacities) > 0)
                .DistinctBy(cut => cut.Key),
        ];
    }

    /// <summary>One cut for each connected part of a side: together they say much more than their sum would.</summary>
    private static List<Cut> Parts(Grid grid, Condition condition, bool[] side, long[] demands, Outage? outage = null)
    {
        // An entry node without its bus leads nowhere.
        bool Inside(int node) => node < grid.Source && side[node] && side[grid.NodeBuses[node]];

        var graph = grid.Graph;
        var seen = new bool[graph.Nodes];
        List<Cut> parts = [];
        for (var first = 0; first < grid.Source; first++)
        {
            if (seen[first] || !Inside(first))
            {
                continue;
            }

            List<int> nodes = [first],
                elements = [];
            seen[first] = true;
            for (var read = 0; read < nodes.Count; read++)
            {
                foreach (var half in graph.Leaving(nodes[read]))
                {
                    var next = graph.Ends[half];
                    if (!Inside(next) && (half & 1) == 1)
                    {
                        elements.Add(grid.ArcElements[half >> 1]);
                    }
                    else if (Inside(next) && !seen[next])
                    {
                        seen[next] = true;
                        nodes.Add(next);
                    }
                }
            }

            elements.Sort();
            parts.Add(new(condition, [.. nodes], [.. elements], nodes.Sum(node => demands[node]), outage));
        }

        return parts;
    }
}
