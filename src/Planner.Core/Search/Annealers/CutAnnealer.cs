using System.Runtime.CompilerServices;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// Annealing under N-1, where the outages are too many to keep a flow for each. A move is judged on the cuts known so
/// far, covering those that fail with the best value for money. Only one that is accepted is put to the intact grid's
/// flows, and only now and then are all outages tried; whatever fails becomes one more known cut.
/// </summary>
internal sealed class CutAnnealer : Annealer
{
    private readonly CutPool pool;
    private readonly double[] benefits;
    private readonly List<TimedStep> candidates = [];
    private TimedStep? barred;
    private int unconfirmed;

    public CutAnnealer(Schedule start, IEnumerable<Cut> known, int seed)
        : base(start, seed)
    {
        (pool, benefits) = (new(Working), new double[Grid.Stairs.Length]);
        known.ToList().ForEach(cut => pool.Add(cut, 0));
    }

    /// <summary>The cuts that have mattered lately.</summary>
    public IEnumerable<Cut> Cuts => pool.Cuts.Select(known => known.Cut);

    protected override bool TrySpare(TimedStep step)
    {
        Working.Delay(step, step.Needed + 1);
        if (pool.Failing.Count == 0 && FlowsFollow())
        {
            Working.Keep();
            unconfirmed++;
            return true;
        }

        Working.Undo();
        return false;
    }

    protected override bool TryMove(double ceiling)
    {
        Effort += pool.TakeWork();
        barred = Ruin();
        for (var tries = 0; tries < 4 && Cover(12); tries++)
        {
            Trim();
            if (Working.Cost > ceiling)
            {
                break;
            }

            if (FlowsFollow())
            {
                Working.Keep();
                unconfirmed++;
                return true;
            }
        }

        Working.Undo();
        return false;
    }

    protected override void Confirm(bool isBest)
    {
        if (!isBest && unconfirmed < 100)
        {
            return;
        }

        (barred, unconfirmed) = (null, 0);
        while (Flows.SelectMany(flow => flow.FailingOutages(Working.Schedule, default)).ToList() is { Count: > 0 } cuts)
        {
            cuts.ForEach(cut => pool.Add(cut, Moves));
            if (!Cover(int.MaxValue) || !FlowsFollow())
            {
                throw new InvalidOperationException("Building more has failed to serve the load.");
            }

            Working.Keep();
        }

        Effort += 60 * Grid.Case.Lines.Count * Flows.Length;
        pool.Limit(400 + (8 * Working.Built.Count));
    }

    /// <summary>Buys steps until no known cut fails, the earlier periods mostly first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Cover(int most)
    {
        var failing = pool.Failing;
        for (var bought = 0; failing.Count > 0; bought++)
        {
            var cut = failing[Random.Next(failing.Count)];
            for (var tries = Grid.Periods > 1 ? 3 : 0; tries > 0; tries--)
            {
                cut = failing[Random.Next(failing.Count)] is var other && other.Period < cut.Period ? other : cut;
            }

            candidates.Clear();
            foreach (var stairs in cut.Growing(Grid))
            {
                if (Working.Next(stairs, cut.Period) is { } step && (step != barred || bought > 0))
                {
                    candidates.Add(step);
                    benefits[stairs.Index] = 0;
                }
            }

            Weigh(cut);
            for (var tries = Math.Min(4, failing.Count - 1); tries > 0; tries--)
            {
                Weigh(failing[Random.Next(failing.Count)]);
            }

            if (candidates.Count == 0 || bought == most)
            {
                return false;
            }

            var noise = 3 * Random.NextDouble();
            var choice = candidates.MinBy(step =>
                Working.Price(step, cut.Period)
                / benefits[step.Stairs.Index]
                * Math.Pow(1 + (noise * Random.NextDouble()), 2)
            )!;
            Working.Advance(choice.Stairs, choice.Level, cut.Period);
            Effort += 30 * candidates.Count;
        }

        return true;
    }

    /// <summary>Credits each candidate with the share of a cut's shortfall that it would cover.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(KnownCut cut)
    {
        cut.Seen = Moves;
        foreach (var step in candidates)
        {
            if (cut.Has(step.Stairs.Element) && Working.Schedule[step.Stairs, cut.Period] == step.Level - 1)
            {
                // The step that is out adds nothing, but it opens the way to the next.
                benefits[step.Stairs.Index] += Math.Clamp(
                    (double)cut.Gain(step) / -cut.Slack,
                    cut.Cut.Outage?.Stairs == step.Stairs ? 0.5 : 1e-9,
                    1
                );
            }
        }
    }

    /// <summary>Delays or drops, in random order, every step that no known cut needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Trim()
    {
        Effort += 2 * Working.Built.Count;
        candidates.Clear();
        foreach (var step in Working.Built)
        {
            if (Working.IsTop(step) && !(step.Witness is { } cut && pool.Needs(cut, step)))
            {
                candidates.Add(step);
            }
        }

        Random.Shuffle(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(candidates));
        foreach (var first in candidates)
        {
            for (var step = first; Working.IsTop(step) && (step.Witness = pool.WitnessOf(step, Moves)) is null;)
            {
                Working.Delay(step, step.Needed + 1);
                step = step.Needed == Working.Never && step.Level > 1 ? Working[step.Stairs, step.Level - 1] : step;
            }
        }
    }

    /// <summary>Puts the changes to the intact grid's flows, and learns the cut if they fail.</summary>
    private bool FlowsFollow()
    {
        if (
            ServedFlow.Follow(Flows, Working.Schedule, [.. Working.ChangedStairs.Select(stairs => stairs.Element)])
            is not { } cut
        )
        {
            return true;
        }

        pool.Add(cut, Moves);
        return false;
    }
}
