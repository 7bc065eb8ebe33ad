using Google.OrTools.LinearSolver;

namespace Planner.Engine.Numerics;

/// <summary>A minimisation on GLOP or, with integer variables, on SCIP.</summary>
internal sealed class OrToolsProgram : LinearProgram
{
    // Presolve would throw the last basis away. GLOP's verdict on precision is too strict for rows of mixed size.
    private const string Restarting =
        "use_dual_simplex:true use_preprocessing:false use_scaling:false change_status_to_imprecise:false";
    private const string Afresh = "use_dual_simplex:false use_preprocessing:true change_status_to_imprecise:false";

    private readonly Solver solver;
    private readonly Objective objective;
    private readonly bool isInteger;
    private readonly List<Variable> variables = [];
    private readonly List<Constraint> rows = [];

    public OrToolsProgram(bool isInteger)
    {
        this.isInteger = isInteger;
        solver = Solver.CreateSolver(isInteger ? "SCIP" : "GLOP");
        solver.SuppressOutput();
        objective = solver.Objective();
    }

    public override int Variables => variables.Count;

    public override int Rows => rows.Count;

    public override double Value => objective.Value();

    /// <summary>The proved bound of an integer program that has a solution.</summary>
    public double Bound => objective.BestBound();

    /// <summary>The simplex iterations of the last solve that found a solution.</summary>
    public long Iterations => solver.Iterations();

    /// <summary>The branch-and-bound nodes of the last solve that found a solution.</summary>
    public long Nodes => solver.Nodes();

    public override long Work =>
        isInteger
            ? (25_000 * Terms) + (Iterations * (15_000 + (20L * Rows))) + (Nodes * (100_000 + (40 * Terms)))
            : (500 * Terms) + (Iterations * (2_000 + Terms));

    public override int AddVariable(double least, double most, double cost = 0, bool whole = false)
    {
        variables.Add(solver.MakeVar(least, most, whole && isInteger, ""));
        if (cost != 0)
        {
            SetCost(variables.Count - 1, cost);
        }

        return variables.Count - 1;
    }

    public override int AddRow(double least, double most, params IEnumerable<(int Variable, double Factor)> terms)
    {
        rows.Add(solver.MakeConstraint(least, most));
        foreach (var (variable, factor) in terms)
        {
            SetFactor(rows.Count - 1, variable, factor);
        }

        return rows.Count - 1;
    }

    public override void SetFactor(int row, int variable, double factor)
    {
        rows[row].SetCoefficient(variables[variable], factor);
        Terms++;
    }

    public override void SetCost(int variable, double cost) => objective.SetCoefficient(variables[variable], cost);

    public override void SetBounds(int variable, double least, double most) =>
        variables[variable].SetBounds(least, most);

    public override void SetRowBounds(int row, double least, double most) => rows[row].SetBounds(least, most);

    /// <summary>Suggests a solution, or the integer part of one.</summary>
    public void Hint(IReadOnlyList<(int Variable, double Value)> values)
    {
        using MPVariableVector hinted = [.. values.Select(each => variables[each.Variable])];
        solver.SetHint(hinted, [.. values.Select(each => each.Value)]);
    }

    public override double ValueOf(int variable) => variables[variable].SolutionValue();

    public override double ReducedCost(int variable) => variables[variable].ReducedCost();

    public override double Dual(int row) => rows[row].DualValue();

    public override double SafeValue()
    {
        var activities = solver.ComputeConstraintActivities();
        return Value
            - variables.Sum(each =>
                each.ReducedCost() is not 0 and var rate ? Gain(rate, each.SolutionValue(), each.Lb(), each.Ub()) : 0
            )
            - rows.Select(
                    (each, at) =>
                        each.DualValue() is not 0 and var rate ? Gain(rate, activities[at], each.Lb(), each.Ub()) : 0
                )
                .Sum();
    }

    public override Outcome Solve(CancellationToken token)
    {
        // The dual simplex can cycle on a degenerate program; the limit ends that.
        var outcome = Run($"{Restarting} max_number_of_iterations:{5000 + (10 * (Rows + Variables))}", token);
        if (outcome is Outcome.Unknown or Outcome.Feasible && !token.IsCancellationRequested)
        {
            outcome = Run(Afresh, token);
        }

        token.ThrowIfCancellationRequested();
        return outcome;
    }

    public override Outcome SolveAfresh(CancellationToken token)
    {
        var outcome = Run("use_dual_simplex:true change_status_to_imprecise:false", token);
        token.ThrowIfCancellationRequested();
        return outcome == Outcome.Unknown ? Solve(token) : outcome;
    }

    /// <summary>Solves a continuous program that is known to have an optimum.</summary>
    public void SolveToOptimum(CancellationToken token)
    {
        if (Solve(token) != Outcome.Optimal && Run(Afresh, token) != Outcome.Optimal)
        {
            token.ThrowIfCancellationRequested();
            throw new SolverException();
        }
    }

    /// <summary>Solves an integer program within its limits. Cancelling keeps what has been found.</summary>
    public Outcome Solve(IntegerLimits limits, CancellationToken token)
    {
        if (double.IsFinite(limits.Seconds))
        {
            solver.SetTimeLimit((long)Math.Clamp(limits.Seconds * 1000, 1, 1e15));
        }

        return token.IsCancellationRequested ? Outcome.Unknown : Run(limits.Settings(), token);
    }

    public override void Dispose() => solver.Dispose();

    private Outcome Run(string settings, CancellationToken token)
    {
        using var parameters = new MPSolverParameters();
        solver.SetSolverSpecificParametersAsString(settings);
        if (isInteger)
        {
            parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 1e-7);
        }

        using var interruption = Interruption.Of(() => solver.InterruptSolve(), token);
        return solver.Solve(parameters) switch
        {
            Solver.ResultStatus.OPTIMAL => Outcome.Optimal,
            Solver.ResultStatus.FEASIBLE => Outcome.Feasible,
            Solver.ResultStatus.INFEASIBLE => Outcome.Infeasible,
            _ => Outcome.Unknown,
        };
    }
}
