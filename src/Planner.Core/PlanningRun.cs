using System.Diagnostics;
using Planner.Engine.Bounds;
using Planner.Engine.Checking;
using Planner.Engine.Explaining;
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
    private readonly Lazy<Problem> problem;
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
            Gap = options.Method == Method.Iterate ? null : options.Gap,
        };
        grid = new(options.Method == Method.Iterate ? BeyondPaper.Refuse(system) : system);
        problem = new(() => Problem.Of(grid, options));
    }

    private double Deadline => ((options.Seconds ?? double.PositiveInfinity) * (1 + Overrun)) + Grace;

    public Plan Finish()
    {
        // A native solver can be slow to heed an interrupt, so the work has a thread of its own and is not waited for
        // long.
        var work = Task.Factory.StartNew(Work, TaskCreationOptions.LongRunning);
        if (threads > 1 && options.Method != Method.Iterate && !Enumeration.Suits(grid, options))
        {
            NativeSolvers.LoadAhead();
        }

        while (Task.WaitAny([work], 10) < 0 && budget.Remaining > 0 && !budget.Token.IsCancellationRequested) { }

        budget.Stop();
        if (Task.WaitAny([work], 200) == 0)
        {
            work.GetAwaiter().GetResult();
        }

        _ = work.ContinueWith(_ => budget.Dispose(), TaskScheduler.Default);
        var (history, (iterations, stop)) = (incumbent.Close(), incumbent.Trace.Latest);
        var plan = Blank();
        plan = Refuted(plan) ?? Found(plan with { Iterations = iterations, Stop = stop, History = history });
        return plan with
        {
            HoldsUnderDC = options is { Start: null, Method: not Method.Iterate } ? TestUnderDC(plan) : null,
            Warnings = incumbent.Warnings,
            CaseFingerprint = grid.Case.Fingerprint,
            Run = RunSettings.Of(options),
        };
    }

    private bool? TestUnderDC(Plan plan)
    {
        var (seconds, share) = SearchParameters.PowerFlowTest;
        return PowerFlowTest.Holds(
            grid,
            plan,
            Math.Min(Math.Max(seconds, share * budget.Elapsed), Deadline - budget.Elapsed),
            CancellationToken.None
        );
    }

    private Plan Blank() =>
        new()
        {
            Method = options.Method,
            Physics = options.Physics,
            NMinusOne = options is { NMinusOne: true, Security: Security.None },
            Security = options.Security,
            SkipRadial = options.SkipRadial,
            SkippedOutages = problem.Value.List.Skipped,
            Currency = grid.Case.Settings.Currency,
            IsBeyondFirstFormat =
                grid.HasDivisibleSteps
                || grid.IsChronological
                || grid.Case.Scenarios.Count > 0
                || options.Security != Security.None
                || options.SkipRadial
                || (problem.Value.Outages && grid.Case.Outages.Count > 0),
        };

    private void Work()
    {
        try
        {
            if (SolveWithoutSearch())
            {
                return;
            }

            var plain = problem.Value.Relaxation;
            bottlenecks = plain is null ? [] : Bottlenecks.Unavoidable(plain.Grid, plain.Outages, budget.Token);
            if (bottlenecks.Count > 0)
            {
                return;
            }

            // A bound however soon the run ends.
            incumbent.Raise(problem.Value.SettleLeastRunningCost(budget.Token));
            StoppingRule.Run(problem.Value, incumbent, options, budget);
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

    /// <summary>With nothing to build, or only divisible steps, or a few staircases over many hours, a
    /// linear program may settle it. False if none does.</summary>
    private bool SolveWithoutSearch()
    {
        var own = problem.Value;
        if (!own.IsPlainTransport && Array.TrueForAll(grid.Stairs, stairs => stairs.Top == 0))
        {
            var none = new Schedule(grid);
            if ((verified = Verify(none, isClaimed: false)) is { } only)
            {
                incumbent.Offer(none, only.Check.Cost);
                incumbent.Raise(only.Check.Cost);
            }
            else if (grid.IsChronological && double.IsInfinity(new Evaluator(own, threads).Cost(none, budget.Token)))
            {
                Refute([]);
            }
        }
        else if (options.Method != Method.Iterate && CapacityCuts.Supports(own))
        {
            Budget.Try(budget.Remaining, token => new CapacityCuts(own).Run(incumbent, threads, token), budget.Token);
        }

        if (!incumbent.IsProved && LinearOptimum.Supports(own))
        {
            // If it is too long to end in time, the search may still find a plan.
            var optimum = Budget.Try(
                0.8 * budget.Remaining,
                token => LinearOptimum.Solve(own, threads, token),
                budget.Token
            );
            if (optimum is { Schedule: null })
            {
                Refute(optimum.Copies);
            }
            else if (optimum is { Schedule: { } schedule })
            {
                incumbent.Raise(optimum.Bound);
                if (Verify(schedule, isClaimed: false) is { } found)
                {
                    incumbent.Offer(schedule, (verified = found).Check.Cost);
                }
            }
        }

        return incumbent.IsProved;
    }

    private void Refute(List<Contingency> copies)
    {
        incumbent.Obstacles =
            grid.Case.Limits.Count > 0 || grid.Case.Steps.Any(step => step.Latest is not null)
                ? () => Obstacles.Find(problem.Value, copies, incumbent.Remaining)
                : null;
        incumbent.Raise(double.PositiveInfinity);
    }

    /// <summary>
    /// Under a time limit the first plan is verified at once. There is then one to fall back on, and the search ends
    /// sooner by what the last verification is likely to take.
    /// </summary>
    private void VerifyFirst(Schedule schedule)
    {
        if (budget.IsTimed && verified is null)
        {
            var start = Stopwatch.GetTimestamp();
            verified = Verify(schedule);
            var spare = Deadline - options.Seconds!.Value;
            budget.Reserve(Math.Max(0, (1.5 * Stopwatch.GetElapsedTime(start).TotalSeconds) - (spare / 2)));
        }
    }

    /// <summary>Null if the plan fails, or if its verification cannot end in time.</summary>
    private Verified? Verify(Schedule schedule, bool isClaimed = true)
    {
        var plan = Blank() with { Builds = schedule.Builds() };
        var check = InTime(token => Verification.Run(problem.Value, plan, threads, token));
        if (check is { Holds: false } && isClaimed)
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
            // Unless a limit or a rule is to blame, what fails with everything built is the best account of why.
            bottlenecks = incumbent.Obstacles?.Invoke() is { Count: > 0 } obstacles
                ? obstacles
                : InTime(token =>
                {
                    var inspection = new Inspection(problem.Value, Schedule.Full(grid), token);
                    return grid.Conditions.Select(each => inspection.Bottlenecks(each).Take(Limits.Faults).Freeze())
                            .FirstOrDefault(found => found.Count > 0)
                        ?? (
                            grid.IsChronological
                                ? new JointDispatch(
                                    problem.Value,
                                    Schedule.Full(grid),
                                    true,
                                    threads,
                                    token
                                ).Bottlenecks()
                                : []
                        );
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

        check.Warnings.ToList().ForEach(incumbent.Warn);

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
            Scenarios = check.Scenarios,
            Limits =
                grid.HasDivisibleSteps && grid.Case.Limits.Any(limit => !limit.IsOnOperation)
                    ? InTime(token => WithPricesOfSizes(best.Schedule, check.Limits, token)) ?? check.Limits
                    : check.Limits,
        };
    }

    /// <summary>
    /// A budget or a limit on capacity has a price only through the divisible steps that it holds back.
    /// </summary>
    private IReadOnlyList<LimitUse> WithPricesOfSizes(
        Schedule schedule,
        IReadOnlyList<LimitUse> uses,
        CancellationToken token
    )
    {
        var prices = Sizing.Settle(problem.Value, schedule, [], new(problem.Value, threads), token).Prices;
        double Discount(SystemLimit limit) =>
            limit.Period is not null && grid.Factors[grid.Case.PeriodIndex(limit.Period)] is > 0 and var factor
                ? factor
                : 1;

        return grid
            .Case.Limits.Zip(
                uses,
                (limit, use) =>
                    limit.IsOnOperation ? use : use with { Price = Words.Tidy(prices[limit].Sum() / Discount(limit)) }
            )
            .Freeze();
    }

    private sealed record Verified(Schedule Schedule, IReadOnlyList<Build> Builds, Verification Check);
}
