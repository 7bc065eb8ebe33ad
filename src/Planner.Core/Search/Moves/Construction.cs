using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// Makes a plan from nothing by buying, many steps at a time, what the overload model calls for, and then selling what
/// is not needed. The first is made with the rough model, to have one soon, and the second with the full one once that
/// can be afforded. While there is no plan it also starts from everything built, and from noisy prices.
/// </summary>
internal sealed class Construction(SearchState state) : IMove
{
    private int tries;
    private double roughWork;

    public double Share => SearchParameters.ConstructionShare;

    public bool IsOpening => true;

    public bool IsSpent => tries >= 2 && state.Incumbent.Schedule is not null;

    private Trial Trial => state.Trial;

    public bool Supports(Problem problem) => !problem.IsPlainTransport;

    public double Run(double due, CancellationToken token)
    {
        var (before, grid) = (Trial.Work, state.Grid);
        bool IsDue() =>
            state.Incumbent.Schedule is null
                ? tries < 3 || Trial.Work - before < due
                : tries == 1 && roughWork < Math.Max(SearchParameters.QuickConstruction, due / 4);

        for (; IsDue(); tries++)
        {
            Trial.Reset(
                tries == 2 ? Schedule.Full(grid)
                    : tries % 2 == 0 ? state.Hints.Start ?? new(grid)
                    : new(grid),
                token
            );
            var how = tries > 2 ? Buying.Noisy(Trial.Random) : new() { WithBypasses = tries > 0 };
            var isBuilt = Trial.Repair(how, token) && Trial.Publish(isNow: true, token);
            roughWork = tries == 0 ? Trial.Work - before : roughWork;
            if (isBuilt && (tries > 0 || roughWork >= SearchParameters.QuickConstruction))
            {
                Prune(token);
            }
        }

        return Math.Min(due, Trial.Work - before);
    }

    private void Prune(CancellationToken token)
    {
        var dearestFirst = Trial
            .Working.Built.OrderByDescending(step => step.Cost)
            .Select(step => step.Stairs)
            .Distinct();
        foreach (var stairs in dearestFirst.ToList())
        {
            Trial.Strip(stairs, token);
            if (!Trial.Publish(isNow: false, token))
            {
                return;
            }
        }

        Trial.Publish(isNow: true, token);
    }
}
