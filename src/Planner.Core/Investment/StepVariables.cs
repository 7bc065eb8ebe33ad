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

    // The power built of each divisible step, whose 0-1 variable then says only that it is begun.
    private readonly Dictionary<int, int> amounts = [];
    private readonly Dictionary<(int Element, int Period), int> replaced = [];

    // The steps of these staircases all count as begun.
    private readonly bool[] areContinuous;

    /// <summary>Outside a plain operation the least schedule must be empty. An elastic program has no costs.</summary>
    public StepVariables(
        LinearProgram program,
        Schedule least,
        Schedule most,
        Units units,
        Slacks? slacks = null,
        bool[]? areContinuous = null
    )
    {
        (Slacks, this.areContinuous) = (slacks, areContinuous ?? new bool[least.Grid.Stairs.Length]);
        (this.program, Least, Most, Units, Grid) = (program, least, most, units, least.Grid);
        first = new int[Grid.Stairs.Length * Grid.Periods];
        foreach (var stairs in Grid.Stairs)
        {
            for (var period = 0; period <= stairs.Last; period++)
            {
                first[(stairs.Index * Grid.Periods) + period] = program.Variables;
                foreach (var level in Open(stairs, period))
                {
                    var variable = program.AddVariable(
                        this.areContinuous[stairs.Index] ? 1 : 0,
                        1,
                        stairs.IsDivisible(level) ? 0 : Rent(stairs, level, period),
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

        foreach (var stairs in Grid.HasDivisibleSteps ? Grid.Stairs : [])
        {
            AddAmounts(stairs);
        }

        Array.ForEach(Grid.Replaceable, AddReplacement);
        Rows = [.. InvestmentRows.Of(Grid).All.Select(row => (row, Add(row)))];
    }

    public Slacks? Slacks { get; }

    /// <summary>Where each investment row is in the program, and what it was divided by.</summary>
    public (InvestmentRow Source, (int Row, double Scale) Place)[] Rows { get; }

    public Grid Grid { get; }

    public Units Units { get; }

    public Schedule Least { get; }

    public Schedule Most { get; }

    public int this[Stairs stairs, int level, int period] =>
        first[(stairs.Index * Grid.Periods) + Math.Min(period, stairs.Last)] + level - Least[stairs, period] - 1;

    /// <summary>The levels that have a variable in a period.</summary>
    public IEnumerable<int> Open(Stairs stairs, int period) =>
        Enumerable.Range(Least[stairs, period] + 1, Most[stairs, period] - Least[stairs, period]);

    /// <summary>The share of a step that has been built by a period, as a term.</summary>
    public (int Variable, double Factor) Share(Stairs stairs, int level, int period) =>
        stairs.IsDivisible(level)
            ? (amounts[this[stairs, level, period]], 1 / Size(stairs, level))
            : (this[stairs, level, period], 1);

    /// <summary>The variable that is 1 once an element is replaced; null if it cannot be by then.</summary>
    public int? Replaced(int element, int period) =>
        replaced.TryGetValue((element, period), out var variable) ? variable : null;

    /// <summary>
    /// Any function of a staircase's level, less its value at the least level, as a sum over the variables.
    /// </summary>
    public IEnumerable<(int Variable, double Factor)> Terms(Stairs stairs, int period, Func<int, double> ofLevel) =>
        Open(stairs, period)
            .Select(level => (Term: Share(stairs, level, period), Rise: ofLevel(level) - ofLevel(level - 1)))
            .Select(each => (each.Term.Variable, each.Term.Factor * each.Rise))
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

    /// <summary>Every step's 0-1 variable, with its value in a schedule.</summary>
    public List<(int Variable, double Value)> ValuesIn(Schedule schedule) =>
        [
            .. from stairs in Grid.Stairs
            from period in Enumerable.Range(0, stairs.Last + 1)
            from level in Open(stairs, period)
            select (
                this[stairs, level, period],
                schedule[stairs, period] >= level || areContinuous[stairs.Index] ? 1.0 : 0
            ),
        ];

    /// <summary>The variables for the MW of divisible steps that cost nothing.</summary>
    public IEnumerable<int> FreeAmounts() =>
        from stairs in Grid.Stairs
        from period in Enumerable.Range(0, stairs.Last + 1)
        from level in Open(stairs, period)
        where stairs.IsDivisible(level) && Rent(stairs, level, period) == 0
        select amounts[this[stairs, level, period]];

    /// <summary>The schedule of the program's solution.</summary>
    public Schedule Read()
    {
        double Amount(Stairs stairs, int level, int period) => program.ValueOf(Share(stairs, level, period).Variable);

        // Equal steps of a continuous staircase may have been taken in any order.
        double Built(Stairs stairs, int level, int period) =>
            Math.Min(
                1,
                Share(stairs, level, period).Factor
                    * (
                        areContinuous[stairs.Index]
                            ? Open(stairs, period).Sum(each => Amount(stairs, each, period))
                                - Units.OfWatts(stairs.Capacity[level - 1])
                            : Amount(stairs, level, period)
                    )
            );
        bool Stands(Stairs stairs, int level, int period) =>
            program.ValueOf(this[stairs, level, period]) > 0.5
            && (!stairs.IsDivisible(level) || Built(stairs, level, period) * stairs.StepCapacity(level) > 0.01);

        var schedule = Schedule.Of(
            Grid,
            (stairs, period) =>
                Least[stairs, period] + Open(stairs, period).Count(level => Stands(stairs, level, period))
        );
        foreach (var stairs in Grid.HasDivisibleSteps ? Grid.Stairs : [])
        {
            for (var period = 0; period < Grid.Periods; period++)
            {
                if (schedule[stairs, period] is var level && stairs.IsDivisible(level))
                {
                    // Noise must not make a build of its own in a later period.
                    var (share, before) = (Built(stairs, level, period), schedule.Share(stairs, level, period - 1));
                    var watts = stairs.StepCapacity(level);
                    schedule.SetShare(
                        stairs,
                        period,
                        (1 - share) * watts < 0.01 ? 1
                            : (share - before) * watts < 0.01 ? before
                            : share
                    );
                }
            }
        }

        return schedule;
    }

    private double Size(Stairs stairs, int level) => Units.OfWatts(stairs.StepCapacity(level));

    /// <summary>
    /// A step that stands from period k on pays these differences from k on, which sum to its price in k.
    /// </summary>
    private double Rent(Stairs stairs, int level, int period, double size = 1)
    {
        var unit = Math.Max(
            size * Units.Money,
            Enumerable.Range(0, Grid.Periods).Max(each => stairs.Price(level, each)) / Units.Dearest
        );
        return Slacks is not null ? 0 : stairs.Rent(level, period) / unit;
    }

    private void AddAmounts(Stairs stairs)
    {
        for (var period = 0; period <= stairs.Last; period++)
        {
            foreach (var level in Open(stairs, period).Where(stairs.IsDivisible))
            {
                var (begun, size) = (this[stairs, level, period], Size(stairs, level));
                var amount = amounts[begun] = program.AddVariable(0, size, Rent(stairs, level, period, size));
                program.AddRow(0, LinearProgram.Infinity, (begun, size), (amount, -1));
                if (level < Most[stairs, period] && !areContinuous[stairs.Index])
                {
                    program.AddRow(0, LinearProgram.Infinity, (amount, 1), (begun + 1, -size));
                }

                if (period > 0 && level <= Most[stairs, period - 1])
                {
                    program.AddRow(
                        0,
                        LinearProgram.Infinity,
                        (amount, 1),
                        (amounts[this[stairs, level, period - 1]], -1)
                    );
                }
            }
        }
    }

    private void AddReplacement(int element)
    {
        for (var period = 0; period < Grid.Periods; period++)
        {
            if (Array.FindAll(Grid.Replacers[element], stairs => Most[stairs, period] > 0) is { Length: > 0 } causes)
            {
                var variable = replaced[(element, period)] = program.AddVariable(0, 1, whole: true);
                program.AddRow(
                    0,
                    LinearProgram.Infinity,
                    [(variable, -1), .. causes.Select(stairs => (this[stairs, 1, period], 1.0))]
                );
                foreach (var stairs in causes)
                {
                    var row = program.AddRow(0, LinearProgram.Infinity, (variable, 1), (this[stairs, 1, period], -1));
                    Slacks?.Add(
                        program,
                        row,
                        Grid.Case.Rules.First(rule =>
                            rule.Kind == RuleKind.Replaces
                            && Grid.InRule(rule.Other) == element
                            && Grid.InRule(rule.Element) == stairs.Element
                        ),
                        1
                    );
                }
            }
        }
    }

    private (int Row, double Scale) Add(InvestmentRow row)
    {
        var (scale, constant) = (row.Source is SystemLimit ? row.Size / 1000 : 1, 0.0);
        Dictionary<int, double> factors = [];
        void Enter(int variable, double factor) =>
            factors[variable] = factors.GetValueOrDefault(variable) + (factor / scale);

        foreach (var (element, amount) in row.Standing)
        {
            constant += amount;
            if (Replaced(element, row.Period) is { } variable)
            {
                Enter(variable, -amount);
            }
        }

        foreach (
            var (stairs, level, period, factor, isBegun) in row.Terms.Where(term =>
                term.Level <= Most[term.Stairs, term.Period]
            )
        )
        {
            if (level <= Least[stairs, period])
            {
                constant += factor;
            }
            else if (isBegun || !stairs.IsDivisible(level))
            {
                // A whole step that dwarfs a budget breaks or meets it just as well at a size that the solver resolves.
                var most =
                    Slacks is null && row.Source is SystemLimit { Kind: LimitKind.Budget } budget
                        ? 2 * Math.Max(row.Size, budget.Max ?? 0)
                        : double.MaxValue;
                Enter(this[stairs, level, period], Math.Clamp(factor, -most, most));
            }
            else
            {
                Enter(amounts[this[stairs, level, period]], factor / Size(stairs, level));
            }
        }

        var place = program.AddRow(
            (row.Least - constant) / scale,
            (row.Most - constant) / scale,
            factors.Select(each => (each.Key, each.Value))
        );
        Slacks?.Add(program, place, row.Source, scale);
        return (place, scale);
    }
}
