using Planner.Engine.Investment;
using Planner.Engine.Iteration;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner;

/// <summary>
/// One pass of the paper's method: a linear problem solved, its flows rounded up to whole steps, and the unit costs for
/// the next pass. It is an immutable value, so <see cref="Next"/> gives the same answer however often it is called.
/// </summary>
public sealed class Iterate
{
    // Far beyond any cost that can matter, and far enough from overflow to be multiplied once more.
    private const double DearestUnitCost = 1e200;

    private readonly int threads;
    private readonly double[][] costsSoFar;
    private readonly double[] nextCosts;
    private readonly Rounding[] roundings;
    private readonly Lazy<Dispatch[]> dispatches;
    private readonly Lazy<IReadOnlyList<StaircaseUse>> elements;
    private readonly Lazy<IReadOnlyList<Operation>> operations;

    private Iterate(
        Grid grid,
        IterationOptions options,
        int threads,
        double[][] costsSoFar,
        Approximation? last,
        Action<DecompositionRound>? report,
        CancellationToken token
    )
    {
        (Options, this.threads, this.costsSoFar) = (options, threads, costsSoFar);
        Approximation = Approximation.Solve(grid, costsSoFar[^1], last, threads, report, token);
        (Schedule, roundings) = Rounding.Of(grid, Approximation.Needed);

        // Rounding up cannot leave load unserved, but a master that erred by a watt could.
        Transport.Repair(Schedule, outages: false, token);
        Builds = Schedule.Builds();
        Cost = Words.Tidy(Dispatch.TotalCost(Schedule, token));

        var scaled = options.Scaling == Scaling.Cumulative ? costsSoFar[^1] : costsSoFar[0];
        nextCosts =
        [
            .. roundings.Select(
                (rounding, index) =>
                    rounding.IsPenalised(options.Beta)
                        ? Math.Min(scaled[index] * rounding.Factor, DearestUnitCost)
                        : costsSoFar[^1][index]
            ),
        ];
        Stop =
            nextCosts.SequenceEqual(costsSoFar[^1]) ? StopReason.NoCostChanged
            : costsSoFar.Any(earlier => nextCosts.SequenceEqual(earlier)) ? StopReason.CostsRepeat
            : Number >= options.Limit ? StopReason.Limit
            : null;

        dispatches = new(() =>
            Approximation.Dispatch is { } only
                ? [only]
                : Array.ConvertAll(grid.Conditions, each => Dispatch.Of(Schedule, each, default)!)
        );
        elements = new(() => grid.Stairs.Select(Describe).Freeze());
        operations = new(() => dispatches.Value.Select(dispatch => dispatch.Describe()).Freeze());
    }

    /// <summary>The case.</summary>
    public Case Case => Schedule.Grid.Case;

    /// <summary>The settings.</summary>
    public IterationOptions Options { get; }

    /// <summary>The iteration, from 1 for the first approximation.</summary>
    public int Number => costsSoFar.Length;

    /// <summary>The true cost of the rounded plan: its steps, and running its grid in the cheapest way.</summary>
    public double Cost { get; }

    /// <summary>What the rounded plan builds.</summary>
    public IReadOnlyList<Build> Builds { get; }

    /// <summary>Why the method would stop here; null if it would go on.</summary>
    public StopReason? Stop { get; }

    /// <summary>Eqs. 5–9 for each staircase, in the order of <see cref="Case.Staircases"/>.</summary>
    public IReadOnlyList<StaircaseUse> Elements => elements.Value;

    /// <summary>
    /// The minimum-cost flow or, with several periods or snapshots, the flows through the rounded plan.
    /// </summary>
    public IReadOnlyList<Operation> Operations => operations.Value;

    internal Schedule Schedule { get; }

    internal Approximation Approximation { get; }

    internal Dispatch[] Dispatches => dispatches.Value;

    /// <summary>The first approximation, Eqs. 3–5.</summary>
    /// <param name="system">The case.</param>
    /// <param name="options">Default: the paper's β of 0.6.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="NoPlanException">Even with everything built, some load cannot be served.</exception>
    public static Iterate First(
        Case system,
        IterationOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new();
        options.Check();
        var grid = new Grid(BeyondPaper.Refuse(system));
        Bottlenecks.RequirePlan(grid, cancellationToken);
        return Start(grid, options, Environment.ProcessorCount, null, cancellationToken);
    }

    /// <summary>
    /// The next iteration, at the unit costs of Eq. 9. It may be taken even after a <see cref="Stop"/>.
    /// </summary>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public Iterate Next(CancellationToken cancellationToken = default) => Following(null, cancellationToken);

    /// <summary>The iteration on one line.</summary>
    public override string ToString() =>
        $"Iteration {Number}: cost {Words.Number(Cost)}, {Words.Count(Builds.Count, "build")}, "
        + $"{roundings.Count(rounding => rounding.IsPenalised(Options.Beta))} penalised";

    internal Iterate Following(Action<DecompositionRound>? report, CancellationToken token) =>
        new(Schedule.Grid, Options, threads, [.. costsSoFar, nextCosts], Approximation, report, token);

    internal static Iterate Start(
        Grid grid,
        IterationOptions options,
        int threads,
        Action<DecompositionRound>? report,
        CancellationToken token)
    {
        var costs = Array.ConvertAll(grid.Stairs, stairs => stairs.UnitCost);
        foreach (var (element, cost) in options.UnitCosts ?? new Dictionary<ElementId, double>())
        {
            var index = grid.IndexOf(grid.Case.Names.Get(element.Name, element.Kind));
            IterationOptions.Require(
                index >= 0 && grid.StairsOf[index].Length > 0,
                $"The {element} has a unit cost but no staircase."
            );
            Array.ForEach(grid.StairsOf[index], stairs => costs[stairs.Index] = Math.Min(cost, DearestUnitCost));
        }

        return new(grid, options, threads, [costs], null, report, token);
    }

    private StaircaseUse Describe(Stairs stairs)
    {
        var (rounding, element, snapshots) = (roundings[stairs.Index], stairs.Element, Case.MomentsPerPeriod);
        var period = dispatches.Value[(stairs.Last * snapshots)..((stairs.Last + 1) * snapshots)];
        var standing = Watts.Add(period.Min(each => each.Condition.Installed(element)), rounding.Before);
        var peak = period.Max(each =>
            each.Flows[element] == 0
                ? 0
                : (long)Math.Round(Math.Abs(each.Flows[element]) / each.Condition.Share(element))
        );
        return new(stairs.Source)
        {
            UnitCost = costsSoFar[^1][stairs.Index],
            Standing = Watts.InMegawatts(standing),
            Flow = Watts.InMegawatts(
                rounding.Level > 0 ? Watts.Add(standing, rounding.Needed) : Math.Min(peak, standing)
            ),
            Step = rounding.Level,
            CapacityBelow = Watts.InMegawatts(Watts.Add(standing, stairs.Capacity[Math.Max(0, rounding.Level - 1)])),
            Capacity = Watts.InMegawatts(Watts.Add(standing, stairs.Capacity[rounding.Level])),
            Utilisation = rounding.Utilisation,
            IsPenalised = rounding.IsPenalised(Options.Beta),
            NextUnitCost = nextCosts[stairs.Index],
            Cost = Words.Tidy(Schedule.Cost(stairs)),
        };
    }
}
