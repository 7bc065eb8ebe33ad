using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Linked conditions as one linear program, of which only a small part is ever written. Each starts from its own
/// dispatch with the stores idle. The plants near the margin become variables, and the lines that are full become rows
/// of shift factors. More of either are added until no plant would gain by moving and no line is overloaded.
/// </summary>
internal sealed partial class JointProgram(
    Problem problem,
    Schedule schedule,
    Condition[] conditions,
    bool isReported,
    CancellationToken token
) : IDisposable
{
    // A limit's row has a size of 1,000, and a store's is in MWh.
    private const double UnmetLimit = 1e-5;
    private const double UnmetEnergy = 2e-6;
    private const double EnergyPrice = 1e4;

    private readonly HighsProgram program = new();
    private readonly Grid grid = problem.Grid;
    private readonly JointResult result = new() { Conditions = conditions };
    private readonly List<(SystemLimit Limit, int Row, double Scale)> limits = [];
    private readonly List<(int Variable, StoreSlot? Slot, int Sign)> slacks = [];
    private StorageRows storage = null!;

    // 0 while it only seeks to meet the stores' and the limits' rows.
    private double costShare = 1;

    private double Money => costShare == 0 ? 1 : problem.JointUnits.Money;

    /// <summary>Fills in its own conditions' places in the arrays.</summary>
    public JointResult Solve(Condition[] charged, OperatingPoint?[] points)
    {
        if (Seed())
        {
            Converge();
            Price(charged, out var prices);
            if (result.Shortfall == 0)
            {
                Tidy();
                Read(charged, isReported ? points : null, prices);
            }
        }

        result.Work += flows.Simplex.Basis.Work + (security?.Work ?? 0);
        return result;
    }

    public void Dispose() => program.Dispose();

    private void AddLinks()
    {
        var byCondition = parts.ToDictionary(part => part.Condition);
        storage = new(
            program,
            problem.JointUnits,
            conditions,
            (condition, plant) => byCondition[condition].Variables[plant],
            (condition, plant) => new(Watts.InMegawatts(schedule.Capacity(condition, plant)), [])
        );
        storage.Price(1);
        var periods = conditions.Select(each => each.PeriodName).ToHashSet();
        foreach (
            var limit in grid.OperatingLimits.Where(each =>
                each.Scenario == conditions[0].ScenarioName && (each.Period is null || periods.Contains(each.Period))
            )
        )
        {
            var (used, ofStores) = storage.Usage(limit);
            var (terms, scope) = (ofStores.ToList(), 0.0);
            foreach (var part in parts)
            {
                for (var plant = 0; plant < grid.Generators; plant++)
                {
                    var usage = part.Condition.Usage(limit, plant);
                    (used, scope) = (used + (usage * part.Start[plant]), scope + Math.Abs(usage * part.Start[plant]));
                    terms.AddRange(usage != 0 && part.Variables[plant] >= 0 ? [(part.Variables[plant], usage)] : []);
                }
            }

            var scale =
                Math.Max(
                    limit.Size,
                    Math.Max(1e-3 * scope, terms.Select(term => Math.Abs(term.Factor)).DefaultIfEmpty(1).Max())
                ) / 1000;
            var row = program.AddRow(
                (limit.Min - used) / scale ?? -LinearProgram.Infinity,
                (limit.Max - used) / scale ?? LinearProgram.Infinity,
                terms.Select(term => (term.Variable, term.Factor / scale))
            );
            limits.Add((limit, row, scale));
        }
    }

    private Outcome Run()
    {
        var outcome = program.Solve(token);
        result.Work += program.Work;
        return outcome;
    }

    /// <summary>Ends at the least cost, or else at the least shortfall.</summary>
    private void Converge()
    {
        for (var round = 0; round < SearchParameters.MostDispatchRounds; round++)
        {
            var outcome = Run();
            var unmet =
                outcome == Outcome.Optimal && costShare == 0
                    ? slacks.FindAll(slack =>
                        program.ValueOf(slack.Variable) > (slack.Slot is null ? UnmetLimit : UnmetEnergy)
                    )
                    : null;
            if (outcome != Outcome.Optimal)
            {
                _ = costShare == 1 ? 0 : throw new SolverException();
                Seek(costs: false);
            }
            else if (
                unmet is []
                || (
                    Extend(withColumns: true) is var isExtended
                    && !isExtended
                    && isReported
                    && unmet?.TrueForAll(slack => slack.Slot is null) == true
                )
            )
            {
                Seek(costs: true);
            }
            else if (!isExtended)
            {
                result.Shortfall = unmet is null ? 0 : program.Value;
                Blame(unmet ?? []);
                return;
            }
        }

        throw new SolverException();
    }

    /// <summary>Turns to the least cost, with the slacks held where they are, or to the least slacks.</summary>
    private void Seek(bool costs)
    {
        if (slacks.Count == 0)
        {
            var rows = storage
                .Demanding.Select(each => (each.Row, (StoreSlot?)each.Slot))
                .Concat(limits.Select(each => (each.Row, (StoreSlot?)null)));
            foreach (var (row, slot) in rows)
            {
                foreach (var sign in (ReadOnlySpan<int>)[1, -1])
                {
                    // On a balance it is energy from nowhere, and on a set point the other way round.
                    slacks.Add((program.AddVariable(0, 0), slot, sign));
                    program.SetFactor(row, slacks[^1].Variable, slot?.Balance == row ? -sign : sign);
                }
            }
        }

        costShare = costs ? 1 : 0;
        foreach (var (variable, slot, _) in slacks)
        {
            var held = Math.Max(0, program.ValueOf(variable));
            program.SetBounds(variable, costs ? held : 0, costs ? held : LinearProgram.Infinity);
            program.SetCost(
                variable,
                costs ? 0
                    : slot is null ? 1
                    : EnergyPrice
            );
        }

        foreach (var part in parts)
        {
            Prepare(part);
            foreach (var (column, variable) in part.Variables.Index().Where(each => each.Item >= 0))
            {
                program.SetCost(variable, CostOf(column));
            }
        }

        storage.Price(costShare);
    }

    /// <summary>
    /// A slack may be taken at any time before it is needed, so the snapshot named is where it is used.
    /// </summary>
    private void Blame(List<(int Variable, StoreSlot? Slot, int Sign)> unmet)
    {
        foreach (var own in unmet.Where(each => each.Slot is not null).GroupBy(each => (each.Slot!.Store, each.Sign)))
        {
            var (store, sign) = own.Key;
            var pressed = storage
                .Slots.Where(slot => slot.Store == store && sign * program.Dual(slot.Balance) < -EnergyPrice / 2)
                .DefaultIfEmpty(own.First().Slot!)
                .MaxBy(slot => sign * program.ValueOf(slot.Output))!;
            result.Lacking.Add((pressed.Condition, store, sign * own.Sum(each => program.ValueOf(each.Variable))));
        }
    }

    /// <summary>Charges each store the price at its bus, and each plant for the limits.</summary>
    private void Price(Condition[] charged, out (double Price, double Worth)[] bySlot)
    {
        limits.ForEach(each =>
            result.LimitPrices[each.Limit] =
                Math.Abs(program.Dual(each.Row)) < 1e-11 ? 0 : -program.Dual(each.Row) * Money / each.Scale
        );
        foreach (var part in parts)
        {
            var (values, charges) = (Worths(part), new double[grid.Plants]);
            for (var plant = 0; plant < charges.Length; plant++)
            {
                charges[plant] = grid.IsStore(plant)
                    ? values[plant] * Money
                    : limits.Sum(each => result.LimitPrices[each.Limit] * part.Condition.Usage(each.Limit, plant));
            }

            charged[part.Condition.Index] = part.Condition.Charged(costShare, charges);
        }

        bySlot =
        [
            .. storage.Slots.Select(slot =>
                (charged[slot.Condition.Index].Cost(grid.Generators + slot.Store), -program.Dual(slot.Balance) * Money)
            ),
        ];
        foreach (var slot in storage.Slots)
        {
            var key = (slot.Store, slot.Condition.Period);
            result.Rents[key] = result.Rents.GetValueOrDefault(key) + (storage.Rent(slot) * Money);
        }
    }

    /// <summary>Of equally cheap dispatches, takes one that sends the least through links and stores.</summary>
    private void Tidy()
    {
        bool IsCircling(StoreSlot slot) =>
            slot.Charge >= 0 && Math.Min(program.ValueOf(slot.Charge), program.ValueOf(slot.Discharge)) > UnmetEnergy;

        if (!isReported || !(Array.Exists(layout.Links, link => link >= 0) || storage.Slots.Exists(IsCircling)))
        {
            return;
        }

        program.KeepOptimal();
        storage.Slots.FindAll(slot => slot.Charge >= 0).ForEach(slot => program.SetCost(slot.Charge, 1));
        foreach (var part in parts)
        {
            foreach (var link in layout.Links.Where(link => link >= 0))
            {
                program.SetCost(part.Variables[link], 1);
                program.SetCost(part.Variables[link + 1], 1);
            }

            foreach (var shed in layout.Sheds.Where(shed => shed >= 0 && part.Variables[shed] >= 0))
            {
                program.SetCost(part.Variables[shed], 1e3);
            }
        }

        // Should the first solve fail, the solution is still the one before it.
        for (var isFirst = true; ; isFirst = false)
        {
            if (Run() != Outcome.Optimal)
            {
                _ = isFirst ? 0 : throw new SolverException();
                return;
            }

            if (!Extend(withColumns: false))
            {
                return;
            }
        }
    }

    private void Read(Condition[] charged, OperatingPoint?[]? points, (double Price, double Worth)[] prices)
    {
        var runs = parts.ToDictionary(part => part.Condition, part => new StoreRun[part.Condition.Stores.Length]);
        foreach (var (slot, (price, worth)) in storage.Slots.Zip(prices))
        {
            var charging = slot.Charge < 0 ? -program.ValueOf(slot.Output) : program.ValueOf(slot.Charge);
            runs[slot.Condition][slot.Store] = new(program.ValueOf(slot.Content), Math.Max(0, charging), price, worth);
        }

        foreach (var part in parts)
        {
            var (point, index) = (flows.PointOf(Values(part)), part.Condition.Index);
            point.Stores = runs[part.Condition];
            result.Cost += point.Costs(part.Condition).Total;
            points?[index] = point;

            // At its price a store is indifferent, so it is kept near its output, where the numbers are ordinary.
            charged[index] = charged[index]
                .Narrowed([.. point.Outputs[grid.Generators..].Select(output => (output - 1, output + 1))]);
        }
    }
}
