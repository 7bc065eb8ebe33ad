using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// The cheapest way to run a schedule's grid where stores link its conditions. It comes with prices on the stores and
/// the limits at which each condition, run by itself, costs the same: so each can be appraised and proved as usual.
/// </summary>
internal sealed class JointDispatch
{
    private readonly Grid grid;

    /// <summary>
    /// If it is to be reported it keeps each dispatch, tidies it, and breaks limits that cannot be kept as little as it
    /// must, so that a verification can say by how much.
    /// </summary>
    public JointDispatch(Problem problem, Schedule schedule, bool isReported, int threads, CancellationToken token)
    {
        grid = problem.Grid;
        (Charged, Points) = ([.. grid.Conditions], new OperatingPoint?[grid.Conditions.Length]);
        var (carriesOver, hasLimits) = (grid.Case.Storage.Any(row => row.CarriesOver), grid.OperatingLimits.Length > 0);
        var isWhole = carriesOver || Array.Exists(grid.OperatingLimits, limit => limit.Period is null);
        Condition[][] parts =
        [
            .. grid.Conditions.GroupBy(
                each =>
                    (
                        each.When.Scenario,
                        isWhole ? 0 : each.Period,
                        isWhole || hasLimits ? null : each.Snapshot.Sequence
                    ),
                (_, linked) => linked.ToArray()
            ),
        ];
        var hasFailed = false;
        Results = InParallel.Map(
            parts,
            threads,
            conditions =>
            {
                using var program = new JointProgram(problem, schedule, conditions, isReported, token);
                var result = hasFailed && threads == 1 && !isReported ? new() : program.Solve(Charged, Points);
                hasFailed |= result.Failed is not null;
                return result;
            }
        );
    }

    /// <summary>By index, each condition at its prices.</summary>
    public Condition[] Charged { get; }

    /// <summary>By index, the dispatches that are to be reported.</summary>
    public OperatingPoint?[] Points { get; }

    /// <summary>The first condition that cannot be served whatever its stores hold.</summary>
    public Condition? Failed => Results.Select(each => each.Failed).FirstOrDefault(each => each is not null);

    /// <summary>The sum of what stores and limits lack; the prices of those parts are then on that.</summary>
    public double Shortfall => Results.Sum(each => each.Shortfall);

    /// <summary>The running cost; infinite if it fails.</summary>
    public double Cost =>
        Failed is not null || Shortfall > 0 ? double.PositiveInfinity : Results.Sum(each => each.Cost);

    public Dictionary<SystemLimit, double> LimitPrices => Results.SelectMany(each => each.LimitPrices).ToDictionary();

    public long Work => Results.Sum(each => each.Work);

    private JointResult[] Results { get; }

    /// <summary>The conditions whose prices say what would help: all, or those of the parts that fall short.</summary>
    public IEnumerable<Condition> Telling() =>
        Results.Where(each => Shortfall == 0 || each.Shortfall > 0).SelectMany(each => each.Conditions);

    /// <summary>What one more MW of a store would save in a period, or take off the shortfall.</summary>
    public double Rent(int store, int period) =>
        Results
            .Where(each => Shortfall == 0 || each.Shortfall > 0)
            .Sum(each => each.Rents.GetValueOrDefault((store, period)));

    /// <summary>The stores that cannot be taken through a sequence.</summary>
    public List<Bottleneck> Bottlenecks() =>
        [
            .. Results
                .SelectMany(each => each.Lacking)
                .OrderByDescending(each => Math.Abs(each.Energy))
                .Take(Limits.Faults)
                .Select(each => Describe(each.Condition, grid.Generators + each.Store, each.Energy)),
        ];

    private Bottleneck Describe(Condition condition, int element, double energy) =>
        new()
        {
            Period = condition.PeriodName,
            Snapshot = condition.SnapshotName,
            Scenario = condition.ScenarioName,
            Cause = BottleneckCause.Storage,
            Shortfall = Math.Round(Math.Abs(energy) / Math.Max(condition.Snapshot.Duration, 1e-3), 6),
            Buses = [grid.NodeName(grid.Graph.Head(element))],
            Elements = [grid.Elements[element]],
            Message = Operating.Bottlenecks.Sentence(
                $"{Operating.Bottlenecks.When(grid, condition, null)}{grid.Elements[element]} "
                    + (energy > 0 ? "runs empty: it lacks " : "runs full: it has no room for ")
                    + $"{Words.Number(Math.Round(Math.Abs(energy), 5))} MWh over its sequence."
            ),
        };
}

/// <summary>What comes of the conditions that are linked to each other.</summary>
internal sealed class JointResult
{
    public Condition[] Conditions { get; init; } = [];

    public Condition? Failed { get; set; }

    public double Shortfall { get; set; }

    public double Cost { get; set; }

    public long Work { get; set; }

    public Dictionary<SystemLimit, double> LimitPrices { get; } = [];

    public Dictionary<(int Store, int Period), double> Rents { get; } = [];

    /// <summary>The MWh that a store lacks or, if below 0, has too much of, and where that tells most.</summary>
    public List<(Condition Condition, int Store, double Energy)> Lacking { get; } = [];
}
