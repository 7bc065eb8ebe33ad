using System.Runtime.CompilerServices;

namespace Planner;

// The dual simplex, with the bound-flipping ratio test.
internal sealed partial class ShiftFactorSimplex
{
    private readonly (double Ratio, int Variable)[] candidates;

    /// <summary>A fixed number from 1 to 2 for each variable, to break ties the same way on every run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Spread(int variable) => 1 + (((uint)variable * 2654435761u) * (1.0 / uint.MaxValue));

    /// <summary>Gives every reduced cost the sign that its side needs, and a little more, so that none ties at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ShiftCosts(bool isPriced)
    {
        var (basis, sides) = (Basis, Basis.Sides);
        for (var slot = basis.Size - 1; slot >= 0; slot--)
        {
            if (double.IsInfinity(Limit(basis.Actives[slot])))
            {
                basis.Release(basis.Actives[slot]);
            }
        }

        var margin = 1.0;
        if (isPriced)
        {
            margin = Price();
            margin = 1e-7 * (margin > 0 ? margin : Costs.Min(cost => cost == 0 ? double.MaxValue : Math.Abs(cost)));
        }
        else
        {
            Array.Clear(reduced);
        }

        for (var at = 0; at < network.FirstBranch; at++)
        {
            if (sides[at] != 0)
            {
                var wrong = sides[at] * reduced[at] > 0 && (basis.Size == 0 || Lower[at] == Upper[at]);
                sides[at] = double.IsInfinity(Upper[at]) ? (sbyte)-1 : wrong ? (sbyte)-sides[at] : sides[at];
                Values[at] = Limit(at);
                reduced[at] = -sides[at] * (Math.Max(0, -sides[at] * reduced[at]) + (margin * Spread(at)));
            }
        }

        // Rows get less, so that a tie frees a row and the kernel stays small.
        foreach (var at in basis.Actives.AsSpan(0, basis.Size))
        {
            reduced[at] = -sides[at] * (Math.Max(0, -sides[at] * reduced[at]) + (margin * Spread(at) / 4));
        }

        basis.Work += 4 * network.FirstBranch;
        Deficit = (-1, 0);
    }

    /// <summary>Optimal means feasible here; the primal simplex does the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Outcome RunDual(CancellationToken token)
    {
        var basis = Basis;
        while (MayPivot(token) && Settle())
        {
            if (MostViolated() is not (>= 0 and var leaving))
            {
                return Outcome.Optimal;
            }

            var side = Values[leaving] > Upper[leaving] ? 1 : -1;
            var limit = side > 0 ? Upper[leaving] : Lower[leaving];
            var noise = FillRates(leaving);
            var excess = side * (Values[leaving] - limit);
            if (noise > 1e-7)
            {
                break;
            }

            if (ChooseEntering(side, ref excess) is not (>= 0 and var entering))
            {
                KeepRay(leaving, side, excess);
                return Outcome.Infeasible;
            }

            basis.Column(entering, column);
            var (pivot, step) = (rates[entering], reduced[entering] / rates[entering]);
            Dense.Add(reduced.AsSpan(0, network.FirstBranch), -step, rates);
            foreach (var active in basis.Actives.AsSpan(0, basis.Size))
            {
                reduced[active] -= step * rates[active];
            }

            reduced[leaving] = step;
            Move(entering, -side * excess / pivot);
            Values[leaving] = limit;
            basis.Pivot(leaving, side, entering, pivot, row, column);
        }

        return Outcome.Unknown;
    }

    /// <summary>
    /// Works out how a basic variable moves with each that is not. Returns the error, as the basic columns show it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FillRates(int leaving)
    {
        var basis = Basis;
        basis.Row(leaving, row);
        basis.Combine(row, leaving, Prices, rates);
        Dense.Add(rates.AsSpan(0, network.FirstBranch), -2, rates);
        var noise = 0.0;
        for (var slot = 0; slot < basis.Size; slot++)
        {
            noise = Math.Max(noise, Math.Abs(rates[basis.Basics[slot]]));
            (rates[basis.Basics[slot]], rates[basis.Actives[slot]]) = (0, row[slot]);
        }

        return noise;
    }

    /// <summary>
    /// Flips variables to their other limits, the cheapest first, until one can take what is left of the excess, and
    /// returns that one. If all together cannot, flips none and returns −1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ChooseEntering(int side, ref double excess)
    {
        var (sides, list, count, reach) = (Basis.Sides, candidates, 0, 0.0);
        for (int at = 0, columns = network.FirstBranch, end = columns + Basis.Size; at < end; at++)
        {
            var variable = at < columns ? at : Basis.Actives[at - columns];
            if (side * sides[variable] * rates[variable] is > Basis.LeastPivot and var rate
                && Upper[variable] - Lower[variable] is > 0 and var range)
            {
                list[count++] = (Math.Max(0, -sides[variable] * reduced[variable]) / rate, variable);
                reach += rate * range;
            }
        }

        Basis.Work += (2 * network.FirstBranch) + (6 * count);
        if (count == 0 || reach < excess - Tolerance)
        {
            excess -= reach;
            return -1;
        }

        for (var passed = 0; ; passed++)
        {
            if (passed == 6)
            {
                list.AsSpan(passed, count - passed).Sort();
                Basis.Work += 40 * count;
            }

            var best = passed;
            for (var at = passed + 1; at < count && passed < 6; at++)
            {
                best = list[at].Ratio < list[best].Ratio ? at : best;
            }

            (list[passed], list[best]) = (list[best], list[passed]);
            var variable = list[passed].Variable;
            var relief = Math.Abs(rates[variable]) * (Upper[variable] - Lower[variable]);
            if (relief >= excess - (Tolerance / 2) || passed == count - 1)
            {
                return Steadier(passed, count, excess);
            }

            excess -= relief;
            sides[variable] = (sbyte)-sides[variable];
            Values[variable] = Limit(variable);
        }
    }

    /// <summary>A tiny pivot gives way to the next that is not, as the costs are shifted anyway.</summary>
    private int Steadier(int chosen, int count, double excess)
    {
        const double Steady = 1e-5;
        var best = chosen;
        for (var at = chosen + 1; at < count && Math.Abs(rates[candidates[chosen].Variable]) < Steady; at++)
        {
            var isSteady = Math.Abs(rates[candidates[at].Variable]) >= Steady && excess > 0;
            best = isSteady && (best == chosen || candidates[at].Ratio < candidates[best].Ratio) ? at : best;
        }

        return candidates[best].Variable;
    }

    /// <summary>Leaves Farkas' certificate in the prices and the reduced costs.</summary>
    private void KeepRay(int leaving, int side, double deficit)
    {
        Array.Clear(reduced);
        Dense.Add(reduced.AsSpan(0, network.FirstBranch), side, rates);
        Dense.Add(Prices, side - 1, Prices);
        foreach (var active in Basis.Actives.AsSpan(0, Basis.Size))
        {
            reduced[active] = side * rates[active];
        }

        (reduced[leaving], Deficit) = (-side, (leaving, deficit));
    }

    /// <summary>Moves a variable that is not basic, and the basic columns with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(int entering, double amount)
    {
        Values[entering] += amount;
        for (var slot = 0; slot < Basis.Size; slot++)
        {
            Values[Basis.Basics[slot]] += amount * column[slot];
        }
    }
}
