namespace Planner.Engine.Network;

/// <summary>Capacity sold by the watt: a straight piece that stands in for some of a staircase.</summary>
/// <param name="Stairs">The staircase.</param>
/// <param name="Capacity">v of Eq. 13, in watts.</param>
/// <param name="UnitCost">a of Eqs. 3 and 10, for one MW, before the period's factor.</param>
/// <param name="First">The first period in which it can be bought; the last is the staircase's.</param>
internal sealed record Offer(Stairs Stairs, long Capacity, double UnitCost, int First)
{
    /// <summary>The present cost of one MW bought in a period.</summary>
    public double Price(int period) => UnitCost * Stairs.Factors[period];

    /// <summary>The straight line of Fig. 4 for each staircase, cut where the lead time changes.</summary>
    public static Offer[] Lines(Grid grid, double[] unitCosts) =>
        [.. grid.Stairs.SelectMany(stairs => Pieces(stairs, 0, stairs.Top, unitCosts[stairs.Index]))];

    /// <summary>The lower convex hull of each staircase, which never costs more than the steps themselves.</summary>
    public static Offer[] Hulls(Grid grid)
    {
        // A hull moves cost from early steps onto later ones. Where later periods are dearer and a lead time holds
        // those back, that would overcharge; then each run of steps with one lead time gets a hull of its own.
        static bool Rises(Stairs stairs) =>
            stairs.Factors.Zip(stairs.Factors.Skip(1)).Any(pair => pair.Second > pair.First);

        return
        [
            .. grid.Stairs.SelectMany(stairs =>
                (Rises(stairs) ? Runs(stairs, 0, stairs.Top) : [(0, stairs.Top)]).SelectMany(run =>
                    Hull(stairs, run.Item1, run.Item2)
                )
            ),
        ];
    }

    private static IEnumerable<Offer> Hull(Stairs stairs, int from, int to)
    {
        double Slope(int a, int b) =>
            (stairs.Cost[b] - stairs.Cost[a]) / Watts.InMegawatts(stairs.Capacity[b] - stairs.Capacity[a]);

        List<int> corners = [from];
        for (var level = from + 1; level <= to; level++)
        {
            while (corners.Count > 1 && Slope(corners[^1], level) <= Slope(corners[^2], corners[^1]) * (1 + 1e-12))
            {
                corners.RemoveAt(corners.Count - 1);
            }

            corners.Add(level);
        }

        return corners.Zip(corners.Skip(1), (a, b) => Pieces(stairs, a, b, Slope(a, b))).SelectMany(pieces => pieces);
    }

    private static IEnumerable<Offer> Pieces(Stairs stairs, int from, int to, double unitCost) =>
        Runs(stairs, from, to)
            .Select(run => new Offer(
                stairs,
                stairs.Capacity[run.To] - stairs.Capacity[run.From],
                unitCost,
                stairs.First[run.To]
            ));

    private static IEnumerable<(int From, int To)> Runs(Stairs stairs, int from, int to)
    {
        for (var level = from + 1; level <= to; level++)
        {
            if (level == to || stairs.First[level + 1] != stairs.First[level])
            {
                yield return (from, level);
                from = level;
            }
        }
    }
}
