using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

/// <summary>
/// A continuous program on HiGHS, whose simplex suits long chains of snapshots. Changes are gathered, and handed over
/// in
/// bulk at the next solve.
/// </summary>
internal sealed class HighsProgram : LinearProgram
{
    private const int SimplexInterrupt = 1;
    private const double Noise = 1e-7;

    private readonly nint highs = Highs.Create();
    private readonly List<double> lower = [];
    private readonly List<double> upper = [];
    private readonly List<double> costs = [];
    private readonly List<double> rowLower = [];
    private readonly List<double> rowUpper = [];
    private readonly List<(int Row, int Variable, double Factor)> pending = [];
    private (int Variables, int Rows) loaded;
    private (bool Costs, bool Bounds) stale;
    private (double[] Values, double[] ReducedCosts, double[] Activities, double[] Duals) solution = ([], [], [], []);
    private long iterations;

    public HighsProgram()
    {
        Highs.SetOption(highs, "output_flag", "false");
        Highs.SetOption(highs, "threads", "1");
        Highs.SetOption(highs, "solver", "simplex");
        Highs.SetOption(highs, "small_matrix_value", "1e-11");
        Highs.SetOption(highs, "primal_feasibility_tolerance", "1e-8");
        Highs.SetOption(highs, "dual_feasibility_tolerance", "1e-8");
    }

    public override int Variables => costs.Count;

    public override int Rows => rowLower.Count;

    public override double Value => Dense.Dot(solution.Values, CollectionsMarshal.AsSpan(costs));

    public override long Work => 200_000 + (200 * Terms) + (iterations * (4_000 + Rows));

    public override int AddVariable(double least, double most, double cost = 0, bool whole = false)
    {
        lower.Add(least);
        upper.Add(most);
        costs.Add(cost);
        return costs.Count - 1;
    }

    public override int AddRow(double least, double most, params IEnumerable<(int Variable, double Factor)> terms)
    {
        rowLower.Add(least);
        rowUpper.Add(most);
        foreach (var (variable, factor) in terms)
        {
            SetFactor(Rows - 1, variable, factor);
        }

        return Rows - 1;
    }

    public override void SetFactor(int row, int variable, double factor)
    {
        pending.Add((row, variable, factor));
        Terms++;
    }

    public override void SetCost(int variable, double cost) =>
        (costs[variable], stale.Costs) = (cost, stale.Costs || variable < loaded.Variables);

    public override void SetBounds(int variable, double least, double most) =>
        (lower[variable], upper[variable], stale.Bounds) = (least, most, stale.Bounds || variable < loaded.Variables);

    public override void SetRowBounds(int row, double least, double most) =>
        (rowLower[row], rowUpper[row], stale.Bounds) = (least, most, stale.Bounds || row < loaded.Rows);

    /// <summary>A variable that has been added since the last solve is 0.</summary>
    public override double ValueOf(int variable) => variable < solution.Values.Length ? solution.Values[variable] : 0;

    public override double ReducedCost(int variable) => solution.ReducedCosts[variable];

    public override double Dual(int row) => row < solution.Duals.Length ? solution.Duals[row] : 0;

    public override double SafeValue() =>
        Value
        - solution.Values.Select((value, at) => Gain(ReducedCost(at), value, lower[at], upper[at])).Sum()
        - solution.Activities.Select((value, at) => Gain(Dual(at), value, rowLower[at], rowUpper[at])).Sum();

    /// <summary>After an optimum: leaves only the solutions that are as cheap, and takes all costs away.</summary>
    public void KeepOptimal()
    {
        for (var at = 0; at < Variables; at++)
        {
            SetCost(at, 0);
            if (Math.Abs(ReducedCost(at)) > Noise)
            {
                SetBounds(at, ValueOf(at), ValueOf(at));
            }
        }

        foreach (var row in Enumerable.Range(0, Rows).Where(row => Math.Abs(Dual(row)) > Noise))
        {
            var limit = Math.Clamp(solution.Activities[row], rowLower[row], rowUpper[row]);
            SetRowBounds(row, limit, limit);
        }
    }

    public override Outcome Solve(CancellationToken token)
    {
        // HiGHS does not judge the rows of a program that has no variables.
        _ = Variables == 0 ? AddVariable(0, 0) : 0;
        Load();
        Highs.Callback interrupt = (_, _, _, answer, _) =>
            Marshal.WriteInt32(answer, token.IsCancellationRequested ? 1 : 0);
        Highs.SetCallback(highs, Marshal.GetFunctionPointerForDelegate(interrupt), 0);
        Highs.StartCallback(highs, SimplexInterrupt);
        iterations = 0;
        var outcome = Run(token);
        foreach (var presolve in (ReadOnlySpan<string>)["on", "off"])
        {
            if (outcome == Outcome.Unknown)
            {
                Highs.ClearSolver(highs);
                Highs.SetOption(highs, "presolve", presolve);
                outcome = Run(token);
                Highs.SetOption(highs, "presolve", "choose");
            }
        }

        GC.KeepAlive(interrupt);
        if (outcome == Outcome.Optimal)
        {
            solution = (new double[Variables], new double[Variables], new double[Rows], new double[Rows]);
            Highs.Solution(highs, solution.Values, solution.ReducedCosts, solution.Activities, solution.Duals);
        }

        return outcome;
    }

    public override void Dispose() => Highs.Destroy(highs);

    private static void Require(int status)
    {
        if (status < 0)
        {
            throw new SolverException();
        }
    }

    private static Span<double> From(List<double> values, int first = 0) => CollectionsMarshal.AsSpan(values)[first..];

    private Outcome Run(CancellationToken token)
    {
        const int Optimal = 7;
        const int Infeasible = 8;
        token.ThrowIfCancellationRequested();
        Highs.Run(highs);
        token.ThrowIfCancellationRequested();
        Highs.Info(highs, "simplex_iteration_count", out var count);
        iterations += Math.Max(0, count);
        return Highs.Status(highs) switch
        {
            Optimal => Outcome.Optimal,
            Infeasible => Outcome.Infeasible,
            _ => Outcome.Unknown,
        };
    }

    private void Load()
    {
        var (columns, rows) = loaded;
        if (stale.Costs)
        {
            Require(Highs.ChangeCosts(highs, 0, columns - 1, From(costs)));
        }

        if (stale.Bounds)
        {
            Require(Highs.ChangeBounds(highs, 0, columns - 1, From(lower), From(upper)));
            Require(
                rows == 0
                    ? 0
                    : Highs.ChangeRowBounds(highs, [.. Enumerable.Repeat(1, rows)], From(rowLower), From(rowUpper))
            );
        }

        foreach (var (row, variable, factor) in pending.Where(each => each.Row < rows && each.Variable < columns))
        {
            Require(Highs.ChangeFactor(highs, row, variable, factor));
        }

        var (starts, indices, factors) = Packed(
            Variables - columns,
            (row, variable) => (row < rows ? variable - columns : -1, row)
        );
        Require(
            Highs.AddColumns(
                highs,
                Variables - columns,
                From(costs, columns),
                From(lower, columns),
                From(upper, columns),
                indices.Length,
                starts,
                indices,
                factors
            )
        );
        (starts, indices, factors) = Packed(Rows - rows, (row, variable) => (row - rows, variable));
        Require(
            Highs.AddRows(
                highs,
                Rows - rows,
                From(rowLower, rows),
                From(rowUpper, rows),
                indices.Length,
                starts,
                indices,
                factors
            )
        );
        pending.Clear();
        pending.TrimExcess();
        (loaded, stale) = ((Variables, Rows), default);
    }

    /// <summary>The pending factors by new column or by new row; one below 0 is not among them.</summary>
    private (int[] Starts, int[] Indices, double[] Factors) Packed(
        int count,
        Func<int, int, (int Own, int Other)> place
    )
    {
        var starts = new int[count + 1];
        foreach (var (row, variable, _) in pending)
        {
            if (place(row, variable).Own is >= 0 and var own)
            {
                starts[own + 1]++;
            }
        }

        for (var at = 0; at < count; at++)
        {
            starts[at + 1] += starts[at];
        }

        var (next, indices, factors) = (starts[..], new int[starts[^1]], new double[starts[^1]]);
        foreach (var (row, variable, factor) in pending)
        {
            if (place(row, variable) is ( >= 0 and var own, var other))
            {
                (indices[next[own]], factors[next[own]++]) = (other, factor);
            }
        }

        return (starts, indices, factors);
    }
}
