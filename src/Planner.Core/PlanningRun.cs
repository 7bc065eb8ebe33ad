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
    private readonly SolveOptions options;
    private readonly Budget budget;
    private readonly Incumbent incumbent;
    private readonly Grid grid;
    private readonly int threads;
    private volatile IterationSummary[] iterations = [];
    private volatile IReadOnlyList<Bottleneck> bottlenecks = [];
    private StopReason? stop;

    public PlanningRun(Case system, SolveOptions options, IProgress<Progress>? progress, CancellationToken token)
    {
        this.options = options;
        budget = new(options.Seconds ?? double.PositiveInfinity, token);
        threads = SolveOptions.ThreadCount(options.Threads);
        (incumbent, grid) = (new(budget, progress), new(system));
    }

    public Plan Finish()
    {
        // A native solver can be slow to heed an interrupt, so the work has a thread of its own and is not waited for
        // long.
        var work = Task.Factory.StartNew(Work, TaskCreationOptions.LongRunning);
        while (Task.WaitAny([work], 10) < 0 && budget.Remaining > 0 && !budget.Token.IsCancellationRequested) { }

        budget.Stop();
        if (Task.WaitAny([work], 300) == 0)
        {
            work.GetAwaiter().GetResult();
        }

        _ = work.ContinueWith(_ => budget.Dispose(), TaskScheduler.Default);
        return Result(incumbent.Close());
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
            incumbent.Raise(Dispatch.RunningCost(Schedule.Full(grid), budget.Token));
            if (options.Method == Method.Iterate)
            {
                RunIteration(incumbent, budget.Token);
                return;
            }

            var problem = new Problem(grid, options.Physics, options.NMinusOne, options.Seed, threads, incumbent);
            Search.Run(problem, options.Method == Method.Exact, RunIteration, budget);
        }
        catch (OperationCanceledException)
        {
            // The incumbent holds what has been found.
        }
    }

    /// <summary>Runs the paper's method and the relaxation, for the intact grid under transport.</summary>
    private void RunIteration(Incumbent best, CancellationToken token)
    {
        foreach (var iterate in IterationTrace.From(Iterate.Start(grid, options.Iteration, threads, token), token))
        {
            iterations = [.. iterations, new(iterate.Number, iterate.Cost) { Builds = iterate.Builds }];
            stop = iterate.Stop;
            best.Offer(iterate.Schedule, iterate.Cost);
            if (iterate.Number == 1)
            {
                best.Raise(Relaxation.Solve(grid, iterate.Approximation.Decomposition, threads, null, token).Bound);
            }
        }
    }

    private Plan Result(IReadOnlyList<Progress> history)
    {
        var plan = new Plan
        {
            Method = options.Method,
            Physics = options.Physics,
            NMinusOne = options.NMinusOne,
        };
        if (incumbent.Schedule is null && double.IsPositiveInfinity(incumbent.Bound))
        {
            // No plan obeys the voltage law. What fails with everything built is the best account of why.
            var full = Schedule.Full(grid);
            bottlenecks = grid
                .Conditions.Select(condition =>
                    Inspection.Of(full, condition, options.Physics, options.NMinusOne, CancellationToken.None).Failures
                )
                .FirstOrDefault(failures => failures.Count > 0, [])
                .Take(Limits.Faults)
                .Freeze();
            return plan with
            {
                Status = bottlenecks.Count > 0 ? PlanStatus.Infeasible : PlanStatus.Unknown,
                Bottlenecks = bottlenecks,
            };
        }

        if (bottlenecks.Count > 0)
        {
            return plan with { Status = PlanStatus.Infeasible, Bottlenecks = bottlenecks };
        }

        plan = plan with
        {
            Iterations = iterations,
            Stop = stop,
            History = history,
            LowerBound = Words.Tidy(incumbent.Bound),
        };
        if (incumbent.Schedule is not { } schedule)
        {
            return plan;
        }

        plan = plan with { Builds = schedule.Builds() };
        var check = Verification.Run(grid, plan, options.Physics, options.NMinusOne, threads, CancellationToken.None);
        if (!check.Holds)
        {
            throw new PlannerException(
                $"The plan found failed its verification, which is a fault in Planner. {check.Failures[0]}"
            );
        }

        var isProved = Incumbent.Proves(incumbent.Bound, check.Cost);
        return plan with
        {
            Status = isProved ? PlanStatus.Optimal : PlanStatus.Feasible,
            Cost = check.Cost,
            LowerBound = isProved ? check.Cost : plan.LowerBound,
            Costs = check.Costs,
            Operations = check.Operations,
        };
    }
}
