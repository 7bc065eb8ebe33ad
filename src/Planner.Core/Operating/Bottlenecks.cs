using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Operating;

/// <summary>Puts a cut that fails into the user's terms.</summary>
internal static class Bottlenecks
{
    /// <summary>
    /// What still fails with everything built, in the first period where anything does: a proof of no plan.
    /// </summary>
    public static IReadOnlyList<Bottleneck> Unavoidable(Grid grid, bool outages, CancellationToken token)
    {
        var full = Schedule.Full(grid);
        foreach (var period in grid.Conditions.GroupBy(condition => condition.Period))
        {
            var cuts = period.SelectMany(condition => Transport.Violated(full, condition, outages, token)).ToList();
            if (cuts.Count > 0)
            {
                return cuts.OrderByDescending(cut => cut.Shortfall(full))
                    .Take(Limits.Faults)
                    .Select(cut => Describe(cut, full, everythingBuilt: true))
                    .Freeze();
            }
        }

        return ValueList<Bottleneck>.Empty;
    }

    public static void RequirePlan(Grid grid, CancellationToken token)
    {
        if (Unavoidable(grid, false, token) is { Count: > 0 } bottlenecks)
        {
            throw new NoPlanException(bottlenecks);
        }
    }

    /// <summary>
    /// "In period 2030, snapshot peak, with a circuit of line T4 out", as far as the case needs it said.
    /// </summary>
    public static string When(Grid grid, Condition condition, Outage? outage)
    {
        string?[] parts =
        [
            grid.Periods > 1 ? $"in period {condition.PeriodName}" : null,
            grid.Case.Scenarios.Count > 1 ? $"in scenario {condition.ScenarioName}" : null,
            grid.Case.Snapshots.Count > 1 ? $"in snapshot {condition.SnapshotName}" : null,
            outage is null ? null
            : outage.Name is { } name ? $"after the outage {name}"
            : $"with a circuit of {grid.Elements[outage.Line]} out",
        ];
        return string.Concat(parts.OfType<string>().Select(part => part + ", "));
    }

    public static string Sentence(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    public static string Places(IReadOnlyList<string> buses) =>
        $"{(buses.Count == 1 ? "bus" : "buses")} {Words.List(buses)}";

    public static Bottleneck Describe(Cut cut, Schedule schedule, bool everythingBuilt = false)
    {
        var (grid, condition) = (schedule.Grid, cut.Condition);
        var shortfall = cut.Shortfall(schedule);
        var buses = cut.Nodes.Where(node => node < grid.Case.Buses.Count).Order().Select(grid.NodeName).ToList();
        var late = everythingBuilt ? cut.Elements.Where(element => Late(grid, condition, element) > 0).ToList() : [];

        // A corridor with nothing in it is not full; it is listed only if it could have helped later.
        var full = cut
            .Elements.Where(element => schedule.Capacity(condition, element) > 0)
            .Union(late)
            .Order()
            .ToList();
        var generation = Enumerable
            .Range(0, grid.Plants)
            .Aggregate(0L, (sum, plant) => Watts.Add(sum, schedule.Capacity(condition, plant)));
        var plantsAlone = full.All(element => element < grid.Plants);
        var cause =
            late.Aggregate(0L, (sum, element) => Watts.Add(sum, Late(grid, condition, element))) >= shortfall
                ? BottleneckCause.LeadTime
            : cut.Outage is not null ? BottleneckCause.Outage
            : full.Count == 0 && generation > 0 ? BottleneckCause.IslandedLoad
            : generation < condition.FirmTotal && (plantsAlone || condition.FirmTotal - generation >= shortfall)
                ? BottleneckCause.TooLittleGeneration
            : plantsAlone ? BottleneckCause.IslandedLoad
            : BottleneckCause.Congestion;

        var elements = full.ConvertAll(element => grid.Elements[element]);
        var why = cause switch
        {
            BottleneckCause.LeadTime =>
                $"The lead time is the cause: steps of {Words.List(late.ConvertAll(element => grid.Elements[element]))} cannot stand so early.",
            BottleneckCause.TooLittleGeneration =>
                $"There is too little generation: {Megawatts(generation)} for a load of {Megawatts(condition.FirmTotal)}.",
            BottleneckCause.IslandedLoad when elements.Count == 0 =>
                "The load is islanded: no line or plant reaches it.",
            BottleneckCause.IslandedLoad =>
                $"The load is islanded: no line reaches it, and its own plants are full: {Words.List(elements)}.",
            _ => $"{(everythingBuilt ? "Full, with everything built" : "Full")}: {Words.List(elements)}.",
        };
        return new()
        {
            Period = condition.PeriodName,
            Snapshot = condition.SnapshotName,
            Scenario = condition.ScenarioName,
            Outage = cut.Outage is null ? null : grid.Elements[cut.Outage.Line].Name,
            Cause = cause,
            Shortfall = Watts.InMegawatts(shortfall),
            Buses = buses,
            Elements = elements,
            Message = Sentence(
                $"{When(grid, condition, cut.Outage)}{Places(buses)} {(buses.Count == 1 ? "is" : "are")} {Megawatts(shortfall)} short. {why}"
            ),
        };
    }

    private static string Megawatts(long watts) => $"{Words.Number(Watts.InMegawatts(watts))} MW";

    /// <summary>The watts that only a lead time keeps from standing.</summary>
    private static long Late(Grid grid, Condition condition, int element) =>
        grid.StairsOf[element]
            .Where(stairs => stairs.First[0] <= condition.Period)
            .Sum(stairs =>
                condition.Added(stairs, stairs.Capacity.Length - 1)
                - condition.Added(stairs, stairs.TopAt(condition.Period))
            );
}
