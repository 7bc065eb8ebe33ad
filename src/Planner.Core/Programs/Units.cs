namespace Planner;

/// <summary>
/// The solvers' tolerances are absolute, so programs are written in units that make a typical step's size and cost
/// ordinary numbers. They are powers of ten: the user's choice of units then changes nothing.
/// </summary>
/// <param name="Power">MW in one unit of a program.</param>
/// <param name="Money">The user's money in one unit of a program.</param>
internal sealed record Units(double Power, double Money)
{
    public static Units Of(Grid grid)
    {
        var load = Watts.InMegawatts(grid.Conditions.Max(condition => condition.Total));
        var power = Tenth(grid.Stairs.Select(stairs => Math.Min(load, Watts.InMegawatts(stairs.Capacity[1]))), load);
        var running = grid
            .Conditions.Take(1)
            .SelectMany(condition =>
                grid.Elements.Select((_, element) => Math.Abs(condition.RunningCost(element)))
                    .Concat(condition.ShedCosts.Where(double.IsFinite))
                    .Select(cost => cost * condition.Weight * power)
            );
        var factor = grid.Factors.Max();
        return new(
            power,
            Tenth(
                grid.Stairs.Select(stairs => stairs.Cost[^1] * factor / (stairs.Cost.Length - 1)),
                Median(running, 10)
            )
        );
    }

    public static double Median(IEnumerable<double> values, double otherwise) =>
        values.Where(value => value > 0).Order().ToArray() is { Length: > 0 } sorted
            ? sorted[(sorted.Length - 1) / 2]
            : otherwise;

    public double OfWatts(long watts) => Watts.InMegawatts(watts) / Power;

    public long ToWatts(double value) => (long)Math.Round(value * Power * Watts.PerMegawatt);

    /// <summary>A cost for one MW as a cost for one unit of power.</summary>
    public double OfUnitCost(double cost) => cost * Power / Money;

    private static double Tenth(IEnumerable<double> values, double otherwise) =>
        Math.Pow(10, Math.Floor(Math.Log10(Median(values, otherwise > 0 ? otherwise : 10)) + 1e-9) - 1);
}
