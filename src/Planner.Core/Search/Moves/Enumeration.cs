using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Search;

/// <summary>
/// Implicit enumeration, which proves a classroom case in less time than a 0-1 solver takes to load. A schedule that
/// fails a cut must grow across it, so each branch builds one more step there and bars those of the branches before it.
/// The exact method leaves every proof to the master program.
/// </summary>
internal sealed class Enumeration(SearchState state) : IMove
{
    private readonly List<Cut> cuts = [];

    // By staircase and period: the highest level that this branch may have.
    private int[][] ceilings = [];
    private int trials;

    public double Share => 1;

    public bool IsSpent { get; private set; }

    public bool IsOpening => true;

    public bool NeedsPlan => true;

    public static bool Suits(Grid grid, SolveOptions options) =>
        options.Method == Method.Search
        && !grid.IsPriced
        && grid.Elements.Length * grid.Conditions.Length <= SearchParameters.EnumeratedElements;

    /// <summary>Building more or sooner must never cost less.</summary>
    public bool Supports(Problem problem) =>
        problem is { IsPlainTransport: true, Outages: false }
        && Suits(problem.Grid, state.Options)
        && Array.TrueForAll(problem.Grid.Stairs, NeverGetsDearer);

    public double Run(double due, CancellationToken token)
    {
        var grid = state.Grid;
        ceilings = new int[grid.Stairs.Length][];
        foreach (var stairs in grid.Stairs)
        {
            ceilings[stairs.Index] = new int[grid.Periods];
            for (var period = 0; period < grid.Periods; period++)
            {
                ceilings[stairs.Index][period] = stairs.TopAt(period);
            }
        }

        if (Explore(new(grid), 0, 0, token))
        {
            state.Incumbent.Raise(state.Incumbent.Cost);
        }

        IsSpent = true;
        return 0;
    }

    private static bool NeverGetsDearer(Stairs stairs)
    {
        for (var level = 1; level <= stairs.Top; level++)
        {
            for (var period = stairs.First[level]; period <= stairs.Last; period++)
            {
                if (stairs.Rent(level, period) < 0)
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>What it adds to have a step by a period, less what was to be paid for it later.</summary>
    private static double Extra(Schedule schedule, Stairs stairs, int level, int period)
    {
        var later = period;
        while (later <= stairs.Last && schedule[stairs, later] < level)
        {
            later++;
        }

        return stairs.Price(level, period) - (later <= stairs.Last ? stairs.Price(level, later) : 0);
    }

    /// <summary>Offers every cheaper plan that contains this schedule. False if the work runs out first.</summary>
    private bool Explore(Schedule schedule, double cost, int depth, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        if (trials > SearchParameters.EnumerationTrials || depth > SearchParameters.EnumeratedSteps)
        {
            return false;
        }

        var cut = Dearest(schedule, out var closing);
        if (!Incumbent.IsCheaper(cost + closing, state.Incumbent.Cost))
        {
            return true;
        }

        if (cut is null)
        {
            var known = cuts.Count;
            foreach (var condition in state.Grid.Conditions)
            {
                cuts.AddRange(Transport.Violated(schedule, condition, outages: false, token, bothSides: true));
            }

            if (cuts.Count > known)
            {
                return Explore(schedule, cost, depth, token);
            }

            state.OfferServed(schedule, token);
            return true;
        }

        var (before, isDone) = (ceilings, true);
        ceilings = [.. before];
        foreach (var stairs in cut.Growing(state.Grid))
        {
            var period = Math.Min(cut.Condition.Period, stairs.Last);
            var level = schedule[stairs, period];
            if (isDone && level < ceilings[stairs.Index][period])
            {
                var grown = schedule.Copy();
                grown.Raise(stairs, period, level + 1);
                isDone = Explore(grown, cost + Extra(schedule, stairs, level + 1, period), depth + 1, token);
                var own = ceilings[stairs.Index] = [.. ceilings[stairs.Index]];
                for (; period >= 0; period--)
                {
                    own[period] = Math.Min(own[period], level);
                }
            }
        }

        ceilings = before;
        return isDone;
    }

    /// <summary>
    /// The known cut that the schedule fails and that is dearest to close, with a bound on that cost.
    /// </summary>
    private Cut? Dearest(Schedule schedule, out double closing)
    {
        Cut? dearest = null;
        closing = 0;
        foreach (var cut in cuts)
        {
            trials += cut.Elements.Length;
            if (cut.Shortfall(schedule) is > 0 and var shortfall)
            {
                var least = Closing(schedule, cut, shortfall);
                if (dearest is null || least > closing)
                {
                    (dearest, closing) = (cut, least);
                }
            }
        }

        return dearest;
    }

    /// <summary>The shortfall at the lowest price a watt, where no step counts for more than the shortfall.</summary>
    private double Closing(Schedule schedule, Cut cut, long shortfall)
    {
        var (condition, least) = (cut.Condition, double.PositiveInfinity);
        foreach (var stairs in cut.Growing(state.Grid))
        {
            var period = Math.Min(condition.Period, stairs.Last);
            var (now, gain, price) = (schedule[stairs, period], 0L, 0.0);
            for (var level = now + 1; level <= ceilings[stairs.Index][period] && gain < shortfall; level++, trials++)
            {
                price += Extra(schedule, stairs, level, period);
                gain = condition.Added(stairs, level) - condition.Added(stairs, now);
                least = gain > 0 ? Math.Min(least, price * shortfall / Math.Min(gain, shortfall)) : least;
            }
        }

        return least;
    }
}
