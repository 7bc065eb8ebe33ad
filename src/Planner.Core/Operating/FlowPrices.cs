namespace Planner.Engine.Operating;

/// <summary>
/// The range of each bus's price in a cheapest flow. One MW more comes along the cheapest path that has room, and one
/// MW less goes back along the dearest that has flow.
/// </summary>
internal sealed class FlowPrices(Dispatch dispatch, long[] capacities, double[] potentials)
{
    private readonly Network.Grid grid = dispatch.Grid;

    /// <summary>
    /// The cost of one MW more or, where no more can come, the least that agrees with the other buses' prices.
    /// </summary>
    public (double[] Values, bool[] AreAmbiguous) Quote()
    {
        var start = new double[grid.Sink];
        Array.Fill(start, double.PositiveInfinity, 0, grid.Source);
        var (above, below) = (Distances([.. start], isOutward: true), Distances([.. start], isOutward: false));
        var floor = Distances(Array.ConvertAll(above, each => double.IsFinite(each) ? -each : each), isOutward: false);
        var buses = Enumerable.Range(0, grid.Case.Buses.Count);
        var noise = 1e-11 * Numerics.Dense.Largest(potentials);
        return (
            [
                .. buses.Select(bus =>
                    double.IsFinite(above[bus]) ? potentials[bus] + above[bus]
                    : double.IsFinite(floor[bus]) ? potentials[bus] - floor[bus]
                    : 0
                ),
            ],
            [.. buses.Select(bus => above[bus] + below[bus] > noise)]
        );
    }

    /// <summary>Dijkstra's method on the reduced costs, from or to the nodes that have a distance already.</summary>
    private double[] Distances(double[] distances, bool isOutward)
    {
        var (graph, condition) = (grid.Graph, dispatch.Condition);
        var open = new PriorityQueue<int, double>(distances.Index().Where(each => double.IsFinite(each.Item)));
        void Relax(int node, int next, bool isAlong, double cost, long flow, long capacity)
        {
            var (tail, head) = isAlong ? (node, next) : (next, node);
            var adds = isAlong == isOutward;
            var reduced = Math.Max(0, (adds ? 1 : -1) * (cost + potentials[tail] - potentials[head]));
            if ((adds ? flow < capacity : flow > 0) && distances[node] + reduced < distances[next])
            {
                open.Enqueue(next, distances[next] = distances[node] + reduced);
            }
        }

        void RelaxShedding(int load, int node, int next)
        {
            if (condition.MayShed(load))
            {
                Relax(
                    node,
                    next,
                    node == grid.Source,
                    condition.ShedCost(load),
                    dispatch.Unserved[load],
                    condition.Demands[load]
                );
            }
        }

        while (open.TryDequeue(out var node, out var distance))
        {
            foreach (var half in distance == distances[node] ? graph.Leaving(node) : [])
            {
                var arc = half >> 1;
                if (arc >= grid.ArcElements.Length)
                {
                    RelaxShedding(arc - grid.ArcElements.Length, node, grid.Source);
                    continue;
                }

                var element = grid.ArcElements[arc];
                var flow = Math.Max(0, arc == element ? dispatch.Flows[element] : -dispatch.Flows[element]);
                Relax(node, graph.Ends[half], (half & 1) == 0, condition.Cost(element), flow, capacities[element]);
            }

            for (var load = 0; load < grid.LoadBuses.Length && node == grid.Source; load++)
            {
                RelaxShedding(load, node, grid.LoadBuses[load]);
            }
        }

        return distances;
    }
}
