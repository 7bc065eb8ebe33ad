using System.Runtime.CompilerServices;

namespace Planner;

/// <summary>
/// A schedule that can be changed a step at a time and changed back. Each step has the period by which it is needed,
/// and is costed in the cheapest period up to that one.
/// </summary>
internal sealed class Draft
{
    private readonly Grid grid;
    private readonly DraftStep[][] steps;
    private readonly int[,] cheapestPeriod;
    private readonly List<(DraftStep Step, int Was)> changes = [];

    public Draft(Schedule start)
    {
        (grid, Never, Schedule) = (start.Grid, start.Grid.Periods, new(start.Grid));
        steps = Array.ConvertAll(grid.Stairs, stairs => new DraftStep[stairs.Top + 1]);
        cheapestPeriod = new int[Never, Never];
        for (var first = 0; first < Never; first++)
        {
            for (var (last, best) = (first, first); last < Never; last++)
            {
                cheapestPeriod[first, last] = best = grid.Factors[last] <= grid.Factors[best] ? last : best;
            }

            Array.ForEach(grid.Stairs, stairs => Advance(stairs, start[stairs, first], first));
        }

        Keep();
    }

    /// <summary>The period of a step that is not built.</summary>
    public int Never { get; }

    /// <summary>The steps from the periods in which they are needed.</summary>
    public Schedule Schedule { get; }

    public double Cost { get; private set; }

    public List<DraftStep> Built { get; } = [];

    /// <summary>The changes since <see cref="Keep"/>.</summary>
    public ReadOnlySpan<(DraftStep Step, int Was)> Changes =>
        System.Runtime.InteropServices.CollectionsMarshal.AsSpan(changes);

    public IEnumerable<Stairs> ChangedStairs => changes.Select(change => change.Step.Stairs).Distinct();

    /// <summary>Told whenever a step comes to stand (+1) or ceases to (−1) in a period.</summary>
    public Action<DraftStep, int, int>? Changed { get; set; }

    public DraftStep this[Stairs stairs, int level] =>
        steps[stairs.Index][level] ??= new(stairs, level) { Needed = Never };

    public double CostAt(DraftStep step, int period) =>
        period == Never ? 0 : step.Cost * grid.Factors[CheapestPeriod(step, period)];

    /// <summary>What a step's waiting one more period would save.</summary>
    public double Saving(DraftStep step) =>
        CostAt(step, step.Needed) - CostAt(step, step.Needed < step.Stairs.Last ? step.Needed + 1 : Never);

    /// <summary>The next step of a staircase, if it can stand by a period.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DraftStep? Next(Stairs stairs, int period) =>
        Schedule[stairs, period] + 1 is var level && level <= stairs.Top && stairs.First[level] <= period
            ? this[stairs, level]
            : null;

    /// <summary>The extra cost of having a step stand by a period.</summary>
    public double Price(DraftStep step, int period) => CostAt(step, period) - CostAt(step, step.Needed);

    /// <summary>Whether no higher step stands in the period by which this one is needed.</summary>
    public bool IsTop(DraftStep step) => step.Needed < Never && Schedule[step.Stairs, step.Needed] == step.Level;

    /// <summary>The schedule with each step in its cheapest period.</summary>
    public Schedule Export()
    {
        var schedule = new Schedule(grid);
        Built.ForEach(step => schedule.Raise(step.Stairs, CheapestPeriod(step, step.Needed), step.Level));
        return schedule;
    }

    /// <summary>Has a level, and so those below it, stand by a period.</summary>
    public void Advance(Stairs stairs, int level, int period)
    {
        period = Math.Min(period, stairs.Last);
        for (var each = Schedule[stairs, period] + 1; each <= level; each++)
        {
            Change(this[stairs, each], period);
        }
    }

    /// <summary>Has a step, and so those above it, wait until a later period.</summary>
    public void Delay(DraftStep step, int period)
    {
        period = period > step.Stairs.Last ? Never : period;
        for (var each = Schedule[step.Stairs, period - 1]; each >= step.Level; each--)
        {
            Change(this[step.Stairs, each], period);
        }
    }

    public void Keep() => changes.Clear();

    public void Undo(int to = 0)
    {
        for (; changes.Count > to; changes.RemoveAt(changes.Count - 1))
        {
            Move(changes[^1].Step, changes[^1].Was);
        }
    }

    private int CheapestPeriod(DraftStep step, int period) =>
        cheapestPeriod[step.Stairs.First[step.Level], Math.Min(period, step.Stairs.Last)];

    private void Change(DraftStep step, int period)
    {
        changes.Add((step, step.Needed));
        Move(step, period);
    }

    private void Move(DraftStep step, int period)
    {
        var was = step.Needed;
        (Cost, step.Needed) = (Cost + Price(step, period), period);
        for (var at = Math.Min(was, period); at < Math.Max(was, period); at++)
        {
            Schedule[step.Stairs, at] += period < was ? 1 : -1;
            Changed?.Invoke(step, at, period < was ? 1 : -1);
        }

        if (was == Never)
        {
            step.Position = Built.Count;
            Built.Add(step);
        }
        else if (period == Never)
        {
            (Built[step.Position] = Built[^1]).Position = step.Position;
            Built.RemoveAt(Built.Count - 1);
        }
    }
}

/// <summary>One step of a <see cref="Draft"/>.</summary>
internal sealed class DraftStep(Stairs stairs, int level)
{
    public Stairs Stairs { get; } = stairs;

    public int Level { get; } = level;

    public double Cost { get; } = stairs.StepCost(level);

    public int Needed { get; set; }

    /// <summary>Its place among the built steps.</summary>
    public int Position { get; set; }

    /// <summary>The cut that last showed the step to be needed.</summary>
    public KnownCut? Witness { get; set; }
}
