namespace Planner;

/// <summary>
/// The long-term program, Eqs. 10–15, solved by the decomposition of Eqs. 16–28 in its primal form, Benders' method.
/// The master buys capacity; each period and snapshot, in parallel, either accepts it or answers with rows.
/// </summary>
/// <param name="Value">Eq. 10 at the optimum.</param>
/// <param name="Bought">u in MW, by period and offer.</param>
/// <param name="Rows">All rows, to start the next solve from.</param>
/// <param name="Binding">The rows with a dual value.</param>
internal sealed record Decomposition(double Value, double[][] Bought, IReadOnlyList<MasterRow> Rows, List<(MasterRow Row, double Dual)> Binding)
{
    /// <summary>Solves a case that has a plan. With <c>buyLate</c>, ties go to the later period at a slight cost in exactness.</summary>
    public static Decomposition Solve(
        Grid grid, Offer[] offers, IReadOnlyList<MasterRow> kept, bool buyLate, int threads, Action<DecompositionRound>? report, CancellationToken token)
    {
        using var master = new Master(grid, offers, buyLate);
        var subproblems = Array.ConvertAll(grid.Conditions, condition => new Subproblem(grid, condition));
        var priced = Array.FindAll(grid.Conditions, condition => condition.IsPriced);
        HashSet<object> known = [];
        bool IsNew(MasterRow row) => known.Add(row.Cut?.Key ?? (object)(row.Condition.Index, row.Requirement, row.Elements.Freeze(), row.Weights.Freeze()));

        var first = kept.Count > 0 ? kept : InParallel.Map(priced, threads, condition => subproblems[condition.Index].Floor(token));
        first.Where(IsNew).ToList().ForEach(master.Add);
        for (var number = 1; ; number++)
        {
            var bought = master.Solve(token);
            var built = Accumulate(grid, offers, bought);
            var running = Array.ConvertAll(grid.Conditions, master.RunningCost);
            var answers = InParallel.Map(grid.Conditions, threads, condition =>
                subproblems[condition.Index].Examine(built[condition.Period], running[condition.Index], token));
            var rows = answers.SelectMany(answer => answer.Rows).Where(IsNew).ToList();
            report?.Invoke(new(grid, number, master.Value, answers.Select(answer => answer.Unserved), rows));
            if (rows.Count == 0)
            {
                return new(master.Value, bought, [.. master.Rows], master.Binding());
            }

            rows.ForEach(master.Add);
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
