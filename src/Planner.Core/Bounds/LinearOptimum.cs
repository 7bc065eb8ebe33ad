using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>Where no staircase needs a 0-1 variable, the master program is one linear program.</summary>
/// <param name="Schedule">Null if it is proved that there is no plan.</param>
/// <param name="Bound">No plan costs less.</param>
/// <param name="Copies">The contingencies that it took.</param>
internal sealed record LinearOptimum(Schedule? Schedule, double Bound, List<Contingency> Copies)
{
    public static bool Supports(Problem problem) =>
        problem.Grid.HasDivisibleSteps
        && Array.TrueForAll(problem.AreContinuous, each => each)
        && (long)problem.Grid.Conditions.Length * problem.Grid.Elements.Length <= SearchParameters.LargestLinearCase;

    /// <summary>Starts from the core conditions, and adds whatever else its solution fails.</summary>
    public static LinearOptimum Solve(Problem problem, int threads, CancellationToken token)
    {
        var (grid, units) = (problem.Grid, Units.Spanning(problem.Grid, withSteps: true));
        List<Contingency> copies = [.. Problem.CoreConditions(grid).Select(each => new Contingency(each, null))];
        var evaluator =
            problem.Outages || copies.Count < grid.Conditions.Length ? new Evaluator(problem, threads) : null;
        while (true)
        {
            var program = new HighsProgram();
            using var expansion = new ExpansionProgram(
                program,
                new(grid),
                Schedule.Full(grid),
                units,
                null,
                problem.AreContinuous
            );
            expansion.AddCopies(copies, problem);
            if (program.Solve(token) is not Outcome.Optimal and var failure)
            {
                return failure == Outcome.Infeasible
                    ? new(null, double.PositiveInfinity, copies)
                    : throw new SolverException();
            }

            var bound = expansion.InMoney(program.SafeValue());
            var (schedule, before) = (Smallest(program, expansion.Steps, token), copies.Count);
            evaluator?.Run(schedule, token);
            copies.AddRange([
                .. (evaluator?.Telling(schedule, token) ?? [])
                    .Except(copies)
                    .Take((10 * SearchParameters.NewCopies) + (before / 2)),
            ]);
            if (copies.Count == before)
            {
                return new(schedule, bound - (1e-9 * Math.Abs(bound)), copies);
            }
        }
    }

    /// <summary>Of what costs nothing, no more is built than is of use.</summary>
    private static Schedule Smallest(HighsProgram program, StepVariables steps, CancellationToken token)
    {
        if (steps.FreeAmounts().ToList() is { Count: > 0 } free)
        {
            program.KeepOptimal();
            free.ForEach(amount => program.SetCost(amount, 1));
            program.Solve(token);
        }

        return steps.Read();
    }
}
