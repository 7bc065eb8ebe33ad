namespace Planner.Engine.Numerics;

/// <summary>
/// Flow that only goes round in a circle serves nothing, but an optimal flow may have some where it is free.
/// </summary>
internal static class Circulations
{
    /// <summary>
    /// Lowers the flows until no cycle is left, by a depth-first search that backs up to each emptied arc.
    /// </summary>
    public static void Remove(Incidence graph, long[] flows)
    {
        const int Unseen = -1,
            Done = -2;
        var next = graph.Start[..^1];
        var depths = new int[graph.Nodes];
        Array.Fill(depths, Unseen);
        List<int> path = [];
        for (var root = 0; root < graph.Nodes; root++)
        {
            for (var node = root; depths[root] != Done;)
            {
                depths[node] = path.Count;
                if (next[node] == graph.Start[node + 1])
                {
                    depths[node] = Done;
                    node = BackTo(Math.Max(0, path.Count - 1), node);
                    continue;
                }

                var half = graph.Halves[next[node]];
                var end = graph.Ends[half];
                if ((half & 1) == 1 || half >> 1 >= flows.Length || flows[half >> 1] == 0 || depths[end] == Done)
                {
                    next[node]++;
                    continue;
                }

                path.Add(half >> 1);
                node = depths[end] == Unseen ? end : BackTo(Cancel(depths[end]), end);
            }
        }

        // Returns the depth of the first arc of the cycle that is now empty.
        int Cancel(int from)
        {
            var cycle = path[from..];
            var amount = cycle.Min(arc => flows[arc]);
            cycle.ForEach(arc => flows[arc] -= amount);
            return from + cycle.FindIndex(arc => flows[arc] == 0);
        }

        int BackTo(int depth, int node)
        {
            for (; path.Count > depth; path.RemoveAt(path.Count - 1))
            {
                node = graph.Tail(path[^1]);
                depths[node] = Unseen;
            }

            return node;
        }
    }
}
