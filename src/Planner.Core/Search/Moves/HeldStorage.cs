using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// The same search with each MW of a store doing, hour by hour, what it does in the best plan. The conditions then run
/// apart, and trials are many times as quick. Its plans are costed with the stores set free, and it starts afresh from
/// each better one.
/// </summary>
internal sealed class HeldStorage(SearchState state) : RelatedSearch(state)
{
    private Schedule? basis;
    private Schedule? adopted;
    private double owed;

    public override double Share => SearchParameters.HeldStorageShare;

    public override bool Supports(Problem problem) => problem.Grid.IsChronological;

    protected override bool IsStale(CancellationToken token) => State.Incumbent.Schedule != basis;

    protected override SearchState? Begin(CancellationToken token)
    {
        var (grid, full) = (State.Grid, Schedule.Full(State.Grid));
        basis = State.Incumbent.Schedule;
        var start =
            basis ?? Schedule.Of(grid, (stairs, period) => grid.IsStore(stairs.Element) ? 0 : full[stairs, period]);
        if ((Shares(WithEveryStore(start), token) ?? Shares(basis ?? full, token)) is not { } shares)
        {
            return null;
        }

        var held = State.Problem.On(new(grid.Case, shares));
        var inner = new SearchState(held, State.Incumbent.ForOtherCosts(), State.Options, new(), State.NextSeed());
        if (basis?.On(held.Grid) is { } own)
        {
            inner.Incumbent.Offer(own, inner.Trial.Evaluator.Cost(own, token));
        }

        return inner;
    }

    protected override bool Takes(IMove move) => !move.IsBound && move is not WholeSteps;

    protected override double Advance(SearchLoop inner, double due, CancellationToken token)
    {
        var work = inner.Advance(due, token) + owed;
        owed = 0;
        return work;
    }

    protected override void Adopt(SearchState inner, CancellationToken token)
    {
        if (inner.Incumbent.Schedule is { } best && best != adopted && basis?.SameAs(best) != true)
        {
            var (schedule, evaluator) = ((adopted = best).On(State.Grid), State.Trial.Evaluator);
            owed -= evaluator.Work;
            State.Incumbent.Offer(schedule, evaluator.Cost(schedule, token));
            owed += evaluator.Work;
        }
    }

    /// <summary>A store that is not built shows what it would do only if a little of it is.</summary>
    private Schedule WithEveryStore(Schedule start)
    {
        var (grid, trial) = (State.Grid, start.Copy());
        var little = SearchParameters.TrialStore * grid.Conditions.Max(each => each.Total);
        foreach (var stairs in grid.Stairs.Where(stairs => grid.IsStore(stairs.Element) && stairs.Top > 0))
        {
            for (var period = stairs.First[1]; period < grid.Periods && start[stairs, period] == 0; period++)
            {
                trial[stairs, period] = 1;
                trial.SetShare(
                    stairs,
                    period,
                    stairs.IsDivisible(1) ? Math.Clamp(little / stairs.Capacity[1], 1e-9, 1) : 1
                );
            }
        }

        return trial;
    }

    /// <summary>Null if the schedule cannot be run.</summary>
    private double[][]? Shares(Schedule schedule, CancellationToken token)
    {
        var (grid, joint) = (
            State.Grid,
            new JointDispatch(State.Problem, schedule, isReported: true, State.Threads, token)
        );
        double ShareOf(Condition condition, int plant) =>
            Watts.InMegawatts(schedule.Capacity(condition, plant)) is > 0 and var capacity
                ? joint.Points[condition.Index]!.Outputs[plant] / capacity
                : 0;

        owed += joint.Work;
        return double.IsInfinity(joint.Cost)
            ? null
            : Array.ConvertAll(
                grid.Conditions,
                each =>
                    Enumerable
                        .Range(grid.Generators, each.Stores.Length)
                        .Select(plant => ShareOf(each, plant))
                        .ToArray()
            );
    }
}
