using System.Numerics;
using System.Runtime.CompilerServices;

namespace Planner.Engine.Numerics;

// Limits that may be passed at a price. A variable beyond one works with that stretch as its limits and the price as
// its cost, so that it needs no column of its own and the kernel stays small.
internal sealed partial class ShiftFactorSimplex
{
    private readonly List<(int Variable, double Cost)> beyond = [];
    private readonly List<(double Lower, double Upper)> trueLimits = [];
    private double[] above = [];
    private double[] below = [];
    private bool isElastic;
    private bool hasBypasses;

    /// <summary>
    /// After an elastic solve: the variables that pass a limit, by how much, and at what price a unit.
    /// </summary>
    public List<(int Variable, double Amount, double Price)> Excesses { get; } = [];

    /// <summary>
    /// Solves a program that has no costs of its own with the least sum of penalties for passing each variable's upper
    /// or lower limit. Those should be of the order of 1, or infinite. Bypasses, which take time, count only if asked.
    /// </summary>
    public Outcome SolveElastic(double[] above, double[] below, bool withBypasses, CancellationToken token)
    {
        (this.above, this.below, isElastic, hasBypasses) = (above, below, true, withBypasses);
        try
        {
            foreach (var (variable, _, _) in Excesses)
            {
                var direction = Values[variable] > 0 ? 1 : -1;
                if (Basis.Sides[variable] == 0 && double.IsFinite(CrossingPrice(variable, direction)))
                {
                    Cross(variable, direction);
                }
            }

            return Solve(token);
        }
        finally
        {
            Excesses.Clear();
            while (beyond is [.., var (variable, cost)])
            {
                var amount = cost > 0 ? Values[variable] - Lower[variable] : Upper[variable] - Values[variable];
                Excesses.AddRange(amount > Tolerance ? [(variable, amount, Math.Abs(cost))] : []);
                Cross(variable, -Math.Sign(cost));
            }

            isElastic = hasBypasses = false;
        }
    }

    /// <summary>The columns that can enter the basis.</summary>
    private int Live => hasBypasses ? network.FirstBranch : network.FirstBypass;

    /// <summary>The dual ratio test over the bypasses, none of which can flip.</summary>
    private (double Ratio, int Variable) CheapestBypass(int side, double least)
    {
        const double Steady = 1e-6;
        var (best, lowest, width, end) = (-1, 1e30, Vector<double>.Count, network.FirstBranch);
        for (var start = network.FirstBypass; start < end; start += width)
        {
            if (start + width <= end)
            {
                var (rate, cost) = (new Vector<double>(rates, start) * side, new Vector<double>(reduced, start));
                var room = Vector.ConditionalSelect(
                    Vector.LessThan(rate, Vector<double>.Zero),
                    new Vector<double>(above, start) + cost,
                    new Vector<double>(below, start) - cost
                );
                if (!Vector.LessThanAny(Vector.MaxNative(room, new(least)), Vector.Abs(rate) * lowest))
                {
                    continue;
                }
            }

            for (var at = start; at < Math.Min(start + width, end); at++)
            {
                var rate = Math.Abs(rates[at]);
                var room = Math.Max(least, side * rates[at] < 0 ? above[at] + reduced[at] : below[at] - reduced[at]);
                (best, lowest) = rate > Steady && room < rate * lowest ? (at, room / rate) : (best, lowest);
            }
        }

        Basis.Work += network.Branches.Length;
        return (lowest, best);
    }

    /// <summary>The bypass that gains the most by entering, if that is more than another variable does.</summary>
    private int BestBypass(int best, double most)
    {
        for (var at = network.FirstBypass; at < network.FirstBranch; at++)
        {
            if (
                Math.Abs(reduced[at]) - (reduced[at] < 0 ? above : below)[at] is var gain
                && gain > most
                && Basis.Sides[at] != 0
            )
            {
                (best, most) = (at, gain);
            }
        }

        Basis.Work += 2 * network.Branches.Length;
        return best;
    }

    /// <summary>A bypass that has left the basis goes back to being held at 0.</summary>
    private void RestBypass(int variable)
    {
        if (variable >= network.FirstBypass && variable < network.FirstBranch && Upper[variable] > Lower[variable])
        {
            Cross(variable, Upper[variable] > 0 ? -1 : 1);
        }
    }

    private int IndexBeyond(int variable)
    {
        var at = beyond.Count - 1;
        while (at >= 0 && beyond[at].Variable != variable)
        {
            at--;
        }

        return at;
    }

    /// <summary>By how much the cost's slope steepens where a variable passes its limit in a direction.</summary>
    private double CrossingPrice(int variable, int direction) =>
        double.IsInfinity(Upper[variable] - Lower[variable])
            ? IndexBeyond(variable) is >= 0 and var at
                ? Math.Abs(beyond[at].Cost)
                : double.PositiveInfinity
            : (direction > 0 ? above : below)[variable];

    private void Cross(int variable, int direction)
    {
        reduced[variable] += direction * CrossingPrice(variable, direction);
        Basis.Sides[variable] = (sbyte)(Basis.Sides[variable] == 0 ? 0 : -direction);
        if (IndexBeyond(variable) is >= 0 and var at)
        {
            (Lower[variable], Upper[variable]) = trueLimits[at];
            beyond.RemoveAt(at);
            trueLimits.RemoveAt(at);
            return;
        }

        beyond.Add((variable, direction * (direction > 0 ? above : below)[variable]));
        trueLimits.Add((Lower[variable], Upper[variable]));
        (Lower[variable], Upper[variable]) =
            direction > 0 ? (Upper[variable], double.PositiveInfinity) : (double.NegativeInfinity, Lower[variable]);
    }

    /// <summary>Whether a variable that is not basic would pass a limit by moving in a direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Faces(int variable, int direction) =>
        Basis.Sides[variable] == direction || Lower[variable] == Upper[variable];
}
