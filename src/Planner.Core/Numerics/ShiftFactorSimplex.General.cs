namespace Planner.Engine.Numerics;

// The same program on GLOP, for after numerical trouble or where the kernel would be too large.
internal sealed partial class ShiftFactorSimplex
{
    /// <summary>Solves from cold, and leaves the same results as <see cref="Solve"/> but no basis.</summary>
    public Outcome SolveGenerally(CancellationToken token)
    {
        const double Free = LinearProgram.Infinity;
        using var program = LinearProgram.Continuous();
        var stiffness = Basis.Weights[^1];
        int[] variables = [.. Lower.Select((least, at) => program.AddVariable(least, Upper[at]))];
        int[] potentials =
        [
            .. Demands.Select(
                (_, node) => node == network.Ground ? program.AddVariable(0, 0) : program.AddVariable(-Free, Free)
            ),
        ];
        int[] balances = [.. Demands[..^1].Select(demand => program.AddRow(demand, demand))];
        void Join(int variable, (int From, int To) ends)
        {
            foreach (
                var (node, sign) in new[] { (ends.From, -1), (ends.To, 1) }.Where(end => end.Item1 != network.Ground)
            )
            {
                program.SetFactor(balances[node], variable, sign);
            }
        }

        List<int> elastic = [.. balances];
        for (var column = 0; column < network.FirstBypass; column++)
        {
            Join(variables[column], network.Columns[column]);
        }

        foreach (var (branch, (from, to)) in network.Branches.Index())
        {
            var (flow, weight) = (variables[network.FirstBranch + branch], Basis.Weights[branch] / stiffness);
            Join(flow, (from, to));
            program.AddRow(0, 0, (flow, 1), (potentials[from], -weight), (potentials[to], weight));
        }

        foreach (var (side, terms) in Basis.SideRows.Index().Where(each => each.Item.Length > 0))
        {
            elastic.Add(
                program.AddRow(
                    0,
                    0,
                    [
                        (variables[network.FirstSideRow + side], -1),
                        .. terms.Select(term => (variables[term.Variable], term.Factor)),
                    ]
                )
            );
        }

        List<int> slacks = [];
        foreach (var (row, sign) in elastic.SelectMany(row => new[] { (row, 1), (row, -1) }))
        {
            slacks.Add(program.AddVariable(0, Free, 1));
            program.SetFactor(row, slacks[^1], sign);
        }

        program.SolveToOptimum(token);
        var (deficit, scale) = (program.Value > Tolerance ? program.Value : 0, 1.0);
        if (deficit == 0)
        {
            scale = Costs.Where(cost => cost != 0).Select(Math.Abs).Order().ToList() is { Count: > 0 } sizes
                ? sizes[sizes.Count / 2]
                : 0;
            foreach (var (slack, value) in slacks.Zip(slacks.ConvertAll(program.ValueOf)))
            {
                program.SetBounds(slack, Math.Max(0, value), Math.Max(0, value));
            }

            for (var column = 0; column < Costs.Length && scale > 0; column++)
            {
                program.SetCost(variables[column], Costs[column] / scale);
            }

            program.SolveToOptimum(token);
        }

        for (var at = 0; at < variables.Length; at++)
        {
            (Values[at], reduced[at]) = (
                program.ValueOf(variables[at]),
                program.ReducedCost(variables[at]) is var rate && Math.Abs(rate) > 1e-12 ? scale * rate : 0
            );
        }

        for (var node = 0; node < balances.Length; node++)
        {
            (Prices[node], Potentials[node]) = (
                scale * program.Dual(balances[node]),
                program.ValueOf(potentials[node]) / stiffness
            );
        }

        (Deficit, Basis.Work) = ((-1, deficit), Basis.Work + (2 * program.Work) + (3000 * program.Terms));
        Excesses.Clear();
        return deficit > 0 ? Outcome.Infeasible : Outcome.Optimal;
    }
}
