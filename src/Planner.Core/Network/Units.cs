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
        double Useful(Stairs stairs) =>
            stairs.IsDivisible(1) && load > 0 ? Math.Min(1, load / Watts.InMegawatts(stairs.Capacity[1])) : 1;

        return new(
            power,
            Tenth(
                grid.Stairs.Select(stairs => stairs.Cost[1] * stairs.Factors.Max() * Useful(stairs)),
                RunningCost(grid.Conditions[0], power)
            )
        );
    }

    /// <summary>
    /// For a long linear program, where an hour's fuel is a millionth of a plant's price and still counts: the costs
    /// lie about 1 on either side, as far as the dearest allows.
    /// </summary>
    public static Units Spanning(Grid grid, bool withSteps)
    {
        var (power, least, most) = (withSteps ? Of(grid).Power : 1, double.MaxValue, 0.0);
        var building = (withSteps ? grid.Stairs : []).SelectMany(stairs =>
            Enumerable
                .Range(1, stairs.Top)
                .Select(level =>
                    stairs.Price(level, stairs.First[level]) / Watts.InMegawatts(stairs.StepCapacity(level))
                )
        );
        foreach (
            var cost in grid
                .Conditions.SelectMany(each => each.RunningCosts().Select(cost => cost * each.Weight))
                .Concat(building)
        )
        {
            (least, most) = cost > 0 ? (Math.Min(least, cost), Math.Max(most, cost)) : (least, most);
        }

        return new(power, most == 0 ? 1 : Tenth([], power * Math.Max(Math.Sqrt(least * most), 100 * most / Dearest)));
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
