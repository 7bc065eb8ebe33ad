using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>
/// Has the solvers propose how a schedule's grid runs, intact and through each outage, and takes none of it on trust:
/// each proposal must pass the checks. Conditions are inspected in turn, each from the last one's solution.
/// </summary>
internal sealed class Inspection(Schedule schedule, DcNetwork? network, bool outages, CancellationToken token)
{
    private readonly Grid grid = schedule.Grid;
    private readonly DcOperator? dc = network is null ? null : new(network);

    /// <summary>
    /// The cheapest dispatch, if there is one, with its cost; and the intact grid's failures or else the outages'.
    /// </summary>
    public Verdict Of(Condition condition, BuiltGrid built, Operation? stated)
    {
        var snapshot = grid.Case.Snapshots[condition.Index % grid.Case.Snapshots.Count];
        var state = new FeasibilityCheck(built, snapshot, dc is null ? Physics.Transport : Physics.DC);
        Fault? Examine(OperatingPoint point, OperatingPoint proof) =>
            state.Examine(point) ?? new OptimalityCheck(state, point, proof).Examine();

        var point = Propose(condition);
        var fault = point is null ? null : Examine(point, point);
        if (dc is not null && (point is null || fault is not null))
        {
            using var general = new PowerFlowProgram(grid, condition);
            point = general.TryDispatch(schedule, token) ? general.Point() : point;
            fault = point is null ? null : Examine(point, point);
        }

        if (point is null || fault is not null)
        {
            return new(
                null,
                new(),
                fault is null ? Explain(condition, null) : [Unconfirmed(condition, null, fault)],
                null
            );
        }

        var misstated =
            stated is null ? null
            : StatedOperation.Read(grid.Case, stated, out var unknown) is { } claim ? Examine(claim, point)
            : unknown;
        return new(
            point.Describe(condition.PeriodName, condition.SnapshotName),
            new OptimalityCheck(state, point, point).Costs(),
            !outages || condition.FirmTotal == 0 ? []
                : dc is null ? TransportOutages(condition, state)
                : DcOutages(condition, state),
            misstated is null ? null : Describe(condition, null, misstated, "the plan's dispatch")
        );
    }

    /// <summary>What keeps the firm load from being served, intact or else after any outage.</summary>
    public IEnumerable<Bottleneck> Bottlenecks(Condition condition) =>
        dc is null || double.IsInfinity(dc.Run(schedule, condition, token))
            ? Diagnosis.Of(schedule, condition, null, dc is not null, token)
            : grid
                .Lines.SelectMany(line => outages ? Outages.Distinct(schedule, condition.Period, line) : [])
                .Where(outage => !dc.Withstands(schedule, condition, outage, token))
                .SelectMany(outage => Diagnosis.Of(schedule, condition, outage, true, token));

    private OperatingPoint? Propose(Condition condition)
    {
        if (dc is not null)
        {
            return double.IsFinite(dc.Run(schedule, condition, token)) ? dc.Report(token) : null;
        }

        if (!condition.IsPriced)
        {
            return Dispatch.Of(schedule, condition, token) is { } any ? OperatingPoint.Of(any, null) : null;
        }

        var cheapest = CheapestFlow.Solve(grid, condition, schedule.Capacities(condition), [], token);
        return cheapest.IsFeasible ? OperatingPoint.Of(cheapest.Dispatch(), cheapest.Prices()) : null;
    }

    private List<Failure> TransportOutages(Condition condition, FeasibilityCheck state)
    {
        var flow = new ServedFlow(schedule, condition);
        var firm = OperatingPoint.Of(
            new(
                grid,
                condition,
                [.. grid.Elements.Select((_, element) => flow.Flow(element))],
                [.. condition.Demands.Select((watts, load) => watts - condition.Firm(load))]
            ),
            null
        );
        if (state.Examine(firm) is { } unsound)
        {
            return [Unconfirmed(condition, null, unsound)];
        }

        List<Failure> failures = [];
        foreach (var (line, circuits) in state.Grid.Circuits.Index().Where(each => each.Item.Length > 0))
        {
            token.ThrowIfCancellationRequested();
            var element = grid.Plants + line;
            var outage = Outages.Largest(schedule, condition.Period, element)!;
            if (flow.Shrink(element, schedule.Capacity(condition, element, outage)) is { Watts: > 0 } stranded)
            {
                failures.Add(new(Operating.Bottlenecks.Describe(flow.CutBehind(stranded, outage), schedule)));
            }
            else if (
                state.Examine(
                    firm,
                    [
                        .. flow.Touched()
                            .Where(each => each < grid.Plants + firm.Flows.Length)
                            .Select(each => (each, Watts.InMegawatts(flow.Flow(each)))),
                    ],
                    line,
                    circuits.Index().MaxBy(each => each.Item.Capacity).Index
                ) is
                { } fault
            )
            {
                failures.Add(Unconfirmed(condition, outage, fault));
            }

            flow.Undo();
        }

        return failures;
    }

    private List<Failure> DcOutages(Condition condition, FeasibilityCheck state)
    {
        List<Failure> failures = [];
        foreach (var (line, circuits) in state.Grid.Circuits.Index())
        {
            // The check counts the kinds of circuit for itself, so an outage that the engine forgot would show.
            var proposed = Outages.Distinct(schedule, condition.Period, grid.Plants + line).ToList();
            foreach (var (circuit, kind) in circuits.Index().DistinctBy(each => each.Item))
            {
                var outage = proposed.First(each => KindOf(each) == kind);
                var point = dc!.Withstand(schedule, condition, outage, token);
                if (point is null || state.Examine(point, line, circuit) is not null)
                {
                    using var general = new PowerFlowProgram(grid, condition);
                    failures.AddRange(
                        general.Shortfall(schedule, outage, token) > 0
                            ? Diagnosis.Of(general, schedule, condition, outage).Select(each => new Failure(each))
                        : state.Examine(general.Point(), line, circuit) is { } fault
                            ? [Unconfirmed(condition, outage, fault)]
                        : []
                    );
                }
            }
        }

        return failures;
    }

    private Circuit KindOf(Outage outage) =>
        outage.Stairs?.Source.Steps[outage.Level - 1] is { } step
            ? new(step.Capacity, step.Reactance ?? 0)
            : new(grid.LineAt(outage.Line).Capacity, grid.LineAt(outage.Line).Reactance ?? 0);

    private List<Failure> Explain(Condition condition, Outage? outage) =>
        Diagnosis.Of(schedule, condition, outage, dc is not null, token) is { Count: > 0 } found
            ? found.ConvertAll(bottleneck => new Failure(bottleneck))
            : [Unconfirmed(condition, outage, new("does not exist, though no load is found short", null))];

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
            Outage = outage is null ? null : grid.Elements[outage.Line].Name,
            Elements = (fault.Element is { } named ? new[] { named } : []).Freeze(),
        };

    /// <summary>
    /// What an inspection finds in one condition; last, what is wrong with the dispatch that the plan states.
    /// </summary>
    public sealed record Verdict(Operation? Operation, CostParts Costs, List<Failure> Failures, Failure? Misstated);
}
