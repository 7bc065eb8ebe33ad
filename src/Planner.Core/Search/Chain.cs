namespace Planner;

/// <summary>One cooling of one annealer.</summary>
internal sealed class Chain(Problem problem, BottleneckNetwork network, IReadOnlyList<Cut> known, int seed, double work, Budget budget)
{
    private const int Stages = 24;

    private readonly Grid grid = problem.Grid;
    private readonly CancellationToken token = budget.Token;

    public Schedule Best { get; private set; } = new(problem.Grid);

    public double Cost { get; private set; } = double.PositiveInfinity;

    public BottleneckNetwork Network { get; private set; } = network;

    public IReadOnlyList<Cut> Cuts { get; private set; } = known;

    public IReadOnlyList<Breach> States { get; private set; } = [];

    public Chain Run(Schedule start)
    {
        try
        {
            Action<Schedule> anneal = problem.IsDC ? OnPowerFlows : problem.Outages ? OnCuts : grid.IsPriced ? OnPivots : OnPaths;
            anneal(start);
        }
        catch (OperationCanceledException)
        {
            // The best so far stands.
        }

        return this;
    }

    private double? Heat(long done, double hot, double cold, double until = 1) =>
        budget.Progress(done, work) is var progress && progress < until ? hot * Math.Pow(cold / hot, Math.Min(1, progress)) : null;

    private void Found(Schedule schedule, double cost)
    {
        if (Incumbent.IsCheaper(cost, Cost))
        {
            (Best, Cost) = (schedule, cost);
            problem.Incumbent.Offer(schedule, cost, seed);
        }
    }

    /// <summary>Works on the bottleneck network, and after each stage adds the cuts that its plans fail on the whole grid.</summary>
    private void OnPaths(Schedule start)
    {
        var (annealer, spent) = (new PathAnnealer(Network.Project(start), seed), 0L);
        Schedule? tried = null;
        for (var stage = 1; stage <= 2 * Stages; stage++)
        {
            // The first stages are short, as the network is still growing; after the last, a few more mend a late failure.
            var until = stage <= Stages ? Math.Pow((double)stage / Stages, 1.5) : 1 + (0.002 * (stage - Stages));
            var best = annealer.Run(done => Heat(spent + done, Knob.D("heat", 0.15), Knob.D("cold", 0.01), until), token);
            var current = Network.Lift(annealer.Current);
            var failed = Transport.Repair(current, false, token);
            Found(current, current.Cost());
            if (best != tried && Incumbent.IsCheaper(best.Cost(), Cost) && Network.Lift(tried = best) is var lifted)
            {
                failed.AddRange(Transport.Repair(lifted, false, token));
                Found(lifted, lifted.Cost());
            }

            Knob.Log($"  stage {stage} buses {Network.Small.Case.Buses.Count} cur {current.Cost():F1} best {Cost:F1} failed {failed.Count} moves {annealer.Moves} t {budget.Elapsed:F2}");
            if (failed.Count > 0)
            {
                (Network, spent) = (Network.With(failed), spent + annealer.Work);
                annealer = new(Network.Project(current), seed + (1000 * stage));
            }
            else if (stage >= Stages)
            {
                return;
            }
        }
    }

    private void OnCuts(Schedule start)
    {
        using var referee = new Referee(problem);
        var annealer = new CutAnnealer(start, Cuts, seed);
        for (var stage = 1; stage <= 8; stage++)
        {
            var best = annealer.Run(done => Heat(done, Knob.D("nheat", 0.3), 0.02, stage / 8.0), token);
            Cuts = [.. annealer.Cuts];
            Found(best, referee.Cost(best, token));
        }
    }

    private void OnPivots(Schedule start)
    {
        var annealer = new PivotAnnealer(Dispatch.Of(start, grid.Conditions[0], token)!, seed);
        var best = annealer.Run(done => Heat(done, Knob.D("pheat", 0.3), Knob.D("pcold", 0.03)), token);
        Found(best, Dispatch.TotalCost(best, CancellationToken.None));
    }

    private void OnPowerFlows(Schedule start)
    {
        using var annealer = new PowerFlowAnnealer(problem, seed);
        States = annealer.States;
        annealer.Run(start, done => Heat(done, Knob.D("dheat", 0.4), Knob.D("dcold", 0.03)), Found, token);
        Knob.Log($"dc moves {annealer.Moves} best {Cost} t {budget.Elapsed:F2}");
    }
}
