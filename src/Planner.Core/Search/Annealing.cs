namespace Planner;

/// <summary>
/// Runs chains of whichever annealer suits the problem, side by side. Chains share nothing while they run and their
/// results are taken in order, so without a time limit the outcome does not depend on the number of threads.
/// </summary>
internal sealed class Annealing(Problem problem, BottleneckNetwork network)
{
    private readonly Grid grid = problem.Grid;
    private int chainsRun;

    /// <summary>The bottleneck network, with all that the chains have added to it.</summary>
    public BottleneckNetwork Network { get; private set; } = network;

    /// <summary>Under N-1, the cuts that mattered to the best chain.</summary>
    public IReadOnlyList<Cut> Cuts { get; private set; } = [];

    /// <summary>Under DC physics, the states that mattered to it.</summary>
    public IReadOnlyList<Breach> States { get; private set; } = [];

    /// <summary>The plans that the chains have ended with.</summary>
    public List<(Schedule Schedule, double Cost)> Results { get; } = [];

    public bool Applies => problem.IsDC || !grid.IsPriced || problem.Outages || grid.Conditions.Length == 1;

    /// <summary>Cools each chain from the best plan, over so much work or the budget's time, whichever ends first.</summary>
    public void Run(int chains, double work, Budget budget)
    {
        var (start, first) = (problem.Incumbent.Schedule!, chainsRun);
        chainsRun += chains;
        var results = InParallel.Map([.. Enumerable.Range(first, chains)], problem.Threads, chain =>
            new Chain(problem, Network, Cuts, (problem.Seed * 7919) + chain, work, budget).Run(start));
        foreach (var chain in results.OrderByDescending(chain => chain.Cost))
        {
            (Network, Cuts, States) = (Network.With(chain.Network), chain.Cuts, chain.States);
            Results.Add((chain.Best, chain.Cost));
        }
    }
}
