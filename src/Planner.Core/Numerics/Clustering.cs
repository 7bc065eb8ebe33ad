namespace Planner.Engine.Numerics;

/// <summary>
/// Agglomerative clustering of a hypergraph: the smallest cluster joins the one that it shares most with.
/// </summary>
internal static class Clustering
{
    // A tie to a large cluster counts for less by this power of its size, which keeps the clusters even.
    private const double Evenness = 0.3;

    /// <summary>Groups the items, each of a size and on some weighted edges, into clusters of at most a size.</summary>
    public static List<List<int>> Merge(List<(int Size, int[] Edges)> items, double[] weights, int most)
    {
        var members = items.Select((_, item) => new List<int> { item }).ToList();
        var sizes = items.ConvertAll(item => item.Size);
        var edges = items.ConvertAll(item => item.Edges.Where(edge => weights[edge] > 0).ToList());
        var clustersOn = Array.ConvertAll(weights, _ => new List<int>());
        foreach (var (cluster, own) in edges.Index())
        {
            own.ForEach(edge => clustersOn[edge].Add(cluster));
        }

        var queue = new PriorityQueue<int, int>(sizes.Index());
        Dictionary<int, double> ties = [];
        while (queue.TryDequeue(out var cluster, out var size))
        {
            ties.Clear();
            foreach (var edge in sizes[cluster] == size ? edges[cluster] : [])
            {
                foreach (var other in clustersOn[edge])
                {
                    if (other != cluster && sizes[other] + size <= most)
                    {
                        ties[other] = ties.GetValueOrDefault(other) + (weights[edge] / (clustersOn[edge].Count - 1));
                    }
                }
            }

            if (ties.Count > 0)
            {
                var into = ties.MaxBy(tie => tie.Value / Math.Pow(sizes[tie.Key], Evenness)).Key;
                foreach (var edge in edges[cluster])
                {
                    clustersOn[edge].Remove(cluster);
                    if (!clustersOn[edge].Contains(into))
                    {
                        clustersOn[edge].Add(into);
                        edges[into].Add(edge);
                    }
                }

                members[into].AddRange(members[cluster]);
                (members[cluster], sizes[cluster], sizes[into]) = ([], 0, sizes[into] + size);
                queue.Enqueue(into, sizes[into]);
            }
        }

        return members.FindAll(each => each.Count > 0);
    }
}
