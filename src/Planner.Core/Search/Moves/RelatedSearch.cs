using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Search;

/// <summary>The same search on an easier problem, whose results serve this one.</summary>
internal abstract class RelatedSearch(SearchState state) : IMove, IDisposable
{
    private SearchLoop? loop;

    public abstract double Share { get; }

    public virtual bool IsBound => false;

    public bool IsOpening => true;

    public bool IsSpent { get; private set; }

    protected SearchState State { get; } = state;

    public abstract bool Supports(Problem problem);

    public double Run(double due, CancellationToken token)
    {
        loop ??= Begin(token) is { } inner ? new(inner) : null;
        try
        {
            return loop is null ? 0 : Advance(loop, due, token);
        }
        finally
        {
            IsSpent = loop?.IsOver != false;
            if (loop is not null && !token.IsCancellationRequested)
            {
                Adopt(loop.State, token);
            }
        }
    }

    public void Dispose() => loop?.Dispose();

    /// <summary>Null if the other problem has no plan.</summary>
    protected abstract SearchState? Begin(CancellationToken token);

    protected abstract void Adopt(SearchState inner, CancellationToken token);

    protected virtual double Advance(SearchLoop inner, double due, CancellationToken token) =>
        inner.Advance(due, token);
}

/// <summary>
/// What DC power flow allows, transport does: its bounds hold here, and its plans are good ones to build on.
/// </summary>
internal sealed class TransportRelaxation(SearchState state) : RelatedSearch(state)
{
    public override double Share =>
        State.Grid.IsPriced ? SearchParameters.RelaxationShare.Priced : SearchParameters.RelaxationShare.Firm;

    public override bool IsBound => true;

    public override bool Supports(Problem problem) => problem.IsDC;

    protected override SearchState Begin(CancellationToken token) =>
        new(
            State.Problem with
            {
                Physics = Physics.Transport,
            },
            State.Incumbent.ForRelaxation(),
            State.Options,
            new(),
            State.Seed
        )
        {
            IsRelaxation = true,
        };

    protected override void Adopt(SearchState inner, CancellationToken token) =>
        (State.Hints.Start, State.Hints.Cuts) = (inner.Incumbent.Schedule, inner.Hints.Cuts);
}

/// <summary>
/// Where unserved load is the only running cost, a plan that serves all load is a plan here too, at the same cost. So a
/// price on load never makes a plan dearer.
/// </summary>
internal sealed class FirmLoad(SearchState state) : RelatedSearch(state)
{
    public override double Share => SearchParameters.FirmLoadShare;

    public override bool Supports(Problem problem) =>
        problem.Grid.IsPriced
        && problem.Grid.Case.Generators.All(row => row.MarginalCost == 0)
        && problem.Grid.Case.Lines.All(row => row.FlowCost == 0);

    protected override SearchState? Begin(CancellationToken token) =>
        new Grid(State.Grid.Case.WithAllLoadFirm()) is var firm
        && Bottlenecks.Unavoidable(firm, State.Problem.Outages, token).Count == 0
            ? new(
                new(firm, State.Problem.Physics, State.Problem.Outages),
                State.Incumbent.ForRestriction(),
                State.Options,
                new(),
                State.Seed
            )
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
            var schedule = Schedule.Of(State.Grid, (stairs, period) => best[stairs, period]);
            State.Incumbent.Offer(schedule, State.Trial.Evaluator.Cost(schedule, token));
        }
    }
}
