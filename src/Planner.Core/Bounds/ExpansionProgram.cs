using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>
/// The paper's 0-1 program, or its linear relaxation, between two schedules. The caller adds what the plan must
/// withstand: copies of the grid for conditions and outages, single cuts, and schedules that are ruled out.
/// </summary>
internal sealed class ExpansionProgram : IDisposable
{
    // In the program's units, in which a plan costs over 10,000.
    private const double Margin = 1e-3;

    public ExpansionProgram(
        LinearProgram program,
        Schedule least,
        Schedule most,
        Units units,
        Slacks? slacks = null,
        bool[]? areContinuous = null
    )
    {
        Program = program;
        Steps = new(program, least, most, units, slacks, areContinuous);
        Binaries = program.Variables;
    }

    public LinearProgram Program { get; }

    public StepVariables Steps { get; }

    public int Binaries { get; }

    /// <summary>Where each limit on emissions or energy is in the program, and what it was divided by.</summary>
    public List<(SystemLimit Source, (int Row, double Scale) Place)> Limits { get; } = [];

    /// <summary>A value of the program's objective as the cost of a plan.</summary>
    public double InMoney(double value) => Steps.Least.Cost() + (value * Steps.Units.Money);

    /// <summary>
    /// A solver's bound on the objective as a bound on any plan, less what its tolerances could hide.
    /// </summary>
    public double Bound(double value) => InMoney(value - Margin - (1e-9 * Math.Abs(value)));

    /// <summary>Rules out the steps that by themselves would bring the cost of building above a sum.</summary>
    public void Afford(double most)
    {
        var grid = Steps.Grid;
        foreach (var stairs in grid.Stairs)
        {
            // A divisible step may cost next to nothing, and so it says nothing of what a level costs.
            for (
                var (period, factor) = (stairs.First[0], double.PositiveInfinity);
                period <= stairs.Last && !stairs.Source.Steps.Any(step => step.Divisible);
                period++
            )
            {
                factor = Math.Min(factor, stairs.Factors[period]);
                foreach (var level in Steps.Open(stairs, period).Where(level => stairs.Cost[level] * factor > most))
                {
                    Program.SetBounds(Steps[stairs, level, period], 0, 0);
                    Program.SetCost(Steps[stairs, level, period], 0);
                }
            }
        }
    }

    /// <summary>Adds a copy of the grid that must serve the load; the intact one also pays its running costs.</summary>
    public FlowRows AddFlows(Condition condition, Outage? outage = null, bool loopsMatter = false)
    {
        var (grid, units) = (Steps.Grid, Steps.Units);
        var flows = new FlowRows(Program, grid, condition, units);
        if (outage is null && Steps.Slacks is null)
        {
            flows.Price();
        }

        for (var element = 0; element < grid.Elements.Length && !grid.HasPlainOperation; element++)
        {
            AddCapacity(flows, element, condition, outage);
        }

        for (var element = 0; element < grid.Elements.Length && grid.HasPlainOperation; element++)
        {
            // Unless physics forces power round loops, no element need carry more than the whole load.
            var standing = Steps.Least.Capacity(condition, element, outage);
            var most = Math.Min(
                Steps.Most.Capacity(condition, element, outage),
                loopsMatter ? Watts.Unlimited : condition.Total
            );
            var added = standing >= most ? [] : Steps.Added(element, condition, outage, most - standing);
            flows.Limit(element, units.OfWatts(standing), [.. added], units.OfWatts(most));
        }

        return flows;
    }

    /// <summary>
    /// Adds a copy for each contingency. The flows all come first, so that they are numbered as in a program without
    /// angles.
    /// </summary>
    public (Condition Condition, FlowRows Flows)[] AddCopies(
        IEnumerable<Contingency> contingencies,
        Problem problem,
        DeferredRows? deferred = null
    )
    {
        var (isDC, intact) = (problem.IsDC, new Dictionary<Condition, GridCopy>());
        var loopsMatter = isDC && !VoltageLaw.RunsDownhill(Steps.Grid);
        var all = contingencies
            .SelectMany(each =>
                each.Outage is not null && problem.Couples(each.Condition)
                    ? [each with { Outage = null }, each]
                    : new[] { each }
            )
            .Distinct();
        var copies = all.Select(each => (each, Flows: AddFlows(each.Condition, each.Outage, loopsMatter))).ToList();
        foreach (var ((condition, outage), flows) in copies)
        {
            var copy = new GridCopy(
                flows,
                isDC ? VoltageLaw.Add(Program, Steps, flows, condition, outage, deferred) : null
            );
            if (outage is null)
            {
                intact[condition] = copy;
                continue;
            }

            SecurityRows.Add(
                Program,
                Steps,
                problem,
                new(condition, outage),
                intact.GetValueOrDefault(condition),
                copy
            );
        }

        (Condition, FlowRows)[] flowing = [.. intact.Select(each => (each.Key, each.Value.Flows))];
        var storage = Steps.Grid.IsChronological
            ? new StorageRows(
                Program,
                Steps.Units,
                Steps.Grid.Conditions,
                (condition, plant) => intact[condition].Flows.Variables(plant).Forward,
                (condition, plant) => CapacityOf(plant, condition, null)
            )
            : null;
        storage?.Price(Steps.Slacks is null ? 1 : 0);
        Limits.AddRange(Steps.Grid.OperatingLimits.Select(limit => (limit, AddLimit(limit, flowing, storage))));
        return flowing;
    }

    /// <summary>Enough must be built across the cut.</summary>
    public void AddCut(Cut cut)
    {
        if (cut.Shortfall(Steps.Least) is > 0 and var need)
        {
            var terms = cut.Elements.SelectMany(element => Steps.Added(element, cut.Condition, cut.Outage, need));
            Program.AddRow(Steps.Units.OfWatts(need), LinearProgram.Infinity, terms);
        }
    }

    /// <summary>
    /// Something more must be built across the cut than a schedule that fails it has. Unlike the cut itself, this
    /// cannot be slipped through the solver's tolerance by a shortfall of a few watts.
    /// </summary>
    public void RuleOut(Cut cut, Schedule failed)
    {
        var period = cut.Condition.Period;
        var next = cut.Growing(Steps.Grid)
            .Select(stairs => (Stairs: stairs, Level: failed[stairs, period] + 1))
            .ToList();
        if (next.All(step => step.Level > Steps.Least[step.Stairs, period]))
        {
            var open = next.Where(step => step.Level <= Steps.Most[step.Stairs, period]);
            Program.AddRow(
                1,
                LinearProgram.Infinity,
                open.Select(step => (Steps[step.Stairs, step.Level, period], 1.0))
            );
        }
    }

    /// <summary>The plan must differ from this one somewhere.</summary>
    public void RuleOut(Schedule schedule)
    {
        var values = Steps.ValuesIn(schedule);
        Program.AddRow(
            1 - values.Sum(each => each.Value),
            LinearProgram.Infinity,
            values.Select(each => (each.Variable, 1 - (2 * each.Value)))
        );
    }

    public void Dispose() => Program.Dispose();

    private Capacity CapacityOf(int element, Condition condition, Outage? outage)
    {
        var standing = Steps.Units.OfWatts(condition.Standing(element, outage));
        List<(int Variable, double Factor)> added = double.IsInfinity(standing)
            ? []
            : [.. Steps.Added(element, condition, outage, Watts.Unlimited)];
        added.AddRange(
            standing > 0 && Steps.Replaced(element, condition.Period) is { } replaced ? [(replaced, -standing)] : []
        );
        return new(standing, added);
    }

    /// <summary>Eq. 12 where what stands may be replaced, and a plant may have to run or take power in.</summary>
    private void AddCapacity(FlowRows flows, int element, Condition condition, Outage? outage)
    {
        var (grid, units) = (Steps.Grid, Steps.Units);
        if (grid.IsStore(element) && grid.IsChronological && outage is null)
        {
            // Its sequence limits it.
            return;
        }

        var capacity = CapacityOf(element, condition, outage);
        if (element < grid.Plants)
        {
            var (less, more) = condition.Range(element, 0, outage);
            capacity.Limit(
                Program,
                flows.Variables(element).Forward,
                (condition.MinimumShare(element), less / units.Power),
                (condition.MaximumShare(element), more / units.Power)
            );
            return;
        }

        var most = grid.StairsOf[element]
            .Sum(stairs => units.OfWatts(condition.Added(stairs, Steps.Most[stairs, condition.Period], outage)));
        flows.Limit(element, capacity.Standing, capacity.Added, capacity.Standing + most);
    }

    private (int Row, double Scale) AddLimit(
        SystemLimit limit,
        (Condition Condition, FlowRows Flows)[] copies,
        StorageRows? storage
    )
    {
        var (used, ofStores) = storage?.Usage(limit) ?? (0, []);
        var terms = (
            from copy in copies
            from plant in Enumerable.Range(0, Steps.Grid.Plants)
            let usage = copy.Condition.Usage(limit, plant) * Steps.Units.Power
            where usage != 0
            select (Variable: copy.Flows.Variables(plant).Forward, Factor: usage)
        )
            .Concat(ofStores)
            .ToList();
        var scale = Math.Max(limit.Size, terms.Select(term => Math.Abs(term.Factor)).DefaultIfEmpty(1).Max()) / 1000;
        var row = Program.AddRow(
            (limit.Min - used) / scale ?? -LinearProgram.Infinity,
            (limit.Max - used) / scale ?? LinearProgram.Infinity,
            terms.Select(term => (term.Variable, term.Factor / scale))
        );
        Steps.Slacks?.Add(Program, row, limit, scale);
        return (row, scale);
    }
}
