using System.Runtime.CompilerServices;
using Planner.Engine.Network;

namespace Planner.Engine.Investment;

/// <summary>
/// A schedule that can be changed a step at a time and changed back. Each step has the period by which it is needed,
/// and is costed in the cheapest period up to that one.
/// </summary>
internal sealed class WorkingSchedule
{
    private readonly Grid grid;
    private readonly TimedStep[][] steps;
    private readonly int[,] cheapestPeriod;
    private readonly List<(TimedStep Step, int Was)> changes = [];
    private readonly InvestmentRows rows;
    private readonly double[] sums;

    public WorkingSchedule(Schedule start)
    {
        (grid, Never, Schedule) = (start.Grid, start.Grid.Periods, new(start.Grid));
        steps = Array.ConvertAll(grid.Stairs, stairs => new TimedStep[stairs.Top + 1]);
        rows = InvestmentRows.Of(grid);
        sums = Array.ConvertAll(rows.All, row => row.Sum(Schedule));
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

    public List<TimedStep> Built { get; } = [];

    /// <summary>The changes since <see cref="Keep"/>.</summary>
    public ReadOnlySpan<(TimedStep Step, int Was)> Changes =>
        System.Runtime.InteropServices.CollectionsMarshal.AsSpan(changes);

    public IEnumerable<Stairs> ChangedStairs => changes.Select(change => change.Step.Stairs).Distinct();

    /// <summary>Told whenever a step comes to stand (+1) or ceases to (−1) in a period.</summary>
    public Action<TimedStep, int, int>? Changed { get; set; }

    public TimedStep this[Stairs stairs, int level] =>
        steps[stairs.Index][level] ??= new(stairs, level) { Needed = Never };

    public double CostAt(TimedStep step, int period) =>
        period == Never ? 0
        : step.Stairs.IsPaidYearly ? step.Stairs.Price(step.Level, Math.Min(period, step.Stairs.Last))
        : step.Cost * grid.Factors[CheapestPeriod(step, period)];

    /// <summary>What a step's waiting one more period would save.</summary>
    public double Saving(TimedStep step) =>
        CostAt(step, step.Needed) - CostAt(step, step.Needed < step.Stairs.Last ? step.Needed + 1 : Never);

    /// <summary>The next step of a staircase, if it can stand by a period without breaking a cap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TimedStep? Next(Stairs stairs, int period) =>
        Schedule[stairs, period] + 1 is var level
        && level <= stairs.Top
        && stairs.First[level] <= period
        && (sums.Length == 0 || LatestWithinCaps(this[stairs, level], period) >= 0)
            ? this[stairs, level]
            : null;

    /// <summary>
    /// Has a step stand by a period, or sooner if a cap asks for that, along with all that it requires.
    /// </summary>
    public IEnumerable<TimedStep> Buy(TimedStep step, int period)
    {
        List<TimedStep> bought = [];
        if ((period = sums.Length == 0 ? period : LatestWithinCaps(step, period)) >= 0)
        {
            Advance(step.Stairs, step.Level, period);
            bought.Add(step);
            foreach (var own in rows.Required[step.Stairs.Element].Select(other => grid.StairsOf[other]))
            {
                if (
                    Array.TrueForAll(own, stairs => Schedule[stairs, period] == 0)
                    && own.Select(stairs => Next(stairs, period)).LastOrDefault(next => next is not null) is { } needed
                )
                {
                    bought.AddRange(Buy(needed, period));
                }
            }
        }

        return bought;
    }

    /// <summary>The extra cost of having a step stand by a period.</summary>
    public double Price(TimedStep step, int period) => CostAt(step, period) - CostAt(step, step.Needed);

    /// <summary>Whether no higher step stands in the period by which this one is needed.</summary>
    public bool IsTop(TimedStep step) => step.Needed < Never && Schedule[step.Stairs, step.Needed] == step.Level;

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
    public void Delay(TimedStep step, int period)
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

    /// <summary>
    /// Building sooner never lowers yearly payments, and outside the paper's model it may break something.
    /// </summary>
    private int CheapestPeriod(TimedStep step, int period) =>
        grid.IsPlain && !step.Stairs.IsPaidYearly
            ? cheapestPeriod[step.Stairs.First[step.Level], Math.Min(period, step.Stairs.Last)]
            : Math.Min(period, step.Stairs.Last);

    /// <summary>What having a step stand from one period, in place of another, adds to a row.</summary>
    private static double Rise(StepTerm[] terms, int period, int was)
    {
        var rise = 0.0;
        foreach (var term in terms)
        {
            rise += term.Factor * ((term.Period >= period ? 1 : 0) - (term.Period >= was ? 1 : 0));
        }

        return rise;
    }

    /// <summary>
    /// The latest period, up to one, in which a step can be built without breaking a cap; −1 if none.
    /// </summary>
    private int LatestWithinCaps(TimedStep step, int period)
    {
        var (stairs, caps) = (step.Stairs, step.Caps ??= [.. rows.Caps[(step.Stairs, step.Level)]]);
        for (
            period = Math.Min(period, stairs.Last);
            period >= stairs.First[step.Level] && Schedule[stairs, period] >= step.Level - 1;
            period--
        )
        {
            var fits = true;
            foreach (var (row, terms) in caps)
            {
                fits &=
                    Rise(terms, period, step.Needed) is var rise
                    && (rise <= 0 || sums[row] + rise <= rows.All[row].Most + rows.All[row].Tolerance);
            }

            if (fits)
            {
                return period;
            }
        }

        return -1;
    }

    private void Change(TimedStep step, int period)
    {
        changes.Add((step, step.Needed));
        Move(step, period);
    }

    private void Move(TimedStep step, int period)
    {
        var was = step.Needed;
        (Cost, step.Needed) = (Cost + Price(step, period), period);
        for (var at = Math.Min(was, period); at < Math.Max(was, period); at++)
        {
            Schedule[step.Stairs, at] += period < was ? 1 : -1;
            Changed?.Invoke(step, at, period < was ? 1 : -1);
        }

        foreach (var (row, terms) in sums.Length == 0 ? [] : step.Caps ??= [.. rows.Caps[(step.Stairs, step.Level)]])
        {
            sums[row] += Rise(terms, period, was);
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

/// <summary>One step of a <see cref="WorkingSchedule"/>.</summary>
internal sealed class TimedStep(Stairs stairs, int level)
{
    public Stairs Stairs { get; } = stairs;

    public int Level { get; } = level;

    public double Cost { get; } =
        stairs.IsPaidYearly ? stairs.Cost[level] - stairs.Cost[level - 1] : stairs.StepCost(level);

    /// <summary>Its part of <see cref="InvestmentRows.Caps"/>, once that has been looked up.</summary>
    public (int Row, StepTerm[] Terms)[]? Caps { get; set; }

    public int Needed { get; set; }

    /// <summary>Its place among the built steps.</summary>
    public int Position { get; set; }

    /// <summary>Whatever a move has learnt of why the step is needed.</summary>
    public object? Reason { get; set; }
}
