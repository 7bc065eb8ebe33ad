using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>The usable capacity of an element in a program: what stands, and what its variables add.</summary>
internal readonly record struct Capacity(double Standing, List<(int Variable, double Factor)> Added)
{
    /// <summary>Keeps a variable between two shares of it, each with a constant beside it.</summary>
    public void Limit(
        LinearProgram program,
        int variable,
        (double Share, double More) least,
        (double Share, double More) most
    )
    {
        const double Free = LinearProgram.Infinity;
        var (low, high) = ((least.Share * Standing) + least.More, (most.Share * Standing) + most.More);
        var (isLowFixed, isHighFixed) = (Added.Count == 0 || least.Share == 0, Added.Count == 0 || most.Share == 0);
        program.SetBounds(
            variable,
            isLowFixed ? low
                : least.Share > 0 ? 0
                : -Free,
            isHighFixed ? high
                : most.Share < 0 ? 0
                : Free
        );
        if (!isHighFixed)
        {
            program.AddRow(
                -Free,
                high,
                [(variable, 1), .. Added.Select(term => (term.Variable, -most.Share * term.Factor))]
            );
        }

        if (!isLowFixed)
        {
            program.AddRow(
                low,
                Free,
                [(variable, 1), .. Added.Select(term => (term.Variable, -least.Share * term.Factor))]
            );
        }
    }
}

/// <summary>One store in one condition, as a program has it.</summary>
/// <param name="Condition">The condition.</param>
/// <param name="Store">The store's place among the stores.</param>
/// <param name="Output">The variable for what it gives less what it takes.</param>
/// <param name="Charge">For what it takes; −1 if it is lossless, when the output says all.</param>
/// <param name="Discharge">For what it gives; the output's if it is lossless.</param>
/// <param name="Content">For what it holds at the end.</param>
internal sealed record StoreSlot(Condition Condition, int Store, int Output, int Charge, int Discharge, int Content)
{
    public Store Row => Condition.Stores[Store]!;

    /// <summary>Null at the start of a sequence that has an initial content.</summary>
    public StoreSlot? Previous { get; set; }

    /// <summary>The row of its energy balance.</summary>
    public int Balance { get; set; }
}

/// <summary>
/// Takes each store through its sequences: content = (1 − loss)^duration × content before + duration × (charge ×
/// efficiency − discharge / efficiency + inflow − spill). It also limits the outputs.
/// </summary>
internal sealed class StorageRows
{
    private const double Free = LinearProgram.Infinity;

    private readonly LinearProgram program;
    private readonly Units units;

    /// <summary>
    /// The conditions must be whole sequences, in order. The functions take a condition and an element.
    /// </summary>
    public StorageRows(
        LinearProgram program,
        Units units,
        IReadOnlyList<Condition> conditions,
        Func<Condition, int, int> output,
        Func<Condition, int, Capacity> capacity
    )
    {
        (this.program, this.units) = (program, units);
        var grid = conditions[0].Grid;
        for (var plant = grid.Generators; plant < grid.Plants; plant++)
        {
            var store = plant - grid.Generators;
            var sequences = conditions
                .Where(each => each.Stores[store] is not null)
                .GroupBy(each =>
                    each.Stores[store]!.CarriesOver
                        ? (each.When.Scenario, 0, null)
                        : (each.When.Scenario, each.Period, each.Snapshot.Sequence)
                );
            foreach (var sequence in sequences)
            {
                List<StoreSlot> own =
                [
                    .. sequence.Select(each => AddSlot(each, store, output(each, plant), capacity(each, plant))),
                ];
                foreach (var (at, slot) in own.Index())
                {
                    slot.Previous =
                        at > 0 ? own[at - 1]
                        : slot.Row.Initial is null ? own[^1]
                        : null;
                    AddBalance(slot);
                }

                Slots.AddRange(own);
            }
        }
    }

    public List<StoreSlot> Slots { get; } = [];

    /// <summary>The rows that the stores' own limits may make impossible: balances and set points.</summary>
    public List<(int Row, StoreSlot Slot)> Demanding { get; } = [];

    /// <summary>Gives charging and discharging so many times their costs.</summary>
    public void Price(double share)
    {
        foreach (var slot in Slots)
        {
            program.SetCost(slot.Discharge, units.OfUnitCost(share * slot.Condition.Weight * slot.Row.MarginalCost));
            if (slot.Charge >= 0)
            {
                program.SetCost(slot.Charge, units.OfUnitCost(share * slot.Condition.Weight * slot.Row.ChargeCost));
            }
        }
    }

    /// <summary>What the stores add to a limit, in its own unit: a constant, and factors on their contents.</summary>
    public (double Constant, IEnumerable<(int Variable, double Factor)> Terms) Usage(SystemLimit limit)
    {
        var (constant, factors) = (0.0, new Dictionary<int, double>());
        foreach (var slot in Slots)
        {
            if (slot.Condition.Depletion(limit, slot.Store) is not 0 and var factor)
            {
                factors[slot.Content] = factors.GetValueOrDefault(slot.Content) - factor;
                if (slot.Previous is { Content: var before })
                {
                    factors[before] = factors.GetValueOrDefault(before) + factor;
                }

                constant += slot.Previous is null ? factor * slot.Row.Initial!.Value : 0;
            }
        }

        return (constant, factors.Where(each => each.Value != 0).Select(each => (each.Key, each.Value * units.Power)));
    }

    /// <summary>After a solve with fixed capacities: what one more MW of the store would save in a slot.</summary>
    public double Rent(StoreSlot slot)
    {
        double Of(int variable, double least, double most) =>
            variable < 0 ? 0 : -program.ReducedCost(variable) * (program.ReducedCost(variable) < 0 ? most : least);

        var (row, (taken, given)) = (slot.Row, slot.Row.PowerLimits(slot.Condition.Snapshot.Duration));
        return Of(slot.Discharge, slot.Charge < 0 ? -taken.Share : 0, given.Share)
            + Of(slot.Charge, 0, taken.Share)
            + Of(slot.Content, row.Hours * row.MinContent, row.Hours * row.MaxContent);
    }

    private StoreSlot AddSlot(Condition condition, int store, int output, Capacity capacity)
    {
        var row = condition.Stores[store]!;
        var (taken, given) = row.PowerLimits(condition.Snapshot.Duration);
        var (charge, discharge, content) = (-1, output, program.AddVariable(0, 0));
        capacity.Limit(program, content, (row.Hours * row.MinContent, 0), (row.Hours * row.MaxContent, 0));
        program.SetBounds(output, -Free, Free);
        if (!row.IsLossless)
        {
            (charge, discharge) = (program.AddVariable(0, 0), program.AddVariable(0, 0));
            capacity.Limit(program, charge, (0, 0), (taken.Share, taken.More / units.Power));
            capacity.Limit(program, discharge, (0, 0), (given.Share, given.More / units.Power));
            program.AddRow(0, 0, (output, 1), (discharge, -1), (charge, 1));
        }
        else if (
            capacity.Added.Count == 0
            || double.IsFinite(Math.Min(row.ChargeShare, row.DischargeShare))
            || condition.Snapshot.Duration == 0
        )
        {
            // Otherwise the limits on its content say as much, with two rows fewer.
            capacity.Limit(
                program,
                output,
                (-taken.Share, -taken.More / units.Power),
                (given.Share, given.More / units.Power)
            );
        }

        var slot = new StoreSlot(condition, store, output, charge, discharge, content);
        foreach (
            var (variable, value) in (ReadOnlySpan<(int, double?)>)[(content, row.SetContent), (output, row.SetOutput)]
        )
        {
            if (value / units.Power is { } set)
            {
                Demanding.Add((program.AddRow(set, set, (variable, 1)), slot));
            }
        }

        return slot;
    }

    private void AddBalance(StoreSlot slot)
    {
        var (row, duration) = (slot.Row, slot.Condition.Snapshot.Duration);
        var kept = Math.Pow(1 - row.Loss, duration);
        List<(int, double)> terms =
        [
            (slot.Content, slot.Previous?.Content == slot.Content ? 1 - kept : 1),
            (slot.Discharge, duration / row.DischargeEfficiency),
        ];
        terms.AddRange(slot.Previous is { } before && before.Content != slot.Content ? [(before.Content, -kept)] : []);
        terms.AddRange(slot.Charge >= 0 ? [(slot.Charge, -duration * row.ChargeEfficiency)] : []);

        // What is not spilt of the inflow is the row's slack.
        var start = slot.Previous is null ? kept * row.Initial!.Value : 0;
        slot.Balance = program.AddRow(start / units.Power, (start + (duration * row.Inflow)) / units.Power, terms);
        Demanding.Add((slot.Balance, slot));
    }
}
