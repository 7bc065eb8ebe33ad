namespace Planner.Engine.Numerics;

/// <summary>
/// A branch-and-bound search that can be paused, and goes on where it stopped. No pause depends on the clock.
/// </summary>
internal interface IBranching : IDisposable
{
    /// <summary>To be written before the first turn. After each, it has the best solution found.</summary>
    LinearProgram Program { get; }

    /// <summary>No solution is cheaper than this.</summary>
    double Bound { get; }

    /// <summary>All its effort so far, in about nanoseconds.</summary>
    long Work { get; }

    /// <summary>Suggests the integer part of a solution.</summary>
    void Hint(IReadOnlyList<(int Variable, double Value)> values);

    /// <summary>Does about so much more work. It has ended if the outcome is optimal or infeasible.</summary>
    Outcome Advance(double work, CancellationToken token);
}
