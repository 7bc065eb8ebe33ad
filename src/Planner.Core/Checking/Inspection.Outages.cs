using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

// Each outage needs a dispatch of its own, which passes the same checks as the intact one.
internal sealed partial class Inspection
{
    // A stated dispatch is rounded to watts, so it is held with some of the checks' own tolerance.
    private const double Leniency = 20;

    private readonly HashSet<string> skipped = [.. problem.List.Skipped];
    private SecureDispatch? held;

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
        foreach (
            var (line, circuits) in state
                .Lines.Select(each => each.Circuits)
                .Index()
                .Where(each => each.Item.Length > 0)
        )
        {
            token.ThrowIfCancellationRequested();
            var element = grid.Plants + line;
            var outage = Outages.Largest(schedule, condition, element)!;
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

    private List<Failure> OutagesApart(Condition condition, FeasibilityCheck state, OperatingPoint before)
    {
        var (check, failures) = (new SecurityCheck(state, problem.Security, skipped), new List<Failure>());
        linear!.Run(schedule, condition, token);
        foreach (var required in check.Required())
        {
            var (outage, after) = (OutageOf(state, required), check.After(required));
            var point = linear.Withstand(schedule, condition, outage, token);
            var fault = point is null
                ? new("does not exist, though no load is found short", null)
                : after.Examine(point) ?? check.Examine(required, after, before, point);
            if (fault is not null && shortage is not null)
            {
                failures.Add(
                    shortage.Of(condition, outage) is { } found ? new(found) : Unconfirmed(condition, outage, fault)
                );
            }
            else if (fault is not null)
            {
                using var general = new PowerFlowProgram(grid, condition);
                failures.AddRange(
                    general.Shortfall(schedule, outage, token) > 0
                        ? Diagnosis.Of(general, schedule, condition, outage).Select(each => new Failure(each))
                    : after.Examine(general.Point()) is { } again ? [Unconfirmed(condition, outage, again)]
                    : []
                );
            }
        }

        return failures;
    }

    /// <summary>
    /// Where outages bear on the intact dispatch. If asked, it also gathers what a proof of that dispatch needs: the
    /// ratings that held links must keep to, and the outages that have prices.
    /// </summary>
    private List<Failure> CoupledOutages(
        Condition condition,
        FeasibilityCheck state,
        OperatingPoint before,
        double[]? links,
        List<(OptimalityCheck, bool)>? priced
    )
    {
        var (check, failures) = (new SecurityCheck(state, problem.Security, skipped), new List<Failure>());
        var prices = before.OutagePrices.ToLookup(
            each => check.Kinds(LossesOf(state, each.Outage)),
            each => each.Prices
        );
        HashSet<IReadOnlyList<(int, double, double, bool)>> seen = [];
        (held ??= new(problem.Network, Leniency)).Hold(schedule, condition, before, token);
        foreach (var required in check.Required())
        {
            var (outage, after, isPreventive) = (
                OutageOf(state, required),
                check.After(required),
                check.IsPreventive(required)
            );
            var point = held.After(outage, token);
            if (
                (
                    point is null
                        ? new("cannot go on as the security rule asks", null)
                        : after.Examine(point) ?? check.Examine(required, after, before, point)
                ) is
                { } fault
            )
            {
                failures.Add(
                    Describe(condition, outage, fault, priced is null ? "the plan's dispatch" : "the solver's dispatch")
                );
                continue;
            }

            foreach (
                var line in isPreventive && state.IsDC && links is not null
                    ? required.Losses.Select(loss => loss.Element - grid.Plants)
                    : []
            )
            {
                links![line] = Math.Min(links[line], after.Corridors[line].Link);
            }

            if (check.Kinds(required.Losses) is var kinds && seen.Add(kinds))
            {
                priced?.AddRange(
                    prices[kinds]
                        .Select(own => (new OptimalityCheck(after, point!, own, hasCosts: false), isPreventive))
                );
            }
        }

        return failures;
    }

    private Outage OutageOf(FeasibilityCheck state, RequiredOutage required) =>
        required
            .Losses.Select(loss =>
                grid.IsLine(loss.Element)
                && state.Lines[loss.Element - grid.Plants].Circuits[loss.Circuit] is { Staircase: >= 0 } circuit
                    ? new Outage(loss.Element, grid.Stairs[circuit.Staircase], circuit.Level)
                    : new(loss.Element)
            )
            .Aggregate((rest, loss) => loss with { With = rest }) with
        {
            Name = required.Name,
            IsEmergency = problem.Security != Security.None && grid.EmergencyLines.Length > 0,
        };

    private IEnumerable<Loss> LossesOf(FeasibilityCheck state, Outage outage) =>
        outage
            .Losses()
            .Select(loss => new Loss(
                loss.Line,
                !grid.IsLine(loss.Line)
                    ? 0
                    : Array.FindIndex(
                        state.Lines[loss.Line - grid.Plants].Circuits,
                        circuit => (circuit.Staircase, circuit.Level) == (loss.Stairs?.Index ?? -1, loss.Level)
                    )
            ))
            .Where(loss => loss.Circuit >= 0);
}
