using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.LongTerm;

/// <summary>
/// The long-term program, Eqs. 10–15, solved by the decomposition of Eqs. 16–28 in its primal form, Benders' method.
/// The master buys capacity; each period and snapshot, in parallel, either accepts it or answers with rows.
/// </summary>
/// <param name="Value">Eq. 10 at the optimum.</param>
/// <param name="Bought">u in MW, by period and offer.</param>
/// <param name="Rows">All rows, to start the next solve from.</param>
/// <param name="Binding">The rows with a dual value.</param>
internal sealed record Decomposition(
    double Value,
    double[][] Bought,
    IReadOnlyList<MasterRow> Rows,
    List<(MasterRow Row, double Dual)> Binding
)
{
    private const int RecalledEachRound = 30;

    /// <summary>
    /// Solves a case that has a plan. With <c>buyLate</c>, ties go to the later period at a slight cost in exactness.
    /// </summary>
    public static Decomposition Solve(
        Grid grid,
        Offer[] offers,
        Decomposition? last,
        bool buyLate,
        int threads,
        Action<DecompositionRound>? report,
        CancellationToken token
    )
    {
        // Prohibitive or trifling costs can mislead the choice of a unit of money; the value found shows if they have.
        for (var (units, tries) = (Units.Of(grid), 1); ; tries++)
        {
            last = Solve(grid, offers, last, new Master(grid, offers, buyLate, units), threads, report, token);
            var size =
                Math.Abs(last.Value)
                + last.Bought.Select(
                        (bought, period) =>
                            offers.Zip(bought, (offer, megawatts) => offer.Price(period) * megawatts).Sum()
                    )
                    .Sum();
            if (tries == 4 || size == 0 || size / units.Money is > 0.5 and < Units.Dearest / 10)
            {
                return last;
            }

            units = units.For(size);
        }
    }

    private static Decomposition Solve(
        Grid grid,
        Offer[] offers,
        Decomposition? last,
        Master empty,
        int threads,
        Action<DecompositionRound>? report,
        CancellationToken token
    )
    {
        using var master = empty;
        var subproblems = Array.ConvertAll(grid.Conditions, condition => new Subproblem(grid, condition));
        var priced = Array.FindAll(grid.Conditions, condition => condition.IsPriced);

        // Every row ever found is kept, but the master holds only those that have lately been broken or binding.
        var kept = (last?.Rows ?? []).ToDictionary(row => row.Key);
        IEnumerable<MasterRow> first = last?.Binding.Select(each => each.Row) ?? [];
        foreach (
            var row in first.Concat(
                InParallel.Map(priced, threads, condition => subproblems[condition.Index].Floor(token))
            )
        )
        {
            master.Add(row);
        }

        for (var number = 1; ; number++)
        {
            var bought = master.Solve(token);
            var built = Accumulate(grid, offers, bought);
            var running = Array.ConvertAll(grid.Conditions, master.RunningCost);
            var answers = InParallel.Map(
                grid.Conditions,
                threads,
                condition =>
                    subproblems[condition.Index].Examine(built[condition.Period], running[condition.Index], token)
            );
            var recalled = kept
                .Values.Select(row =>
                    (Row: row, Violation: row.Violation(built[row.Condition.Period], running[row.Condition.Index]))
                )
                .Where(each => each.Violation > 0)
                .OrderByDescending(each => each.Violation)
                .Take(RecalledEachRound)
                .Select(each => each.Row);
            List<MasterRow> added = [];
            foreach (var row in answers.SelectMany(answer => answer.Rows).Concat(recalled).ToList())
            {
                if (master.Add(row))
                {
                    added.Add(row);
                    kept.TryAdd(row.Key, row);
                }
            }

            var work = master.Work + (grid.Graph.Arcs * ((600L * grid.Conditions.Length) + (2000L * priced.Length)));
            report?.Invoke(
                new(grid, number, master.Value, built, answers.Select(answer => answer.Unserved), added) { Work = work }
            );
            if (added.Count == 0)
            {
                return new(master.Value, bought, [.. kept.Values], master.Binding());
            }

            master.Retire();
        }
    }

    /// <summary>The node prices of each condition: the rows' own, weighted by their dual values.</summary>
    public double[][] Prices(Grid grid)
    {
        var prices = Array.ConvertAll(grid.Conditions, _ => new double[grid.Sink]);
        foreach (var (row, dual) in Binding)
        {
            foreach (var (node, price) in row.Cut?.Nodes.Select(node => (node, 1.0)) ?? row.Prices!.Index())
            {
                prices[row.Condition.Index][node] += dual * price;
            }
        }

        return prices;
    }

    /// <summary>U(k) = u(1) + … + u(k), by period and element.</summary>
    public static double[][] Accumulate(Grid grid, Offer[] offers, double[][] bought)
    {
        var built = new double[grid.Periods][];
        for (var period = 0; period < grid.Periods; period++)
        {
            built[period] = period == 0 ? new double[grid.Elements.Length] : [.. built[period - 1]];
            for (var offer = 0; offer < offers.Length; offer++)
            {
                built[period][offers[offer].Stairs.Element] += bought[period][offer];
            }
        }

        return built;
    }
}
