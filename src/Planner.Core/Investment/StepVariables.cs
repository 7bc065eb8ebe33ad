using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Investment;

/// <summary>
/// The 0-1 variables of the paper's exact program: one for each step and period, 1 if the step stands then. Only steps
/// that one schedule has and another lacks get a variable, so that a part of a plan can be solved with the rest fixed.
/// </summary>
internal sealed class StepVariables
{
    private readonly LinearProgram program;

    // By staircase and period, the variable of the first level above Least; the others follow it.
    private readonly int[] first;

    public StepVariables(LinearProgram program, Schedule least, Schedule most, Units units)
    {
        (this.program, Least, Most, Units, Grid) = (program, least, most, units, least.Grid);
        first = new int[Grid.Stairs.Length * Grid.Periods];
        foreach (var stairs in Grid.Stairs)
        {
            for (var period = 0; period <= stairs.Last; period++)
            {
                // A step that stands from period k on pays these differences from k on, which sum to k's factor.
                var factor = Grid.Factors[period] - (period < stairs.Last ? Grid.Factors[period + 1] : 0);
                first[(stairs.Index * Grid.Periods) + period] = program.Variables;
                foreach (var level in Open(stairs, period))
                {
                    var variable = program.AddVariable(
                        0,
                        1,
                        Math.Min(stairs.StepCost(level) / units.Money, Units.Dearest / Grid.Factors.Max()) * factor,
                        whole: true
                    );
                    if (level > least[stairs, period] + 1)
                    {
                        program.AddRow(0, LinearProgram.Infinity, (variable - 1, 1), (variable, -1));
                    }

                    if (period > 0 && level <= most[stairs, period - 1])
                    {
                        program.AddRow(0, LinearProgram.Infinity, (variable, 1), (this[stairs, level, period - 1], -1));
                    }
                }
            }
        }
    }

    public Grid Grid { get; }

    public Units Units { get; }

    public Schedule Least { get; }

    public Schedule Most { get; }

    public int this[Stairs stairs, int level, int period] =>
        first[(stairs.Index * Grid.Periods) + Math.Min(period, stairs.Last)] + level - Least[stairs, period] - 1;

    /// <summary>The levels that have a variable in a period.</summary>
    public IEnumerable<int> Open(Stairs stairs, int period) =>
        Enumerable.Range(Least[stairs, period] + 1, Most[stairs, period] - Least[stairs, period]);

    /// <summary>
    /// Any function of a staircase's level, less its value at the least level, as a sum over the variables.
    /// </summary>
    public IEnumerable<(int Variable, double Factor)> Terms(Stairs stairs, int period, Func<int, double> ofLevel) =>
        Open(stairs, period)
            .Select(level => (this[stairs, level, period], ofLevel(level) - ofLevel(level - 1)))
            .Where(term => term.Item2 != 0);

    /// <summary>
    /// The usable capacity that the variables add to an element, counting no staircase for more than is of use.
    /// </summary>
    public IEnumerable<(int Variable, double Factor)> Added(
        int element,
        Condition condition,
        Outage? outage,
        long useful
    ) =>
        Grid.StairsOf[element]
            .SelectMany(stairs =>
                Terms(
                    stairs,
                    condition.Period,
                    level =>
                        Units.OfWatts(
                            Math.Min(
                                useful,
                                condition.Added(stairs, level, outage)
                                    - condition.Added(stairs, Least[stairs, condition.Period], outage)
                            )
                        )
                )
            );

    /// <summary>Every variable, with its value in a schedule.</summary>
    public List<(int Variable, double Value)> ValuesIn(Schedule schedule) =>
        [
            .. from stairs in Grid.Stairs
            from period in Enumerable.Range(0, stairs.Last + 1)
            from level in Open(stairs, period)
            select (this[stairs, level, period], schedule[stairs, period] >= level ? 1.0 : 0),
        ];

    /// <summary>The schedule of the program's solution.</summary>
    public Schedule Read() =>
        Schedule.Of(
            Grid,
            (stairs, period) =>
                Least[stairs, period]
                + Open(stairs, period).Count(level => program.ValueOf(this[stairs, level, period]) > 0.5)
        );
}
