namespace Planner.Engine.Network;

/// <summary>One period, scenario and snapshot: the plants and loads that the grid must work with.</summary>
internal sealed class Condition
{
    private readonly Grid grid;
    private readonly long[] plants;
    private readonly double[] shares;
    private readonly double[] marginalCosts;
    private readonly double[]? minima;
    private readonly double[]? maxima;
    private readonly double[]? ratings;
    private readonly double[]? emissions;
    private readonly IReadOnlyList<Line> lines;
    private readonly (double Hours, double Years) time;
    private double costShare = 1;
    private double[]? charges;
    private (double Least, double Most)[]? storeRanges;

    /// <summary>What it has in common with the one before it is shared, since a year has many.</summary>
    public Condition(Grid grid, Moment when, Condition? previous)
    {
        static T[] Shared<T>(T[] own, T[]? other) =>
            other is not null && own.AsSpan().SequenceEqual(other) ? other : own;

        var (source, generators) = (grid.Case, grid.Case.GeneratorsAt(when));
        (this.grid, When, Index, Snapshot) = (grid, when, source.IndexOf(when), source.Snapshots[when.Snapshot]);
        Weight = source.ExpectedHours(when) * source.Times[Period].Weight;
        (time, lines) = ((Snapshot.Hours, source.Times[Period].Years), source.StandingLines(when));
        lines = previous?.lines.Equals(lines) == true ? previous.lines : lines;
        ratings =
            source.LinesVary && lines.Any(row => row.Profile is not null)
                ? [.. lines.Select(row => source.Factor(row, when))]
                : null;
        Stores = Shared(source.StoresAt(when), previous?.Stores);
        Efficiencies = Shared(source.EfficienciesAt(when), previous?.Efficiencies);
        TermFactors = Shared(source.FactorsAt(when), previous?.TermFactors);

        (plants, shares, marginalCosts) = (new long[grid.Plants], new double[grid.Plants], new double[grid.Plants]);
        var (least, most) = (new double[grid.Plants], new double[grid.Plants]);
        for (var plant = 0; plant < grid.Plants; plant++)
        {
            var (capacity, low, high, cost) =
                plant < generators.Length ? Of(generators[plant]) : OfStore(plant - generators.Length);
            var share = grid.IsStore(plant) && grid.IsChronological ? 1 : Math.Max(high, -low);
            (plants[plant], shares[plant], marginalCosts[plant]) = (Watts.Capacity(capacity), share, cost);
            (least[plant], most[plant]) = share > 0 ? (low / share, high / share) : (0, 1);
        }

        (plants, shares) = (Shared(plants, previous?.plants), Shared(shares, previous?.shares));
        marginalCosts = Shared(marginalCosts, previous?.marginalCosts);
        minima = least.AsSpan().ContainsAnyExcept(0) ? Shared(least, previous?.minima) : null;
        maxima = most.AsSpan().ContainsAnyExcept(1) ? Shared(most, previous?.maxima) : null;
        emissions =
            grid.OperatingLimits.Length > 0
                ? Shared(Array.ConvertAll(generators, row => row.Emissions), previous?.emissions)
                : null;

        var loads = source.LoadsAt(when);
        Demands = Shared(Array.ConvertAll(loads, row => Watts.Demand(row.Demand)), previous?.Demands);
        ShedCosts = Shared(
            Array.ConvertAll(loads, row => row.ShedCost ?? double.PositiveInfinity),
            previous?.ShedCosts
        );
        for (var load = 0; load < Demands.Length; load++)
        {
            (Total, FirmTotal) = (Total + Math.Max(0, Demands[load]), FirmTotal + Math.Max(0, Firm(load)));
        }

        CanFail = FirmTotal > 0 || minima is not null || grid.HasShifts || Array.Exists(Demands, watts => watts < 0);
        IsPriced =
            Weight > 0
            && (
                Array.Exists(marginalCosts, cost => cost != 0)
                || lines.Any(line => line.FlowCost > 0)
                || Array.Exists(loads, row => row is { ShedCost: > 0, Demand: > 0 })
            );
        IsPriced |= grid.IsChronological || Array.Exists(grid.OperatingLimits, limit => HoursIn(limit) > 0);
    }

    public Grid Grid => grid;

    public int Index { get; }

    public Moment When { get; }

    public int Period => When.Period;

    public Snapshot Snapshot { get; }

    public string PeriodName => grid.Case.Periods[Period].Name;

    public string SnapshotName => Snapshot.Name;

    public string? ScenarioName => grid.Case.ScenarioName(When);

    /// <summary>The row of each store; null if it is not there.</summary>
    public Store?[] Stores { get; }

    /// <summary>Of each conversion.</summary>
    public double[] Efficiencies { get; }

    /// <summary>Of each of the limits' terms.</summary>
    public double[] TermFactors { get; }

    /// <summary>
    /// Hours × probability × the period's weight: turns a cost for one hour into its part of the plan's.
    /// </summary>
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
        grid
            .Elements.Select((_, element) => Math.Abs(RunningCost(element)))
            .Concat(ShedCosts.Where(double.IsFinite))
            .Concat(
                Stores.OfType<Store>().SelectMany(row => new[] { Math.Abs(row.MarginalCost), Math.Abs(row.ChargeCost) })
            );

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
    public double Share(int element) =>
        element < shares.Length ? shares[element]
        : ratings is not null && grid.IsLine(element) ? ratings[element - shares.Length]
        : 1;

    /// <summary>C(0), before availability.</summary>
    public long Installed(int element) =>
        element < plants.Length ? plants[element]
        : grid.Varying.Length > 0 && grid.IsLine(element)
            ? Watts.Times(Watts.Capacity(LineAt(element).Capacity), LineAt(element).Circuits)
        : grid.Standing[element];

    /// <summary>The share of a plant's usable capacity that must run; below 0 if it may take power in.</summary>
    public double MinimumShare(int plant) => minima?[plant] ?? 0;

    /// <summary>The share of an element's usable capacity that it can give.</summary>
    public double MaximumShare(int element) => element < maxima?.Length ? maxima[element] : 1;

    /// <summary>The least and the most output of a plant or a store with so many usable MW.</summary>
    public (double Least, double Most) Range(int plant, double megawatts, Outage? outage)
    {
        var (least, most) = (MinimumShare(plant) * megawatts, MaximumShare(plant) * megawatts);
        if (
            !grid.IsStore(plant)
            || !grid.IsChronological
            || outage?.Count(plant) > 0
            || Stores[plant - grid.Generators] is not { } row
        )
        {
            return (least, most);
        }

        var (taken, given) = row.PowerLimits(Snapshot.Duration);
        (least, most) = (least - taken.More, most + given.More);
        return outage is null && storeRanges?[plant - grid.Generators] is var (low, high)
            ? (Math.Clamp(low, least, most), Math.Clamp(high, least, most))
            : (least, most);
    }

    /// <summary>The row of a line that applies, before its profile, which is its share.</summary>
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
        grid.IsStore(plant)
            ? 0
            : grid.Factor(limit, plant, TermFactors)
                * HoursIn(limit)
                * (limit.Kind == LimitKind.Emissions && !grid.HasTerms(limit) ? emissions![plant] : 1);

    /// <summary>What each MWh by which a store's content falls adds to it.</summary>
    public double Depletion(SystemLimit limit, int store) =>
        grid.Factor(limit, grid.Generators + store, TermFactors) * YearsIn(limit);

    /// <summary>The same with the output of each store narrowed, while the grid is intact.</summary>
    public Condition Narrowed((double Least, double Most)[]? byStore)
    {
        var copy = (Condition)MemberwiseClone();
        copy.storeRanges = byStore;
        return copy;
    }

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
            Share(element) * Rerating(element, outage)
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
    /// The share of a step's capacity that can be used. What upratings add to a line is spread over today's
    /// circuits, and goes with them; with none, it is one circuit.
    /// </summary>
    public double Usable(Stairs stairs, int level, Outage? outage)
    {
        var element = stairs.Element;
        var left =
            outage is null ? 1
            : !grid.IsLine(element) ? 1 - Math.Sign(outage.Count(element))
            : !stairs.Uprates(level) ? 1 - outage.Count(element, stairs, level)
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

    private static (double Capacity, double Least, double Most, double Cost) Of(Generator row) =>
        (row.Capacity, Math.Min(row.Minimum, row.Availability), row.Availability, row.MarginalCost);

    /// <summary>Its costs belong to its sequence, unless its output is given.</summary>
    private (double Capacity, double Least, double Most, double Cost) OfStore(int store)
    {
        if (Stores[store] is not { } row)
        {
            return default;
        }

        var (taken, given) = row.PowerLimits(Snapshot.Duration);
        return grid.StoreShares?[Index][store] is { } share
            ? (row.Capacity, share, share, share > 0 ? row.MarginalCost : -row.ChargeCost)
            : (row.Capacity, -taken.Share, given.Share, 0);
    }

    private double HoursIn(SystemLimit limit) => time.Hours * YearsIn(limit);

    private double YearsIn(SystemLimit limit) =>
        limit.Scenario != ScenarioName ? 0
        : limit.Period is null ? time.Years
        : limit.Period == PeriodName ? 1
        : 0;
}
