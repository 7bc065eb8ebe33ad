namespace Planner;

/// <summary>
/// The order of the search, and each part's share of the effort: a first plan, annealing, cutting planes, annealing
/// guided by them, and the 0-1 program.
/// </summary>
internal sealed class Search
{
    // Program sizes in variables: what SCIP can be expected to prove, and what is too large to be worth building.
    private const int SmallProgram = 2_500;
    private const int LargeProgram = 400_000;

    // SCIP's effort without a time limit, in nodes × coefficients: a few seconds.
    private const double ProofWork = 8e6;

    private readonly Problem problem;
    private readonly Incumbent incumbent;
    private readonly Annealing annealing;
    private readonly Prover prover;
    private readonly bool isExact;

    private Search(Problem problem, Annealing annealing, Prover prover, bool isExact)
    {
        this.problem = problem;
        incumbent = problem.Incumbent;
        this.annealing = annealing;
        this.prover = prover;
        this.isExact = isExact;
    }

    private bool IsSmall => prover.Size < SmallProgram;

    /// <summary>Improves the incumbent and its bound.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="isExact">Whether to go on until there is a proof.</param>
    /// <param name="iterate">Runs the paper's method into an incumbent.</param>
    /// <param name="budget">The time allowed.</param>
    public static void Run(Problem problem, bool isExact, Action<Incumbent, CancellationToken> iterate, Budget budget)
    {
        var annealing = new Annealing(problem, new Opening(problem, iterate).Run(budget));
        annealing.Improve(budget);
        if (problem.Incumbent.IsProved)
        {
            return;
        }

        // A small network can afford more near bottlenecks, and each one that it lacks may cost a whole solve.
        var network = annealing.Network;
        if (problem.Incumbent.Schedule is { } best)
        {
            network = network.Widened(best, network.Small.Case.Buses.Count < 100 ? 0.5 : 0.8, budget.Token);
        }

        using var prover = new Prover(problem, network, annealing.Cuts);
        prover.Expect(annealing.States.Take(3));
        var search = new Search(problem, annealing, prover, isExact);
        Action<Budget> finish =
            !budget.IsTimed ? search.FinishByWork
            : problem.Threads > 1 ? search.FinishSideBySide
            : search.FinishByTurns;
        finish(budget);
    }

    private void FinishByWork(Budget budget)
    {
        if (prover.Size < LargeProgram / 10)
        {
            prover.Tighten(4e8 + (6e4 * prover.Size), budget.Token);
        }

        if (!IsSmall && annealing.TakesGuide)
        {
            annealing.Guide = prover.Guide;
            annealing.Improve(budget);
        }

        if (isExact || IsSmall)
        {
            // A node under DC physics is much the dearer, and a proof much the less likely.
            prover.Prove(
                isExact ? double.PositiveInfinity
                    : problem.IsDC ? ProofWork / 2
                    : ProofWork,
                budget
            );
        }
    }

    private void FinishSideBySide(Budget budget)
    {
        var spare = annealing.Fork();
        void Bound()
        {
            Tighten(0.7, budget);
            Prove(budget);
            if (incumbent.IsProved)
            {
                budget.Stop();
            }

            spare.Guide = prover.Guide;
            spare.Continue(1, budget);
        }

        InParallel.Do(Bound, () => annealing.Continue(problem.Threads - 1, budget));
    }

    private void FinishByTurns(Budget budget)
    {
        Tighten(0.5, budget);
        if (!IsSmall && !isExact)
        {
            var share = annealing.TakesGuide ? 0.5 : 0.8;
            budget.Spend(
                IsWorthProving((1 - share) * budget.Remaining) ? share : 1,
                part => annealing.Continue(1, part)
            );
        }

        budget.Spend(
            !IsSmall || isExact ? 1
                : problem.IsDC ? 0.25
                : 0.7,
            Prove
        );
        annealing.Continue(1, budget);
    }

    private void Tighten(double share, Budget budget)
    {
        if (prover.Size < LargeProgram)
        {
            budget.Spend(IsSmall ? 0.2 : share, part => prover.Tighten(double.PositiveInfinity, part.Token));
            annealing.Guide = prover.Guide;
        }
    }

    private void Prove(Budget budget)
    {
        if (IsWorthProving(budget.Remaining))
        {
            prover.Prove(double.PositiveInfinity, budget);
        }
    }

    /// <summary>SCIP needs about a second for each thousand variables before it adds anything.</summary>
    private bool IsWorthProving(double seconds) =>
        isExact || incumbent.Schedule is null || prover.Size < Math.Clamp(1000 * seconds, SmallProgram, LargeProgram);
}
