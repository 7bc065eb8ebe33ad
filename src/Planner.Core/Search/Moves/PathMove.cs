using Planner.Engine.Bounds;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// A cooling of <see cref="PathAnnealer"/> on the bottleneck network, while the whole grid checks each change. The cuts
/// behind its refusals join the network from time to time.
/// </summary>
internal sealed class PathMove(SearchState state) : IMove
{
    private (double Cost, int Turns) stuck = (double.PositiveInfinity, 0);

    public double Share => 1;

    public bool Supports(Problem problem) =>
        problem is { IsPlainTransport: true, Outages: false, Grid.IsPriced: false };

    public double Run(double due, CancellationToken token)
    {
        // Where a cooling has left the plan as it was, the next starts hotter.
        stuck = (state.Incumbent.Cost, state.Incumbent.Cost < stuck.Cost ? 0 : stuck.Turns + 1);
        var (hot, cold) = SearchParameters.PathCooling;
        hot *= SearchParameters.Reheating[stuck.Turns % SearchParameters.Reheating.Length];
        var (cooling, hints) = (new Cooling(due, (hot, cold)), state.Hints);
        hints.Network ??= FirstNetwork(token);
        var (start, guide) = (state.Incumbent.Schedule!, hints.Guide);
        var (network, spent, check) = (hints.Network.Covering(start), 0L, new WholeGridCheck(start));
        bool MayGoOn(long done) => spent + done + check.Work < cooling.Work && !token.IsCancellationRequested;
        PathAnnealer Begin(BottleneckNetwork small)
        {
            var fresh = new PathAnnealer(
                small.Project(start),
                state.NextSeed(),
                working => small.IsWhole || check.Approves(small, working),
                (stairs, period) => guide?[small.Original(stairs), period] ?? 0
            );
            fresh.Prune(MayGoOn);
            return fresh;
        }

        var annealer = Begin(network);
        for (var stage = 1; stage <= SearchParameters.Stages;)
        {
            token.ThrowIfCancellationRequested();
            bool IsRefused() => check.Cuts.Count >= SearchParameters.MostRefusals;
            var best = network.Lift(
                annealer.Run(done => IsRefused() ? null : cooling.Temperature(spent + done + check.Work, stage), token)
            );
            state.Incumbent.Offer(best, best.Cost());
            stage += !IsRefused() || !MayGoOn(annealer.Work) ? 1 : 0;
            if (IsRefused() || check.Cuts.Count > network.Small.Elements.Length / 300)
            {
                start = network.Lift(annealer.Current);
                spent += annealer.Work + (200L * state.Grid.Graph.Arcs * state.Grid.Conditions.Length);
                network = network.With(check.Cuts);
                check.Cuts.Clear();
                annealer = Begin(network);
            }
        }

        hints.Network = hints.Network.With(network.With(check.Cuts));
        return due;
    }

    /// <summary>The first bottlenecks are the cuts that keep the plan from doing without any of its steps.</summary>
    private BottleneckNetwork FirstNetwork(CancellationToken token)
    {
        var pruner = new PathAnnealer(state.Incumbent.Schedule!, 0, _ => true);
        pruner.Prune(_ => !token.IsCancellationRequested);
        state.Incumbent.Offer(pruner.Current, pruner.Current.Cost());
        token.ThrowIfCancellationRequested();
        return BottleneckNetwork.Of(state.Grid, pruner.Witnesses);
    }
}
