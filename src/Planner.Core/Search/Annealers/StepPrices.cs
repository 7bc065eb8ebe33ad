using System.Runtime.CompilerServices;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// The step that each element would build next in each period, and its price, kept up as a schedule changes.
/// </summary>
internal sealed class StepPrices
{
    private readonly WorkingSchedule working;
    private readonly Grid grid;
    private readonly Func<Stairs, int, double>? guide;
    private readonly Entry[][] entries;

    /// <summary>
    /// Steps that a guide, the relaxation's level of a staircase in a period, reaches into are made to look cheaper.
    /// </summary>
    public StepPrices(WorkingSchedule working, Func<Stairs, int, double>? guide)
    {
        (this.working, grid, this.guide) = (working, working.Schedule.Grid, guide);
        entries = [.. grid.Factors.Select(_ => new Entry[grid.Elements.Length])];
        working.Changed = (step, _, _) =>
        {
            foreach (var period in entries)
            {
                period[step.Stairs.Element].IsKnown = false;
            }
        };
    }

    /// <summary>What it costs to send some watts along each half of a flow: nothing where there is room.</summary>
    public Weights For(Condition condition, ServedFlow flow, long watts, Perturbation perturbation) =>
        new(this, condition, flow.Room, watts, perturbation);

    public TimedStep? Next(int element, int period) => At(element, period).Step;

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
            if (working.Next(stairs, period) is { } step)
            {
                var price =
                    working.Price(step, period)
                    * (
                        1
                        - (
                            SearchParameters.Favour
                            * Math.Clamp((guide?.Invoke(stairs, period) ?? 0) - step.Level + 1, 0, 1)
                        )
                    );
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
    internal readonly record struct Perturbation(TimedStep? Barred, ulong Salt, double Noise, double Thrift);

    internal readonly struct Weights(
        StepPrices prices,
        Condition condition,
        long[] room,
        long watts,
        Perturbation perturbation
    ) : IWeights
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
            if (size == 0 || entry.Step == perturbation.Barred || !conduits.Carries(half))
            {
                return room[half] > 0 ? 0 : double.PositiveInfinity;
            }

            var draw = 1 + (perturbation.Noise * Hashing.Uniform(perturbation.Salt, element));
            var steps = missing > size ? 1 + (perturbation.Thrift * ((missing / size) - 1)) : 1;
            return entry.Price * draw * draw * steps * missing * perWatt;
        }
    }

    private struct Entry
    {
        public bool IsKnown;
        public TimedStep? Step;
        public double Price;
        public double Size;
    }
}
