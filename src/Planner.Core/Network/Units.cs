namespace Planner.Engine.Network;

/// <summary>
/// The solvers' tolerances are absolute, so programs are written in units that make their figures ordinary numbers.
/// They are powers of ten: the user's choice of units then changes nothing.
/// </summary>
/// <param name="Power">MW in one unit of a program.</param>
/// <param name="Money">The user's money in one unit of a program.</param>
internal sealed record Units(double Power, double Money)
{
    /// <summary>No cost enters a program above this. Lowering a cost keeps a bound true.</summary>
    public const double Dearest = 1e8;

    /// <summary>By a typical first step, for when no total is known.</summary>
    public static Units Of(Grid grid)
    {
        var load = Watts.InMegawatts(grid.Conditions.Max(condition => condition.Total));
        var power = Tenth(grid.Stairs.Select(stairs => Math.Min(load, Watts.InMegawatts(stairs.Capacity[1]))), load);
        return new(
            power,
            Tenth(
                grid.Stairs.Select(stairs => stairs.Cost[1] * stairs.Factors.Max()),
                RunningCost(grid.Conditions[0], power)
            )
        );
    }

    public static double Median(IEnumerable<double> values, double otherwise) =>
        values.Where(value => value > 0).Order().ToArray() is { Length: > 0 } sorted
            ? sorted[(sorted.Length - 1) / 2]
            : otherwise;

    /// <summary>For one condition's running costs alone.</summary>
    public Units For(Condition condition) => this with { Money = Tenth([], RunningCost(condition, Power)) };

    /// <summary>
    /// So that a total of this size is from 10,000 to 100,000, and a millionth of it is well above the tolerances.
    /// </summary>
    public Units For(double total) =>
        total > 0 && double.IsFinite(total) ? this with { Money = Tenth([], total) / 1000 } : this;

    public double OfWatts(long watts) => Watts.InMegawatts(watts) / Power;

    public long ToWatts(double value) => (long)Math.Round(value * Power * Watts.PerMegawatt);

    /// <summary>A cost for one MW as a cost for one unit of power.</summary>
    public double OfUnitCost(double cost) => Math.Min(cost * Power / Money, Dearest);

    private static double RunningCost(Condition condition, double power) =>
        Median(condition.RunningCosts().Select(cost => cost * condition.Weight * power), 10);

    private static double Tenth(IEnumerable<double> values, double otherwise) =>
        Math.Pow(10, Math.Floor(Math.Log10(Median(values, otherwise > 0 ? otherwise : 10)) + 1e-9) - 1);
}
