namespace Planner.Engine.Model;

/// <summary>
/// Ward's hierarchical clustering: each time the two clusters are merged that add least to the weighted sum of squares.
/// </summary>
internal static class WardClustering
{
    /// <summary>The members of so many clusters, each with the one nearest to their mean first.</summary>
    public static List<int[]> Of(double[][] points, double[] weights, IEnumerable<int> members, int count)
    {
        List<Cluster> open =
        [
            .. members.Select(at => new Cluster([at], [.. points[at]], Math.Max(weights[at], 1e-12))),
        ];
        void FindNearest(Cluster own) =>
            own.Nearest = open.Where(other => other != own)
                .Select(other => (Rise: Rise(own, other), Other: (Cluster?)other))
                .DefaultIfEmpty()
                .MinBy(each => each.Rise);

        open.ForEach(FindNearest);
        while (open.Count > count)
        {
            var one = open.MinBy(each => each.Nearest.Rise)!;
            var other = one.Nearest.Other!;
            var weight = one.Weight + other.Weight;
            var merged = new Cluster(
                [.. one.Members, .. other.Members],
                [.. one.Mean.Zip(other.Mean, (a, b) => ((a * one.Weight) + (b * other.Weight)) / weight)],
                weight
            );
            open[open.IndexOf(one)] = merged;
            open.Remove(other);

            // A merged cluster is no nearer to any other than the nearer of its two parts was.
            open.FindAll(each => each == merged || each.Nearest.Other == one || each.Nearest.Other == other)
                .ForEach(FindNearest);
        }

        return open.ConvertAll(each =>
            each.Members.OrderBy(at => (weights[at] == 0, Squares(points[at], each.Mean), at)).ToArray()
        );
    }

    private static double Rise(Cluster one, Cluster other) =>
        Squares(one.Mean, other.Mean) * one.Weight * other.Weight / (one.Weight + other.Weight);

    private static double Squares(double[] one, double[] other)
    {
        var sum = 0.0;
        for (var at = 0; at < one.Length; at++)
        {
            sum += (one[at] - other[at]) * (one[at] - other[at]);
        }

        return sum;
    }

    private sealed class Cluster(int[] members, double[] mean, double weight)
    {
        public int[] Members => members;

        public double[] Mean => mean;

        public double Weight => weight;

        public (double Rise, Cluster? Other) Nearest { get; set; }
    }
}
