using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Operating;

/// <summary>What a plan must withstand. Its properties never choose a search; moves say which they support.</summary>
internal sealed class Problem
{
    private readonly Lazy<DcNetwork> network;
    private readonly Lazy<Problem?> relaxation;

    public Problem(
        Grid grid,
        Physics physics,
        bool nMinusOne,
        Security security = Security.None,
        bool skipRadial = false
    )
    {
        (Grid, Physics, Security, Outages, SkipRadial) = (
            grid,
            physics,
            security,
            nMinusOne || security != Security.None,
            skipRadial
        );
        List = new(
            grid,
            isEmergency: security != Security.None && grid.EmergencyLines.Length > 0,
            skipRadial && Outages
        );
        IsCoupled = Array.Exists(grid.Conditions, Couples);
        HasPlainOutages = !Outages || (List.IsEveryCircuit && !IsCoupled);
        IsPlain = grid.IsPlain && HasPlainOutages && !(IsDC && grid.HasShifts);
        network = new(() => new(this));
        relaxation = new(() =>
            IsPlainTransport ? this
            : PlainRelaxation.Of(grid) is { } plain
                ? new(plain, Physics.Transport, Outages && List.IsEveryCircuit && !grid.HasUpratings)
            : null
        );
    }

    public Grid Grid { get; }

    public Physics Physics { get; }

    /// <summary>Whether outages are tested, under N-1 or a security rule.</summary>
    public bool Outages { get; }

    public Security Security { get; }

    public bool SkipRadial { get; }

    public OutageList List { get; }

    public DcNetwork Network => network.Value;

    public bool IsDC => Physics == Physics.DC;

    /// <summary>Whether outages bear on the dispatch of any intact condition.</summary>
    public bool IsCoupled { get; }

    /// <summary>
    /// Whether there are none, or just the loss of each circuit with the firm load served in any way.
    /// </summary>
    public bool HasPlainOutages { get; }

    /// <summary>Whether it is the paper's model, but for the voltage law and plain outages.</summary>
    public bool IsPlain { get; }

    public bool IsPlainTransport => IsPlain && !IsDC;

    /// <summary>Whether running it is a minimum-cost flow.</summary>
    public bool IsFlow => !IsDC && Grid.HasPlainOperation && HasPlainOutages;

    /// <summary>By staircase: whether it is just so many MW to a linear program, with no choice of 0 or 1.</summary>
    public bool[] AreContinuous => field ??= ContinuousStairs.Of(Grid, IsDC);

    /// <summary>The units in which its conditions are run together.</summary>
    public Units JointUnits => field ??= Units.Spanning(Grid, withSteps: false);

    /// <summary>A plain transport problem whose bounds and bottlenecks hold here; null if none is known.</summary>
    public Problem? Relaxation => relaxation.Value;

    /// <summary>A running cost below which none lies, once it has been settled.</summary>
    public double LeastRunningCost { get; private set; }

    public static Problem Of(Grid grid, SolveOptions options) =>
        new(grid, options.Physics, options.NMinusOne, options.Security, options.SkipRadial);

    public static Problem Of(Grid grid, Plan plan) =>
        new(grid, plan.Physics, plan.NMinusOne, plan.Security, plan.SkipRadial);

    /// <summary>
    /// The conditions that every trial is run in: all that have running costs, and each period's heaviest.
    /// </summary>
    public static Condition[] CoreConditions(Grid grid) =>
        [
            .. grid
                .Conditions.GroupBy(condition => condition.Period)
                .SelectMany(period =>
                    period
                        .Where(condition => condition.IsPriced)
                        .Append(period.MaxBy(condition => condition.FirmTotal)!)
                        .Distinct()
                ),
        ];

    /// <summary>
    /// No plan runs the grid for less than the relaxation does with everything built or, with no relaxation, than if
    /// every plant that is paid to run gave all it could.
    /// </summary>
    public double SettleLeastRunningCost(CancellationToken token)
    {
        double MostEarned(Condition condition, int plant)
        {
            var most = Watts.InMegawatts(
                condition.Installed(plant) + Grid.StairsOf[plant].Sum(stairs => stairs.Capacity[^1])
            );
            var (taken, given) = condition.Range(plant, most * condition.Share(plant), null);
            var (paid, charged) =
                Grid.IsChronological && Grid.IsStore(plant) && condition.Stores[plant - Grid.Generators] is { } row
                    ? (condition.Weight * row.MarginalCost, condition.Weight * row.ChargeCost)
                    : (condition.Cost(plant), -condition.Cost(plant));
            return (Math.Min(0, paid) * Math.Max(0, given)) + (Math.Min(0, charged) * Math.Max(0, -taken));
        }

        return LeastRunningCost = Relaxation is { } plain
            ? plain.LeastRunningCost = Dispatch.RunningCost(Schedule.Full(plain.Grid), token)
            : Grid.Conditions.Sum(condition =>
                Enumerable.Range(0, Grid.Plants).Sum(plant => MostEarned(condition, plant))
            );
    }

    /// <summary>The same rules on another grid.</summary>
    public Problem On(Grid grid) => new(grid, Physics, Outages, Security, SkipRadial);

    /// <summary>Whether a condition's outages depend on its intact dispatch, and so are part of running it.</summary>
    public bool Couples(Condition condition) =>
        Security == Security.Preventive || (Security == Security.Corrective && condition.FirmTotal < condition.Total);

    /// <summary>Whether its outages are tested one by one instead.</summary>
    public bool TestsApart(Condition condition) => Outages && condition.CanFail && !Couples(condition);

    public IOperator NewOperator() => IsFlow ? new TransportOperator(Grid) : new DcOperator(Network);

    /// <summary>
    /// The outages of one line that must be tried. In a plain flow the largest circuit's is the worst.
    /// </summary>
    public IEnumerable<Outage> OutagesOf(Schedule schedule, Condition condition, int line) =>
        Outages ? List.Of(schedule, condition, line, IsFlow) : [];

    public IEnumerable<Outage> OutagesOf(Schedule schedule, Condition condition) =>
        Outages ? List.All(schedule, condition, IsFlow) : [];
}

/// <summary>A state of the grid in which the load must be served: a condition, intact or after an outage.</summary>
internal sealed record Contingency(Condition Condition, Outage? Outage);
