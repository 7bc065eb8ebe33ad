using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>
/// A row Σ terms ≥ least that every plan satisfies, and how far it cuts into the solution that gave it.
/// </summary>
internal sealed record Inequality((int Variable, double Factor)[] Terms, double Least, double Depth)
{
    /// <summary>Whether it is a row of the full program, whose variables are numbered anew in each.</summary>
    public bool IsDeferred { get; init; }
}

/// <summary>A solution of the master's linear relaxation, with the copy of the grid in each core condition.</summary>
internal sealed record RelaxedSolution(
    ExpansionProgram Expansion,
    (Condition Condition, FlowRows Flows)[] Copies,
    double[] Values
);

/// <summary>One family of cutting planes.</summary>
internal interface ISeparator
{
    /// <summary>Effort so far, in about nanoseconds.</summary>
    long Work { get; }

    bool Supports(Problem problem);

    List<Inequality> Separate(RelaxedSolution solution, CancellationToken token);
}
