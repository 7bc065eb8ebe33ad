namespace Planner.Engine.Network;

/// <summary>
/// A staircase as the engine uses it: by index and in watts. Level k means that its first k steps stand.
/// </summary>
internal sealed class Stairs
{
    // By level and period; null where a step's price is its cost times the period's factor.
    private readonly double[][]? prices;
    private readonly int[]? retires;

    public Stairs(int index, int element, Staircase source, Case owner, double[] factors)
    {
        (Index, Element, Source, Factors, UnitCost) = (index, element, source, factors, source.UnitCost);
        var count = source.Steps.Count;
        (Capacity, Cost, First) = (new long[count + 1], new double[count + 1], new int[count + 1]);
        First[0] = source.Period is null ? 0 : owner.PeriodIndex(source.Period);
        Last = source.Period is null ? factors.Length - 1 : First[0];
        for (var level = 1; level <= count; level++)
        {
            var step = source.Steps[level - 1];
            Capacity[level] = Watts.Add(Capacity[level - 1], Watts.Capacity(step.Capacity));
            Cost[level] = Cost[level - 1] + step.Cost;
            First[level] = Math.Max(First[level - 1], step.Earliest is null ? 0 : owner.PeriodIndex(step.Earliest));
        }

        if (Capacity[count] > 4 * Limits.TotalPower * Watts.PerMegawatt)
        {
            throw new PlannerException($"The unlimited steps of '{source.Element}' are too many for so large a load.");
        }

        Top = Array.FindLastIndex(First, first => first <= Last);
        if (source.Steps.Any(step => step.Retires is not null))
        {
            retires =
            [
                int.MaxValue,
                .. source.Steps.Select(step => step.Retires is null ? int.MaxValue : owner.PeriodIndex(step.Retires)),
            ];
        }

        if (source.Steps.Any(step => step.Lifetime is not null || step.AnnualCost > 0))
        {
            prices =
            [
                [],
                .. Enumerable.Range(1, count).Select(level => PricesOf(level, owner)),
            ];
            (Factors, UnitCost) = Factorise();
        }
    }

    public int Index { get; }

    public int Element { get; }

    public Staircase Source { get; }

    /// <summary>C(k) − C(0) for each level k.</summary>
    public long[] Capacity { get; }

    /// <summary>The cost of each level, before the period's factor.</summary>
    public double[] Cost { get; }

    /// <summary>
    /// Each period's factor. With yearly payments, cost times factor is the price only if all steps are paid alike, and
    /// otherwise less: what the paper's straight lines and the relaxation need.
    /// </summary>
    public double[] Factors { get; }

    /// <summary>The slope of Fig. 4, before the period's factor.</summary>
    public double UnitCost { get; }

    /// <summary>Whether a step is paid for year by year.</summary>
    public bool IsPaidYearly => prices is not null;

    /// <summary>The first period in which each level can stand.</summary>
    public int[] First { get; }

    /// <summary>The last period in which a step can be built.</summary>
    public int Last { get; }

    /// <summary>The highest level that can ever stand.</summary>
    public int Top { get; }

    /// <summary>The outlay on a step.</summary>
    public double StepCost(int level) => Source.Steps[level - 1].Cost;

    /// <summary>The present cost of building a step in a period.</summary>
    public double Price(int level, int period) => prices?[level][period] ?? (StepCost(level) * Factors[period]);

    /// <summary>What it costs to have a step in a period, and not only from the next.</summary>
    public double Rent(int level, int period) => Price(level, period) - (period < Last ? Price(level, period + 1) : 0);

    public bool IsDivisible(int level) => level > 0 && Source.Steps[level - 1].Divisible;

    /// <summary>On a line, whether a level raises the rating of what stands and adds no circuit.</summary>
    public bool Uprates(int level) => level > 0 && !Source.Steps[level - 1].IsCircuit;

    public bool HasRetired(int level, int period) => retires is not null && retires[level] <= period;

    public long StepCapacity(int level) => Capacity[level] - Capacity[level - 1];

    public int TopAt(int period)
    {
        var level = Top;
        while (level > 0 && First[level] > period)
        {
            level--;
        }

        return level;
    }

    /// <summary>Eq. 5: the lowest level whose usable share carries the watts, or the top if none does.</summary>
    public int LevelFor(long watts, double share = 1)
    {
        var level = 0;
        while (level < Top && Watts.Share(Capacity[level], share) < watts)
        {
            level++;
        }

        return level;
    }

    private double[] PricesOf(int level, Case owner)
    {
        var (step, own, years) = (Source.Steps[level - 1], new double[Factors.Length], 0.0);
        var annuity = step.Lifetime is { } life
            ? step.Cost * Calendar.Annuity(owner.Settings.DiscountRate ?? 0, life)
            : 0;
        for (var period = own.Length - 1; period >= 0; period--)
        {
            years += HasRetired(level, period) ? 0 : owner.Times[period].Weight;
            own[period] =
                ((annuity + step.AnnualCost) * years) + (step.Lifetime is null ? step.Cost * Factors[period] : 0);
        }

        return own;
    }

    /// <summary>
    /// Spreads the staircase's outlay over its levels as their prices are, and finds the factors to match.
    /// </summary>
    private (double[] Factors, double UnitCost) Factorise()
    {
        var highest = prices![1..].Select(own => own.Max()).ToArray();
        var (outlay, total) = (Cost[^1], highest.Sum());
        var scale = outlay > 0 && total > 0 ? outlay / total : 1;
        for (var level = 1; level < Cost.Length; level++)
        {
            Cost[level] = Cost[level - 1] + (scale * highest[level - 1]);
        }

        double Factor(int period) =>
            highest.Select((most, at) => most > 0 ? prices[at + 1][period] / (scale * most) : 1 / scale).Min();

        return (
            [.. Factors.Select((_, period) => Factor(period))],
            outlay > 0 ? UnitCost : total / Watts.InMegawatts(Capacity[^1])
        );
    }
}
