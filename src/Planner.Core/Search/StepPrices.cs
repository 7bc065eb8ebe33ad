using System.Runtime.CompilerServices;

namespace Planner;

/// <summary>
/// The step that each element would build next in each period, and its price, kept up as a draft changes.
/// </summary>
internal sealed class StepPrices
{
    // The discount on a step that the guide builds whole.
    private const double Favour = 0.7;

    private readonly Draft draft;
    private readonly Grid grid;
    private readonly Func<Stairs, int, double>? guide;
    private readonly Entry[][] entries;

    /// <summary>
    /// Steps that a guide, the relaxation's level of a staircase in a period, reaches into are made to look cheaper.
    /// </summary>
    public StepPrices(Draft draft, Func<Stairs, int, double>? guide)
    {
        (this.draft, grid, this.guide) = (draft, draft.Schedule.Grid, guide);
        entries = [.. grid.Factors.Select(_ => new Entry[grid.Elements.Length])];
        draft.Changed = (step, _, _) =>
        {
            foreach (var period in entries)
            {
                period[step.Stairs.Element].IsKnown = false;
            }
        };
    }

    /// <summary>What it costs to send some watts along each half of a flow: nothing where there is room.</summary>
    public Weights For(Condition condition, ServedFlow flow, long watts, Temper temper) =>
        new(this, condition, flow.Room, watts, temper);

    public DraftStep? Next(int element, int period) => At(element, period).Step;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Entry At(int element, int period)
    {
        ref var entry = ref entries[period][element];
        if (!entry.IsKnown)
        {
            entry = Find(element, period);
        }

        return ref entry;
    }

    private Entry Find(int element, int period)
    {
        var best = new Entry { IsKnown = true };
        foreach (var stairs in grid.StairsOf[element])
        {
            if (draft.Next(stairs, period) is { } step)
            {
                var price =
                    draft.Price(step, period)
                    * (1 - (Favour * Math.Clamp((guide?.Invoke(stairs, period) ?? 0) - step.Level + 1, 0, 1)));
                var size = stairs.StepCapacity(step.Level);
                best =
                    best.Step is null || price / size <= best.Price / best.Size
                        ? best with
                        {
                            Step = step,
                            Price = price,
                            Size = size,
                        }
                        : best;
            }
        }

        return best;
    }

    /// <summary>How one move sees prices.</summary>
    /// <param name="Barred">A step that may not be bought.</param>
    /// <param name="Salt">Fixes each element's noise.</param>
    /// <param name="Noise">The size of the noise.</param>
    /// <param name="Thrift">
    /// From 0 to 1: how far a step too small for the watts is charged for the further ones needed.
    /// </param>
    internal readonly record struct Temper(DraftStep? Barred, ulong Salt, double Noise, double Thrift);

    internal readonly struct Weights(StepPrices prices, Condition condition, long[] room, long watts, Temper temper)
        : IWeights
    {
        private readonly Conduits conduits = prices.grid.Conduits;
        private readonly double perWatt = 1.0 / watts;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Of(int half)
        {
            var missing = watts - room[half];
            if (missing <= 0)
            {
                return 0;
            }

            var element = conduits.Elements[half >> 1];
            ref var entry = ref prices.At(element, condition.Period);
            var size = entry.Size * condition.Share(element);
            if (size == 0 || entry.Step == temper.Barred || !conduits.Carries(half))
            {
                return room[half] > 0 ? 0 : double.PositiveInfinity;
            }

            var hash = (temper.Salt + (ulong)element) * 0x9E3779B97F4A7C15;
            var draw =
                1 + (temper.Noise * (long)(((hash ^ (hash >> 31)) * 0xBF58476D1CE4E5B9) >> 40) * (1.0 / (1 << 24)));
            var steps = missing > size ? 1 + (temper.Thrift * ((missing / size) - 1)) : 1;
            return entry.Price * draw * draw * steps * missing * perWatt;
        }
    }

    private struct Entry
    {
        public bool IsKnown;
        public DraftStep? Step;
        public double Price;
        public double Size;
    }
}
