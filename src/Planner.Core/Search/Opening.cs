namespace Planner;

/// <summary>How the search comes by its first plan and its first bound.</summary>
/// <param name="problem">The problem.</param>
/// <param name="iterate">Runs the paper's method into an incumbent.</param>
internal sealed class Opening(Problem problem, Action<Incumbent, CancellationToken> iterate)
{
    private const double LongestPruning = 5e9;

    private readonly Grid grid = problem.Grid;
    private readonly Incumbent incumbent = problem.Incumbent;

    /// <summary>Returns the network on which the search should go on.</summary>
    public BottleneckNetwork Run(Budget budget) => problem.IsDC ? FromTransport(budget) : FromIteration(budget);

    private BottleneckNetwork FromIteration(Budget budget)
    {
        if (grid.Conditions.Length > 1 || problem.Outages)
        {
            // The first iteration may be slow to come, and there should be a plan however soon the run is stopped.
            Secure(new(grid), budget.Token);
        }

        var intact = problem.Outages ? new Incumbent(budget, null) : incumbent;
        var share =
            incumbent.Schedule is null ? 1
            : grid.IsPriced ? 0.6
            : 0.15;
        budget.Spend(share, part => iterate(intact, part.Token));
        incumbent.Raise(intact.Bound);
        if (problem.Outages && intact.Schedule is not null)
        {
            Secure(intact.Schedule.Copy(), budget.Token);
        }

        if (problem.Outages || grid.IsPriced || incumbent.IsProved || incumbent.Schedule is not { } start)
        {
            return BottleneckNetwork.Whole(grid);
        }

        // The first bottlenecks are the cuts that keep the plan from doing without any of its steps.
        var pruner = new PathAnnealer(start, 0, _ => true);
        pruner.Prune(work => work < LongestPruning && !budget.Token.IsCancellationRequested);
        incumbent.Offer(pruner.Current, pruner.Current.Cost());
        return BottleneckNetwork.Of(grid, pruner.Witnesses).Covering(incumbent.Schedule);
    }

    private void Secure(Schedule schedule, CancellationToken token)
    {
        Transport.Repair(schedule, problem.Outages, token);
        incumbent.Offer(schedule, Dispatch.TotalCost(schedule, token));
    }

    /// <summary>
    /// The transport problem's bound holds under DC physics too, and its plan is a good one to build on.
    /// </summary>
    private BottleneckNetwork FromTransport(Budget budget)
    {
        var transport = problem with { Physics = Physics.Transport, Incumbent = new(budget, null) };
        budget.Spend(
            grid.IsPriced ? 0.3 : 0.1,
            part => new Annealing(transport, new Opening(transport, iterate).FromIteration(part)).Improve(part, 0.3)
        );
        incumbent.Raise(transport.Incumbent.Bound);

        using var referee = new Referee(problem);
        using var builder = new PowerFlowAnnealer(problem, problem.Seed);
        for (var tries = 0; tries < 10 && incumbent.Schedule is null; tries++)
        {
            var start =
                tries == 1 ? Schedule.Full(grid)
                : tries % 2 == 0 && transport.Incumbent.Schedule is { } plan ? plan
                : new(grid);
            if (builder.Complete(start, isNoisy: tries > 1, budget.Token) is { } schedule)
            {
                incumbent.Offer(schedule, referee.Cost(schedule, budget.Token));
            }
        }

        return BottleneckNetwork.Whole(grid);
    }
}
