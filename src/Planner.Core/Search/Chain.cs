namespace Planner;

/// <summary>One cooling of one annealer.</summary>
internal sealed class Chain(
    Problem problem,
    BottleneckNetwork network,
    IReadOnlyList<Cut> known,
    int seed,
    double work,
    Budget budget
)
{
    private const int Stages = 24;

    // A stage ends early at so many vetoes, to take their cuts into the network.
    private const int MostVetoes = 40;

    private readonly Grid grid = problem.Grid;
    private readonly CancellationToken token = budget.Token;

    public double Cost { get; private set; } = double.PositiveInfinity;

    public BottleneckNetwork Network { get; private set; } = network;

    public IReadOnlyList<Cut> Cuts { get; private set; } = known;

    public IReadOnlyList<Breach> States { get; private set; } = [];

    public FractionalPlan? Guide { get; init; }

    public Chain Run(Schedule start)
    {
        try
        {
            Action<Schedule> anneal =
                problem.IsDC ? OnPowerFlows
                : problem.Outages ? OnCuts
                : grid.IsPriced ? OnPivots
                : OnPaths;
            anneal(start);
        }
        catch (OperationCanceledException)
        {
            // The best so far stands.
        }

        return this;
    }

    private static double Temperature(double hot, double cold, double share) => hot * Math.Pow(cold / hot, share);

    /// <summary>The temperature, in typical step costs; null once this share of the cooling is done.</summary>
    private double? Heat(long done, double hot, double cold, double until = 1) =>
        budget.Progress(done, work) is var progress && progress < until ? Temperature(hot, cold, progress) : null;

    private void Found(Schedule schedule, double cost)
    {
        if (Incumbent.IsCheaper(cost, Cost))
        {
            Cost = cost;
            problem.Incumbent.Offer(schedule, cost, seed);
        }
    }

    /// <summary>
    /// Works on the bottleneck network, while the whole grid has a veto on each change. The cuts behind its vetoes join
    /// the network from time to time.
    /// </summary>
    private void OnPaths(Schedule start)
    {
        var (spent, veto) = (0L, new WholeGridVeto(start));
        bool MayGoOn(long done) =>
            budget.Progress(spent + done + veto.Work, work) < 1 && !token.IsCancellationRequested;
        PathAnnealer Begin()
        {
            var network = Network;
            bool Approves(Draft draft) => network.IsWhole || veto.Approves(network, draft);
            double Level(Stairs stairs, int period) => Guide?[network.Original(stairs), period] ?? 0;

            var fresh = new PathAnnealer(network.Project(start), seed + (int)(spent % 1_000_003), Approves, Level);
            fresh.Prune(MayGoOn);
            return fresh;
        }

        var annealer = Begin();
        for (var stage = 1; stage <= Stages && !token.IsCancellationRequested;)
        {
            var until = (double)stage / Stages;
            var best = Network.Lift(
                annealer.Run(
                    done => veto.Cuts.Count < MostVetoes ? Heat(spent + done + veto.Work, 0.1, 0.01, until) : null,
                    token
                )
            );
            Found(best, best.Cost());
            stage += veto.Cuts.Count < MostVetoes || !MayGoOn(annealer.Work) ? 1 : 0;
            if (veto.Cuts.Count > Math.Min(MostVetoes - 1, Network.Small.Elements.Length / 300))
            {
                start = Network.Lift(annealer.Current);
                spent += annealer.Work + (200L * grid.Graph.Arcs * grid.Conditions.Length);
                Network = Network.With(veto.Cuts);
                veto.Cuts.Clear();
                annealer = Begin();
            }
        }

        Network = Network.With(veto.Cuts);
    }

    private void OnCuts(Schedule start)
    {
        using var referee = new Referee(problem);
        var annealer = new CutAnnealer(start, Cuts, seed);
        annealer.Prune(done => budget.Progress(done, work) < 1);
        for (var stage = 1; stage <= 8; stage++)
        {
            var best = annealer.Run(done => Heat(done, 0.3, 0.02, stage / 8.0), token);
            Cuts = [.. annealer.Cuts];
            Found(best, referee.Cost(best, token));
        }
    }

    private void OnPivots(Schedule start)
    {
        var annealer = new PivotAnnealer(Dispatch.Of(start, grid.Conditions[0], token)!, seed);
        for (var stage = 1; stage <= Stages && !token.IsCancellationRequested; stage++)
        {
            var best = annealer.Run(done => Heat(done, 0.15, 0.025, (double)stage / Stages), token);
            Found(best, Dispatch.TotalCost(best, CancellationToken.None));
        }
    }

    /// <summary>A small plan freezes in a few hundred moves, so what effort is left goes to fresh starts.</summary>
    private void OnPowerFlows(Schedule start)
    {
        using var annealer = new PowerFlowAnnealer(problem, seed);
        States = annealer.States;
        var length = 0.8 * Math.Pow(start.Steps(), 2);
        for (var (from, begun) = (start, 0.0); begun < 1 && length > 0; begun = budget.Progress(annealer.Work, work))
        {
            var first = annealer.Moves;
            double Share() =>
                Math.Max(
                    (budget.Progress(annealer.Work, work) - begun) / (1 - begun),
                    (annealer.Moves - first) / length
                );

            annealer.Run(
                from,
                () => Share() is < 1 and var share ? Temperature(0.45, 0.03, share) : null,
                Found,
                token
            );
            token.ThrowIfCancellationRequested();
            if (annealer.Moves == first)
            {
                return;
            }

            from =
                budget.Progress(annealer.Work, work) < 1
                    ? annealer.Complete(new(grid), isNoisy: true, token) ?? start
                    : start;
        }
    }
}
