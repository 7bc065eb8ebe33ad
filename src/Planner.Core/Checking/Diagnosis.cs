using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>Says in the user's terms why a schedule leaves firm load unserved.</summary>
internal static class Diagnosis
{
    /// <summary>Nothing if the load can be served.</summary>
    public static List<Bottleneck> Of(
        Schedule schedule,
        Condition condition,
        Outage? outage,
        bool isDC,
        CancellationToken token)
    {
        if (!isDC)
        {
            return Cuts(schedule, condition, outage);
        }

        using var flow = new PowerFlowProgram(schedule.Grid, condition);
        return flow.Shortfall(schedule, outage, token) > 0 ? Of(flow, schedule, condition, outage) : [];
    }

    /// <summary>From a program that has just found a shortfall.</summary>
    public static List<Bottleneck> Of(PowerFlowProgram flow, Schedule schedule, Condition condition, Outage? outage)
    {
        // Where the transport model is just as short, its cuts are the plainer explanation.
        var (grid, cuts) = (schedule.Grid, Cuts(schedule, condition, outage));
        if (cuts.Sum(cut => cut.Shortfall) >= flow.LastShortfall * (1 - 1e-6))
        {
            return cuts;
        }

        var elements = flow.AtFault()
            .Where(element => element >= grid.Plants)
            .Select(element => grid.Elements[element])
            .ToList();
        var (buses, megawatts) = (flow.ShortBuses().Select(grid.NodeName).ToList(), Math.Round(flow.LastShortfall, 6));
        var overloaded = elements.Count > 0 ? Words.List(elements) : "a one-way line against its direction";
        return
        [
            new()
            {
                Period = condition.PeriodName,
                Snapshot = condition.SnapshotName,
                Scenario = condition.ScenarioName,
                Outage = outage is null ? null : grid.Elements[outage.Line].Name,
                Cause = BottleneckCause.VoltageLaw,
                Shortfall = megawatts,
                Buses = buses,
                Elements = elements,
                Message = Bottlenecks.Sentence(
                    $"{Bottlenecks.When(grid, condition, outage)}{Words.Number(megawatts)} MW cannot be served at "
                        + $"{Bottlenecks.Places(buses)}: DC power flow would overload {overloaded}."),
            },
        ];
    }

    private static List<Bottleneck> Cuts(Schedule schedule, Condition condition, Outage? outage) =>
        Cut.Violated(schedule.Grid, condition, schedule.Capacities(condition, outage), outage)
            .ConvertAll(cut => Bottlenecks.Describe(cut, schedule));
}
