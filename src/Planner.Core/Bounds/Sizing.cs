using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>The cheapest shares of a schedule's divisible steps, by the linear program with its levels held.</summary>
/// <param name="Schedule">Null if no shares will do.</param>
/// <param name="Prices">What easing each budget or limit on capacity by one unit would save, at present value.</param>
/// <param name="Work">The effort.</param>
internal sealed record Sizing(Schedule? Schedule, ILookup<SystemLimit, double> Prices, double Work)
{
    /// <summary>Over the core conditions and these contingencies.</summary>
    public static Sizing Solve(
        Problem problem,
        Schedule levels,
        IEnumerable<Contingency> copies,
        CancellationToken token
    )
    {
        var grid = problem.Grid;
        var (isLong, open) = (
            grid.Conditions.Length >= SearchParameters.LongProgram || grid.IsChronological,
            problem.AreContinuous
        );
        var begun = Schedule.Of(
            grid,
            (stairs, period) => open[stairs.Index] ? stairs.TopAt(period) : levels[stairs, period]
        );
        using var expansion = new ExpansionProgram(
            isLong ? new HighsProgram() : LinearProgram.Continuous(),
            new(grid),
            begun,
            Units.Spanning(grid, withSteps: true),
            null,
            open
        );
        var program = expansion.Program;
        expansion.AddCopies(
            Problem.CoreConditions(grid).Select(each => new Contingency(each, null)).Concat(copies),
            problem
        );
        expansion.Steps.ValuesIn(begun).ForEach(each => program.SetBounds(each.Variable, 1, 1));
        var isSolved = program.SolveAfresh(token) == Outcome.Optimal;
        return new(
            isSolved ? expansion.Steps.Read() : null,
            expansion
                .Steps.Rows.Where(each => isSolved && each.Source.Source is SystemLimit)
                .ToLookup(
                    each => (SystemLimit)each.Source.Source,
                    each => Math.Abs(program.Dual(each.Place.Row)) * expansion.Steps.Units.Money / each.Place.Scale
                ),
            (3000.0 * program.Terms) + (isSolved ? program.Work : 0)
        );
    }

    /// <summary>The same, with contingencies added to the list until none is left that tells.</summary>
    public static Sizing Settle(
        Problem problem,
        Schedule levels,
        List<Contingency> copies,
        Evaluator evaluator,
        CancellationToken token
    )
    {
        for (var work = 0.0; ;)
        {
            var (sized, before) = (Solve(problem, levels, copies, token), copies.Count);
            if (sized.Schedule is { } schedule)
            {
                evaluator.Run(schedule, token);
                copies.AddRange([
                    .. evaluator.Telling(schedule, token).Except(copies).Take(10 * SearchParameters.NewCopies),
                ]);
            }

            work += sized.Work;
            if (copies.Count == before)
            {
                return sized with { Work = work };
            }
        }
    }
}
