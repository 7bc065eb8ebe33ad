namespace Planner.Engine.Numerics;

// The primal simplex, with Harris' ratio test.
internal sealed partial class ShiftFactorSimplex
{
    // Reduced costs below this share of the largest price are noise.
    private const double Precision = 1e-10;

    // Costs below this share of the largest are left to a later tier.
    private const double Tier = 1e-5;

    /// <summary>
    /// After an optimum: settles what the largest costs have drowned, one tier of sizes after another, and then finds
    /// the cheapest solution that is least by other costs. It spoils the limits and costs, so it is for a copy.
    /// </summary>
    public bool Refine(double[] tieBreak, CancellationToken token)
    {
        double[] rest = [.. Costs];
        pivotsLeft = 200 + (4 * network.Variables);
        for (var top = Dense.Largest(rest); top > 0;)
        {
            for (var at = 0; at < rest.Length; at++)
            {
                (Costs[at], rest[at]) = Math.Abs(rest[at]) >= Tier * top ? (rest[at], 0.0) : (0, rest[at]);
            }

            // With these held, the tier's cost cannot change.
            var noise = 10 * Precision * Price();
            for (var at = 0; at < reduced.Length; at++)
            {
                if (Basis.Sides[at] != 0 && Math.Abs(reduced[at]) > noise)
                {
                    Lower[at] = Upper[at] = Limit(at);
                }
            }

            rest.CopyTo(Costs, 0);
            if ((top = Dense.Largest(rest)) > 0 && !RunPrimal(token))
            {
                return false;
            }
        }

        tieBreak.CopyTo(Costs, 0);
        return RunPrimal(token) && Fits(Values);
    }

    /// <summary>Works out the prices and the reduced costs at the true costs. Returns the size of the prices.</summary>
    private double Price()
    {
        var (basis, size, columns) = (Basis, Basis.Size, network.FirstBranch);
        for (var slot = 0; slot < size; slot++)
        {
            (residuals[slot], row[slot]) = (Costs[basis.Basics[slot]], 0);
        }

        var scale = Dense.Largest(residuals.AsSpan(0, size));
        beyond.ForEach(each => scale = Math.Max(scale, Math.Abs(each.Cost)));
        Array.Clear(reduced, columns, reduced.Length - columns);
        for (var tries = 0; tries < 4; tries++)
        {
            basis.After(residuals, corrections);
            Dense.Add(row.AsSpan(0, size), 1, corrections);
            basis.Combine(row, System.Runtime.InteropServices.CollectionsMarshal.AsSpan(beyond), Prices, rates, Live);
            Costs.CopyTo(reduced, 0);
            Dense.Add(reduced.AsSpan(0, columns), -1, rates);
            for (var slot = 0; slot < size; slot++)
            {
                (residuals[slot], reduced[basis.Actives[slot]]) = (reduced[basis.Basics[slot]], row[slot]);
            }

            if (Dense.Largest(residuals.AsSpan(0, size)) <= Precision * scale / 10)
            {
                break;
            }
        }

        return Math.Max(scale, Dense.Largest(Prices));
    }

    /// <summary>From a feasible point to an optimum; false after numerical trouble.</summary>
    private bool RunPrimal(CancellationToken token)
    {
        var (basis, sides, columns) = (Basis, Basis.Sides, network.FirstBypass);
        while (MayPivot(token))
        {
            var (entering, best) = (-1, Precision * Price());
            for (var at = 0; at < columns + basis.Size; at++)
            {
                var variable = at < columns ? at : basis.Actives[at - columns];
                if (Math.Abs(reduced[variable]) is var gain && gain > best && sides[variable] != 0)
                {
                    var way = -Math.Sign(reduced[variable]);
                    gain -= !Faces(variable, way) ? 0 : !isElastic ? gain : CrossingPrice(variable, way);
                    (entering, best) = gain > best ? (variable, gain) : (entering, best);
                }
            }

            entering = hasBypasses ? BestBypass(entering, best) : entering;
            basis.Work += 2 * columns;
            if (entering < 0)
            {
                return Settle();
            }

            var direction = -Math.Sign(reduced[entering]);
            if (Faces(entering, direction))
            {
                Cross(entering, direction);
            }

            FillDirection(entering, direction);
            var (leaving, step) = ChooseLeaving(Upper[entering] - Lower[entering]);
            if (double.IsInfinity(step))
            {
                return false;
            }

            Dense.Add(Values, step, rates);
            if (leaving < 0)
            {
                sides[entering] = (sbyte)direction;
                Values[entering] = Limit(entering);
                continue;
            }

            basis.Row(leaving, row);
            basis.Pivot(leaving, Math.Sign(rates[leaving]), entering, direction * rates[leaving], row, column);
            Values[leaving] = Limit(leaving);
            RestBypass(leaving);
        }

        return false;
    }

    /// <summary>Works out how every variable moves as one leaves its limit. The prices serve as scratch.</summary>
    private void FillDirection(int entering, int direction)
    {
        var (basis, ends) = (Basis, network.Columns);
        basis.Column(entering, column);
        Array.Clear(Prices);
        Array.Clear(rates, 0, ends.Length);
        for (var slot = entering < ends.Length ? -1 : 0; slot < basis.Size; slot++)
        {
            var (variable, rate) = slot < 0 ? (entering, direction) : (basis.Basics[slot], direction * column[slot]);
            rates[variable] = rate;
            Prices[ends[variable].To] += rate;
            Prices[ends[variable].From] -= rate;
        }

        basis.Solve(Prices, isSparse: basis.Size * 16 < network.Ground);
        FillRows(Prices, rates);
    }

    /// <summary>
    /// Of the variables that block about first, the one that moves fastest; −1 if none does within a range.
    /// </summary>
    private (int Variable, double Step) ChooseLeaving(double range)
    {
        var (sides, values, lower, upper, moves) = (Basis.Sides, Values, Lower, Upper, rates);
        var (longest, count, slack) = (range, 0, Tolerance / 4);
        Span<int> near = stackalloc int[64];
        for (var at = 0; at < moves.Length; at++)
        {
            var after = values[at] + (Math.Min(longest, 1e30) * moves[at]);
            if ((after > upper[at] || after < lower[at]) && sides[at] == 0 && Math.Abs(moves[at]) > Basis.LeastPivot)
            {
                var room = moves[at] > 0 ? upper[at] - values[at] : values[at] - lower[at];
                if (room < longest * Math.Abs(moves[at]))
                {
                    longest = Math.Min(longest, (Math.Max(0, room) + slack) / Math.Abs(moves[at]));
                    near[count++ & 63] = at;
                }
            }
        }

        var (best, step) = (-1, range);
        foreach (var at in near[..Math.Min(count, 64)])
        {
            var own = Math.Max(0, ((moves[at] > 0 ? upper[at] : lower[at]) - values[at]) / moves[at]);
            if (own <= longest && (best < 0 || Math.Abs(moves[at]) > Math.Abs(moves[best])))
            {
                (best, step) = (at, own);
            }
        }

        Basis.Work += 2 * moves.Length;
        return (best, best < 0 ? longest : step);
    }
}
