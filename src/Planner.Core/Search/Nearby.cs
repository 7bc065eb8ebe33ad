using Planner.Engine.Network;

namespace Planner.Engine.Search;

/// <summary>Walks the grid outwards from an element.</summary>
internal static class Nearby
{
    /// <summary>
    /// The staircases in the order of their distance in lines, the element's own first and ties at random.
    /// </summary>
    public static IEnumerable<Stairs> Staircases(Grid grid, int element, Random random)
    {
        var (graph, open) = (grid.Conduits.Graph, new PriorityQueue<int, double>([(element, 0)]));
        HashSet<int> seen = [element], visited = [grid.Source];
        while (open.TryDequeue(out var next, out var distance))
        {
            foreach (var stairs in grid.StairsOf[next])
            {
                yield return stairs;
            }

            foreach (var node in new[] { graph.Tail(next), graph.Head(next) }.Where(visited.Add))
            {
                for (var at = graph.Start[node]; at < graph.Start[node + 1]; at++)
                {
                    if (grid.Conduits.Elements[graph.Halves[at] >> 1] is var other && seen.Add(other))
                    {
                        open.Enqueue(other, distance + 0.2 + random.NextDouble());
                    }
                }
            }
        }
    }
}
