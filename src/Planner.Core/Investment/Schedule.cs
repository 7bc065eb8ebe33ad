using Planner.Engine.Network;

namespace Planner.Engine.Investment;

/// <summary>A plan as the engine works on it: the level of each staircase in each period, never falling.</summary>
internal sealed class Schedule
{
    private readonly int[] levels;
    private readonly int staircases;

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

    public Schedule Copy() => new(Grid, [.. levels]);

    /// <summary>The level of each staircase in a period.</summary>
    public ReadOnlySpan<int> Levels(int period) => levels.AsSpan(period * staircases, staircases);

    public bool SameAs(Schedule other) => levels.AsSpan().SequenceEqual(other.levels);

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
        var (cost, before) = (0.0, 0);
        for (var period = 0; period < Grid.Periods; period++)
        {
            cost += Grid.Factors[period] * (stairs.Cost[this[stairs, period]] - stairs.Cost[before]);
            before = this[stairs, period];
        }

        return cost;
    }

    public long Capacity(Condition condition, int element, Outage? outage = null)
    {
        var watts = condition.Standing(element, outage);
        foreach (var stairs in Grid.StairsOf[element])
        {
            watts = Watts.Add(watts, condition.Added(stairs, this[stairs, condition.Period], outage));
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
                if (after > before)
                {
                    var steps = stairs.Source.Steps.Take(before..after).ToList();
                    var capacity = steps.Sum(step => step.Capacity);
                    var cost = steps.Sum(step => step.Cost) * Grid.Factors[period];
                    builds.Add(
                        new(
                            stairs.Source.Kind,
                            stairs.Source.Element,
                            Grid.Case.Periods[period].Name,
                            steps.Count,
                            capacity,
                            cost
                        )
                    );
                }
            }
        }

        return builds.Freeze();
    }
}
