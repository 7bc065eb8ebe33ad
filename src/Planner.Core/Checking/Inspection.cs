using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>
/// Has the solvers propose how a schedule's grid runs, intact and through each outage, and takes none of it on trust:
/// each proposal must pass the checks. Conditions are inspected in turn, each from the last one's solution.
/// </summary>
internal sealed partial class Inspection(Problem problem, Schedule schedule, CancellationToken token)
{
    private readonly Grid grid = schedule.Grid;
    private readonly DcOperator? linear = problem.IsFlow ? null : new(problem.Network) { IsReporting = true };
    private readonly Shortage? shortage =
        problem.IsPlain || (problem.IsFlow && !problem.Grid.HasShifts) ? null : new(problem, schedule, token);

    /// <summary>The cheapest dispatch, if there is one, with its proof.</summary>
    public OperatingPoint? Propose(Condition condition)
    {
        if (linear is not null)
        {
            return double.IsFinite(linear.Run(schedule, condition, token))
                ? linear.Point(schedule, condition, isReported: true, token)
                : null;
        }

        if (!condition.IsPriced)
        {
            return Dispatch.Of(schedule, condition, token) is { } any ? OperatingPoint.Of(any, null) : null;
        }

        var capacities = schedule.Capacities(condition);
        if (CheapestFlow.Solve(grid, condition, capacities, [], token) is not { IsFeasible: true } cheapest)
        {
            return null;
        }

        var (dispatch, potentials) = (cheapest.Dispatch(), cheapest.Prices());
        var point = OperatingPoint.Of(dispatch, potentials);
        point.Quoted = new FlowPrices(dispatch, capacities, potentials).Quote();
        return point;
    }

    /// <summary>
    /// The cheapest dispatch, if there is one, with its cost; and the intact grid's failures or else the outages'.
    /// Where limits link the conditions, the dispatch is given, with the gap that it may have.
    /// </summary>
    public Verdict Of(
        Condition condition,
        BuiltGrid built,
        Operation? stated,
        LimitCheck limits,
        (OperatingPoint? Point, double Allowance) given
    )
    {
        var state = new FeasibilityCheck(built, condition.When, problem.Physics);
        List<Failure> outages = [];
        Fault? Examine(OperatingPoint point, OperatingPoint proof)
        {
            if (state.Examine(point) is { } unsound)
            {
                return unsound;
            }

            var (links, priced) = (
                problem.Couples(condition) ? Array.ConvertAll(state.Corridors, each => each.Link) : null,
                new List<(OptimalityCheck, bool)>()
            );
            outages = links is null ? [] : CoupledOutages(condition, state, point, links, priced);
            var check = new OptimalityCheck(state, point, proof)
            {
                Charges = limits.Charges(state, proof),
                Allowance = given.Allowance,
                LinkLimits = links,
            };
            priced.ForEach(each => check.Include(each.Item1, each.Item2));
            return outages.Count > 0 ? null : check.Examine();
        }

        var point = given.Point ?? Propose(condition);
        var fault = point is null ? null : Examine(point, point);
        if (problem is { IsDC: true, IsPlain: true } && (point is null || fault is not null))
        {
            using var general = new PowerFlowProgram(grid, condition);
            point = general.TryDispatch(schedule, token) ? general.Point() : point;
            fault = point is null ? null : Examine(point, point);
        }

        if (point is null || fault is not null)
        {
            return new(fault is null ? Explain(condition) : [Unconfirmed(condition, null, fault)]);
        }

        var failures =
            !problem.TestsApart(condition) ? outages
            : linear is null ? TransportOutages(condition, state)
            : OutagesApart(condition, state, point);
        if (grid.IsChronological && given.Point is null)
        {
            // Its stores were taken never to run empty, so it is no dispatch to show.
            return new(failures);
        }

        var verdict = new Verdict(failures)
        {
            Operation = point.Describe(condition) with
            {
                Prices = point.BusPrices(condition),
                Loading = Loadings(grid.Case.Corridors, [.. state.Lines.Select((_, at) => state.Loading(point, at))]),
            },
            Stores = StoreRecord.Of(state, point),
            Costs = new OptimalityCheck(state, point, point).Costs(),
            Uses = limits.Uses(state, point.Outputs),
            Circling =
            [
                .. state
                    .Lines.Where(
                        (_, line) =>
                            state.Sent(point, line) is var (one, other) && Math.Min(one, other) > state.Tolerance
                    )
                    .Select(line => line.Row.Name),
            ],
        };
        if (stated is null || stated == verdict.Operation || verdict.Circling.Length > 0)
        {
            return verdict;
        }

        // Beyond the paper's model a stated dispatch is the cheapest if all of them together cost no more than ours.
        var claim = StatedOperation.Read(grid.Case, stated, out var misstated);
        misstated ??= problem.IsPlain ? Examine(claim!, point) : state.Examine(claim!);
        return misstated is not null
                ? verdict with
                {
                    Misstated = Describe(condition, null, misstated, "the plan's dispatch"),
                }
            : problem.IsPlain ? verdict
            : verdict with
            {
                Misstated = problem.Couples(condition)
                    ? CoupledOutages(condition, state, claim!, null, null).FirstOrDefault()
                    : null,
                Stated = (
                    new OptimalityCheck(state, claim!, point).Costs().Total,
                    limits.Uses(state, claim!.Outputs),
                    state.Tolerance * condition.DearestRunningCost
                ),
                StatedStores = StoreRecord.Of(state, claim),
            };
    }

    /// <summary>What keeps the firm load from being served, intact or else after any outage.</summary>
    public IEnumerable<Bottleneck> Bottlenecks(Condition condition) =>
        shortage?.Of(condition)
        ?? (
            linear is null || double.IsInfinity(linear.Run(schedule, condition, token))
                ? Diagnosis.Of(schedule, condition, null, problem.IsDC, token)
                : problem
                    .OutagesOf(schedule, condition)
                    .Where(outage => !linear.Withstands(schedule, condition, outage, token))
                    .SelectMany(outage => Diagnosis.Of(schedule, condition, outage, true, token))
        );

    private static ValueList<LineLoading> Loadings(IReadOnlyList<Line> lines, double[] shares) =>
        new(shares.Length, at => new(lines[at].Name, shares[at]));

    private List<Failure> Explain(Condition condition) =>
        (shortage?.Of(condition) ?? Diagnosis.Of(schedule, condition, null, problem.IsDC, token))
            is { Count: > 0 } found
            ? found.ConvertAll(bottleneck => new Failure(bottleneck))
            : [Unconfirmed(condition, null, new("does not exist, though no load is found short", null))];

    private Failure Unconfirmed(Condition condition, Outage? outage, Fault fault) =>
        Describe(condition, outage, fault, "the solver's dispatch");

    private Failure Describe(Condition condition, Outage? outage, Fault fault, string whose) =>
        new(
            Operating.Bottlenecks.Sentence(
                Operating.Bottlenecks.When(grid, condition, outage)
                    + (
                        fault.Element is { } element
                            ? $"in {whose}, {element} {fault.Predicate}."
                            : $"{whose} {fault.Predicate}."
                    )
            )
        )
        {
            Period = condition.PeriodName,
            Snapshot = condition.SnapshotName,
            Scenario = condition.ScenarioName,
            Outage = outage?.NameIn(grid),
            Elements = (fault.Element is { } named ? new[] { named } : []).Freeze(),
        };
}

/// <summary>What an inspection finds in one condition.</summary>
internal sealed record Verdict(List<Failure> Failures)
{
    /// <summary>Null if the intact grid cannot be run.</summary>
    public Operation? Operation { get; init; }

    public CostParts Costs { get; init; } = new();

    public (double Use, double Noise)[] Uses { get; init; } = [];

    public StoreRecord?[] Stores { get; init; } = [];

    /// <summary>As the plan states them, if it differs.</summary>
    public StoreRecord?[]? StatedStores { get; init; }

    /// <summary>The links with losses that run both ways at once.</summary>
    public string[] Circling { get; init; } = [];

    /// <summary>What is wrong with the dispatch that the plan states.</summary>
    public Failure? Misstated { get; init; }

    /// <summary>
    /// If that is another than ours and can only be judged with the rest: its cost, its uses and the cost's noise.
    /// </summary>
    public (double Cost, (double Use, double Noise)[] Uses, double Noise)? Stated { get; init; }
}
