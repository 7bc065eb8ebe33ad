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

    public ExpansionProgram(LinearProgram program, Schedule least, Schedule most, Units units)
    {
        Program = program;
        Steps = new(program, least, most, units);
        Binaries = program.Variables;
    }

    public LinearProgram Program { get; }

    public StepVariables Steps { get; }

    public int Binaries { get; }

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
            for (var (period, factor) = (stairs.First[0], double.PositiveInfinity); period <= stairs.Last; period++)
            {
                factor = Math.Min(factor, grid.Factors[period]);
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
        if (outage is null)
        {
            flows.Price();
        }

        for (var element = 0; element < grid.Elements.Length; element++)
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
    public void AddCopies(IEnumerable<Contingency> contingencies, Physics physics)
    {
        var loopsMatter = physics == Physics.DC && !VoltageLaw.RunsDownhill(Steps.Grid);
        var copies = contingencies.Select(each => (each, AddFlows(each.Condition, each.Outage, loopsMatter))).ToList();
        foreach (var ((condition, outage), flows) in physics == Physics.DC ? copies : [])
        {
            VoltageLaw.Add(Program, Steps, flows, condition, outage);
        }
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
}
