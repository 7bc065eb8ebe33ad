namespace Planner;

/// <summary>Real costs as integers within a given size, rounded down, so that a minimum stays a lower bound.</summary>
/// <param name="Values">The integers.</param>
/// <param name="Unit">The real cost of 1: a power of ten, so that decimal costs and their ties stay exact.</param>
internal sealed record IntegerCosts(long[] Values, double Unit)
{
    public static IntegerCosts Of(double[] costs, long largest)
    {
        // Beyond 2^46 the rounding errors of the doubles themselves would show as broken ties.
        var range = (double)Math.Min(largest, 1L << 46);
        var (least, most) = (double.PositiveInfinity, 0.0);
        foreach (var cost in costs)
        {
            (least, most) = (cost > 0 ? Math.Min(least, cost) : least, Math.Max(most, Math.Abs(cost)));
        }

        if (most / least > range / 1e4)
        {
            costs = Compress(costs, 1e6);
            most = costs.Max(Math.Abs);
        }

        var exponent = most == 0 ? 0 : Math.Clamp(Math.Floor(Math.Log10(range) - Math.Log10(most)), -300, 300);
        var scale = Math.Pow(10, exponent);
        return new(Array.ConvertAll(costs, cost => (long)Math.Floor((cost * scale) + 0.03)), 1 / scale);
    }

    /// <summary>
    /// Eq. 9 can raise a cost without end. Costs more than <paramref name="span"/> times the typical one go on by their
    /// logarithm, which keeps their order and leaves room to tell the others apart.
    /// </summary>
    public static double[] Compress(double[] costs, double span)
    {
        var positive = costs.Where(cost => cost > 0).Order().ToArray();
        var knee = positive.Length == 0 ? 0 : positive[(positive.Length - 1) / 2] * span;
        return Array.ConvertAll(costs, cost => cost <= knee ? cost : knee * (1 + Math.Log(cost) - Math.Log(knee)));
    }
}
