namespace Planner;

/// <summary>Runs a schedule's grid in one condition, intact and through each outage, and says what fails.</summary>
/// <param name="Dispatch">The cheapest way to run the intact grid; null if there is none.</param>
/// <param name="Failures">The intact grid's failures or, if it has none, the outages'.</param>
internal sealed record Inspection(Dispatch? Dispatch, List<Bottleneck> Failures)
{
    public static Inspection Of(
        Schedule schedule,
        Condition condition,
        Physics physics,
        bool outages,
        CancellationToken token
    )
    {
        if (physics == Physics.Transport)
        {
            var cuts = Transport.Violated(schedule, condition, outages, token);
            return new(
                Dispatch.Of(schedule, condition, token),
                cuts.ConvertAll(cut => Bottlenecks.Describe(cut, schedule))
            );
        }

        var grid = schedule.Grid;
        using var flow = new PowerFlow(grid, condition, Units.Of(grid));
        var dispatch = flow.Dispatch(schedule, token);
        IEnumerable<Outage?> states =
            dispatch is null ? Enumerable.Repeat<Outage?>(null, 1)
            : outages && condition.FirmTotal > 0
                ? grid.Lines.SelectMany<int, Outage?>(line => Outages.Distinct(schedule, condition.Period, line))
            : [];
        return new(dispatch, [.. states.SelectMany(outage => Diagnose(flow, schedule, condition, outage, token))]);
    }

    public static IEnumerable<Bottleneck> Diagnose(
        PowerFlow flow,
        Schedule schedule,
        Condition condition,
        Outage? outage,
        CancellationToken token
    )
    {
        var (grid, shortfall) = (schedule.Grid, flow.Shortfall(schedule, outage, token));
        if (shortfall == 0)
        {
            return [];
        }

        // Where the transport model is just as short, its cuts are the plainer explanation.
        var cuts = Cut.Violated(grid, condition, schedule.Capacities(condition, outage), outage)
            .ConvertAll(cut => Bottlenecks.Describe(cut, schedule));
        if (cuts.Sum(cut => cut.Shortfall) >= shortfall * (1 - 1e-6))
        {
            return cuts;
        }

        var elements = flow.AtFault()
            .Where(element => element >= grid.Plants)
            .Select(element => grid.Elements[element])
            .ToList();
        var buses = flow.ShortBuses().Select(grid.NodeName).ToList();
        var megawatts = Math.Round(shortfall, 6);
        return
        [
            new()
            {
                Period = condition.PeriodName,
                Snapshot = condition.SnapshotName,
                Outage = outage is null ? null : grid.Elements[outage.Line].Name,
                Cause = BottleneckCause.VoltageLaw,
                Shortfall = megawatts,
                Buses = buses,
                Elements = elements,
                Message =
                    Bottlenecks.Sentence(
                        $"{Bottlenecks.When(grid, condition, outage)}{Words.Number(megawatts)} MW cannot be served at "
                    )
                    + $"{Bottlenecks.Places(buses)}: DC power flow would overload {(elements.Count > 0 ? Words.List(elements) : "a one-way line against its direction")}.",
            },
        ];
    }
}
