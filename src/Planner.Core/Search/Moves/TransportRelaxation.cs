using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// What the problem allows, the paper's model does: its bounds hold here, and its plans are good ones to build on.
/// </summary>
internal sealed class TransportRelaxation(SearchState state) : RelatedSearch(state)
{
    private Schedule? adopted;

    public override double Share =>
        State.Grid.IsPriced ? SearchParameters.RelaxationShare.Priced : SearchParameters.RelaxationShare.Firm;

    public override bool IsBound => true;

    public override bool Supports(Problem problem) => !problem.IsPlainTransport && problem.Relaxation is not null;

    protected override SearchState Begin(CancellationToken token) =>
        new(
            State.Problem.Relaxation!,
            State.Incumbent.ForRelaxation(State.Grid.IsPlain),
            State.Options,
            new(),
            State.Seed
        )
        {
            IsRelaxation = true,
        };

    protected override bool IsOutdone(SearchState inner) =>
        State.Incumbent.Schedule is not null && inner.Incumbent.Cost <= State.Incumbent.Bound;

    protected override void Adopt(SearchState inner, CancellationToken token)
    {
        var best = State.Grid.HasDivisibleSteps ? null : inner.Incumbent.Schedule;
        (State.Hints.Start, State.Hints.Cuts) = (best?.On(State.Grid), State.Grid.IsPlain ? inner.Hints.Cuts : []);

        // Without the voltage law its plans are near enough to mend, and its moves are the better ones.
        if (!State.Problem.IsDC && !State.Grid.IsPriced && best != adopted && (adopted = best) is not null)
        {
            State.Trial.Reset(State.Hints.Start!, token);
            _ = State.Trial.Repair(new(), token) && State.Trial.Publish(isNow: true, token);
        }
    }
}
