using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Bounds;

/// <summary>The big-M values of empty corridors: how far apart two buses' angles can be, by shortest paths.</summary>
/// <param name="grid">The grid.</param>
/// <param name="widths">By line, the largest angle across it whatever is built; infinite for an empty corridor.</param>
/// <param name="widest">The largest angle across a line once it is built.</param>
internal sealed class AngleBounds(Grid grid, double[] widths, Func<int, double> widest)
{
    private const double Infinity = LinearProgram.Infinity;

    private double? widestAngle;

    public double Between(int from, int to) => Math.Min(Distances(from)[to], widestAngle ??= WidestAngle());

    /// <summary>The largest angle from a bus to each other that the standing circuits allow.</summary>
    private double[] Distances(int bus)
    {
        var (graph, distances) = (grid.Graph, Enumerable.Repeat(Infinity, grid.Source).ToArray());
        var open = new PriorityQueue<int, double>([(bus, distances[bus] = 0)]);
        while (open.TryDequeue(out var node, out var distance))
        {
            foreach (var half in distance > distances[node] ? [] : graph.Leaving(node))
            {
                var (element, next) = (half >> 1, graph.Ends[half]);
                var length =
                    element < grid.Plants || element >= grid.Elements.Length ? Infinity
                    : grid.IsLine(element) ? widths[element - grid.Plants]
                    : 0;
                if (double.IsFinite(length) && distance + length < distances[next])
                {
                    open.Enqueue(next, distances[next] = distance + length);
                }
            }
        }

        return distances;
    }

    /// <summary>
    /// A bound on the angle between any two buses: a path need cross each standing island once, and one new corridor
    /// between each two. Islands that stay apart can be turned to the same angle.
    /// </summary>
    private double WidestAngle()
    {
        var seen = new bool[grid.Case.Buses.Count];
        var (islands, across) = (0, 0.0);
        for (var bus = 0; bus < seen.Length; bus++)
        {
            var reached = seen[bus]
                ? []
                : Distances(bus).Take(seen.Length).Index().Where(each => double.IsFinite(each.Item)).ToList();
            reached.ForEach(each => seen[each.Index] = true);
            islands += Math.Sign(reached.Count);
            across += reached.Select(each => each.Item).OrderDescending().Take(2).Sum();
        }

        return across
            + grid.Lines.Where(line => double.IsInfinity(widths[line - grid.Plants]))
                .Select(widest)
                .OrderDescending()
                .Take(islands - 1)
                .Sum();
    }
}
