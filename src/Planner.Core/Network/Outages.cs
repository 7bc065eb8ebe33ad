namespace Planner;

/// <summary>The single losses that a plan must survive.</summary>
internal static class Outages
{
    /// <summary>One loss for each different kind of circuit that a line has in a period.</summary>
    public static IEnumerable<Outage> Distinct(Schedule schedule, int period, int line) =>
        Circuits(schedule, period, line).DistinctBy(each => (each.Capacity, each.Reactance)).Select(each => each.Outage);

    /// <summary>The loss of a line's largest circuit, which under transport is its worst; null if it has none.</summary>
    public static Outage? Largest(Schedule schedule, int period, int line) =>
        Circuits(schedule, period, line).DefaultIfEmpty().MaxBy(each => each.Capacity).Outage;

    /// <summary>
    /// The losses that leave firm load unserved under transport, given a flow that serves the intact grid. Only a line
    /// that carries more than it would have left needs a look, and only that excess has to find another way.
    /// </summary>
    public static IEnumerable<Outage> Failing(Schedule schedule, Condition condition, CancellationToken token)
    {
        var (grid, capacities) = (schedule.Grid, schedule.Capacities(condition));
        var flow = grid.MaximumFlow(condition, capacities);
        var flows = grid.ArcElements.Select((_, arc) => flow.Flow(arc)).ToArray();
        Circulations.Remove(grid.Graph, flows);
        var room = new long[2 * grid.Graph.Arcs];
        for (var arc = 0; arc < flows.Length; arc++)
        {
            (room[2 * arc], room[(2 * arc) + 1]) = (capacities[grid.ArcElements[arc]] - flows[arc], flows[arc]);
        }

        var (rerouting, journal) = (new Rerouting(grid.Graph), new Journal());
        foreach (var line in grid.Lines)
        {
            token.ThrowIfCancellationRequested();
            var back = grid.BackArcs[line];
            var (arc, other) = back >= 0 && flows[back] > 0 ? (back, line) : (line, back);
            if (flows[arc] == 0 || Largest(schedule, condition.Period, line) is not { } outage)
            {
                continue;
            }

            var left = schedule.Capacity(condition, line, outage);
            if (flows[arc] > left)
            {
                journal.Add(room, 2 * arc, -room[2 * arc]);
                journal.Add(room, (2 * arc) + 1, left - flows[arc]);
                if (other >= 0)
                {
                    journal.Add(room, 2 * other, left - room[2 * other]);
                }

                var stranded = rerouting.Send(room, grid.Graph.Tail(arc), grid.Graph.Head(arc), flows[arc] - left, journal);
                journal.Undo();
                if (stranded > 0)
                {
                    yield return outage;
                }
            }
        }
    }

    private static IEnumerable<(Outage Outage, double Capacity, double? Reactance)> Circuits(Schedule schedule, int period, int line)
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
