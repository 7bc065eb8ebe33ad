using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>A cooling of <see cref="CutAnnealer"/>, which leaves its cuts for the next one and for the bound.</summary>
internal sealed class CutMove(SearchState state) : IMove
{
    public double Share => 1;

    public bool Supports(Problem problem) => problem is { IsPlainTransport: true, Outages: true };

    public double Run(double due, CancellationToken token)
    {
        var cooling = new Cooling(due, SearchParameters.CutCooling);
        var annealer = new CutAnnealer(state.Incumbent.Schedule!, state.Hints.Cuts, state.NextSeed());
        annealer.Prune(done => done < cooling.Work && !token.IsCancellationRequested);
        for (var stage = 3; stage <= SearchParameters.Stages; stage += 3)
        {
            state.OfferServed(annealer.Run(done => cooling.Temperature(done, stage), token), token);
            state.Hints.Cuts = [.. annealer.Cuts];
            token.ThrowIfCancellationRequested();
        }

        return due;
    }
}
