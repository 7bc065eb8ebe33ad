using System.Runtime.CompilerServices;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// Annealing on the flows themselves. Power that a move has displaced goes through capacity already paid for, and the
/// rest along the cheapest path at prices with some noise. Each built step keeps a cut that needs it, so that only the
/// few whose cut has gained room have to be tried for dropping.
/// </summary>
internal sealed class PathAnnealer : Annealer
{
    private readonly Condition[][] conditionsOf;
    private readonly long[][] kept;
    private readonly List<int> changed = [];
    private readonly List<KnownCut> recent = [];
    private readonly List<(TimedStep Step, double Key)> loose = [];
    private readonly List<int> path = [];
    private readonly CheapestPath paths;
    private readonly Func<WorkingSchedule, bool> approve;
    private readonly StepPrices prices;
    private StepPrices.Perturbation perturbation;

    // Counts the moves kept; a cut whose slack is up to date bears the same number.
    private long stamp;

    /// <summary>A change stands only if <paramref name="approve"/> agrees.</summary>
    public PathAnnealer(
        Schedule start,
        int seed,
        Func<WorkingSchedule, bool> approve,
        Func<Stairs, int, double>? guide = null
    )
        : base(start, seed)
    {
        conditionsOf = [.. Grid.Conditions.Chunk(Grid.Case.MomentsPerPeriod)];
        kept = Array.ConvertAll(Flows, flow => Grid.Elements.Select((_, element) => flow.Capacity(element)).ToArray());
        (this.approve, prices) = (approve, new(Working, guide));
        paths = new(Grid.Conduits.Graph);
    }

    protected override bool TrySpare(TimedStep step) => Conclude(Spare(step));

    protected override bool TryMove(double ceiling)
    {
        var removed = Ruin();
        perturbation = new(
            Random.NextDouble() < SearchParameters.BarringOnPath ? removed : null,
            (ulong)Random.NextInt64(),
            2 * Random.NextDouble(),
            Random.NextDouble()
        );
        return Conclude(Serve() && Trim(ceiling));
    }

    private bool Conclude(bool isWanted)
    {
        if (isWanted && approve(Working))
        {
            Keep();
            return true;
        }

        Working.Undo();
        Array.ForEach(Flows, flow => flow.Undo());
        changed.Clear();
        if (recent.Count > 2 * SearchParameters.RecentCuts)
        {
            recent.RemoveRange(0, SearchParameters.RecentCuts);
        }

        return false;
    }

    /// <summary>Brings every flow into line with the schedule, buying where it must.</summary>
    private bool Serve()
    {
        foreach (var (step, _) in Working.Changes)
        {
            Note(step.Stairs.Element);
        }

        var (lost, purchases, backwards) = (changed.Count, 0, Grid.Periods > 1 && Random.Next(2) == 0);
        for (var at = 0; at < Flows.Length; at++)
        {
            var condition = Grid.Conditions[backwards ? Flows.Length - 1 - at : at];
            var flow = Flows[condition.Index];
            for (var index = 0; index < lost; index++)
            {
                var capacity = Working.Schedule.Capacity(condition, changed[index]);
                for (
                    var stranded = flow.Shrink(changed[index], capacity);
                    stranded.Watts > 0;
                    stranded = flow.Reroute(stranded)
                )
                {
                    if (++purchases > SearchParameters.MostOnPath + Flows.Length || !Buy(condition, stranded))
                    {
                        return false;
                    }
                }
            }
        }

        return true;
    }

    /// <summary>Builds on the full arcs of the cheapest way round.</summary>
    private bool Buy(Condition condition, Stranded stranded)
    {
        var weights = prices.For(condition, Flows[condition.Index], stranded.Watts, perturbation);
        var before = paths.Work;
        var isFound = paths.Find(stranded.From, stranded.To, weights, path);
        Effort += 3 * (paths.Work - before);
        foreach (var half in path)
        {
            var element = Grid.Conduits.Elements[half >> 1];
            if (Flows[condition.Index].Room[half] == 0 && prices.Next(element, condition.Period) is { } step)
            {
                Working.Advance(step.Stairs, step.Level, condition.Period);
                Note(element);
                for (var later = conditionsOf[step.Needed][0].Index; later < Flows.Length; later++)
                {
                    Flows[later].Grow(element, Working.Schedule.Capacity(Grid.Conditions[later], element));
                }
            }
        }

        return isFound;
    }

    /// <summary>Drops what it can, the dearer steps mostly first, for as long as the ceiling is within reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Trim(double ceiling)
    {
        var reach = 0.0;
        loose.Clear();
        Effort += Working.Built.Count * (2 + changed.Count) / 2;
        foreach (var step in Working.Built)
        {
            if (Working.IsTop(step) && !Needs(step.Witness, step))
            {
                var cost = Working.CostAt(step, step.Needed);
                loose.Add((step, -cost * (1 + Random.NextDouble())));
                reach += cost;
            }
        }

        loose.Sort((a, b) => a.Key.CompareTo(b.Key));
        Effort += 10 * loose.Count;
        foreach (var (first, _) in loose)
        {
            if (Working.Cost - reach > ceiling)
            {
                break;
            }

            reach -= Working.CostAt(first, first.Needed);
            for (var step = first; Working.IsTop(step) && Spare(step);)
            {
                step = step.Needed == Working.Never && step.Level > 1 ? Working[step.Stairs, step.Level - 1] : step;
            }
        }

        return Working.Cost <= ceiling;
    }

    /// <summary>Has a top step wait one more period, if neither a known cut nor the flows forbid it.</summary>
    private bool Spare(TimedStep step)
    {
        if (Needs(step.Witness, step))
        {
            return false;
        }

        var (element, period, mark) = (step.Stairs.Element, step.Needed, Working.Changes.Length);
        for (var at = recent.Count - 1; at >= 0; at--)
        {
            var cut = recent[at];
            Effort++;
            if (cut.Has(element) && Needs(cut, step))
            {
                // Halfway to the front, so that the cuts in use outlive the others.
                (recent[at], recent[(at + recent.Count) / 2]) = (recent[(at + recent.Count) / 2], cut);
                step.Witness = Holds(step.Witness, step) ? step.Witness : cut;
                return false;
            }
        }

        Working.Delay(step, period + 1);
        var first = conditionsOf[period][0].Index;
        var end = conditionsOf[Math.Min(step.Needed, Grid.Periods) - 1][^1].Index + 1;
        Span<int> marks = stackalloc int[Math.Min(end - first, 256)];
        marks = end - first > marks.Length ? new int[end - first] : marks;
        for (var index = first; index < end; index++)
        {
            marks[index - first] = Flows[index].Mark;
            if (
                Flows[index].Shrink(element, Working.Schedule.Capacity(Grid.Conditions[index], element)) is
                { Watts: > 0 } stranded
            )
            {
                var cut = Flows[index].CutBehind(stranded);
                for (var undone = first; undone <= index; undone++)
                {
                    Flows[undone].Undo(marks[undone - first]);
                }

                Working.Undo(mark);
                recent.Add(new(Grid, cut) { Slack = -cut.Shortfall(kept[index]), Seen = stamp });
                step.Witness = Holds(step.Witness, step) ? step.Witness : recent[^1];
                Effort += 100 + (6 * cut.Elements.Length);
                return false;
            }
        }

        Note(element);
        return true;
    }

    /// <summary>Whether a cut needs a step in the schedule as it was before the move.</summary>
    private bool Holds(KnownCut? cut, TimedStep step) =>
        cut is not null && cut.Seen == stamp && cut.Concerns(step) && cut.Slack < cut.Gain(step);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Needs(KnownCut? cut, TimedStep step) =>
        cut is not null && cut.Seen == stamp && cut.Concerns(step) && SlackNow(cut) < cut.Gain(step);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long SlackNow(KnownCut cut)
    {
        var (slack, index) = (cut.Slack, cut.Cut.Condition.Index);
        foreach (var element in changed)
        {
            slack += cut.Has(element) ? Flows[index].Capacity(element) - kept[index][element] : 0;
        }

        return slack;
    }

    private void Note(int element)
    {
        if (!changed.Contains(element))
        {
            changed.Add(element);
        }
    }

    private void Keep()
    {
        Effort += (Working.Built.Count + recent.Count) * changed.Count;
        stamp++;
        if (recent.Count > SearchParameters.RecentCuts)
        {
            recent.RemoveRange(0, recent.Count - (3 * SearchParameters.RecentCuts / 4));
        }

        // A cut that misses a change is out of date for good.
        foreach (var cut in Working.Built.Select(step => step.Witness).Concat(recent))
        {
            if (cut?.Seen == stamp - 1)
            {
                (cut.Slack, cut.Seen) = (SlackNow(cut), stamp);
            }
        }

        foreach (var (flow, capacities) in Flows.Zip(kept))
        {
            changed.ForEach(element => capacities[element] = flow.Capacity(element));
            flow.Keep();
        }

        Working.Keep();
        changed.Clear();
    }
}
