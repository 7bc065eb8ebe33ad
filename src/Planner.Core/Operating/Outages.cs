using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Operating;

/// <summary>The single losses that a plan must survive.</summary>
internal static class Outages
{
    /// <summary>One loss for each different kind of circuit that a line has in a condition.</summary>
    public static IEnumerable<Outage> Distinct(Schedule schedule, Condition condition, int line) =>
        Circuits(schedule, condition, line)
            .DistinctBy(each => (each.Capacity, each.Reactance))
            .Select(each => each.Outage);

    /// <summary>
    /// The loss of a line's largest circuit, which under transport is its worst; null if it has none.
    /// </summary>
    public static Outage? Largest(Schedule schedule, Condition condition, int line) =>
        Circuits(schedule, condition, line).DefaultIfEmpty().MaxBy(each => each.Capacity).Outage;

    /// <summary>The loss of each circuit, today's first.</summary>
    public static IEnumerable<(Outage Outage, double Capacity, double Reactance)> Circuits(
        Schedule schedule,
        Condition condition,
        int line
    )
    {
        var (row, period, isUprated) = (condition.LineAt(line), condition.Period, false);
        for (var circuit = schedule.IsReplaced(line, period) ? 0 : row.Circuits; circuit > 0; circuit--)
        {
            // Where an uprating adds to them, today's circuits are a kind of their own.
            yield return (new(line), schedule.Grid.HasUpratings ? -1 : row.Capacity, row.Reactance ?? 0);
        }

        foreach (var stairs in schedule.Grid.StairsOf[line])
        {
            for (var level = 1; level <= schedule[stairs, period]; level++)
            {
                var step = stairs.Source.Steps[level - 1];
                isUprated |= !step.IsCircuit && !stairs.HasRetired(level, period);
                if (step.IsCircuit && !stairs.HasRetired(level, period))
                {
                    yield return (new(line, stairs, level), step.Capacity, step.Reactance ?? 0);
                }
            }
        }

        if (isUprated && row.Circuits == 0)
        {
            yield return (new(line), -1, row.Reactance ?? 0);
        }
    }
}
