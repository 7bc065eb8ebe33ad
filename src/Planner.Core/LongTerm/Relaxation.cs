using Planner.Engine.Investment;
using Planner.Engine.LongTerm;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner;

/// <summary>
/// The long-term program, Eqs. 10–15, with each staircase replaced by its lower convex hull. No plan costs less.
/// </summary>
public sealed class Relaxation
{
    private readonly Lazy<Duals> duals;

    private Relaxation(
        Grid grid,
        Offer[] offers,
        double cost,
        double[][] built,
        double[][] prices,
        IEnumerable<DecompositionRound> rounds
    )
    {
        var dual = new DualSolution(grid, offers, prices);

        // One flow problem is solved exactly. The master's value counts only as far as the dual bears it out.
        (Bound, Rounds) = (Words.Tidy(grid.Conditions.Length == 1 ? cost : dual.Bound), rounds.Freeze());
        Cost = cost - Bound <= 1e-6 * Math.Abs(cost) ? Words.Tidy(cost) : Bound;
        duals = new(() => new(grid, offers, dual));
        Purchases = Purchase.Of(grid, built);
    }

    /// <summary>The minimum of Eq. 10, with any running costs.</summary>
    public double Cost { get; }

    /// <summary>What is bought, by period.</summary>
    public IReadOnlyList<Purchase> Purchases { get; }

    /// <summary>
    /// The rounds of the decomposition. One period with one snapshot has none: it is a single flow problem.
    /// </summary>
    public IReadOnlyList<DecompositionRound> Rounds { get; }

    /// <summary>α, τ and σ.</summary>
    public Duals Duals => duals.Value;

    /// <summary>The dual's value, which is a bound even if a solver erred.</summary>
    internal double Bound { get; }

    /// <summary>Solves the relaxation by decomposition. The result does not depend on the number of threads.</summary>
    /// <param name="system">The case.</param>
    /// <param name="threads">Default: one for each core.</param>
    /// <param name="progress">Told of each round.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="NoPlanException">Even with everything built, some load cannot be served.</exception>
    public static Relaxation Of(
        Case system,
        int? threads = null,
        IProgress<DecompositionRound>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var grid = new Grid(BeyondPaper.Refuse(system));
        Bottlenecks.RequirePlan(grid, cancellationToken);
        return Solve(
            grid,
            null,
            SolveOptions.ThreadCount(threads),
            progress is null ? null : progress.Report,
            cancellationToken
        );
    }

    /// <summary>The same minimum from one undivided linear program: slower, and a cross-check.</summary>
    /// <param name="system">The case.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="NoPlanException">Even with everything built, some load cannot be served.</exception>
    public static double UndividedCost(Case system, CancellationToken cancellationToken = default)
    {
        var grid = new Grid(BeyondPaper.Refuse(system));
        Bottlenecks.RequirePlan(grid, cancellationToken);
        return Words.Tidy(UndividedProgram.Solve(grid, Offer.Hulls(grid), cancellationToken));
    }

    /// <summary>The cost and the number of rounds.</summary>
    public override string ToString() =>
        $"Relaxation: cost {Words.Number(Cost)} after {Words.Count(Rounds.Count, "round")}";

    internal static Relaxation Solve(
        Grid grid,
        Decomposition? last,
        int threads,
        Action<DecompositionRound>? report,
        CancellationToken token
    )
    {
        var offers = Offer.Hulls(grid);
        if (grid.Conditions is [var only])
        {
            var flow = CheapestFlow.Solve(grid, only, new Schedule(grid).Capacities(only), offers, token);
            var built = flow.Dispatch()
                .Flows.Select(
                    (watts, element) =>
                        Math.Abs(watts) > only.Standing(element)
                            ? Watts.InMegawatts(Math.Abs(watts) - only.Standing(element)) / only.Share(element)
                            : 0
                );
            return new(
                grid,
                offers,
                flow.Value,
                [
                    [.. built],
                ],
                [flow.Prices()],
                []
            );
        }

        List<DecompositionRound> rounds = [];
        var solved = Decomposition.Solve(grid, offers, last, buyLate: false, threads, rounds.Add + report, token);
        return new(
            grid,
            offers,
            solved.Value,
            Decomposition.Accumulate(grid, offers, solved.Bought),
            solved.Prices(grid),
            rounds
        );
    }
}
