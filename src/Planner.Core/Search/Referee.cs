namespace Planner;

/// <summary>
/// A state of the grid in which a schedule fails, with the cut that shows it if the transport model fails too.
/// </summary>
internal sealed record Breach(Condition Condition, Outage? Outage, Cut? Cut = null);

/// <summary>
/// Tests and costs schedules under a problem's full rules. It keeps its linear programs, so one thread uses it.
/// </summary>
internal sealed class Referee(Problem problem) : IDisposable
{
    private const int ProgramsKept = 64;

    private readonly Dictionary<Condition, PowerFlowProgram> flows = [];
    private long effort;

    private DcOperator Dc => field ??= new(problem.Network);

    public long Work => effort + flows.Values.Sum(flow => flow.Work);

    public PowerFlowProgram FlowOf(Condition condition)
    {
        if (!flows.TryGetValue(condition, out var flow))
        {
            if (flows.Count == ProgramsKept)
            {
                var (other, evicted) = flows.Last();
                effort += evicted.Work;
                evicted.Dispose();
                flows.Remove(other);
            }

            // Stricter than verification, so that no plan passes here and fails there.
            flows[condition] = flow = new(problem.Grid, condition) { Strictness = 10 };
        }

        return flow;
    }

    /// <summary>
    /// What fails, found as it is asked for: the transport model's cuts first, as they are much the quickest.
    /// </summary>
    public IEnumerable<Breach> Breaches(Schedule schedule, CancellationToken token)
    {
        var grid = problem.Grid;
        var firm = Array.FindAll(grid.Conditions, condition => condition.FirmTotal > 0);
        effort += 100L * firm.Length * grid.Graph.Arcs;
        List<Breach> cuts =
        [
            .. firm.SelectMany(condition =>
                    Transport.Violated(schedule, condition, problem.Outages, token, bothSides: true)
                )
                .Select(cut => new Breach(cut.Condition, cut.Outage, cut)),
        ];
        if (cuts.Count > 0 || !problem.IsDC)
        {
            return cuts;
        }

        var outages = problem.Outages ? firm : [];
        return firm.Select(condition => new Breach(condition, null))
            .Concat(
                outages.SelectMany(condition =>
                    grid.Lines.SelectMany(
                        line => Outages.Distinct(schedule, condition.Period, line),
                        (_, outage) => new Breach(condition, outage)
                    )
                )
            )
            .Where(state =>
            {
                var before = Dc.Work;
                var isShort = double.IsInfinity(Dc.Run(schedule, state.Condition, state.Outage, token));
                effort += 10_000 + Dc.Work - before;
                return isShort;
            });
    }

    /// <summary>
    /// Construction and running costs; infinite if the intact grid cannot be run in a condition that has any.
    /// </summary>
    public double Cost(Schedule schedule, CancellationToken token, Action<Dispatch, double[]>? observe = null) =>
        schedule.Cost()
        + problem
            .Grid.Conditions.Where(condition => condition.IsPriced)
            .Sum(condition =>
            {
                if (problem.IsDC)
                {
                    var (grid, before) = (problem.Grid, Dc.Work);
                    var cost = Dc.Run(schedule, condition, null, token);
                    effort += 10_000 + Dc.Work - before;
                    if (observe is not null && double.IsFinite(cost) && Dc.Report(token) is var point)
                    {
                        long Flow(int element) =>
                            element < grid.Plants + point.Flows.Length ? (long)(point[element] * Watts.PerMegawatt) : Watts.Unlimited;
                        double Price(int bus, int node) => point.Prices[bus] - (bus == node ? 0 : point.BusRents[bus]);

                        observe(
                            new(grid, condition, [.. grid.Elements.Select((_, at) => Flow(at))], []),
                            [.. grid.NodeBuses.Select(Price), 0]);
                    }

                    return cost;
                }

                var cheapest = CheapestFlow.Solve(problem.Grid, condition, schedule.Capacities(condition), [], token);
                effort += 300L * problem.Grid.Graph.Arcs;
                if (!cheapest.IsFeasible)
                {
                    return double.PositiveInfinity;
                }

                var run = cheapest.Dispatch();
                observe?.Invoke(run, cheapest.Prices());
                return run.Costs().Total;
            });

    /// <summary>Offers a schedule to the incumbent if it holds.</summary>
    public bool Submit(Schedule schedule, CancellationToken token) =>
        !Breaches(schedule, token).Any() && problem.Incumbent.Offer(schedule, Cost(schedule, token));

    public void Dispose()
    {
        foreach (var flow in flows.Values)
        {
            flow.Dispose();
        }
    }
}
