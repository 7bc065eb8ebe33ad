using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Operating;

/// <summary>Tests and mends a schedule under the transport model, where building more never does harm.</summary>
internal static class Transport
{
    /// <summary>
    /// The cuts that a schedule fails in one condition: of the intact grid or, if that holds, of the outages.
    /// </summary>
    public static List<Cut> Violated(
        Schedule schedule,
        Condition condition,
        bool outages,
        CancellationToken token,
        bool bothSides = false
    )
    {
        token.ThrowIfCancellationRequested();
        var cuts = Cut.Violated(schedule.Grid, condition, schedule.Capacities(condition), null, bothSides);
        return outages && cuts.Count == 0
            ? [.. new ServedFlow(schedule, condition).FailingOutages(schedule, token)]
            : cuts;
    }

    /// <summary>
    /// Builds, across each cut that fails, what closes it at the least cost a watt, until none fails. The case must
    /// have a plan. Returns the cuts met on the way.
    /// </summary>
    public static List<Cut> Repair(Schedule schedule, bool outages, CancellationToken token)
    {
        List<Cut> met = [];
        foreach (var condition in schedule.Grid.Conditions)
        {
            while (Violated(schedule, condition, outages, token) is { Count: > 0 } cuts)
            {
                met.AddRange(cuts);
                cuts.ForEach(cut => Close(schedule, cut));
            }
        }

        return met;
    }

    private static void Close(Schedule schedule, Cut cut)
    {
        var (grid, condition) = (schedule.Grid, cut.Condition);
        while (cut.Shortfall(schedule) is > 0 and var shortfall)
        {
            (Stairs? Stairs, int Level, double Price) best = (null, 0, double.PositiveInfinity);
            foreach (var stairs in cut.Elements.SelectMany(element => grid.StairsOf[element]))
            {
                var now = schedule[stairs, condition.Period];
                var (gain, top) = (0L, stairs.TopAt(condition.Period));
                for (var level = now + 1; level <= top && gain < shortfall; level++)
                {
                    gain = condition.Added(stairs, level, cut.Outage) - condition.Added(stairs, now, cut.Outage);
                    var price = (stairs.Cost[level] - stairs.Cost[now]) / Math.Min(gain, shortfall);
                    best = gain > 0 && price < best.Price ? (stairs, level, price) : best;
                }
            }

            schedule.Raise(
                best.Stairs ?? throw new InvalidOperationException("A cut cannot be closed."),
                condition.Period,
                best.Level
            );
        }
    }
}
