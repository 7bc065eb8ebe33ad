using System.Runtime.CompilerServices;

namespace Planner;

/// <summary>
/// Annealing on the flows themselves. Power that a move has displaced goes through capacity already paid for, and the
/// rest along the cheapest path at prices with some noise. Each built step keeps a cut that needs it, so that only the
/// few whose cut has gained room have to be tried for dropping.
/// </summary>
internal sealed class PathAnnealer : Annealer
{
    private static readonly double Noise = Knob.D("noise", 1), Bar = Knob.D("bar", 0.9), Alpha = Knob.D("alpha", 1), Part = Knob.D("part", 1), Cap = Knob.D("cap", 1e9), Shuffle = Knob.D("shuffle", 1);
    private static readonly int Recent = Knob.I("recent", 300), Buys = Knob.I("buys", 12), Tests = Knob.I("tests", 1000);

    private readonly Condition[][] conditionsOf;
    private readonly long[][] kept;
    private readonly List<int> changed = [];
    private readonly List<KnownCut> recent = [];
    private readonly List<(DraftStep Step, double Key)> loose = [];
    private readonly List<int> path = [];
    private readonly CheapestPath paths;
    private DraftStep? barred;
    private ulong salt;
    private double noise;
    public long Flowtests;

    public PathAnnealer(Schedule start, int seed)
        : base(start, seed)
    {
        conditionsOf = [.. Grid.Conditions.Chunk(Grid.Case.Snapshots.Count)];
        kept = Array.ConvertAll(Flows, flow => Grid.Elements.Select((_, element) => flow.Capacity(element)).ToArray());
        paths = new(Grid.Conduits.Graph);
    }

    protected override bool TrySpare(DraftStep step)
    {
        var isSpare = Spare(step);
        Keep();
        return isSpare;
    }

    protected override bool TryMove(double ceiling)
    {
        var removed = Ruin();
        (barred, salt, noise) = (Random.NextDouble() < Bar ? removed : null, (ulong)Random.NextInt64(), 2 * Noise * Random.NextDouble());
        if (Serve(ceiling) && Trim(ceiling))
        {
            Keep();
            return true;
        }

        Draft.Undo();
        Array.ForEach(Flows, flow => flow.Undo());
        changed.Clear();
        return false;
    }

    /// <summary>Brings every flow into line with the draft, buying where it must.</summary>
    private bool Serve(double ceiling)
    {
        foreach (var (step, _) in Draft.Changes)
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
                var capacity = Draft.Schedule.Capacity(condition, changed[index]);
                for (var stranded = flow.Shrink(changed[index], capacity); stranded.Watts > 0; stranded = flow.Reroute(stranded))
                {
                    if (++purchases > Buys + Flows.Length || !Buy(condition, stranded) || Draft.Cost > ceiling + Cap)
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
        var weights = new Prices(this, condition, Flows[condition.Index].Room, stranded.Watts, Alpha * Random.NextDouble());
        var before = paths.Work;
        var isFound = paths.Find(stranded.From, stranded.To, weights, path);
        Effort += 2 * (paths.Work - before);
        foreach (var half in path)
        {
            var element = Grid.Conduits.Elements[half >> 1];
            if (weights.Room[half] == 0 && Cheapest(element, condition.Period) is { } step)
            {
                Draft.Advance(step.Stairs, step.Level, condition.Period);
                Note(element);
                for (var later = conditionsOf[step.Needed][0].Index; later < Flows.Length; later++)
                {
                    Flows[later].Grow(element, Draft.Schedule.Capacity(Grid.Conditions[later], element));
                }
            }
        }

        return isFound;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private DraftStep? Cheapest(int element, int period)
    {
        DraftStep? cheapest = null;
        foreach (var stairs in Grid.StairsOf[element])
        {
            if (Draft.Next(stairs, period) is { } step && step != barred
                && (cheapest is null || Draft.Price(step, period) * (0.5 + Random.NextDouble()) < Draft.Price(cheapest, period)))
            {
                cheapest = step;
            }
        }

        return cheapest;
    }

    /// <summary>Drops what it can, the dearer steps mostly first, for as long as the ceiling is within reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Trim(double ceiling)
    {
        var reach = 0.0;
        loose.Clear();
        Effort += Draft.Built.Count * (2 + changed.Count) / 2;
        foreach (var step in Draft.Built)
        {
            if (Draft.IsTop(step) && !Needs(step.Witness, step))
            {
                var cost = Draft.CostAt(step, step.Needed);
                loose.Add((step, -cost * (1 + (Shuffle * Random.NextDouble()))));
                reach += cost;
            }
        }

        loose.Sort((a, b) => a.Key.CompareTo(b.Key));
        Effort += 10 * loose.Count;
        foreach (var (first, _) in loose)
        {
            if (Draft.Cost - reach > ceiling)
            {
                return false;
            }

            reach -= Draft.CostAt(first, first.Needed);
            for (var step = first; Draft.IsTop(step) && Spare(step);)
            {
                step = step.Needed == Draft.Never && step.Level > 1 ? Draft[step.Stairs, step.Level - 1] : step;
            }
        }

        return Draft.Cost <= ceiling;
    }

    /// <summary>Has a top step wait one more period, if neither a known cut nor the flows forbid it.</summary>
    private bool Spare(DraftStep step)
    {
        if (Needs(step.Witness, step))
        {
            return false;
        }

        var (element, period, mark) = (step.Stairs.Element, step.Needed, Draft.Changes.Length);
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

        Draft.Delay(step, period + 1);
        var (first, end) = (conditionsOf[period][0].Index, conditionsOf[Math.Min(step.Needed, Grid.Periods) - 1][^1].Index + 1);
        Span<int> marks = stackalloc int[Math.Min(end - first, 256)];
        marks = end - first > marks.Length ? new int[end - first] : marks;
        Flowtests++;
        for (var index = first; index < end; index++)
        {
            marks[index - first] = Flows[index].Mark;
            if (Flows[index].Shrink(element, Draft.Schedule.Capacity(Grid.Conditions[index], element)) is { Watts: > 0 } stranded)
            {
                var cut = Flows[index].CutBehind(stranded);
                for (var undone = first; undone <= index; undone++)
                {
                    Flows[undone].Undo(marks[undone - first]);
                }

                Draft.Undo(mark);
                recent.Add(new(Grid, cut) { Slack = -cut.Shortfall(kept[index]), Seen = stamp });
                step.Witness = Holds(step.Witness, step) ? step.Witness : recent[^1];
                Effort += 100 + (6 * cut.Elements.Length);
                return false;
            }
        }

        Note(element);
        return true;
    }

    /// <summary>Whether a cut needs a step in the draft as it was before the move.</summary>
    private bool Holds(KnownCut? cut, DraftStep step) => Keepw && cut is not null && cut.Seen == stamp && cut.Concerns(step) && cut.Slack < cut.Gain(step);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Needs(KnownCut? cut, DraftStep step) => cut is not null && cut.Seen == stamp && cut.Concerns(step) && SlackNow(cut) < cut.Gain(step);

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
        Effort += (Draft.Built.Count + recent.Count) * changed.Count;
        stamp++;
        if (recent.Count > Recent)
        {
            recent.RemoveRange(0, recent.Count - (3 * Recent / 4));
        }

        // A cut that misses a change is out of date for good.
        foreach (var cut in Draft.Built.Select(step => step.Witness).Concat(recent))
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

        Draft.Keep();
        changed.Clear();
    }

    private long stamp;
    private static readonly bool Keepw = Knob.I("keepw", 1) > 0;

    /// <summary>What it costs to send some watts along each half: nothing where there is room, else a share of the next step.</summary>
    private readonly struct Prices(PathAnnealer annealer, Condition condition, long[] room, long watts, double thrift) : IWeights
    {
        public long[] Room => room;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Of(int half)
        {
            if (room[half] >= watts)
            {
                return 0;
            }

            var conduits = annealer.Grid.Conduits;
            if (!conduits.Carries(half) || annealer.Cheapest(conduits.Elements[half >> 1], condition.Period) is not { } step)
            {
                return room[half] > 0 ? 1e-9 : double.PositiveInfinity;
            }

            var size = step.Stairs.StepCapacity(step.Level) * condition.Share(step.Stairs.Element);
            var missing = watts - room[half];
            var draw = 1 + (annealer.noise * (((annealer.salt + (ulong)step.Stairs.Index) * 0x9E3779B97F4A7C15 is var h ? (h ^ (h >> 31)) * 0xBF58476D1CE4E5B9 : 0) >> 40) / (1 << 24));
            var steps = missing > size ? 1 + (thrift * ((missing / size) - 1)) : 1;
            return size == 0 ? double.PositiveInfinity : annealer.Draft.Price(step, condition.Period) * draw * draw * steps * (room[half] > 0 ? Part * missing / watts : 1);
        }
    }
}
