using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Operating;

/// <summary>Runs a grid under transport: a minimum-cost flow or, where nothing has a price, a maximum flow.</summary>
internal sealed class TransportOperator(Grid grid) : IOperator
{
    private Solution? solution;
    private ServedFlow? served;
    private Cut? failed;
    private long solves;

    public long Work { get; private set; }

    public long Version => solution?.Version ?? 0;

    public double Shortfall { get; private set; }

    public double Run(Schedule schedule, Condition condition, CancellationToken token)
    {
        if (solution?.Condition != condition || !schedule.Levels(condition.Period).SequenceEqual(solution.Levels))
        {
            token.ThrowIfCancellationRequested();
            var capacities = schedule.Capacities(condition);
            var cut = condition.FirmTotal > 0 ? Cut.Violated(grid, condition, capacities).FirstOrDefault() : null;
            var flow =
                cut is null && condition.IsPriced ? CheapestFlow.Solve(grid, condition, capacities, [], token) : null;
            solves = Math.Max(solves, Version) + 1;
            (solution, served) = (new(solves, condition, [.. schedule.Levels(condition.Period)], cut, flow), null);
            Work += 3000 + (grid.Graph.Arcs * (flow is null ? 200L : 400)) + (150 * flow?.Pivots ?? 0);
        }

        return Fails(solution.Cut, schedule) ? double.PositiveInfinity : solution.Cost;
    }

    public bool Withstands(Schedule schedule, Condition condition, Outage outage, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        Work += served is null ? 400L * grid.Graph.Arcs : 0;
        served ??= new(schedule, condition);
        var before = served.Work;
        var stranded = served.Shrink(outage.Line, schedule.Capacity(condition, outage.Line, outage));
        var cut = stranded.Watts > 0 ? served.CutBehind(stranded, outage) : null;
        served.Undo();
        Work += 200 + (5 * (served.Work - before));
        return !Fails(cut, schedule);
    }

    /// <summary>One cut at a time, on its cheapest element.</summary>
    public List<(int Element, double Megawatts)>? Overloads(
        Schedule schedule,
        Contingency failed,
        OverloadPrices price,
        CancellationToken token
    )
    {
        if (
            double.IsFinite(Run(schedule, failed.Condition, token))
            && (failed.Outage is null || Withstands(schedule, failed.Condition, failed.Outage, token))
        )
        {
            return [];
        }

        return this.failed!.Elements.Length == 0
            ? null
            : [(this.failed.Elements.MinBy(element => price.Prices[element]), Shortfall)];
    }

    public void Appraise(Schedule schedule, Condition condition, double[] gains, double[]? losses)
    {
        var (rents, flows) = (
            new double[grid.Elements.Length],
            failed is null ? solution!.Flow?.Dispatch().Flows : null
        );
        var prices = flows is null ? [] : solution!.Flow!.Prices();
        Array.ForEach(failed?.Elements ?? [], element => rents[element] = 1);
        for (var arc = 0; arc < grid.ArcElements.Length && flows is not null; arc++)
        {
            var element = grid.ArcElements[arc];
            var margin = prices[grid.Graph.Head(arc)] - prices[grid.Graph.Tail(arc)];
            rents[element] = Math.Max(rents[element], margin - condition.Cost(element));
        }

        foreach (var stairs in grid.Stairs)
        {
            var (level, element) = (schedule[stairs, condition.Period], stairs.Element);
            double Size(int step) => Watts.InMegawatts(stairs.StepCapacity(step)) * condition.Share(element);

            gains[stairs.Index] += level < stairs.Top ? rents[element] * Size(level + 1) : 0;
            if (losses is not null && flows is not null && level > 0)
            {
                var spare = Watts.InMegawatts(schedule.Capacity(condition, element) - Math.Abs(flows[element]));
                var detour = SearchParameters.DetourShare * Math.Abs(prices[grid.Graph.Head(element)]);
                losses[stairs.Index] += Math.Max(0, Size(level) - spare) * Math.Max(rents[element], detour);
            }
        }

        Work += grid.Graph.Arcs * (flows is null ? 10L : 200);
    }

    public OperatingPoint Point(Schedule schedule, Condition condition, bool isReported, CancellationToken token)
    {
        Work += 100L * grid.Graph.Arcs;
        return solution!.Flow is { } flow
            ? OperatingPoint.Of(flow.Dispatch(), isReported ? flow.Prices() : null)
            : OperatingPoint.Of(Dispatch.Of(schedule, condition, token)!, null);
    }

    public void CopyFrom(IOperator other)
    {
        solves = Math.Max(solves, Version);
        (solution, served) = (((TransportOperator)other).solution, null);
    }

    private bool Fails(Cut? cut, Schedule schedule)
    {
        (failed, Shortfall) = (cut, cut is null ? 0 : Watts.InMegawatts(cut.Shortfall(schedule)));
        return cut is not null;
    }

    private sealed record Solution(long Version, Condition Condition, int[] Levels, Cut? Cut, CheapestFlow? Flow)
    {
        public double Cost { get; } = Flow?.Value ?? 0;
    }
}
