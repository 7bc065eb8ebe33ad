using Planner.Engine.Bounds;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Search;

/// <summary>Runs the search loop for as long as the user's options ask, on one thread or several.</summary>
internal static class StoppingRule
{
    public static void Run(Problem problem, Incumbent incumbent, SolveOptions options, Budget budget)
    {
        var (hints, token, threads) = (new Hints(), budget.Token, SolveOptions.ThreadCount(options.Threads));
        SearchState State(int thread) => new(problem, incumbent, options, hints, (options.Seed * 7919) + thread);

        if (options.Method == Method.Iterate)
        {
            new PaperIteration(State(0), isUnlimited: true).Run(0, token);
        }
        else if (!budget.IsTimed && options.Gap is null)
        {
            using var loop = new SearchLoop(State(0));
            loop.RunFixedEffort(token);
            if (options.Method == Method.Exact)
            {
                loop.Prove(token);
            }
        }
        else if (threads == 1 || !budget.IsTimed)
        {
            using var loop = new SearchLoop(State(0));
            loop.Advance(double.PositiveInfinity, token);
        }
        else
        {
            RunSideBySide(State, threads, budget);
        }
    }

    /// <summary>
    /// One thread bounds. The others improve the plan, unless the evaluator already spreads over them.
    /// </summary>
    private static void RunSideBySide(Func<int, SearchState> state, int threads, Budget budget)
    {
        using var lead = new SearchLoop(state(0), move => !move.IsBound);
        var planners = lead.State.Grid.Conditions.Count(each => each.IsPriced) >= threads ? 1 : threads - 1;
        void Run(SearchLoop loop)
        {
            loop.Advance(double.PositiveInfinity, budget.Token);
            if (loop.State.Incumbent.IsProved)
            {
                budget.Stop();
            }
        }

        void Help(int thread)
        {
            using var loop = new SearchLoop(state(thread), move => !move.IsBound && !move.IsOpening);
            Run(loop);
        }

        void Bound()
        {
            using var loop = new SearchLoop(state(1), move => move.IsBound);
            Run(loop);
            if (planners == threads - 1)
            {
                Help(1);
            }
        }

        lead.RunFirstRound(budget.Token);
        var helpers = Enumerable.Range(2, planners - 1).Select(Action (thread) => () => Help(thread));
        InParallel.Do([() => Run(lead), Bound, .. helpers]);
    }
}
