using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>Known cuts, whose slacks follow every change to a schedule.</summary>
internal sealed class CutPool
{
    private readonly WorkingSchedule working;
    private readonly Grid grid;
    private readonly List<KnownCut>?[] columns;
    private Dictionary<object, KnownCut> cuts = [];
    private long work;

    public CutPool(WorkingSchedule working)
    {
        (this.working, grid) = (working, working.Schedule.Grid);
        columns = new List<KnownCut>?[grid.Stairs.Length * grid.Periods];
        working.Changed = Follow;
    }

    public IEnumerable<KnownCut> Cuts => cuts.Values;

    public List<KnownCut> Failing { get; } = [];

    /// <summary>The work done since the last call.</summary>
    public long TakeWork()
    {
        (var done, work) = (work, 0);
        return done;
    }

    public void Add(Cut cut, long now)
    {
        var known = new KnownCut(grid, cut) { Seen = now };
        if (cut.Need > 0 && cuts.TryAdd(cut.Key, known))
        {
            known.Slack = -cut.Shortfall(working.Schedule);
            Enter(known);
            Mark(known);
        }
    }

    /// <summary>
    /// At twice this many cuts, forgets all but those of use most lately: each slows every change to its elements.
    /// </summary>
    public void Limit(int keep)
    {
        if (cuts.Count > 2 * keep)
        {
            var witnesses = working.Built.Select(step => step.Witness).ToHashSet();
            var forgotten = cuts
                .Values.OrderByDescending(cut => cut.Seen)
                .Skip(keep)
                .Where(cut => !witnesses.Contains(cut))
                .ToList();
            forgotten.ForEach(cut => cut.Seen = -1);
            cuts = cuts.Where(each => each.Value.Seen >= 0).ToDictionary();
            Array.ForEach(columns, column => column?.RemoveAll(cut => cut.Seen < 0));
        }
    }

    /// <summary>Whether a cut would fail if a top step waited one more period.</summary>
    public bool Needs(KnownCut cut, TimedStep step)
    {
        work++;
        return cut.Seen >= 0 && cut.Slack < cut.Gain(step) && cut.Concerns(step);
    }

    /// <summary>A cut that needs a top step; null if none is known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public KnownCut? WitnessOf(TimedStep step, long now)
    {
        for (
            var period = step.Needed;
            period <= (step.Needed < step.Stairs.Last ? step.Needed : grid.Periods - 1);
            period++
        )
        {
            foreach (var cut in Column(step.Stairs, period))
            {
                if (Needs(cut, step))
                {
                    cut.Seen = now;
                    return cut;
                }
            }
        }

        return null;
    }

    private ReadOnlySpan<KnownCut> Column(Stairs stairs, int period) =>
        CollectionsMarshal.AsSpan(columns[(stairs.Index * grid.Periods) + period]);

    private void Enter(KnownCut cut)
    {
        Array.ForEach(
            cut.Growing(grid),
            stairs => (columns[(stairs.Index * grid.Periods) + cut.Period] ??= []).Add(cut)
        );
        work += 30 * cut.Cut.Elements.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Follow(TimedStep step, int period, int sign)
    {
        var column = Column(step.Stairs, period);
        work += 4 + column.Length;
        foreach (var cut in column)
        {
            cut.Slack += sign * cut.Gain(step);
            if ((cut.Slack < 0) != (cut.Position >= 0))
            {
                Mark(cut);
            }
        }
    }

    private void Mark(KnownCut cut)
    {
        if (cut.Slack < 0)
        {
            cut.Position = Failing.Count;
            Failing.Add(cut);
        }
        else if (cut.Position >= 0)
        {
            (Failing[cut.Position] = Failing[^1]).Position = cut.Position;
            Failing.RemoveAt(Failing.Count - 1);
            cut.Position = -1;
        }
    }
}
