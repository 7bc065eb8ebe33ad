using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Says in the user's terms why a grid beyond the paper's model cannot be run, from the dispatch that leaves the least
/// firm load unserved.
/// </summary>
internal sealed class Shortage(Problem problem, Schedule schedule, CancellationToken token)
{
    private readonly Grid grid = problem.Grid;
    private readonly Lazy<DcProgram> program = new(() => new(new(problem, mayShedAll: true)));
    private Condition? last;

    /// <summary>
    /// What fails in the intact grid; or else after each outage, however the plants are moved; or else because no one
    /// dispatch suits all the outages.
    /// </summary>
    public List<Bottleneck> Of(Condition condition)
    {
        if (Of(condition, null) is { } intact)
        {
            return [intact];
        }

        List<Bottleneck> found =
        [
            .. problem.OutagesOf(schedule, condition).Select(outage => Of(condition, outage)).OfType<Bottleneck>(),
        ];
        if (found.Count > 0 || !problem.Couples(condition))
        {
            return found;
        }

        var (own, priced) = (program.Value, Priced(condition));
        var (outcome, _) = new SecureDispatch(own.Layout).Solve(own, schedule, priced, () => own.Simplex.Values, token);
        var outages = own
            .Cuts.Binding.OrderByDescending(each => each.Multiplier)
            .Select(each => each.Cut.Outage)
            .Distinct()
            .ToList();
        var names = outages.ConvertAll(each => each.NameIn(grid)).Distinct().ToList();
        var why =
            $" No one dispatch is secure against the {(names.Count == 1 ? "outage" : "outages")} of {Words.List(names)}.";
        return Describe(condition, null, outcome) is { } joint
            ?
            [
                joint with
                {
                    Outage = names.FirstOrDefault(),
                    Cause = joint.Cause == BottleneckCause.Surplus ? joint.Cause : BottleneckCause.Outage,
                    Message = joint.Message + why,
                },
            ]
            : [];
    }

    /// <summary>Null if the firm load can be served.</summary>
    public Bottleneck? Of(Condition condition, Outage? outage)
    {
        program.Value.Cuts.Clear(program.Value.IsGeneral);
        return Describe(condition, outage, program.Value.SolvePriced(schedule, Priced(condition), outage, token));
    }

    private Condition Priced(Condition condition) =>
        last = last?.Index == condition.Index ? last : condition.WithFirmLoadPriced();

    private Bottleneck? Describe(Condition condition, Outage? outage, Outcome outcome)
    {
        var (own, isSurplus) = (program.Value, outcome != Outcome.Optimal);
        var unserved = own.PointOf(own.Simplex.Values)
            .Unserved.Index()
            .Where(each => each.Item > 10 * own.Simplex.Tolerance && condition.Firm(each.Index) > 0)
            .ToList();
        if (!isSurplus && unserved.Count == 0)
        {
            return null;
        }

        // With all load free to go, only power that must flow can leave no dispatch at all.
        bool IsPressed(int bus) => own.Simplex.Prices[own.Layout.Network.Places[bus]] < -1e-6;
        var buses = (
            isSurplus
                ? Enumerable
                    .Range(0, grid.Plants)
                    .Where(plant =>
                        condition.MinimumShare(plant) > 0 && schedule.Capacity(condition, plant, outage) > 0
                    )
                    .Select(own.Layout.BusOf)
                    .Concat(grid.LoadBuses.Where((_, load) => condition.Demands[load] < 0))
                    .Where(IsPressed)
                : unserved.Select(each => grid.LoadBuses[each.Index])
        )
            .Distinct()
            .Order()
            .Select(grid.NodeName)
            .ToList();
        var megawatts = Math.Round(isSurplus ? own.Simplex.Deficit.Amount : unserved.Sum(each => each.Item), 5);
        var elements = own.AtFault().Order().Select(element => grid.Elements[element]).ToList();
        var what =
            !isSurplus ? $"{Words.Number(megawatts)} MW cannot be served at {Bottlenecks.Places(buses)}."
            : buses.Count > 0
                ? $"power that must run or be injected at {Bottlenecks.Places(buses)} has nowhere to go: at least {Words.Number(megawatts)} MW too much."
            : $"phase shifts drive at least {Words.Number(megawatts)} MW too much round a loop.";
        var why =
            elements.Count > 0 ? $" Full: {Words.List(elements)}."
            : isSurplus ? ""
            : " Too little generation can reach there.";
        return new()
        {
            Period = condition.PeriodName,
            Snapshot = condition.SnapshotName,
            Scenario = condition.ScenarioName,
            Outage = outage?.NameIn(grid),
            Cause =
                isSurplus ? BottleneckCause.Surplus
                : outage is not null ? BottleneckCause.Outage
                : elements.Count > 0 ? BottleneckCause.Congestion
                : BottleneckCause.TooLittleGeneration,
            Shortfall = megawatts,
            Buses = buses,
            Elements = elements,
            Message = Bottlenecks.Sentence(Bottlenecks.When(grid, condition, outage) + what + why),
        };
    }
}
