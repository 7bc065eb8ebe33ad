using Planner.Engine.Network;

namespace Planner.Engine.Investment;

/// <summary>
/// A plan as the engine works on it: the level of each staircase in each period, never falling. A divisible step counts
/// as a level once it is begun.
/// </summary>
internal sealed class Schedule
{
    private readonly int[] levels;
    private readonly int staircases;

    // Laid out like the levels: the share of the top step that is not built. Null while all are whole.
    private double[]? unbuilt;

    public Schedule(Grid grid)
        : this(grid, new int[grid.Stairs.Length * grid.Periods]) { }

    private Schedule(Grid grid, int[] levels) => (Grid, this.levels, staircases) = (grid, levels, grid.Stairs.Length);

    public Grid Grid { get; }

    public int this[Stairs stairs, int period]
    {
        [System.Runtime.CompilerServices.MethodImpl(
            System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining
        )]
        get => levels[(period * staircases) + stairs.Index];
        set => levels[(period * staircases) + stairs.Index] = value;
    }

    /// <summary>Every step built as early as it can be.</summary>
    public static Schedule Full(Grid grid) => Of(grid, (stairs, period) => stairs.TopAt(period));

    public static Schedule Of(Grid grid, Func<Stairs, int, int> level)
    {
        var schedule = new Schedule(grid);
        foreach (var stairs in grid.Stairs)
        {
            for (var period = 0; period < grid.Periods; period++)
            {
                schedule.Raise(stairs, period, level(stairs, period));
            }
        }

        return schedule;
    }

    public Schedule Copy() => On(Grid);

    /// <summary>The same builds on a grid with the same staircases.</summary>
    public Schedule On(Grid grid) => new(grid, [.. levels]) { unbuilt = (double[]?)unbuilt?.Clone() };

    /// <summary>
    /// Empty while all steps are whole; else the share of each top step that is not built in a period.
    /// </summary>
    public ReadOnlySpan<double> Unbuilt(int period) =>
        unbuilt is null ? [] : unbuilt.AsSpan(period * staircases, staircases);

    /// <summary>The share of a step that has been built by a period.</summary>
    public double Share(Stairs stairs, int level, int period) =>
        period < 0 || level > this[stairs, period] ? 0
        : level < this[stairs, period] ? 1
        : 1 - (unbuilt?[(period * staircases) + stairs.Index] ?? 0);

    /// <summary>Says how much of a divisible top step has been built by a period.</summary>
    public void SetShare(Stairs stairs, int period, double share)
    {
        if (share < 1 || unbuilt is not null)
        {
            (unbuilt ??= new double[levels.Length])[(period * staircases) + stairs.Index] = 1 - share;
        }
    }

    public bool IsReplaced(int element, int period)
    {
        foreach (var stairs in Grid.Replacers[element])
        {
            if (this[stairs, period] > 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The level of each staircase in a period.</summary>
    public ReadOnlySpan<int> Levels(int period) => levels.AsSpan(period * staircases, staircases);

    public bool SameAs(Schedule other) =>
        levels.AsSpan().SequenceEqual(other.levels) && unbuilt.AsSpan().SequenceEqual(other.unbuilt);

    /// <summary>How many steps it builds.</summary>
    public int Steps() => Grid.Stairs.Sum(Final);

    public int Final(Stairs stairs) => this[stairs, Grid.Periods - 1];

    /// <summary>Has a level stand by a period, or from the staircase's own period if that is earlier.</summary>
    public void Raise(Stairs stairs, int period, int level)
    {
        for (var at = Math.Min(period, stairs.Last); at < Grid.Periods && this[stairs, at] < level; at++)
        {
            this[stairs, at] = level;
        }
    }

    public double Cost() => Grid.Stairs.Sum(Cost);

    public double Cost(Stairs stairs)
    {
        var cost = 0.0;
        for (var period = 0; period <= stairs.Last && Final(stairs) > 0; period++)
        {
            for (
                var level = period == 0 ? 1 : Math.Max(1, this[stairs, period - 1]);
                level <= this[stairs, period];
                level++
            )
            {
                cost += stairs.Price(level, period) * (Share(stairs, level, period) - Share(stairs, level, period - 1));
            }
        }

        return cost;
    }

    public long Capacity(Condition condition, int element, Outage? outage = null)
    {
        var period = condition.Period;
        var watts = Grid.HasPlainOperation || !IsReplaced(element, period) ? condition.Standing(element, outage) : 0;
        foreach (var stairs in Grid.StairsOf[element])
        {
            var level = this[stairs, period];
            watts = Watts.Add(
                watts,
                condition.Added(stairs, level, outage) - Missing(condition, stairs, level, outage)
            );
        }

        return watts;
    }

    public long[] Capacities(Condition condition, Outage? outage = null)
    {
        var capacities = new long[Grid.Elements.Length];
        for (var element = 0; element < capacities.Length; element++)
        {
            capacities[element] = Capacity(condition, element, outage);
        }

        return capacities;
    }

    public IReadOnlyList<Build> Builds()
    {
        List<Build> builds = [];
        for (var period = 0; period < Grid.Periods; period++)
        {
            foreach (var stairs in Grid.Stairs)
            {
                var (before, after) = (period == 0 ? 0 : this[stairs, period - 1], this[stairs, period]);
                var (capacity, cost, outlay) = (0.0, 0.0, 0.0);
                for (var level = Math.Max(1, before); level <= after; level++)
                {
                    var share = Share(stairs, level, period) - Share(stairs, level, period - 1);
                    capacity += share * stairs.Source.Steps[level - 1].Capacity;
                    (cost, outlay) = (
                        cost + (share * stairs.Price(level, period)),
                        outlay + (share * stairs.StepCost(level))
                    );
                }

                if (capacity > 0)
                {
                    var line = Grid.IsLine(stairs.Element) ? Grid.LineAt(stairs.Element) : null;
                    builds.Add(
                        new(
                            stairs.Source.Kind,
                            stairs.Source.Element,
                            Grid.Case.Periods[period].Name,
                            after - before,
                            unbuilt is null ? capacity : Words.Tidy(capacity),
                            stairs.IsPaidYearly || unbuilt is not null ? cost : outlay * Grid.Factors[period]
                        )
                        {
                            Outlay = Words.Tidy(outlay),
                            From = line?.From,
                            To = line?.To,
                        }
                    );
                }
            }
        }

        return builds.Freeze();
    }

    private long Missing(Condition condition, Stairs stairs, int level, Outage? outage) =>
        unbuilt is null || level == 0
            ? 0
            : (long)(
                stairs.StepCapacity(level)
                * condition.Usable(stairs, level, outage)
                * (1 - Share(stairs, level, condition.Period))
            );
}
