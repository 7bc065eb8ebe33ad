using System.Globalization;

namespace Planner.Engine.Model;

/// <summary>One period in time and money.</summary>
/// <param name="Start">The years from the first period's start to its own.</param>
/// <param name="Years">Its length.</param>
/// <param name="Discount">The present value of a payment at its start.</param>
/// <param name="Weight">The present value of a payment in each of its years.</param>
internal sealed record PeriodTime(double Start, double Years, double Discount, double Weight);

/// <summary>Money over time.</summary>
internal static class Calendar
{
    public static int? YearOf(Period period) =>
        period.Year
        ?? (
            period.Name is { Length: 4 }
            && int.TryParse(period.Name, CultureInfo.InvariantCulture, out var year)
            && year >= 1800
                ? year
                : null
        );

    /// <summary>Each period's start, from the years or else from the lengths; NaN where neither is known.</summary>
    public static double[] Starts(IReadOnlyList<Period> periods)
    {
        var starts = new double[periods.Count];
        for (var at = 1; at < starts.Length; at++)
        {
            starts[at] =
                starts[at - 1]
                + ((YearOf(periods[at]) - YearOf(periods[at - 1])) ?? periods[at - 1].StatedYears ?? double.NaN);
        }

        return starts;
    }

    public static IReadOnlyList<PeriodTime> Of(IReadOnlyList<Period> periods, double? discountRate)
    {
        if (discountRate is not { } rate)
        {
            return periods
                .Select(each => new PeriodTime(0, each.Years, each.CostFactor, each.Years * each.CostFactor))
                .Freeze();
        }

        var (starts, times) = (Starts(periods), new List<PeriodTime>());
        foreach (var (at, period) in periods.Index())
        {
            var years =
                period.StatedYears
                ?? (
                    at + 1 < starts.Length ? starts[at + 1] - starts[at]
                    : at > 0 ? times[^1].Years
                    : 1
                );
            var (whole, discount) = (Math.Floor(years), Math.Pow(1 + rate, -starts[at]));
            var sum = whole == 0 ? 0 : (1 + rate) / Annuity(rate, whole);
            times.Add(
                new(starts[at], years, discount, discount * (sum + ((years - whole) * Math.Pow(1 + rate, -whole))))
            );
        }

        return times.Freeze();
    }

    /// <summary>The yearly payment that repays 1 over a lifetime.</summary>
    public static double Annuity(double rate, double lifetime) =>
        rate < 1e-9 ? 1 / lifetime : rate / (1 - Math.Pow(1 + rate, -lifetime));
}
