using Planner.Engine.Bounds;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Search;

/// <summary>What the moves of one thread have in common.</summary>
/// <param name="Problem">The problem.</param>
/// <param name="Incumbent">The best plan and bound.</param>
/// <param name="Options">The user's options.</param>
/// <param name="Hints">What the moves of all threads have learnt.</param>
/// <param name="Seed">This thread's seed.</param>
internal sealed record SearchState(Problem Problem, Incumbent Incumbent, SolveOptions Options, Hints Hints, int Seed)
{
    private readonly Random seeds = new(Seed);

    /// <summary>Whether only the bound is wanted, and plans serve merely to find the bottlenecks.</summary>
    public bool IsRelaxation { get; init; }

    public Grid Grid => Problem.Grid;

    public int Threads => SolveOptions.ThreadCount(Options.Threads);

    public Trial Trial => field ??= new(Problem, new(Problem, Threads), Incumbent, NextSeed());

    public int NextSeed() => seeds.Next();

    /// <summary>Offers a schedule that is known to hold under transport, where that is the problem.</summary>
    public void OfferServed(Schedule schedule, CancellationToken token) =>
        Incumbent.Offer(schedule, Dispatch.TotalCost(schedule, token));
}
