using Planner.Engine.Bounds;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// Frees the staircases around one built step to go a level up or down, holds all others, and gives that small 0-1
/// program to SCIP. It finds circuits that help only together. The program has the whole grid, so that must be small.
/// </summary>
internal sealed class FixAndOptimise(SearchState state) : IMove
{
    private readonly Random random = new(state.Seed);

    public double Share => SearchParameters.NeighbourhoodShare;

    public bool Supports(Problem problem) =>
        !problem.IsPlainTransport
        && problem.Grid.HasPlainOperation
        && problem.Grid.Stairs.Length > SearchParameters.Neighbourhood
        && problem.Grid.Elements.Length * problem.Grid.Conditions.Length < SearchParameters.SmallProgram;

    public double Run(double due, CancellationToken token)
    {
        var grid = state.Grid;
        if (
            due < SearchParameters.BaseWork / 2
            || state.Incumbent.Schedule is not { } best
            || Array.FindAll(grid.Stairs, stairs => best.Final(stairs) > 0) is not { Length: > 0 } built
        )
        {
            return 0;
        }

        var free = Nearby
            .Staircases(grid, built[random.Next(built.Length)].Element, random)
            .Take(SearchParameters.Neighbourhood)
            .ToHashSet();
        Schedule Shifted(int by) =>
            Schedule.Of(
                grid,
                (stairs, period) =>
                    Math.Clamp(best[stairs, period] + (free.Contains(stairs) ? by : 0), 0, stairs.TopAt(period))
            );

        var program = LinearProgram.Integer();
        using var expansion = new ExpansionProgram(
            program,
            Shifted(-1),
            Shifted(1),
            Units.Of(grid).For(state.Incumbent.Cost)
        );
        expansion.AddCopies(
            Problem
                .CoreConditions(grid)
                .Select(each => new Contingency(each, null))
                .Union(state.Hints.Contingencies.Take(3)),
            state.Problem
        );
        program.Hint(expansion.Steps.ValuesIn(best));
        if (
            program.Solve(new(SearchParameters.NeighbourhoodNodes, state.Incumbent.Remaining, 0, true), token)
            is not (Outcome.Optimal or Outcome.Feasible)
        )
        {
            return due;
        }

        var found = expansion.Steps.Read();
        if (!found.SameAs(best))
        {
            state.Incumbent.Offer(found, state.Trial.Evaluator.Cost(found, token));
        }

        return program.Work;
    }
}
