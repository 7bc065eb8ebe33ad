using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Operating;

/// <summary>How the grid runs in one condition: each element's watts, and those that each load goes without.</summary>
internal sealed record Dispatch(Grid Grid, Condition Condition, long[] Flows, long[] Unserved)
{
    /// <summary>
    /// The cheapest way to run a schedule's grid under transport; null if firm load would go unserved.
    /// </summary>
    public static Dispatch? Of(Schedule schedule, Condition condition, CancellationToken token)
    {
        var (grid, capacities) = (schedule.Grid, schedule.Capacities(condition));
        if (condition.IsPriced || condition.FirmTotal < condition.Total)
        {
            return CheapestFlow.Solve(grid, condition, capacities, [], token) is { IsFeasible: true } cheapest
                ? cheapest.Dispatch()
                : null;
        }

        var flow = grid.MaximumFlow(condition, capacities);
        return flow.Value < condition.Total
            ? null
            : new(
                grid,
                condition,
                grid.NetFlows([.. grid.ArcElements.Select((_, arc) => flow.Flow(arc))]),
                new long[grid.LoadBuses.Length]
            );
    }

    /// <summary>The whole cost of a schedule that holds under transport.</summary>
    public static double TotalCost(Schedule schedule, CancellationToken token) =>
        schedule.Cost() + RunningCost(schedule, token);

    public static double RunningCost(Schedule schedule, CancellationToken token) =>
        schedule
            .Grid.Conditions.Where(condition => condition.IsPriced)
            .Sum(condition => Of(schedule, condition, token)!.Costs().Total);

    public CostParts Costs()
    {
        double Weighted(IEnumerable<double> costs) => costs.Sum() * Condition.Weight / Watts.PerMegawatt;
        double Running(int element) => Condition.RunningCost(element) * Math.Abs(Flows[element]);

        return new()
        {
            Generation = Weighted(Enumerable.Range(0, Grid.Plants).Select(Running)),
            Carriage = Weighted(Grid.Lines.Select(Running)),
            UnservedLoad = Weighted(
                Unserved.Select((watts, load) => watts == 0 ? 0 : watts * Condition.ShedCosts[load])
            ),
        };
    }

    public Operation Describe()
    {
        Power PowerOf(int element) => new(Grid.Elements[element].Name, Watts.InMegawatts(Flows[element]));

        return new(Condition.PeriodName, Condition.SnapshotName)
        {
            Scenario = Condition.ScenarioName,
            Dispatch = Enumerable.Range(0, Grid.Plants).Select(PowerOf).Freeze(),
            Flows = Grid.Lines.Select(PowerOf).Freeze(),
            Unserved = Grid
                .Case.LoadRows.First.Zip(Unserved, (load, watts) => new Power(load.Name, Watts.InMegawatts(watts)))
                .Where(power => power.Value > 0)
                .Freeze(),
        };
    }
}
