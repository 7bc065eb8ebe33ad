namespace Planner.Engine.Numerics;

internal enum Outcome
{
    Optimal,

    /// <summary>Stopped by a limit, with a solution.</summary>
    Feasible,
    Infeasible,

    /// <summary>Stopped by a limit or by numerical trouble, with nothing.</summary>
    Unknown,
}

/// <summary>A solver has failed on a program that has a solution. That is no fault of the input.</summary>
internal sealed class SolverException()
    : PlannerException(
        "A linear program could not be solved. The case's numbers may span too many orders of magnitude."
    );

/// <summary>A minimisation, written variable by variable and row by row.</summary>
internal abstract class LinearProgram : IDisposable
{
    public const double Infinity = double.PositiveInfinity;

    public abstract int Variables { get; }

    public abstract int Rows { get; }

    public long Terms { get; protected set; }

    public abstract double Value { get; }

    /// <summary>
    /// The last solve's effort, in about nanoseconds, if it found a solution. It is the same on every machine.
    /// </summary>
    public abstract long Work { get; }

    public static OrToolsProgram Continuous() => new(isInteger: false);

    public static OrToolsProgram Integer() => new(isInteger: true);

    public abstract int AddVariable(double least, double most, double cost = 0, bool whole = false);

    /// <summary>Adds a row; no variable may appear twice in it.</summary>
    public abstract int AddRow(double least, double most, params IEnumerable<(int Variable, double Factor)> terms);

    public abstract void SetFactor(int row, int variable, double factor);

    public abstract void SetCost(int variable, double cost);

    public abstract void SetBounds(int variable, double least, double most);

    public abstract void SetRowBounds(int row, double least, double most);

    /// <summary>Takes a row's terms and limits away.</summary>
    public virtual void Empty(int row, IEnumerable<int> terms)
    {
        SetRowBounds(row, -Infinity, Infinity);
        foreach (var variable in terms)
        {
            SetFactor(row, variable, 0);
            Terms -= 2;
        }
    }

    public abstract double ValueOf(int variable);

    public abstract double ReducedCost(int variable);

    public abstract double Dual(int row);

    /// <summary>
    /// After an optimum of a continuous program: its value less all that the solver's tolerances have left to gain, by
    /// the reduced costs. Unlike the value itself it is a lower bound.
    /// </summary>
    public abstract double SafeValue();

    /// <summary>
    /// Solves a continuous program from its last basis and, should that end in trouble, from scratch.
    /// </summary>
    public abstract Outcome Solve(CancellationToken token);

    /// <summary>Solves a continuous program once, with presolve.</summary>
    public virtual Outcome SolveAfresh(CancellationToken token) => Solve(token);

    public abstract void Dispose();

    /// <summary>
    /// A variable with no limit on the side that gains has a reduced cost of noise; it is given a long way to go.
    /// </summary>
    protected static double Gain(double rate, double value, double least, double most) =>
        Math.Abs(rate) * Math.Clamp(rate > 0 ? value - least : most - value, 0, 1e4 + (10 * Math.Abs(value)));
}
