using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner;

/// <summary>Eqs. 1–2 for one period, in its worst snapshot.</summary>
public sealed record PeriodAdequacy
{
    /// <summary>Beyond a plain operation, the shortage stands in for the maximum flow.</summary>
    internal PeriodAdequacy(Schedule standing, Condition condition, Shortage? shortage, Bottleneck? ofStore)
    {
        var (grid, capacities) = (standing.Grid, standing.Capacities(condition));
        Bottlenecks =
            (ofStore is null ? shortage?.Of(condition) : [ofStore])?.Freeze()
            ?? Cut.Violated(grid, condition, capacities)
                .OrderByDescending(cut => cut.Shortfall(capacities))
                .Take(Limits.Faults)
                .Select(cut => Engine.Operating.Bottlenecks.Describe(cut, standing))
                .Freeze();
        Shortfall = shortage is null
            ? condition.Total - grid.MaximumFlow(condition, capacities).Value
            : Watts.Capacity(Bottlenecks.Sum(each => each.Shortfall));
        (Period, Snapshot, Scenario) = (condition.PeriodName, condition.SnapshotName, condition.ScenarioName);
        Generation =
            (
                capacities
                    .Take(grid.Plants)
                    .Select((watts, plant) => grid.IsConverter(plant) ? 0 : watts * condition.MaximumShare(plant))
                    .Sum() - condition.Demands.Sum(watts => Math.Min(0, watts))
            ) / Watts.PerMegawatt;
        (Load, MaxFlow) = (
            Watts.InMegawatts(condition.Total),
            Watts.InMegawatts(Math.Max(0, condition.Total - Shortfall))
        );
    }

    /// <summary>The period.</summary>
    public string Period { get; }

    /// <summary>The snapshot that is shortest or, if none is short, has the most load.</summary>
    public string Snapshot { get; }

    /// <summary>Its scenario; null if the case has none.</summary>
    public string? Scenario { get; }

    /// <summary>G of Eq. 1: the MW that the plants can give, with any fixed injections.</summary>
    public double Generation { get; }

    /// <summary>L of Eq. 1: the MW of all load, priced or not.</summary>
    public double Load { get; }

    /// <summary>The most MW that can reach the loads.</summary>
    public double MaxFlow { get; }

    /// <summary>Eq. 2: whether the maximum flow equals the load.</summary>
    public bool IsAdequate => Shortfall == 0;

    /// <summary>The parts of the grid that are short, the worst first, up to fifty.</summary>
    public IReadOnlyList<Bottleneck> Bottlenecks { get; }

    internal long Shortfall { get; }
}

/// <summary>Whether a system meets its load as it stands, with nothing built (Eqs. 1–2).</summary>
public sealed record Adequacy
{
    private Adequacy(IEnumerable<PeriodAdequacy> periods) => Periods = periods.Freeze();

    /// <summary>The test for each period.</summary>
    public IReadOnlyList<PeriodAdequacy> Periods { get; }

    /// <summary>Whether every period is adequate.</summary>
    public bool IsAdequate => Periods.All(period => period.IsAdequate);

    /// <summary>Tests a system by maximum flow, counting all load, priced or not.</summary>
    /// <param name="system">The case.</param>
    public static Adequacy Of(Case system)
    {
        var firm = system.WithAllLoadFirm();
        var standing = new Schedule(new Grid(firm.Storage.Count > 0 ? firm.WithLimits([]) : firm));
        var ofStores = (
            standing.Grid.IsChronological
                ? new JointDispatch(
                    new(standing.Grid, Physics.Transport, false),
                    standing,
                    false,
                    1,
                    default
                ).Bottlenecks()
                : []
        ).ToLookup(each => (each.Period, each.Snapshot, each.Scenario));
        var shortage = standing.Grid.HasPlainOperation
            ? null
            : new Shortage(new(standing.Grid, Physics.Transport, false), standing, default);
        return new(
            standing
                .Grid.Conditions.GroupBy(
                    condition => condition.Period,
                    condition => new PeriodAdequacy(
                        standing,
                        condition,
                        shortage,
                        ofStores[(condition.PeriodName, condition.SnapshotName, condition.ScenarioName)]
                            .FirstOrDefault()
                    )
                )
                .Select(snapshots => snapshots.MaxBy(each => (each.Shortfall, each.Load))!)
        );
    }

    /// <summary>The verdict, with the first bottleneck.</summary>
    public override string ToString() =>
        IsAdequate ? "Adequate." : $"Not adequate. {Periods.First(period => !period.IsAdequate).Bottlenecks[0]}";
}
