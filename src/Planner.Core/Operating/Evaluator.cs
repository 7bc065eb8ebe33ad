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
    private IOperator? failing;

    public Evaluator(Problem problem, int threads)
    {
        var (grid, core) = (problem.Grid, Problem.CoreConditions(problem.Grid));
        (this.problem, this.threads, spare) = (problem, threads, problem.NewOperator());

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
            Array.Exists(grid.Conditions, each => each.FirmTotal > 0 && problem.Outages)
            || grid.Conditions.Except(core).Any(each => each.FirmTotal > 0);
    }

    /// <summary>Whether a schedule that passes <see cref="Run"/> may still fail.</summary>
    public bool HasOtherContingencies { get; }

    /// <summary>Where the last test failed; null if it held.</summary>
    public Contingency? Violation { get; private set; }

    public double Shortfall => failing!.Shortfall;

    public long Work
    {
        get
        {
            var work = spare.Work;
            foreach (var block in blocks)
            {
                work += block.Operator.Work;
            }

            return work;
        }
    }

    /// <summary>The running cost; infinite if firm load goes unserved in a core condition.</summary>
    public double Run(Schedule schedule, CancellationToken token)
    {
        Violation = null;
        foreach (var (at, block) in firm.Index())
        {
            if (double.IsInfinity(block.Run(schedule, token)))
            {
                // What failed last is the likeliest to fail next.
                (firm[0], firm[at]) = (block, firm[0]);
                return Fail(block.Operator, new(block.Last, null));
            }
        }

        // The first time, each starts from its neighbour's solution.
        for (var at = 0; at < priced.Length && priced[^1].Operator.Version == 0; at++)
        {
            priced[at].Operator.CopyFrom(priced[Math.Max(0, at - 1)].Operator);
            priced[at].Run(schedule, token);
        }

        var costs = InParallel.Map(priced, threads, block => block.Run(schedule, token));
        return Array.FindIndex(costs, double.IsInfinity) is >= 0 and var first
            ? Fail(priced[first].Operator, new(priced[first].Last, null))
            : costs.Sum();
    }

    public bool Holds(Schedule schedule, Contingency contingency, CancellationToken token)
    {
        var (condition, outage) = contingency;
        var own = operatorOf[condition.Index] ?? spare;
        Violation = null;
        return double.IsFinite(
            double.IsInfinity(own.Run(schedule, condition, token)) ? Fail(own, new(condition, null))
            : outage is null || own.Withstands(schedule, condition, outage, token) ? 0
            : Fail(own, contingency)
        );
    }

    /// <summary>
    /// Every contingency that fails, found as it is asked for; the caller may mend each before the next.
    /// </summary>
    public IEnumerable<Contingency> Failing(Schedule schedule, CancellationToken token)
    {
        foreach (var condition in problem.Grid.Conditions.Where(each => each.FirmTotal > 0))
        {
            if (!Holds(schedule, new(condition, null), token))
            {
                yield return Violation!;
                continue;
            }

            foreach (var line in problem.Outages ? problem.Grid.Lines : [])
            {
                foreach (var outage in problem.OutagesOf(schedule, condition.Period, line).ToList())
                {
                    if (!Holds(schedule, new(condition, outage), token))
                    {
                        yield return Violation!;
                    }
                }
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

    /// <summary>After a violation: see <see cref="IOperator.Overloads"/>.</summary>
    public List<(int Element, double Megawatts)>? Overloads(
        Schedule schedule,
        OverloadPrices price,
        CancellationToken token
    ) => failing!.Overloads(schedule, Violation!, price, token);

    /// <summary>After a violation: what each staircase's next step would take off its shortfall.</summary>
    public void AppraiseViolation(Schedule schedule, double[] gains, double[]? losses = null)
    {
        Array.Clear(gains);
        losses?.AsSpan().Clear();
        failing!.Appraise(schedule, Violation!.Condition, gains, losses);
    }

    /// <summary>For a schedule that holds: the same for the running cost, by period.</summary>
    public void AppraiseRunning(Schedule schedule, double[][] gains, double[][]? losses, CancellationToken token)
    {
        Array.ForEach([.. gains, .. losses ?? []], Array.Clear);
        foreach (var block in priced)
        {
            foreach (var condition in block.Conditions)
            {
                block.Operator.Run(schedule, condition, token);
                block.Operator.Appraise(schedule, condition, gains[condition.Period], losses?[condition.Period]);
            }
        }
    }

    /// <summary>Keeps the solutions at one of two depths, so that a trial that fails need not be solved back.</summary>
    public void Save(int depth)
    {
        foreach (var block in blocks)
        {
            Copy(block.Operator, block.Saved[depth] ??= problem.NewOperator());
        }
    }

    public void Restore(int depth)
    {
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

        public double Run(Schedule schedule, CancellationToken token)
        {
            var cost = 0.0;
            for (var at = 0; at < Conditions.Length && double.IsFinite(cost); at++)
            {
                cost += Operator.Run(schedule, Last = Conditions[at], token);
            }

            return cost;
        }
    }
}
