using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>A cooling of <see cref="PivotAnnealer"/>.</summary>
internal sealed class PivotMove(SearchState state) : IMove
{
    public double Share => SearchParameters.PivotShare;

    public bool Supports(Problem problem) =>
        problem is { IsPlainTransport: true, Outages: false, Grid: { IsPriced: true, Conditions.Length: 1 } };

    public double Run(double due, CancellationToken token)
    {
        var cooling = new Cooling(due, SearchParameters.PivotCooling);
        var start = Dispatch.Of(state.Incumbent.Schedule!, state.Grid.Conditions[0], token)!;
        var annealer = new PivotAnnealer(start, state.NextSeed());
        for (var stage = 1; stage <= SearchParameters.Stages; stage++)
        {
            state.OfferServed(annealer.Run(done => cooling.Temperature(done, stage), token), token);
        }

        return due;
    }
}
