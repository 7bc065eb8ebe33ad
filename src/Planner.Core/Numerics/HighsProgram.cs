using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

/// <summary>
/// A continuous program on HiGHS, whose simplex suits long chains of snapshots. Changes are gathered, and handed over
/// in bulk at the next solve.
/// </summary>
internal sealed class HighsProgram : StoredProgram
{
    private const int SimplexInterrupt = 1;
    private const double Noise = 1e-7;

    private readonly nint highs = Highs.Create();
    private (int Variables, int Rows) loaded;
    private (bool Costs, bool Bounds) stale;
    private (double[] ReducedCosts, double[] Activities, double[] Duals) solution = ([], [], []);
    private long iterations;
    private long workPerRow = 1;

    public HighsProgram()
    {
        Highs.SetOption(highs, "output_flag", "false");
        Highs.SetOption(highs, "threads", "1");
        Highs.SetOption(highs, "solver", "simplex");
        Highs.SetOption(highs, "small_matrix_value", "1e-11");
        Highs.SetOption(highs, "primal_feasibility_tolerance", "1e-8");
        Highs.SetOption(highs, "dual_feasibility_tolerance", "1e-8");
    }

    public override long Work => 200_000 + (200 * Terms) + (iterations * (4_000 + (workPerRow * Rows)));

    /// <summary>
    /// For a grid with angles that gains rows: its steps are dense, and steepest edges too dear to keep.
    /// </summary>
    public static HighsProgram ForCuts()
    {
        var program = new HighsProgram { workPerRow = 20 };
        Highs.SetOption(program.highs, "simplex_dual_edge_weight_strategy", "1");
        return program;
    }

    public override void SetCost(int variable, double cost) =>
        (Costs[variable], stale.Costs) = (cost, stale.Costs || variable < loaded.Variables);

    public override void SetBounds(int variable, double least, double most) =>
        (Lower[variable], Upper[variable], stale.Bounds) = (least, most, stale.Bounds || variable < loaded.Variables);

    public override void SetRowBounds(int row, double least, double most) =>
        (RowLower[row], RowUpper[row], stale.Bounds) = (least, most, stale.Bounds || row < loaded.Rows);

    public override double ReducedCost(int variable) => solution.ReducedCosts[variable];

    public override double Dual(int row) => row < solution.Duals.Length ? solution.Duals[row] : 0;

    public override double SafeValue() =>
        Value
        - Values.Select((value, at) => Gain(ReducedCost(at), value, Lower[at], Upper[at])).Sum()
        - solution.Activities.Select((value, at) => Gain(Dual(at), value, RowLower[at], RowUpper[at])).Sum();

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
            var limit = Math.Clamp(solution.Activities[row], RowLower[row], RowUpper[row]);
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
            (Values, solution) = (new double[Variables], (new double[Variables], new double[Rows], new double[Rows]));
            Highs.Solution(highs, Values, solution.ReducedCosts, solution.Activities, solution.Duals);
        }

        return outcome;
    }

    /// <summary>Changing factors one by one is slow here, so they stay.</summary>
    public override void Empty(int row, IEnumerable<int> terms) => SetRowBounds(row, -Infinity, Infinity);

    /// <summary>Hands it over with its whole variables marked, and returns the solver.</summary>
    public nint LoadAsInteger()
    {
        _ = Variables == 0 ? AddVariable(0, 0) : 0;
        Load();
        Highs.SetOption(highs, "solver", "choose");
        Require(Highs.ChangeIntegrality(highs, 0, Variables - 1, CollectionsMarshal.AsSpan(AreWhole)));
        return highs;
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
        token.ThrowIfCancellationRequested();
        Highs.Run(highs);
        token.ThrowIfCancellationRequested();
        Highs.Info(highs, "simplex_iteration_count", out var count);
        iterations += Math.Max(0, count);
        return Highs.OutcomeOf(highs);
    }

    private void Load()
    {
        var (columns, rows) = loaded;
        if (stale.Costs)
        {
            Require(Highs.ChangeCosts(highs, 0, columns - 1, From(Costs)));
        }

        if (stale.Bounds)
        {
            Require(Highs.ChangeBounds(highs, 0, columns - 1, From(Lower), From(Upper)));
            Require(
                rows == 0
                    ? 0
                    : Highs.ChangeRowBounds(highs, [.. Enumerable.Repeat(1, rows)], From(RowLower), From(RowUpper))
            );
        }

        foreach (var (row, variable, factor) in Pending.Where(each => each.Row < rows && each.Variable < columns))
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
                From(Costs, columns),
                From(Lower, columns),
                From(Upper, columns),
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
                From(RowLower, rows),
                From(RowUpper, rows),
                indices.Length,
                starts,
                indices,
                factors
            )
        );
        Pending.Clear();
        Pending.TrimExcess();
        (loaded, stale) = ((Variables, Rows), default);
    }
}
