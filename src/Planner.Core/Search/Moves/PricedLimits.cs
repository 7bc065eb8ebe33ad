using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// Lagrangian relaxation: the same search with a charge on the plants in place of the limits on emissions and energy.
/// Its trials are many times as quick, and its bounds, less what the charges raise, hold here. It starts afresh when
/// the best plan's prices have moved.
/// </summary>
internal sealed class PricedLimits(SearchState state) : RelatedSearch(state)
{
    private double[] prices = [];
    private Schedule? adopted;

    public override double Share => SearchParameters.PricedLimitsShare;

    public override bool NeedsPlan => true;

    public override bool Supports(Problem problem) =>
        problem.Grid is { OperatingLimits.Length: > 0, Case.Storage.Count: 0 } grid
        && (long)grid.Conditions.Length * grid.Plants <= SearchParameters.LargestChargedCase;

    protected override bool IsStale(CancellationToken token) =>
        PricesOfBest(token)
            .Zip(prices)
            .Any(each => Math.Abs(each.First - each.Second) > SearchParameters.PriceDrift * Math.Abs(each.Second));

    protected override SearchState? Begin(CancellationToken token)
    {
        var (grid, source) = (State.Grid, State.Grid.Case);
        prices = PricesOfBest(token);
        var plants = (
            from condition in grid.Conditions
            from plant in source.GeneratorsAt(condition.When).Index()
            let charge = grid
                .OperatingLimits.Select((limit, at) => prices[at] * condition.Usage(limit, plant.Index))
                .Sum()
            select plant.Item with
            {
                MarginalCost = plant.Item.MarginalCost + (charge == 0 ? 0 : charge / condition.Weight),
                Carrier = source.Carriers[plant.Index],
                Period = condition.PeriodName,
                Snapshot = condition.SnapshotName,
                Scenario = condition.ScenarioName,
            }
        ).ToList();
        if (plants.Exists(row => !(Math.Abs(row.MarginalCost) <= Limits.Magnitude)))
        {
            return null;
        }

        var study = source.Study.WithLimits(source.Limits.Where(limit => !limit.IsOnOperation));
        var charged = State.Problem.On(
            new(
                new(
                    study,
                    plants,
                    source.Loads,
                    source.Lines,
                    source.Steps,
                    source.Buses,
                    source.Periods,
                    source.Snapshots,
                    source.Name
                )
            )
        );
        var inner = new SearchState(charged, State.Incumbent.ForOtherCosts(), State.Options, new(), State.NextSeed());
        var start = State.Incumbent.Schedule!.On(charged.Grid);
        inner.Incumbent.Raise(charged.SettleLeastRunningCost(token));
        inner.Incumbent.Offer(start, inner.Trial.Evaluator.Cost(start, token));
        return inner;
    }

    protected override bool Takes(IMove move) => move is not Bounding;

    protected override void Adopt(SearchState inner, CancellationToken token)
    {
        var raised = State
            .Grid.OperatingLimits.Zip(prices, (limit, price) => price * (price > 0 ? limit.Max : limit.Min) ?? 0)
            .Sum();
        State.Incumbent.Raise(
            Math.Min(inner.Incumbent.Bound, inner.Incumbent.Cost) - raised - (1e-9 * Math.Abs(raised))
        );
        if (inner.Incumbent.Schedule is { } best && best != adopted)
        {
            State.Trial.Reset((adopted = best).On(State.Grid), token);
            _ = State.Trial.Repair(new(), token) && State.Trial.Publish(isNow: true, token);
        }
    }

    private double[] PricesOfBest(CancellationToken token)
    {
        State.Trial.Evaluator.Run(State.Incumbent.Schedule!, token);
        return State.Trial.Evaluator.LimitPrices;
    }
}
