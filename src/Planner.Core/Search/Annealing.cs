namespace Planner;

/// <summary>
/// Runs chains of whichever annealer suits the problem, side by side. Chains share nothing while they run and their
/// results are taken in order, so without a time limit the outcome does not depend on the number of threads.
/// </summary>
internal sealed class Annealing(Problem problem, BottleneckNetwork network)
{
    // Without a time limit the chains are this many on any machine, so that the plan is the same on all.
    private const int Chains = 4;

    private readonly Grid grid = problem.Grid;
    private readonly Incumbent incumbent = problem.Incumbent;
    private int chainsRun;

    // A chain takes about as long to set up as the first plan took to find, so a shorter cooling would be wasted.
    private readonly double shortest = problem.IsDC ? 2 * problem.Incumbent.Elapsed : 0;

    /// <summary>The bottleneck network, with all that the chains have added to it.</summary>
    public BottleneckNetwork Network { get; private set; } = network;

    /// <summary>Under N-1, the cuts that mattered to the best chain.</summary>
    public IReadOnlyList<Cut> Cuts { get; private set; } = [];

    /// <summary>Under DC physics, the states that mattered to it.</summary>
    public IReadOnlyList<Breach> States { get; private set; } = [];

    /// <summary>The tightened relaxation's solution, once there is one. Another thread may set it.</summary>
    public FractionalPlan? Guide { get; set; }

    public bool TakesGuide => !problem.IsDC && !problem.Outages && !grid.IsPriced;

    /// <summary>
    /// With running costs in many conditions a move is too dear for annealing, and a descent takes its place.
    /// </summary>
    private bool Anneals => !grid.IsPriced || problem.IsDC || problem.Outages || grid.Conditions.Length == 1;

    private bool IsNeeded => incumbent.Schedule is not null && !incumbent.IsProved;

    /// <summary>A copy for another thread, with chains of its own.</summary>
    public Annealing Fork() => new(problem, Network) { Cuts = Cuts, chainsRun = 1_000_000 };

    /// <summary>
    /// The annealing that every run does: work that grows with the plan's size, within a share of the time.
    /// </summary>
    public void Improve(Budget budget, double effort = 1)
    {
        if (!IsNeeded)
        {
            return;
        }

        var (steps, size) = ((double)incumbent.Schedule!.Steps(), grid.Elements.Length);
        var work =
            effort
            * (
                problem.IsDC
                    ? Math.Min(steps * steps * size * 1e4, 1.2e8 + (size * 4e4))
                    : Math.Min(steps * steps * size * 60, 2e7 + (size * 1e4))
            );
        var chains = budget.IsTimed ? problem.Threads : Chains;
        if (grid.IsPriced && (problem.IsDC || problem.Outages || !Anneals))
        {
            budget.Spend(0.7, part => Descend(part.IsTimed ? double.PositiveInfinity : 3e9 * effort, part.Token));
        }

        if (Anneals)
        {
            budget.Spend(0.5, part => Cool(chains, work * Math.Max(1, Chains / chains), part));
        }
    }

    /// <summary>
    /// Spends the time on coolings, each longer than the last; none begins that would leave too little.
    /// </summary>
    public void Continue(int chains, Budget budget)
    {
        bool MayGoOn() => Anneals && IsNeeded && budget.Remaining > 0.2 && !budget.Token.IsCancellationRequested;

        for (var seconds = Math.Max(shortest, Math.Clamp(budget.Remaining / 8, 1, 8)); MayGoOn(); seconds *= 2)
        {
            var share = budget.Remaining < 3 * seconds ? 1 : seconds / budget.Remaining;
            budget.Spend(share, part => Cool(chains, double.PositiveInfinity, part));
        }
    }

    private void Descend(double work, CancellationToken token)
    {
        using var descent = new Descent(problem, work, token);
        descent.Run();
    }

    /// <summary>
    /// Cools each chain from the best plan, over so much work or the budget's time, whichever ends first.
    /// </summary>
    private void Cool(int chains, double work, Budget budget)
    {
        var (start, first, guide) = (incumbent.Schedule!, chainsRun, Guide);
        (chainsRun, Network) = (chainsRun + chains, Network.Covering(start));
        Chain Run(int chain) =>
            new Chain(problem, Network, Cuts, (problem.Seed * 7919) + chain, work, budget) { Guide = guide }.Run(start);

        var results = InParallel.Map([.. Enumerable.Range(first, chains)], problem.Threads, Run);
        foreach (var chain in results.OrderByDescending(chain => chain.Cost))
        {
            (Network, Cuts, States) = (Network.With(chain.Network), chain.Cuts, chain.States);
        }
    }
}
