using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

// Each condition's part of the program: which of its columns are variables, and which of its rows are written.
internal sealed partial class JointProgram
{
    private readonly DcNetwork layout = problem.Network;
    private readonly PotentialNetwork network = problem.Network.Network;
    private readonly DcProgram flows = new(problem.Network);
    private readonly List<Part> parts = [];
    private readonly double[] values = new double[problem.Network.Network.Variables];
    private readonly double[] worths = new double[problem.Network.Network.FirstBypass];

    // The shift factors of each row, for as long as the grid is the same.
    private readonly Dictionary<int, (int Column, double Factor)[]> shiftFactors = [];
    private (double[] Weights, double[] Efficiencies) factored = ([], []);
    private SecureDispatch? security;

    /// <summary>False if a condition cannot be served whatever its stores do.</summary>
    private bool Seed()
    {
        var (seeds, idle) = (new DcOperator(layout), new (double, double)[grid.Plants - grid.Generators]);
        var movable = new bool[network.FirstBypass];
        Array.Fill(movable, true, 0, grid.Generators);
        Array.ForEach(Array.FindAll(layout.Sheds, shed => shed >= 0), shed => movable[shed] = true);
        var meters = layout
            .Meters.Where(each => each.Row >= 0)
            .Select(each => network.FirstSideRow + each.Row)
            .ToHashSet();
        foreach (var condition in conditions)
        {
            if (
                double.IsInfinity(seeds.Run(schedule, condition.Narrowed(idle), token))
                && double.IsInfinity(seeds.Run(schedule, condition, token))
            )
            {
                (result.Failed, result.Work) = (condition, seeds.Work);
                return false;
            }

            var seed = seeds.Program.Simplex;
            var part = new Part(
                condition,
                seed.Values[..network.FirstBypass],
                seed.Values[grid.Generators..grid.Plants]
            );
            Array.Clear(part.Start, grid.Generators, idle.Length);
            parts.Add(part);
            Values(part);
            AddColumns(
                part,
                [.. Enumerable.Range(0, movable.Length).Where(column => !movable[column]), .. Marginal(seed, movable)]
            );
            var (lower, upper) = (flows.Simplex.Lower, flows.Simplex.Upper);
            for (var row = network.FirstBranch; row < layout.FirstCut; row++)
            {
                var (least, most) = meters.Contains(row) ? (0, 0) : (lower[row], upper[row]);
                if (
                    (least == most || seed.ReducedCost(row) != 0)
                    && (row >= network.FirstSideRow || flows.Simplex.Basis.Weights[row - network.FirstBranch] != 0)
                )
                {
                    AddRow(part, row, least, most);
                }
            }

            foreach (var (cut, _) in problem.IsCoupled ? seeds.Program.Cuts.Binding : [])
            {
                AddCut(part, cut);
            }
        }

        result.Work += seeds.Work;
        AddLinks();
        return true;
    }

    /// <summary>Up and down the merit order, as many columns as could make up for all the stores.</summary>
    private IEnumerable<int> Marginal(ShiftFactorSimplex seed, bool[] movable)
    {
        var (lower, upper, chosen) = (flows.Simplex.Lower, flows.Simplex.Upper, new HashSet<int>());
        foreach (var sign in (ReadOnlySpan<int>)[1, -1])
        {
            double Room(int column) =>
                sign > 0 ? upper[column] - seed.Values[column] : seed.Values[column] - lower[column];

            var need = Enumerable
                .Range(grid.Generators, grid.Plants - grid.Generators)
                .Sum(store => sign > 0 ? -lower[store] : upper[store]);
            int[] order =
            [
                .. Enumerable
                    .Range(0, movable.Length)
                    .Where(column => movable[column] && Room(column) > seed.Tolerance),
            ];
            Array.Sort(Array.ConvertAll(order, column => sign * seed.ReducedCost(column)), order);
            foreach (var column in order.TakeWhile(column => need > 0 || seed.Basis.Sides[column] == 0))
            {
                chosen.Add(column);
                need -= Room(column);
            }
        }

        return chosen.Order();
    }

    private void Prepare(Part part)
    {
        flows.Prepare(schedule, part.Condition);
        var now = (flows.Simplex.Basis.Weights, part.Condition.Efficiencies);
        if (
            !now.Weights.AsSpan().SequenceEqual(factored.Weights)
            || !now.Efficiencies.AsSpan().SequenceEqual(factored.Efficiencies)
        )
        {
            shiftFactors.Clear();
            factored = ([.. now.Weights], now.Efficiencies);
        }
    }

    /// <summary>All its variables' values in the last solution. They last until the next call.</summary>
    private double[] Values(Part part)
    {
        Prepare(part);
        for (var column = 0; column < part.Start.Length; column++)
        {
            values[column] =
                part.Start[column] + (part.Variables[column] < 0 ? 0 : program.ValueOf(part.Variables[column]));
        }

        flows.Simplex.Complete(values);
        flows.Simplex.Basis.Work += 1000 + (10 * part.Start.Length);
        return values;
    }

    /// <summary>What the condition's rows pay for one more MW of each column, in the program's money.</summary>
    private double[] Worths(Part part)
    {
        Array.Clear(worths);
        foreach (var (row, factors) in part.Rows)
        {
            if (program.Dual(row) is not 0 and var dual)
            {
                foreach (var (column, factor) in factors)
                {
                    worths[column] += dual * factor;
                }
            }
        }

        return worths;
    }

    private double CostOf(int column) => Math.Min(costShare * flows.Simplex.Costs[column] / Money, Units.Dearest);

    /// <summary>
    /// Adds the rows that the last solution breaks, and the columns that would better it; false if none.
    /// </summary>
    private bool Extend(bool withColumns)
    {
        var (rows, columns, simplex) = (program.Rows, program.Variables, flows.Simplex);
        foreach (var part in parts)
        {
            token.ThrowIfCancellationRequested();
            Values(part);
            var before = part.Rows.Count;
            var broken = simplex
                .Violated(values)
                .FindAll(each => each.Variable >= network.FirstBranch && !part.Written.Contains(each.Variable));
            foreach (
                var (row, _) in broken
                    .OrderByDescending(each => each.Amount)
                    .Take(SearchParameters.NewRows + (before / 2))
            )
            {
                AddRow(part, row, simplex.Lower[row], simplex.Upper[row]);
            }

            if (broken.Count == 0 && problem.Couples(part.Condition))
            {
                (security ??= new(layout))
                    .Cuts(flows, schedule, part.Condition, values, token)
                    .ForEach(cut => AddCut(part, cut));
            }

            if (withColumns)
            {
                AddColumns(part, Paying(part));
            }
        }

        return program.Rows > rows || program.Variables > columns;
    }

    private List<int> Paying(Part part)
    {
        var (simplex, paid, found) = (flows.Simplex, Worths(part), new List<(double Rate, int Column)>());
        for (var column = 0; column < part.Start.Length; column++)
        {
            if (part.Variables[column] >= 0)
            {
                continue;
            }

            var rate = CostOf(column) - paid[column];
            for (var at = 0; at < limits.Count && column < grid.Generators; at++)
            {
                rate -=
                    program.Dual(limits[at].Row) * part.Condition.Usage(limits[at].Limit, column) / limits[at].Scale;
            }

            var room =
                rate < 0 ? simplex.Upper[column] - part.Start[column] : part.Start[column] - simplex.Lower[column];
            if (Math.Abs(rate) > 1e-8 && room > simplex.Tolerance)
            {
                found.Add((-Math.Abs(rate), column));
            }
        }

        found.Sort();
        return [.. found.Take(SearchParameters.NewColumns + (2 * part.Rows.Count)).Select(each => each.Column)];
    }

    /// <summary>A variable is how far its column moves from the start, so adding one changes no row's limits.</summary>
    private void AddColumns(Part part, List<int> columns)
    {
        var (simplex, first) = (flows.Simplex, program.Variables);
        foreach (var column in columns)
        {
            var start = part.Start[column];
            var variable = part.Variables[column] = program.AddVariable(
                Math.Min(0, simplex.Lower[column] - start),
                Math.Max(0, simplex.Upper[column] - start),
                CostOf(column)
            );
            foreach (var (limit, row, scale) in column < grid.Generators ? limits : [])
            {
                program.SetFactor(row, variable, part.Condition.Usage(limit, column) / scale);
            }
        }

        foreach (var (row, factors) in columns.Count > 0 ? part.Rows : [])
        {
            foreach (var (column, factor) in factors)
            {
                if (part.Variables[column] >= first)
                {
                    program.SetFactor(row, part.Variables[column], factor);
                }
            }
        }
    }

    private void AddRow(Part part, int row, double least, double most)
    {
        part.Written.Add(row);
        if (!shiftFactors.TryGetValue(row, out var factors))
        {
            shiftFactors[row] = factors = flows.Simplex.ShiftFactors((row, 1));
        }

        Write(part, factors, values[row], least, most);
    }

    private void AddCut(Part part, SecurityCut cut) =>
        Write(
            part,
            flows.Simplex.ShiftFactors(cut.Terms),
            cut.Terms.Sum(term => term.Factor * values[term.Variable]),
            -LinearProgram.Infinity,
            cut.Most
        );

    /// <summary>The value is the row's at the values last worked out.</summary>
    private void Write(Part part, (int Column, double Factor)[] factors, double value, double least, double most)
    {
        var (row, ofStores) = (program.AddRow(0, 0), 0.0);
        foreach (var (column, factor) in factors)
        {
            if (part.Variables[column] >= 0)
            {
                program.SetFactor(row, part.Variables[column], factor);
                value -= factor * (values[column] - part.Start[column]);
                ofStores += grid.IsStore(column) ? factor * part.StoreOutputs[column - grid.Generators] : 0;
            }
        }

        // The first dispatch holds to within its solver's tolerance, and must stay a solution.
        var seeded = value + ofStores;
        var excess = seeded - Math.Clamp(seeded, least, most);
        excess = Math.Abs(excess) <= 20 * flows.Simplex.Tolerance ? excess : 0;
        program.SetRowBounds(row, least + excess - value, most + excess - value);
        part.Rows.Add((row, factors));
    }

    /// <param name="Condition">The condition.</param>
    /// <param name="Start">Each column's value in its first dispatch, but 0 for the stores.</param>
    /// <param name="StoreOutputs">The stores' there.</param>
    private sealed record Part(Condition Condition, double[] Start, double[] StoreOutputs)
    {
        /// <summary>Each column's variable, or −1.</summary>
        public int[] Variables { get; } = [.. Enumerable.Repeat(-1, Start.Length)];

        public List<(int Row, (int Column, double Factor)[] Factors)> Rows { get; } = [];

        public List<int> Written { get; } = [];
    }
}
