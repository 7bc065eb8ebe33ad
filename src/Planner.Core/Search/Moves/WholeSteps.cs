using Planner.Engine.Bounds;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// The other moves build divisible steps whole. So they search apart, and each of their best plans has its divisible
/// steps cut to size by a linear program.
/// </summary>
internal sealed class WholeSteps(SearchState state) : RelatedSearch(state)
{
    private readonly List<Contingency> copies = [];
    private Schedule? sized;
    private double sizingWork;

    public override double Share => SearchParameters.WholeStepsShare;

    public override bool Supports(Problem problem) => problem.Grid.HasDivisibleSteps;

    protected override SearchState Begin(CancellationToken token) =>
        new(State.Problem, State.Incumbent.ForRestriction(), State.Options, new(), State.Seed);

    protected override bool Takes(IMove move) => !move.IsBound && move is HeldStorage or not RelatedSearch;

    protected override double Advance(SearchLoop inner, double due, CancellationToken token)
    {
        (var owed, sizingWork) = (sizingWork, 0);
        return owed + inner.Advance(due - owed, token);
    }

    protected override void Adopt(SearchState inner, CancellationToken token)
    {
        if (inner.Incumbent.Schedule is { } best && best != sized)
        {
            State.Incumbent.Offer(sized = best, inner.Incumbent.Cost);
            var result = Sizing.Settle(State.Problem, Opened(best), copies, State.Trial.Evaluator, token);
            sizingWork += result.Work;
            _ =
                result.Schedule is { } schedule
                && State.Incumbent.Offer(schedule, State.Trial.Evaluator.Cost(schedule, token));
        }
    }

    /// <summary>With each next divisible step begun, unless beginning it would bind the plan to anything.</summary>
    private Schedule Opened(Schedule best)
    {
        var grid = State.Grid;
        var ruled = grid
            .Case.Rules.SelectMany(rule => new[] { rule.Element, rule.Other })
            .Select(grid.InRule)
            .ToHashSet();
        bool Opens(Stairs stairs, int level, int period) =>
            level < stairs.TopAt(period)
            && stairs.IsDivisible(level + 1)
            && !stairs.IsDivisible(level)
            && (
                level > 0
                || (
                    !ruled.Contains(stairs.Element)
                    && !(
                        State.Problem.IsDC
                        && grid.IsLine(stairs.Element)
                        && grid.Conditions[^1].Installed(stairs.Element) == 0
                    )
                )
            );

        return Schedule.Of(
            grid,
            (stairs, period) => best[stairs, period] + (Opens(stairs, best[stairs, period], period) ? 1 : 0)
        );
    }
}
