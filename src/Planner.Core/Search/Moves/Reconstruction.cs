using Planner.Engine.Network;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Search;

/// <summary>
/// Clears all that is built in one region, buys for it again many steps at a time, and sells what is then not needed.
/// It can move a whole route, which changes of a few steps cannot.
/// </summary>
internal sealed class Reconstruction(SearchState state) : IMove
{
    public double Share => SearchParameters.ReconstructionShare;

    public bool IsSpent => state.Incumbent.Schedule?.Steps() == 0;

    private Trial Trial => state.Trial;

    public bool Supports(Problem problem) =>
        !problem.IsPlainTransport && problem.Grid.Conditions.Any(each => each.FirmTotal > 0);

    public double Run(double due, CancellationToken token)
    {
        var start = Trial.Work;
        if (state.Incumbent.Schedule is not { } best || best.Steps() < SearchParameters.Region.Least)
        {
            return due;
        }

        Trial.Reset(best, token);
        while (Trial.Work - start < due && Trial.Working.Built.Count > 0)
        {
            var cost = Trial.Cost;
            if (!Try(token) || !Incumbent.IsCheaper(Trial.Cost, cost))
            {
                Trial.Undo();
            }
            else if (!Trial.Publish(isNow: false, token))
            {
                return Trial.Work - start;
            }
        }

        Trial.Publish(isNow: true, token);
        return Trial.Work - start;
    }

    private bool Try(CancellationToken token)
    {
        var (working, random, (least, most)) = (Trial.Working, Trial.Random, SearchParameters.Region);
        var (cost, size) = (Trial.Cost, (int)(least * Math.Pow((double)most / least, random.NextDouble())));
        var centre = working.Built[random.Next(working.Built.Count)].Stairs.Element;
        foreach (
            var stairs in Nearby
                .Staircases(state.Grid, centre, random)
                .Where(each => working.Schedule.Final(each) > 0)
                .Take(size)
        )
        {
            Trial.Delay(working[stairs, 1], working.Never);
        }

        var (saved, how) = (cost - Trial.Cost, Buying.Noisy(random));
        if (
            !Trial.Repair(how with { Noise = (how.Noise.Size * SearchParameters.RegionNoise, how.Noise.Salt) }, token)
            || Trial.Cost > cost + (SearchParameters.RegionSlack * saved)
        )
        {
            return false;
        }

        foreach (
            var step in Trial
                .Bought.Union(Trial.Displaced())
                .OrderByDescending(step => step.Cost)
                .DistinctBy(step => step.Stairs)
                .ToList()
        )
        {
            Trial.Strip(step.Stairs, token);
        }

        return Trial.Evaluate(token);
    }
}
