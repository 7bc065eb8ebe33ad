namespace Planner.Engine.Checking;

/// <summary>Money over time, added up year by year from the case's rows.</summary>
internal sealed class PresentValues
{
    private readonly Case source;
    private readonly double rate;
    private readonly double[] discounts;

    public PresentValues(Case source)
    {
        var (periods, start) = (source.Periods, 0.0);
        (this.source, rate) = (source, source.Settings.DiscountRate ?? 0);
        (discounts, Years, Weights) = (new double[periods.Count], new double[periods.Count], new double[periods.Count]);
        foreach (var (at, period) in periods.Index())
        {
            if (source.Settings.DiscountRate is null)
            {
                (discounts[at], Years[at], Weights[at]) = (
                    period.CostFactor,
                    period.Years,
                    period.Years * period.CostFactor
                );
                continue;
            }

            double? gap = at + 1 < periods.Count ? Calendar.YearOf(periods[at + 1]) - Calendar.YearOf(period) : null;
            (Years[at], discounts[at]) = (
                period.StatedYears ?? gap ?? (at > 0 ? Years[at - 1] : 1),
                Math.Pow(1 + rate, -start)
            );
            for (var year = 0; year < Math.Min(Years[at], 1e5); year++)
            {
                Weights[at] += Math.Min(1, Years[at] - year) * Math.Pow(1 + rate, -(start + year));
            }

            start += gap ?? Years[at];
        }
    }

    public double[] Years { get; }

    /// <summary>The present value of a payment in each year of each period.</summary>
    public double[] Weights { get; }

    public double Discount(int period) => discounts[period];

    /// <summary>The present cost of a step that is built in a period.</summary>
    public double Price(Stair step, int period)
    {
        var standing = Weights
            .Take(period..(step.Retires is null ? Weights.Length : Math.Max(period, source.PeriodIndex(step.Retires))))
            .Sum();
        var repaid =
            step.Lifetime is not { } life ? discounts[period]
            : rate < 1e-9 ? standing / life
            : standing * (rate + (rate / (Math.Pow(1 + rate, life) - 1)));
        return (step.Cost * repaid) + (step.AnnualCost * standing);
    }
}
