using Planner.Engine.Network;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Search;

/// <summary>
/// Where unserved load is the only running cost, a plan that serves all load is a plan here too, at the same cost. So a
/// price on load never makes a plan dearer.
/// </summary>
internal sealed class FirmLoad(SearchState state) : RelatedSearch(state)
{
    public override double Share => SearchParameters.FirmLoadShare;

    public override bool Supports(Problem problem) =>
        problem.Grid.IsPriced
        && problem.Grid.Case.Storage.Count == 0
        && Array.Exists(problem.Grid.Conditions, each => each.FirmTotal < each.Total)
        && problem.Grid.Case.Generators.All(row => row.MarginalCost == 0)
        && problem.Grid.Case.Lines.All(row => row.FlowCost == 0);

    protected override SearchState? Begin(CancellationToken token) =>
        State.Problem.On(new(State.Grid.Case.WithAllLoadFirm())) is var firm
        && (firm.Relaxation is not { } plain || Bottlenecks.Unavoidable(plain.Grid, plain.Outages, token).Count == 0)
            ? new(firm, State.Incumbent.ForRestriction(), State.Options, new(), State.Seed)
            : null;

    /// <summary>With no time limit it does all that it would by itself.</summary>
    protected override double Advance(SearchLoop inner, double due, CancellationToken token)
    {
        if (State.Options.Seconds is not null)
        {
            return inner.Advance(due, token);
        }

        inner.RunFixedEffort(token);
        return due;
    }

    protected override void Adopt(SearchState inner, CancellationToken token)
    {
        if (inner.Incumbent.Schedule is { } best && Incumbent.IsCheaper(inner.Incumbent.Cost, State.Incumbent.Cost))
        {
            var schedule = best.On(State.Grid);
            State.Incumbent.Offer(schedule, State.Trial.Evaluator.Cost(schedule, token));
        }
    }
}
