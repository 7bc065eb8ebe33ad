using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// The one way to cost and test a schedule. Each core condition has an operator that starts from its last solution, so
/// a small change is cheap and an unchanged period costs nothing. Other contingencies are tried when asked for.
/// </summary>
internal sealed class Evaluator
{
    private readonly Problem problem;
    private readonly int threads;
    private readonly Block[] priced;
    private readonly Block[] firm;
    private readonly Block[] blocks;
    private readonly IOperator?[] operatorOf;
    private readonly IOperator spare;
    private readonly InvestmentRow[] rows;
    private readonly OperatingLimits? limits;
    private readonly Dictionary<Condition, int> limitedPlaces;
    private readonly JointDispatch?[] savedJoints = new JointDispatch?[2];
    private JointDispatch? joint;
    private long rowWork;
    private IOperator? failing;

    // Where a row or a limit fails in place of an operator: by how much, and what each next step would take off that.
    private (double Shortfall, double[] Gains) unmet = (0, []);

    public Evaluator(Problem problem, int threads)
    {
        var (grid, core) = (problem.Grid, Problem.CoreConditions(problem.Grid));
        (this.problem, this.threads, spare) = (problem, threads, problem.NewOperator());

        (rows, limits) = (
            InvestmentRows.Of(grid).All,
            grid is { OperatingLimits.Length: > 0, IsChronological: false } ? new(grid) : null
        );
        limitedPlaces = (limits?.Conditions ?? []).Index().ToDictionary(each => each.Item, each => each.Index);

        // Where memory would run short, neighbouring conditions take turns with one operator.
        var sharing = (int)Math.Ceiling((double)core.Length * (grid.Graph.Arcs + 100) / SearchParameters.ArcsKept);
        Block[] Blocks(bool isPriced) =>
            [
                .. core.Where(each => each.IsPriced == isPriced)
                    .GroupBy(each => each.Period)
                    .SelectMany(period => period.Chunk(sharing))
                    .Select(conditions => new Block(conditions, problem)),
            ];

        (priced, firm) = (Blocks(isPriced: true), Blocks(isPriced: false));
        (blocks, operatorOf) = ([.. priced, .. firm], new IOperator?[grid.Conditions.Length]);
        foreach (var block in blocks.Where(block => block.Conditions.Length == 1))
        {
            operatorOf[block.Conditions[0].Index] = block.Operator;
        }

        HasOtherContingencies =
            Array.Exists(grid.Conditions, problem.TestsApart) || grid.Conditions.Except(core).Any(each => each.CanFail);
    }

    /// <summary>Whether a schedule that passes <see cref="Run"/> may still fail.</summary>
    public bool HasOtherContingencies { get; }

    /// <summary>Where the last test failed; null if it held.</summary>
    public Contingency? Violation { get; private set; }

    /// <summary>The prices of the limits on emissions and energy in the last run that held.</summary>
    public double[] LimitPrices => limits?.Prices ?? [];

    public double Shortfall => failing?.Shortfall ?? unmet.Shortfall;

    public long Work
    {
        get
        {
            var work = spare.Work + rowWork + (limits?.Work ?? 0);
            foreach (var block in blocks)
            {
                work += block.Operator.Work;
            }

            return work;
        }
    }

    private Condition Failed => limits?.Charged(Violation!.Condition) ?? Violation!.Condition;

    /// <summary>The running cost; infinite if a rule or a limit is broken, or a core condition fails.</summary>
    public double Run(Schedule schedule, CancellationToken token)
    {
        Violation = null;
        foreach (var row in rows)
        {
            rowWork += 50 + (4 * row.Terms.Length);
            if (row.Excess(schedule) is not 0 and var excess)
            {
                return Fail(row.Period, Math.Abs(excess), row.Gains(schedule, excess));
            }
        }

        if (problem.Grid.IsChronological)
        {
            return RunJointly(schedule, token);
        }

        foreach (var (at, block) in firm.Index())
        {
            if (double.IsInfinity(block.Run(schedule, null, token)))
            {
                // What failed last is the likeliest to fail next.
                (firm[0], firm[at]) = (block, firm[0]);
                return Fail(block.Operator, new(block.Last, null));
            }
        }

        if (limits is null)
        {
            return RunPriced(schedule, null, token);
        }

        var cost = limits.Solve(
            () =>
                new OperatingPoint[limits.Conditions.Length] is var points
                && double.IsFinite(RunPriced(schedule, points, token))
                    ? points
                    : null,
            blends: false,
            token
        );
        return double.IsFinite(cost) || Violation is not null ? cost : FailLinks(schedule, limits.Shortfall, token);
    }

    public bool Holds(Schedule schedule, Contingency contingency, CancellationToken token)
    {
        var (condition, outage) = (limits?.Charged(contingency.Condition) ?? contingency.Condition, contingency.Outage);
        var own = operatorOf[condition.Index] ?? spare;
        Violation = null;
        return double.IsFinite(
            double.IsInfinity(own.Run(schedule, condition, token)) ? Fail(own, contingency with { Outage = null })
            : outage is null || own.Withstands(schedule, condition, outage, token) ? 0
            : Fail(own, contingency)
        );
    }

    /// <summary>
    /// Every contingency that fails, found as it is asked for; the caller may mend each before the next.
    /// </summary>
    public IEnumerable<Contingency> Failing(Schedule schedule, CancellationToken token)
    {
        foreach (var condition in problem.Grid.Conditions.Where(each => each.CanFail))
        {
            if (!Holds(schedule, new(condition, null), token))
            {
                yield return Violation!;
                continue;
            }

            foreach (var outage in problem.TestsApart(condition) ? problem.OutagesOf(schedule, condition) : [])
            {
                if (!Holds(schedule, new(condition, outage), token))
                {
                    yield return Violation!;
                }
            }
        }
    }

    /// <summary>
    /// After a run: the contingencies that fail, and the outages that make a dispatch dearer or impossible.
    /// </summary>
    public IEnumerable<Contingency> Telling(Schedule schedule, CancellationToken token)
    {
        foreach (var failure in Failing(schedule, token))
        {
            yield return failure;
        }

        foreach (var condition in problem.Grid.Conditions.Where(problem.Couples))
        {
            var own = operatorOf[condition.Index] ?? spare;
            own.Run(schedule, Charged(condition), token);
            foreach (var outage in own.Binding.Distinct().ToList())
            {
                yield return new(condition, outage);
            }
        }
    }

    /// <summary>Construction and running costs; infinite if the schedule fails anywhere.</summary>
    public double Cost(Schedule schedule, CancellationToken token) =>
        Run(schedule, token) is var running
        && double.IsFinite(running)
        && !(HasOtherContingencies && Failing(schedule, token).Any())
            ? schedule.Cost() + running
            : double.PositiveInfinity;

    /// <summary>After a run that held, with no links between conditions: the running cost in parts.</summary>
    public CostParts Parts(Schedule schedule, CancellationToken token)
    {
        List<CostParts> parts = [];
        Array.ForEach(
            priced,
            block => block.Run(schedule, null, token, (condition, point) => parts.Add(point.Costs(condition)))
        );
        return CostParts.Sum(parts);
    }

    /// <summary>After a violation: see <see cref="IOperator.Overloads"/>.</summary>
    public List<(int Element, double Megawatts)>? Overloads(
        Schedule schedule,
        OverloadPrices price,
        CancellationToken token
    ) => failing?.Overloads(schedule, Violation! with { Condition = Failed }, price, token);

    /// <summary>After a violation: what each staircase's next step would take off its shortfall.</summary>
    public void AppraiseViolation(Schedule schedule, double[] gains, double[]? losses = null)
    {
        Array.Clear(gains);
        losses?.AsSpan().Clear();
        failing?.Appraise(schedule, Failed, gains, losses);
        (failing is null ? unmet.Gains : []).CopyTo(gains, 0);
    }

    /// <summary>For a schedule that holds: the same for the running cost, by period.</summary>
    public void AppraiseRunning(Schedule schedule, double[][] gains, double[][]? losses, CancellationToken token)
    {
        Array.ForEach([.. gains, .. losses ?? []], Array.Clear);
        var telling = joint?.Telling().ToHashSet();
        foreach (
            var stairs in joint is null ? [] : problem.Grid.Stairs.Where(stairs => problem.Grid.IsStore(stairs.Element))
        )
        {
            for (var period = 0; period < gains.Length; period++)
            {
                var (rent, level) = (
                    joint!.Rent(stairs.Element - problem.Grid.Generators, period),
                    schedule[stairs, period]
                );
                gains[period][stairs.Index] =
                    level < stairs.Top ? rent * Watts.InMegawatts(stairs.StepCapacity(level + 1)) : 0;
                losses?[period][stairs.Index] = level > 0 ? rent * Watts.InMegawatts(stairs.StepCapacity(level)) : 0;
            }
        }

        foreach (var block in priced)
        {
            foreach (var condition in block.Conditions.Where(each => telling?.Contains(each) != false).Select(Charged))
            {
                block.Operator.Run(schedule, condition, token);
                block.Operator.Appraise(schedule, condition, gains[condition.Period], losses?[condition.Period]);
            }
        }
    }

    /// <summary>Keeps the solutions at one of two depths, so that a trial that fails need not be solved back.</summary>
    public void Save(int depth)
    {
        savedJoints[depth] = joint;
        foreach (var block in blocks)
        {
            Copy(block.Operator, block.Saved[depth] ??= problem.NewOperator());
        }
    }

    public void Restore(int depth)
    {
        joint = savedJoints[depth];
        foreach (var block in blocks)
        {
            Copy(block.Saved[depth] ?? block.Operator, block.Operator);
        }
    }

    private static void Copy(IOperator from, IOperator to)
    {
        if (from.Version != to.Version)
        {
            to.CopyFrom(from);
        }
    }

    private Condition Charged(Condition condition) =>
        joint?.Charged[condition.Index] ?? limits?.Charged(condition) ?? condition;

    private double RunJointly(Schedule schedule, CancellationToken token)
    {
        joint = new(problem, schedule, isReported: false, threads, token);
        rowWork += joint.Work;
        if (joint.Failed is not { } failed)
        {
            return joint.Shortfall > 0 ? FailLinks(schedule, joint.Shortfall, token) : joint.Cost;
        }

        spare.Run(schedule, failed, token);
        return Fail(spare, new(failed, null));
    }

    /// <summary>Fills in the dispatches too, if given room for them.</summary>
    private double RunPriced(Schedule schedule, OperatingPoint[]? points, CancellationToken token)
    {
        double Run(Block block) =>
            block.Run(
                schedule,
                limits,
                token,
                points is null ? null : (condition, point) => points[limitedPlaces[condition]] = point
            );

        // The first time, each starts from its neighbour's solution.
        for (var at = 0; at < priced.Length && priced[^1].Operator.Version == 0 && !problem.IsCoupled; at++)
        {
            priced[at].Operator.CopyFrom(priced[Math.Max(0, at - 1)].Operator);
            Run(priced[at]);
        }

        var costs = InParallel.Map(priced, threads, Run);
        return Array.FindIndex(costs, double.IsInfinity) is >= 0 and var first
            ? Fail(priced[first].Operator, new(priced[first].Last, null))
            : costs.Sum();
    }

    /// <summary>
    /// The charges are now those that show the limits or the stores short. The blame goes to the period that can
    /// gain most.
    /// </summary>
    private double FailLinks(Schedule schedule, double shortfall, CancellationToken token)
    {
        var grid = problem.Grid;
        double[][] gains = [.. grid.Factors.Select(_ => new double[grid.Stairs.Length])];
        AppraiseRunning(schedule, gains, null, token);
        var period = Enumerable
            .Range(0, grid.Periods)
            .MaxBy(each =>
                grid.Stairs.Sum(stairs =>
                    schedule[stairs, each] < stairs.TopAt(each) ? Math.Max(0, gains[each][stairs.Index]) : 0
                )
            );
        return Fail(period, shortfall, gains[period]);
    }

    private double Fail(int period, double shortfall, double[] gains)
    {
        (failing, unmet) = (null, (shortfall, gains));
        Violation = new(problem.Grid.Conditions[period * problem.Grid.Case.MomentsPerPeriod], null);
        return double.PositiveInfinity;
    }

    private double Fail(IOperator by, Contingency contingency)
    {
        (failing, Violation) = (by, contingency);
        return double.PositiveInfinity;
    }

    private sealed class Block(Condition[] conditions, Problem problem)
    {
        public Condition[] Conditions { get; } = conditions;

        public IOperator Operator { get; } = problem.NewOperator();

        public IOperator?[] Saved { get; } = new IOperator?[2];

        public Condition Last { get; private set; } = conditions[0];

        public double Run(
            Schedule schedule,
            OperatingLimits? limits,
            CancellationToken token,
            Action<Condition, OperatingPoint>? take = null
        )
        {
            var cost = 0.0;
            for (var at = 0; at < Conditions.Length && double.IsFinite(cost); at++)
            {
                Last = Conditions[at];
                var charged = limits?.Charged(Last) ?? Last;
                if (double.IsFinite(cost += Operator.Run(schedule, charged, token)))
                {
                    take?.Invoke(Last, Operator.Point(schedule, charged, isReported: false, token));
                }
            }

            return cost;
        }
    }
}
