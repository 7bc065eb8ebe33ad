using System.Numerics;

namespace Planner.Engine.Numerics;

/// <summary>
/// Real costs as integers, each true to at least ten digits however far apart they lie: of 64 bits if that is enough,
/// and otherwise of as many as it takes. The unit is a power of ten, so that decimal costs and their ties stay exact.
/// </summary>
internal abstract class IntegerCosts
{
    private const double Precision = 1e-10;
    private const int Digits = 13;

    public static IntegerCosts Of(double[] costs, int nodes)
    {
        // Beyond 2^46 the rounding errors of the doubles themselves would show as broken ties.
        var (range, most) = (Math.Min(NetworkSimplex.LargestCost(nodes), 1L << 46), Dense.Largest(costs));
        var exponent = most == 0 ? 0 : (int)Math.Clamp(Math.Floor(Math.Log10(range) - Math.Log10(most)), -300, 300);
        var (scale, values, isTrue) = (Math.Pow(10, exponent), new long[costs.Length], true);
        for (var arc = 0; arc < costs.Length; arc++)
        {
            values[arc] = (long)Math.Floor((costs[arc] * scale) + 0.03);
            isTrue &= Math.Abs(values[arc] - (costs[arc] * scale)) <= Precision * Math.Abs(costs[arc] * scale);
        }

        if (isTrue)
        {
            return new Typed<long>(values, exponent);
        }

        var least = costs.Min(cost => cost == 0 ? double.MaxValue : Math.Abs(cost));
        exponent = ExponentFor(least);
        return Math.Log10(most) + exponent + Math.Log10(nodes + 1) < 37
            ? new Typed<Int128>(Widen<Int128>(costs, exponent), exponent)
            : new Typed<BigInteger>(Widen<BigInteger>(costs, exponent), exponent);
    }

    /// <summary>Finds the cheapest flow; false if the supplies cannot be met.</summary>
    public abstract bool Solve(NetworkSimplex simplex, CancellationToken token);

    public abstract double Total(NetworkSimplex simplex);

    /// <summary>The prices that prove the flow cheapest, from 0 at one node.</summary>
    public abstract double[] Prices(NetworkSimplex simplex, int origin);

    /// <summary>An arc's cost as the simplex sees it.</summary>
    public abstract BigInteger Whole(int arc);

    /// <summary>What a sum of such costs stands for.</summary>
    public abstract double InMoney(BigInteger whole);

    private static int ExponentFor(double cost) =>
        Math.Min(300, Digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(cost))));

    private static T[] Widen<T>(double[] costs, int exponent)
        where T : struct, IBinaryInteger<T>
    {
        List<T> powers = [T.One];
        return Array.ConvertAll(costs, cost =>
        {
            var own = cost == 0 ? exponent : ExponentFor(cost);
            while (powers.Count <= exponent - own)
            {
                powers.Add(powers[^1] * T.CreateChecked(10));
            }

            return T.CreateChecked((long)Math.Round(cost * Math.Pow(10, own))) * powers[exponent - own];
        });
    }

    private sealed class Typed<T>(T[] values, int exponent) : IntegerCosts
        where T : struct, IBinaryInteger<T>
    {
        private readonly double unit = 1 / Math.Pow(10, exponent);

        public override bool Solve(NetworkSimplex simplex, CancellationToken token) => simplex.Solve(values, token);

        public override double Total(NetworkSimplex simplex) =>
            values.Select((cost, arc) => simplex.Flow(arc) == 0 ? 0 : Real(cost) * simplex.Flow(arc)).Sum();

        public override double[] Prices(NetworkSimplex simplex, int origin)
        {
            var potentials = simplex.Potentials(values);
            return Array.ConvertAll(potentials, potential => Real(potential - potentials[origin]));
        }

        public override BigInteger Whole(int arc) => BigInteger.CreateChecked(values[arc]);

        public override double InMoney(BigInteger whole) => Real(T.CreateChecked(whole));

        private double Real(T value) =>
            double.CreateSaturating(value) is var real && double.IsFinite(real)
                ? real * unit
                : (double)(BigInteger.CreateChecked(value) / BigInteger.Pow(10, exponent));
    }
}
