namespace Planner.Engine.Network;

/// <summary>One period and snapshot: the plants and loads that the grid must work with.</summary>
internal sealed class Condition
{
    private readonly Grid grid;
    private readonly long[] plants;
    private readonly double[] shares;
    private readonly double[] marginalCosts;
    private readonly double[]? minima;
    private readonly double[]? emissions;
    private readonly IReadOnlyList<Line> lines;
    private readonly (double Hours, double Years) time;
    private double costShare = 1;
    private double[]? charges;

    public Condition(Grid grid, int period, int snapshot)
    {
        var (when, how) = (grid.Case.Periods[period], grid.Case.Snapshots[snapshot]);
        (this.grid, Period, PeriodName, SnapshotName) = (grid, period, when.Name, how.Name);
        Index = (period * grid.Case.Snapshots.Count) + snapshot;
        Weight = how.Hours * grid.Case.Times[period].Weight;
        (time, lines) = ((how.Hours, grid.Case.Times[period].Years), grid.Case.LinesAt(when.Name, how.Name));

        var generators = grid.Case.GeneratorsAt(when.Name, how.Name);
        plants = [.. generators.Select(row => Watts.Capacity(row.Capacity))];
        shares = [.. generators.Select(row => row.Availability)];
        marginalCosts = [.. generators.Select(row => row.MarginalCost)];
        minima = generators.Any(row => row.Minimum > 0)
            ? [.. generators.Select(row => row.Minimum < row.Availability ? row.Minimum / row.Availability : 1)]
            : null;
        emissions = grid.OperatingLimits.Length > 0 ? [.. generators.Select(row => row.Emissions)] : null;

        var loads = grid.Case.LoadsAt(when.Name, how.Name);
        Demands = [.. loads.Select(row => Watts.Demand(row.Demand))];
        ShedCosts = [.. loads.Select(row => row.ShedCost ?? double.PositiveInfinity)];
        Total = Demands.Sum(watts => Math.Max(0, watts));
        FirmTotal = Enumerable.Range(0, Demands.Length).Sum(load => Math.Max(0, Firm(load)));
        CanFail = FirmTotal > 0 || minima is not null || grid.HasShifts || Array.Exists(Demands, watts => watts < 0);
        IsPriced =
            Weight > 0
            && (
                marginalCosts.Any(cost => cost != 0)
                || lines.Any(line => line.FlowCost > 0)
                || loads.Any(row => row is { ShedCost: > 0, Demand: > 0 })
            );
        IsPriced |= Array.Exists(grid.OperatingLimits, limit => HoursIn(limit) > 0);
    }

    public Grid Grid => grid;

    public int Index { get; }

    public int Period { get; }

    public string PeriodName { get; }

    public string SnapshotName { get; }

    /// <summary>Hours × the period's weight: turns a cost for one hour into its part of the plan's.</summary>
    public double Weight { get; }

    /// <summary>Whether running the grid can cost anything, or counts towards a limit.</summary>
    public bool IsPriced { get; private set; }

    /// <summary>Whether any power must flow, so that a grid can fail to carry it.</summary>
    public bool CanFail { get; }

    /// <summary>Below 0 for a fixed injection.</summary>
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

    private bool IsShortage { get; set; }

    public bool MayShed(int load) => (IsShortage || double.IsFinite(ShedCosts[load])) && Demands[load] > 0;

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
    public long Installed(int element) =>
        element < plants.Length ? plants[element]
        : grid.Varying.Length > 0 && grid.IsLine(element)
            ? Watts.Times(Watts.Capacity(LineAt(element).Capacity), LineAt(element).Circuits)
        : grid.Standing[element];

    /// <summary>The share of a plant's usable capacity that must run.</summary>
    public double MinimumShare(int plant) => minima?[plant] ?? 0;

    /// <summary>The row of a line that applies.</summary>
    public Line LineAt(int element) => lines[element - plants.Length];

    /// <summary>The factor on a line's ratings after an outage.</summary>
    public double Rerating(int element, Outage? outage) =>
        outage is { IsEmergency: true }
        && grid.IsLine(element)
        && LineAt(element) is { EmergencyCapacity: { } emergency } row
        && emergency > row.Capacity
            ? emergency / row.Capacity
            : 1;

    /// <summary>A line's phase shifts as angles, in MW × reactance.</summary>
    public (double Least, double Most) Shifts(int element)
    {
        var ((least, most), scale) = (LineAt(element).ShiftRange, grid.Case.Settings.BaseMva * Math.PI / 180);
        return (least * scale, most * scale);
    }

    /// <summary>What one MW of a plant adds to a limit on emissions or energy.</summary>
    public double Usage(SystemLimit limit, int plant) =>
        grid.IsCounted(limit, plant) ? HoursIn(limit) * (limit.Kind == LimitKind.Emissions ? emissions![plant] : 1) : 0;

    /// <summary>The same with its own costs scaled, and a weighted charge on each plant's MW.</summary>
    public Condition Charged(double share, double[] byPlant)
    {
        var copy = (Condition)MemberwiseClone();
        (copy.costShare, copy.charges) = (share, byPlant);
        return copy;
    }

    /// <summary>The same with no cost but 1 for each MW of firm load that goes unserved.</summary>
    public Condition WithFirmLoadPriced()
    {
        var copy = (Condition)MemberwiseClone();
        (copy.costShare, copy.charges, copy.IsShortage, copy.IsPriced) = (0, null, true, true);
        return copy;
    }

    /// <summary>The weighted cost of one MW through an element, with any charge.</summary>
    public double Cost(int element) =>
        (costShare * Weight * RunningCost(element)) + (element < charges?.Length ? charges[element] : 0);

    /// <summary>The weighted cost of one MW of a load that may be shed.</summary>
    public double ShedCost(int load) => double.IsFinite(ShedCosts[load]) ? costShare * Weight * ShedCosts[load] : 1;

    /// <summary>The usable part of C(0).</summary>
    public long Standing(int element, Outage? outage = null) =>
        outage is null ? Watts.Share(Installed(element), Share(element))
        : !grid.IsLine(element)
            ? outage.Count(element) > 0 ? 0
                : Standing(element)
        : Watts.Share(
            Watts.Times(Watts.Capacity(LineAt(element).Capacity), CircuitsLeft(element, outage)),
            Rerating(element, outage)
        );

    /// <summary>How many of today's circuits of a line an outage leaves.</summary>
    public int CircuitsLeft(int line, Outage? outage) =>
        Math.Max(0, LineAt(line).Circuits - (outage?.Count(line) ?? 0));

    /// <summary>The usable watts that a level of a staircase adds.</summary>
    public long Added(Stairs stairs, int level, Outage? outage = null) =>
        grid.HasPlainOperation && outage is null or { Name: null, IsEmergency: false }
            ? Watts.Share(stairs.Capacity[level], Share(stairs.Element))
                - (outage?.Stairs == stairs && level >= outage.Level ? stairs.StepCapacity(outage.Level) : 0)
            : AddedStepByStep(stairs, level, outage);

    /// <summary>
    /// The share of a step's capacity that can be used. What divisible steps add to a line is spread over today's
    /// circuits, and goes with them; with none, it is one circuit.
    /// </summary>
    public double Usable(Stairs stairs, int level, Outage? outage)
    {
        var element = stairs.Element;
        var left =
            outage is null ? 1
            : !grid.IsLine(element) ? 1 - Math.Sign(outage.Count(element))
            : !stairs.IsDivisible(level) ? 1 - outage.Count(element, stairs, level)
            : Math.Max(0, 1 - (outage.Count(element) / Math.Max(1.0, LineAt(element).Circuits)));
        return stairs.HasRetired(level, Period) ? 0 : left * Share(element) * Rerating(element, outage);
    }

    /// <summary>The cost of one MWh through an element.</summary>
    public double RunningCost(int element) =>
        element < marginalCosts.Length ? marginalCosts[element]
        : grid.IsLine(element) ? LineAt(element).FlowCost
        : 0;

    private long AddedStepByStep(Stairs stairs, int level, Outage? outage)
    {
        var watts = 0L;
        for (var each = 1; each <= level; each++)
        {
            watts += Watts.Share(stairs.StepCapacity(each), Usable(stairs, each, outage));
        }

        return watts;
    }

    private double HoursIn(SystemLimit limit) =>
        limit.Period is null ? time.Hours * time.Years
        : limit.Period == PeriodName ? time.Hours
        : 0;
}
