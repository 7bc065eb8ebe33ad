using Planner.Engine.Checking;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// Takes the builds that the run was given, and buys what they lack, unless that is left to a quicker search.
/// </summary>
internal sealed class WarmStart(SearchState state) : IMove
{
    public double Share => 1;

    public bool IsSpent { get; private set; }

    public bool IsOpening => true;

    public bool Supports(Problem problem) => state.Options.Start is { Count: > 0 } && !state.IsRelaxation;

    public double Run(double due, CancellationToken token)
    {
        var (start, trial) = (BuildList.Read(state.Grid, state.Options.Start!).Schedule, state.Trial);
        if (!state.Incumbent.Offer(start, trial.Evaluator.Cost(start, token)) && !state.Grid.IsChronological)
        {
            trial.Reset(Investment.Schedule.Of(state.Grid, (stairs, period) => start[stairs, period]), token);
            _ = trial.Repair(new(), token) && trial.Publish(isNow: true, token);
        }

        IsSpent = true;
        return 0;
    }
}
