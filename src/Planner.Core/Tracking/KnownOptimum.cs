using Planner.Engine.Checking;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Tracking;

/// <summary>
/// A test mode. Given the true optimum of a case, it fails at the first bound that lies above it and at the first row
/// of the master program that cuts it off, and names that.
/// </summary>
/// <param name="Builds">An optimal plan.</param>
/// <param name="Cost">Its cost.</param>
internal sealed record KnownOptimum(IReadOnlyList<Build> Builds, double Cost)
{
    public void CheckBound(double bound, string origin)
    {
        if (bound > Cost + (Incumbent.Tolerance * Math.Abs(Cost)))
        {
            throw new InvalidOperationException(
                $"A bound of {Words.Number(bound)} from {origin} excludes the known optimum of {Words.Number(Cost)}."
            );
        }
    }

    public Schedule On(Grid grid) => BuildList.Read(grid, Builds).Schedule;

    /// <summary>Holds a continuous program at the optimum's steps, where it must have a solution no dearer.</summary>
    public void CheckRows(
        LinearProgram program,
        List<(int Variable, double Value)> optimum,
        Func<double, double> inMoney,
        string origin
    )
    {
        optimum.ForEach(each => program.SetBounds(each.Variable, each.Value, each.Value));
        var outcome = program.Solve(CancellationToken.None);
        if (outcome == Outcome.Infeasible)
        {
            throw new InvalidOperationException($"A row from {origin} excludes the known optimum.");
        }

        CheckBound(outcome == Outcome.Optimal ? inMoney(program.SafeValue()) : Cost, $"a row from {origin}");
    }
}
