using System.Diagnostics;
using Planner.Engine.Checking;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;
using Planner.Engine.Search;
using Planner.Engine.Tracking;

namespace Planner;

/// <summary>
/// One call of <see cref="Planning.Solve"/>: the methods in their order, the clock, and the verified result.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "The work disposes of the budget when it ends."
)]
internal sealed class PlanningRun
{
    // The last verification may run past the limit by this share of it, and by this many seconds.
    private const double Overrun = 0.05;
    private const double Grace = 0.4;

    private readonly SolveOptions options;
    private readonly Budget budget;
    private readonly Incumbent incumbent;
    private readonly Grid grid;
    private readonly int threads;
    private volatile IReadOnlyList<Bottleneck> bottlenecks = [];
    private volatile Verified? verified;

    public PlanningRun(Case system, SolveOptions options, IProgress<Progress>? progress, CancellationToken token)
    {
        this.options = options;
        budget = new(options.Seconds ?? double.PositiveInfinity, token);
        threads = SolveOptions.ThreadCount(options.Threads);
        incumbent = new(budget, progress)
        {
            Known = options.KnownOptimum is { } known ? new(known.Builds, known.Cost) : null,
            FoundFirst = VerifyFirst,
        };
        grid = new(system);
    }

    private double Deadline => ((options.Seconds ?? double.PositiveInfinity) * (1 + Overrun)) + Grace;

    public Plan Finish()
    {
        // A native solver can be slow to heed an interrupt, so the work has a thread of its own and is not waited for
        // long.
        var work = Task.Factory.StartNew(Work, TaskCreationOptions.LongRunning);
        while (Task.WaitAny([work], 10) < 0 && budget.Remaining > 0 && !budget.Token.IsCancellationRequested) { }

        budget.Stop();
        if (Task.WaitAny([work], 200) == 0)
        {
            work.GetAwaiter().GetResult();
        }

        _ = work.ContinueWith(_ => budget.Dispose(), TaskScheduler.Default);
        var (history, (iterations, stop)) = (incumbent.Close(), incumbent.Trace.Latest);
        var plan = new Plan
        {
            Method = options.Method,
            Physics = options.Physics,
            NMinusOne = options.NMinusOne,
        };
        plan = Refuted(plan) ?? Found(plan with { Iterations = iterations, Stop = stop, History = history });
        return plan with { Warnings = incumbent.Warnings, CaseFingerprint = grid.Case.Fingerprint };
    }

    private void Work()
    {
        try
        {
            bottlenecks = Bottlenecks.Unavoidable(grid, options.NMinusOne, budget.Token);
            if (bottlenecks.Count > 0)
            {
                return;
            }

            // A bound however soon the run ends: no plan runs the grid for less than the one that builds everything.
            var floor = Dispatch.RunningCost(Schedule.Full(grid), budget.Token);
            incumbent.Raise(floor);
            var problem = new Problem(grid, options.Physics, options.NMinusOne) { LeastRunningCost = floor };
            StoppingRule.Run(problem, incumbent, options, budget);
        }
        catch (OperationCanceledException)
        {
            // The incumbent holds what has been found.
        }
        catch (SolverException failure)
        {
            incumbent.Warn($"The run ended early. {failure.Message}");
        }
    }

    /// <summary>
    /// Under a time limit the first plan is verified at once. There is then one to fall back on, and the search ends
    /// sooner by what the last verification is likely to take.
    /// </summary>
    private void VerifyFirst(Schedule schedule)
    {
        if (budget.IsTimed)
        {
            var start = Stopwatch.GetTimestamp();
            verified = Verify(schedule);
            var spare = Deadline - options.Seconds!.Value;
            budget.Reserve(Math.Max(0, (1.5 * Stopwatch.GetElapsedTime(start).TotalSeconds) - (spare / 2)));
        }
    }

    /// <summary>Null if the plan fails, or if its verification cannot end in time.</summary>
    private Verified? Verify(Schedule schedule)
    {
        var plan = new Plan { Physics = options.Physics, Builds = schedule.Builds() };
        var check = InTime(token => Verification.Run(grid, plan, options.Physics, options.NMinusOne, threads, token));
        if (check is { Holds: false })
        {
            incumbent.Warn($"A plan was found but dropped, as it failed its verification. {check.Failures[0]}");
        }

        return check is { Holds: true } ? new(schedule, plan.Builds, check) : null;
    }

    private T? InTime<T>(Func<CancellationToken, T> work)
        where T : class
    {
        using var time = new Budget(Deadline - budget.Elapsed, CancellationToken.None);
        try
        {
            return work(time.Token);
        }
        catch (OperationCanceledException)
        {
            incumbent.Warn("The time limit cut a verification short, so what it was to confirm is left out.");
        }
        catch (SolverException failure)
        {
            incumbent.Warn($"A verification failed, so what it was to confirm is left out. {failure.Message}");
        }

        return null;
    }

    /// <summary>The result if it is proved that there is no plan.</summary>
    private Plan? Refuted(Plan plan)
    {
        if (incumbent.Schedule is null && double.IsPositiveInfinity(incumbent.Bound))
        {
            // No plan obeys the voltage law. What fails with everything built is the best account of why.
            var network = options.Physics == Physics.DC ? new DcNetwork(grid) : null;
            bottlenecks =
                InTime(token =>
                {
                    var inspection = new Inspection(Schedule.Full(grid), network, options.NMinusOne, token);
                    return grid
                        .Conditions.Select(each => inspection.Bottlenecks(each).Take(Limits.Faults).Freeze())
                        .FirstOrDefault(found => found.Count > 0, []);
                }) ?? [];
            return bottlenecks.Count > 0
                ? plan with
                {
                    Status = PlanStatus.Infeasible,
                    Bottlenecks = bottlenecks,
                }
                : plan;
        }

        return bottlenecks.Count > 0 ? plan with { Status = PlanStatus.Infeasible, Bottlenecks = bottlenecks } : null;
    }

    private Plan Found(Plan plan)
    {
        var best =
            incumbent.Schedule is { } schedule && verified?.Schedule.SameAs(schedule) != true
                ? Verify(schedule) ?? verified
                : verified;
        if (best is not var (_, builds, check))
        {
            return plan with { LowerBound = Words.Tidy(Math.Min(incumbent.Bound, incumbent.Cost)) };
        }

        // The bound covers only plans cheaper than the incumbent, at the cost that the search put on that.
        var bound = Math.Min(incumbent.Bound, incumbent.Cost);
        var isProved = Incumbent.Proves(bound, check.Cost);
        return plan with
        {
            Status = isProved ? PlanStatus.Optimal : PlanStatus.Feasible,
            Builds = builds,
            Cost = check.Cost,
            LowerBound = isProved ? check.Cost : Words.Tidy(bound),
            Costs = check.Costs,
            Operations = check.Operations,
        };
    }

    private sealed record Verified(Schedule Schedule, IReadOnlyList<Build> Builds, Verification Check);
}
