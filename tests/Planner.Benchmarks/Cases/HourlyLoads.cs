namespace Planner.Benchmarks;

/// <summary>Gives a case a snapshot for each hour, with each load at a random 60% to 100% of its demand.</summary>
internal static class HourlyLoads
{
    public static Case Of(Case grid, int hours, int seed)
    {
        var random = new Random(seed);
        Snapshot[] snapshots = [.. Enumerable.Range(1, hours).Select(hour => new Snapshot($"h{hour}"))];
        var loads = snapshots.SelectMany(
            _ => grid.Loads,
            (hour, load) =>
                load with
                {
                    Snapshot = hour.Name,
                    Demand = Math.Round(load.Demand * (0.6 + (0.4 * random.NextDouble())), 2),
                }
        );
        return new(grid.Generators, loads, grid.Lines, grid.Steps, grid.Buses, grid.Periods, snapshots);
    }
}
