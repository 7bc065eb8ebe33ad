namespace Planner;

/// <summary>
/// The order of the search, and each part's share of the effort: the paper's iteration, annealing, cutting planes and
/// the 0-1 program. Under DC physics the transport problem comes first, for its plan and its bound.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="isExact">Whether to go on until there is a proof.</param>
/// <param name="iterate">Runs the paper's method into an incumbent.</param>
internal sealed class Search(Problem problem, bool isExact, Action<Incumbent, CancellationToken> iterate)
{
    // Without a time limit the chains are this many on any machine, so that the plan is the same on all.
    private const int Chains = 4;

    // Programs of up to so many variables are worth handing to SCIP without a time limit, and with one.
    private const int SmallProgram = 2_500;
    private const int LargeProgram = 400_000;

    private readonly Grid grid = problem.Grid;
    private readonly Incumbent incumbent = problem.Incumbent;

    public void Run(Budget budget)
    {
        var network = problem.IsDC ? StartFromTransport(budget) : StartFromIteration(budget);
        var annealing = new Annealing(problem, network);
        if (incumbent.IsProved)
        {
            return;
        }

        Improve(annealing, budget);
        using var prover = new Prover(problem, annealing.Network, annealing.Cuts);
        prover.Expect(annealing.States.Take(3));
        if (incumbent.IsProved)
        {
            return;
        }

        if (!budget.IsTimed)
        {
            if (prover.Size < LargeProgram / 10)
            {
                prover.Tighten(Knob.D("lpwork", 1.5e9), budget.Token);
            }

            prover.Prove(isExact ? double.PositiveInfinity : prover.Size < SmallProgram ? Knob.D("ipwork", 5e7) : 0, budget);
            return;
        }

        Finish(annealing, prover, budget);
    }

    private BottleneckNetwork StartFromIteration(Budget budget)
    {
        // A greedy plan comes first, so that there is one however soon the run is stopped.
        var (greedy, began) = (new Schedule(grid), budget.Elapsed);
        var cuts = Transport.Repair(greedy, problem.Outages, budget.Token);
        incumbent.Offer(greedy, Dispatch.TotalCost(greedy, budget.Token));
        Knob.Log($"greedy {incumbent.Cost} t {budget.Elapsed:F2}");

        var intact = problem.Outages ? new Incumbent(budget, null) : incumbent;
        budget.Spend(grid.IsPriced ? 0.5 : 0.25, part => iterate(intact, part.Token));
        incumbent.Raise(intact.Bound);
        if (problem.Outages && intact.Schedule?.Copy() is { } secured)
        {
            Transport.Repair(secured, true, budget.Token);
            incumbent.Offer(secured, Dispatch.TotalCost(secured, budget.Token));
        }

        Knob.Log($"iteration {incumbent.Cost} t {budget.Elapsed:F2}");
        return problem.Outages ? BottleneckNetwork.Whole(grid) : BottleneckNetwork.Of(grid, cuts);
    }

    private BottleneckNetwork StartFromTransport(Budget budget)
    {
        var transport = problem with { Physics = Physics.Transport, Incumbent = new(budget, null) };
        budget.Spend(grid.IsPriced ? 0.3 : 0.1, part =>
        {
            var search = new Search(transport, false, iterate);
            search.Improve(new(transport, search.StartFromIteration(part)), part, 0.3);
        });
        incumbent.Raise(transport.Incumbent.Bound);

        using var referee = new Referee(problem);
        using var builder = new PowerFlowAnnealer(problem, problem.Seed);
        var start = transport.Incumbent.Schedule ?? new(grid);
        for (var tries = 0; tries < 10 && incumbent.Schedule is null; tries++)
        {
            if (builder.Complete(tries == 1 ? Schedule.Full(grid) : tries % 2 == 0 ? start : new(grid), tries > 1, budget.Token) is { } schedule)
            {
                incumbent.Offer(schedule, referee.Cost(schedule, budget.Token));
            }

            Knob.Log($"dc start {tries} {incumbent.Cost} t {budget.Elapsed:F2}");
        }

        return BottleneckNetwork.Whole(grid);
    }

    /// <summary>The annealing that every run does: work in proportion to the plan's size, within a share of the time.</summary>
    private void Improve(Annealing annealing, Budget budget, double effort = 1)
    {
        if (incumbent.Schedule is not { } start)
        {
            return;
        }

        var steps = start.Builds().Sum(build => build.Steps);
        var size = (double)grid.Elements.Length;
        var work = effort * Knob.D("effort", 1) * Math.Min(steps * steps * size * (problem.IsDC ? 1e4 : 300), 1.5e8 + (size * 6e4));
        var chains = budget.IsTimed ? problem.Threads : Chains;
        if (annealing.Applies)
        {
            budget.Spend(isExact ? 0.3 : Knob.D("share", 0.75), part => annealing.Run(chains, work * Math.Max(1, Chains / chains), part));
        }

        Knob.Log($"improve {incumbent.Cost} work {work:E1} t {budget.Elapsed:F2}");
        if (grid.IsPriced && (problem.IsDC || problem.Outages || !annealing.Applies))
        {
            budget.Spend(0.7, part =>
            {
                using var descent = new Descent(problem, part.IsTimed ? double.PositiveInfinity : 3e9 * effort, part.Token);
                descent.Run();
            });
        }
    }

    /// <summary>Spends the rest of a time limit on the bound and on longer annealing: side by side, or by turns on one thread.</summary>
    private void Finish(Annealing annealing, Prover prover, Budget budget)
    {
        void Bound(Budget part)
        {
            if (prover.Size < LargeProgram || isExact)
            {
                part.Spend(prover.Size < SmallProgram ? 0.2 : Knob.D("lpshare", 0.5), cutting => prover.Tighten(double.PositiveInfinity, cutting.Token));
                prover.Prove(double.PositiveInfinity, part);
            }
        }

        void Anneal(Budget part, int threads)
        {
            // Each cooling is longer than the last, and none begins that would leave too little for the next.
            for (var seconds = Math.Max(1, budget.Elapsed); annealing.Applies && incumbent.Schedule is not null && part.Remaining > 0.2 && !incumbent.IsProved; seconds *= 2)
            {
                part.Spend(part.Remaining < 3 * seconds ? 1 : seconds / part.Remaining, one => annealing.Run(threads, double.PositiveInfinity, one));
                Knob.Log($"anneal {incumbent.Cost} t {budget.Elapsed:F2}");
            }
        }

        if (problem.Threads > 1)
        {
            Action[] both =
            [
                () =>
                {
                    Bound(budget);
                    if (incumbent.IsProved)
                    {
                        budget.Stop();
                    }
                },
                () => Anneal(budget, problem.Threads - 1),
            ];
            InParallel.Map(both, 2, work =>
            {
                work();
                return 0;
            });
            return;
        }

        var isSmall = prover.Size < SmallProgram;
        if (isSmall || isExact)
        {
            budget.Spend(isExact ? 1 : problem.IsDC ? 0.3 : 0.7, Bound);
        }
        else
        {
            budget.Spend(Knob.D("again", 0.35), part => Anneal(part, 1));
            Bound(budget);
        }

        Anneal(budget, 1);
    }
}
