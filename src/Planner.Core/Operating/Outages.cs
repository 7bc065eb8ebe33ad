using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Operating;

/// <summary>The single losses that a plan must survive.</summary>
internal static class Outages
{
    /// <summary>One loss for each different kind of circuit that a line has in a period.</summary>
    public static IEnumerable<Outage> Distinct(Schedule schedule, int period, int line) =>
        Circuits(schedule, period, line)
            .DistinctBy(each => (each.Capacity, each.Reactance))
            .Select(each => each.Outage);

    /// <summary>
    /// The loss of a line's largest circuit, which under transport is its worst; null if it has none.
    /// </summary>
    public static Outage? Largest(Schedule schedule, int period, int line) =>
        Circuits(schedule, period, line).DefaultIfEmpty().MaxBy(each => each.Capacity).Outage;

    private static IEnumerable<(Outage Outage, double Capacity, double? Reactance)> Circuits(
        Schedule schedule,
        int period,
        int line
    )
    {
        if (schedule.Grid.LineAt(line) is { Circuits: > 0 } standing)
        {
            yield return (new(line), standing.Capacity, standing.Reactance);
        }

        foreach (var stairs in schedule.Grid.StairsOf[line])
        {
            for (var level = 1; level <= schedule[stairs, period]; level++)
            {
                var step = stairs.Source.Steps[level - 1];
                yield return (new(line, stairs, level), step.Capacity, step.Reactance);
            }
        }
    }
}
