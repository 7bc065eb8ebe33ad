namespace Planner.Engine.Network;

/// <summary>One period and snapshot: the plants and loads that the grid must work with.</summary>
internal sealed class Condition
{
    private readonly Grid grid;
    private readonly long[] plants;
    private readonly double[] shares;
    private readonly double[] marginalCosts;

    public Condition(Grid grid, int period, int snapshot)
    {
        var (when, how) = (grid.Case.Periods[period], grid.Case.Snapshots[snapshot]);
        (this.grid, Period, PeriodName, SnapshotName) = (grid, period, when.Name, how.Name);
        Index = (period * grid.Case.Snapshots.Count) + snapshot;
        Weight = how.Hours * when.Years * when.CostFactor;

        var generators = grid.Case.GeneratorsAt(when.Name, how.Name);
        plants = [.. generators.Select(row => Watts.Capacity(row.Capacity))];
        shares = [.. generators.Select(row => row.Availability)];
        marginalCosts = [.. generators.Select(row => row.MarginalCost)];

        var loads = grid.Case.LoadsAt(when.Name, how.Name);
        Demands = [.. loads.Select(row => Watts.Demand(row.Demand))];
        ShedCosts = [.. loads.Select(row => row.ShedCost ?? double.PositiveInfinity)];
        Total = Demands.Sum();
        FirmTotal = Enumerable.Range(0, Demands.Length).Sum(Firm);
        IsPriced =
            Weight > 0
            && (
                marginalCosts.Any(cost => cost != 0)
                || grid.Case.Lines.Any(line => line.FlowCost > 0)
                || loads.Any(row => row is { ShedCost: > 0, Demand: > 0 })
            );
    }

    public int Index { get; }

    public int Period { get; }

    public string PeriodName { get; }

    public string SnapshotName { get; }

    /// <summary>Hours × years × cost factor: turns a cost for one hour into its part of the plan's.</summary>
    public double Weight { get; }

    /// <summary>Whether running the grid can cost anything.</summary>
    public bool IsPriced { get; }

    public long[] Demands { get; }

    /// <summary>Infinite for a load that must be served.</summary>
    public double[] ShedCosts { get; }

    public long Total { get; }

    public long FirmTotal { get; }

    /// <summary>The largest size of any cost of one MW, weighted.</summary>
    public double DearestRunningCost => Weight * RunningCosts().DefaultIfEmpty().Max();

    /// <summary>The sizes of all costs of one MWh.</summary>
    public IEnumerable<double> RunningCosts() =>
        grid.Elements.Select((_, element) => Math.Abs(RunningCost(element))).Concat(ShedCosts.Where(double.IsFinite));

    public bool MayShed(int load) => double.IsFinite(ShedCosts[load]) && Demands[load] > 0;

    /// <summary>The demand that must be served.</summary>
    public long Firm(int load) => double.IsFinite(ShedCosts[load]) ? 0 : Demands[load];

    public long[] FirmByNode()
    {
        var demands = new long[grid.Graph.Nodes];
        for (var load = 0; load < Demands.Length; load++)
        {
            demands[grid.LoadBuses[load]] += Firm(load);
        }

        return demands;
    }

    /// <summary>The share of an element's capacity that can be used.</summary>
    public double Share(int element) => element < shares.Length ? shares[element] : 1;

    /// <summary>C(0), before availability.</summary>
    public long Installed(int element) => element < plants.Length ? plants[element] : grid.Standing[element];

    /// <summary>The usable part of C(0).</summary>
    public long Standing(int element, Outage? outage = null) =>
        outage is { Stairs: null } && outage.Line == element
            ? Watts.Times(Watts.Capacity(grid.LineAt(element).Capacity), grid.LineAt(element).Circuits - 1)
            : Watts.Share(Installed(element), Share(element));

    /// <summary>The usable watts that a level of a staircase adds.</summary>
    public long Added(Stairs stairs, int level, Outage? outage = null) =>
        Watts.Share(stairs.Capacity[level], Share(stairs.Element))
        - (outage?.Stairs == stairs && level >= outage.Level ? stairs.StepCapacity(outage.Level) : 0);

    /// <summary>The cost of one MWh through an element.</summary>
    public double RunningCost(int element) =>
        element < marginalCosts.Length ? marginalCosts[element]
        : grid.IsLine(element) ? grid.LineAt(element).FlowCost
        : 0;
}

/// <summary>
/// The loss of one circuit of a line: a standing one, or else the one that a level of a staircase adds.
/// </summary>
internal sealed record Outage(int Line, Stairs? Stairs = null, int Level = 0);
