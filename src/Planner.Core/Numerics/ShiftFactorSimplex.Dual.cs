using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

// The dual simplex, with the bound-flipping ratio test.
internal sealed partial class ShiftFactorSimplex
{
    private readonly (double Ratio, int Variable)[] candidates;
    private readonly List<(int Variable, double Amount)> violated = [];
    private readonly double[] lengths;
    private double margin;

    /// <summary>A fixed number from 1 to 2 for each variable, to break ties the same way on every run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Spread(int variable) => 1 + (((uint)variable * 2654435761u) * (1.0 / uint.MaxValue));

    /// <summary>
    /// Gives every reduced cost the sign that its side needs, and a little more, so that none ties at 0.
    /// </summary>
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

        margin = 1e-7;
        if (isPriced)
        {
            margin = Price();
            margin =
                1e-7
                * (
                    isElastic ? 1
                    : margin > 0 ? margin
                    : Costs.Min(cost => cost == 0 ? double.MaxValue : Math.Abs(cost))
                );
        }
        else
        {
            Array.Clear(reduced);
        }

        for (var at = 0; at < network.FirstBypass; at++)
        {
            if (sides[at] != 0)
            {
                var wrong = sides[at] * reduced[at] > 0 && (basis.Size == 0 || Lower[at] == Upper[at]);
                sides[at] =
                    double.IsInfinity(Upper[at]) ? (sbyte)-1
                    : wrong ? (sbyte)-sides[at]
                    : sides[at];
                Values[at] = Limit(at);
                reduced[at] = -sides[at] * (Math.Max(0, -sides[at] * reduced[at]) + (margin * Spread(at)));
            }
        }

        for (var at = network.FirstBypass; at < network.FirstBranch; at++)
        {
            Values[at] = sides[at] == 0 ? Values[at] : 0;
        }

        // Rows get less, so that a tie frees a row and the kernel stays small.
        foreach (var at in basis.Actives.AsSpan(0, basis.Size))
        {
            reduced[at] = -sides[at] * (Math.Max(0, -sides[at] * reduced[at]) + (margin * Spread(at) / 16));
        }

        basis.Work += (6 * network.FirstBypass) + network.Branches.Length;
        Deficit = (-1, 0);
    }

    /// <summary>Optimal means feasible here; the primal simplex does the rest.</summary>
    private Outcome RunDual(CancellationToken token)
    {
        var basis = Basis;
        while (MayPivot(token) && Settle())
        {
            if (ChooseLeaving() is not (>= 0 and var leaving))
            {
                return Outcome.Optimal;
            }

            var side = Values[leaving] > Upper[leaving] ? 1 : -1;
            var limit = side > 0 ? Upper[leaving] : Lower[leaving];
            var noise = FillRates(leaving);
            var excess = side * (Values[leaving] - limit);
            if (noise > 1e-8 * (10 + lengths[leaving]))
            {
                break;
            }

            if (ChooseEntering(leaving, side, ref excess) is not (>= 0 and var entering))
            {
                KeepRay(leaving, side, excess);
                return Outcome.Infeasible;
            }

            var (pivot, direction) = (rates[entering], -side * Math.Sign(rates[entering]));
            if (entering != leaving && Faces(entering, direction))
            {
                Cross(entering, direction);
            }

            var step =
                -side
                * (
                    entering == leaving
                        ? CrossingPrice(leaving, side)
                        : Math.Max(margin / 8, direction * reduced[entering]) / Math.Abs(pivot)
                );
            Dense.Add(reduced.AsSpan(0, Live), -step, rates);
            foreach (var active in basis.Actives.AsSpan(0, basis.Size))
            {
                reduced[active] -= step * rates[active];
            }

            reduced[leaving] = step;
            if (entering == leaving)
            {
                Cross(leaving, side);
                continue;
            }

            basis.Column(entering, column);
            Move(entering, -side * excess / pivot);
            Values[leaving] = limit;
            lengths[entering] = Math.Max(0, ((1 + lengths[leaving]) / Math.Abs(pivot)) - 1);
            basis.Pivot(leaving, side, entering, pivot, row, column);
            RestBypass(leaving);
        }

        return Outcome.Unknown;
    }

    /// <summary>
    /// The steepest edge, lazily: the variable whose violation is largest for the length of its row of the inverse,
    /// which it leaves in <see cref="row"/>. A length is brought up to date only when its variable comes first. −1 if
    /// feasible.
    /// </summary>
    private int ChooseLeaving()
    {
        ListViolated(Values);
        var list = CollectionsMarshal.AsSpan(violated);
        for (var tries = 0; list.Length > 0; tries++)
        {
            var (best, most, second) = (0, 0.0, 0.0);
            for (var at = 0; at < list.Length; at++)
            {
                var score = list[at].Amount / (1 + lengths[list[at].Variable]);
                (best, most, second) = score > most ? (at, score, most) : (best, most, Math.Max(second, score));
            }

            var (variable, amount) = list[best];
            Basis.Row(variable, row);
            Basis.Work += 2 * list.Length;
            lengths[variable] = Math.Sqrt(1 + Dense.Dot(row.AsSpan(0, Basis.Size), row)) - 1;
            if (tries == 2 || amount / (1 + lengths[variable]) >= 0.7 * second)
            {
                return variable;
            }
        }

        return -1;
    }

    /// <summary>
    /// Works out how a basic variable moves with each that is not. Returns the error, as the basic columns show it.
    /// </summary>
    private double FillRates(int leaving)
    {
        var basis = Basis;
        basis.Combine(row, [(leaving, 1)], Prices, rates, Live);
        Dense.Add(rates.AsSpan(0, Live), -2, rates);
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
    /// returns that one. If all together cannot, returns −1.
    /// </summary>
    private int ChooseEntering(int leaving, int side, ref double excess)
    {
        const int Unsorted = 8;
        var least = margin / 8;
        var (sides, list, count, reach) = (Basis.Sides, candidates, 0, 0.0);
        for (int at = 0, columns = network.FirstBypass, end = columns + Basis.Size; at < end; at++)
        {
            var variable = at < columns ? at : Basis.Actives[at - columns];
            var (rate, direction) = (Math.Abs(rates[variable]), side * rates[variable] > 0 ? -1 : 1);
            if (rate <= Basis.LeastPivot || sides[variable] == 0)
            {
                continue;
            }

            if (!Faces(variable, direction))
            {
                list[count++] = (Math.Max(least, direction * reduced[variable]) / rate, variable);
                reach += rate * (Upper[variable] - Lower[variable]);
            }
            else if (isElastic && CrossingPrice(variable, direction) is < double.PositiveInfinity and var price)
            {
                list[count++] = (Math.Max(least, price + (direction * reduced[variable])) / rate, variable);
            }
        }

        if (hasBypasses && CheapestBypass(side, least) is { Variable: >= 0 } bypass)
        {
            list[count++] = bypass;
        }

        if (isElastic && CrossingPrice(leaving, side) is < double.PositiveInfinity and var own)
        {
            list[count++] = (own, leaving);
        }

        Basis.Work += (4 * network.FirstBypass) + (8 * Basis.Size) + (6 * count);
        if (!isElastic && reach < excess - Tolerance)
        {
            excess -= reach;
            return -1;
        }

        for (var passed = 0; passed < count; passed++)
        {
            // Few are flipped as a rule, so the list is sorted only once several have been.
            if (passed == Unsorted)
            {
                list.AsSpan(passed, count - passed).Sort();
                Basis.Work += 60 * count;
            }

            var best = passed;
            for (var at = passed + 1; at < count && passed < Unsorted; at++)
            {
                best = list[at].Ratio < list[best].Ratio ? at : best;
            }

            (list[passed], list[best]) = (list[best], list[passed]);
            var (ratio, variable) = list[passed];
            var (rate, direction) = (Math.Abs(rates[variable]), side * rates[variable] > 0 ? -1 : 1);
            var relief = rate * (Upper[variable] - Lower[variable]);
            if (variable == leaving)
            {
                return leaving;
            }

            if (relief >= excess - Tolerance || Faces(variable, direction))
            {
                return Steadier(passed, count);
            }

            excess -= relief;
            sides[variable] = (sbyte)direction;
            Values[variable] = Limit(variable);
            if (isElastic && CrossingPrice(variable, direction) is < double.PositiveInfinity and var price)
            {
                // At a higher ratio it can go on past that limit.
                var at = count++;
                for (; at > passed + 1 && passed >= Unsorted && list[at - 1].Ratio > ratio + (price / rate); at--)
                {
                    list[at] = list[at - 1];
                }

                list[at] = (ratio + (price / rate), variable);
            }
        }

        return -1;
    }

    /// <summary>A tiny pivot gives way to the next that is not, as the costs are shifted anyway.</summary>
    private int Steadier(int chosen, int count)
    {
        const double Steady = 1e-6;
        var best = chosen;
        for (var at = chosen + 1; at < count && Math.Abs(rates[candidates[chosen].Variable]) < Steady; at++)
        {
            var isSteady = Math.Abs(rates[candidates[at].Variable]) >= Steady;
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
