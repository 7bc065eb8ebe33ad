namespace Planner;

/// <summary>
/// Runs a grid under DC power flow, each time from where it was. The shift-factor simplex does the work; after
/// numerical trouble GLOP answers in its place.
/// </summary>
internal sealed class DcOperator(DcNetwork layout)
{
    private readonly Grid grid = layout.Grid;
    private readonly PotentialNetwork network = layout.Network;
    private readonly DcProgram program = new(layout);
    private OperatingPoint? fallback;
    private DcOperator? afterOutage;

    /// <summary>Effort so far, in about nanoseconds, the same on every machine.</summary>
    public long Work => program.Simplex.Basis.Work + (afterOutage?.Work ?? 0);

    /// <summary>How often GLOP has had to answer.</summary>
    public int Fallbacks { get; private set; }

    /// <summary>The running cost; infinite if firm load would go unserved, and 0 if it is served after an outage.</summary>
    public double Run(Schedule schedule, Condition condition, Outage? outage, CancellationToken token)
    {
        var (simplex, outcome) = (program.Simplex, program.Solve(schedule, condition, outage, token));
        fallback = null;
        if (outcome == Outcome.Unknown)
        {
            using var general = new PowerFlowProgram(grid, condition) { Strictness = 10 };
            var isServed = outage is null
                ? general.TryDispatch(schedule, token)
                : general.Shortfall(schedule, outage, token) == 0;
            (fallback, Fallbacks) = (general.Point(), Fallbacks + 1);
            simplex.Basis.Work += general.Work;
            return !isServed ? double.PositiveInfinity : outage is null ? general.Cost : 0;
        }

        var cost = outcome == Outcome.Optimal ? 0 : double.PositiveInfinity;
        for (var column = 0; column < simplex.Costs.Length && outage is null && condition.IsPriced; column++)
        {
            cost += simplex.Costs[column] * Clean(simplex.Values[column]);
        }

        return cost;
    }

    /// <summary>
    /// After a run of the intact grid: a way to serve the firm load after an outage, or null. Most outages need no
    /// plant to move, which their distribution factors show.
    /// </summary>
    public OperatingPoint? Withstand(Schedule schedule, Condition condition, Outage outage, CancellationToken token)
    {
        if (fallback is null && program.Screen(schedule, outage) is { } values)
        {
            return Fill(new(grid.Case), values);
        }

        afterOutage ??= new(layout);
        afterOutage.program.CopyFrom(program, withSolution: false);
        return afterOutage.Run(schedule, condition, outage, token) > 0
            ? null
            : afterOutage.fallback ?? Fill(new(grid.Case), afterOutage.program.Simplex.Values);
    }

    /// <summary>After a run: its dispatch, with no power circling through links, and the prices that prove it.</summary>
    public OperatingPoint Report(CancellationToken token)
    {
        if (fallback is not null)
        {
            return fallback;
        }

        var (point, simplex) = (new OperatingPoint(grid.Case), program.Simplex);
        for (var bus = 0; bus < point.Prices.Length; bus++)
        {
            point.Prices[bus] = simplex.Prices[network.Places[bus]];
            point.BusRents[bus] = layout.BusLimits[bus] is >= 0 and var row
                ? -simplex.ReducedCost(network.FirstSideRow + row)
                : 0;
        }

        foreach (var (branch, line) in layout.LinesOfBranches.Index())
        {
            var ((from, to), meter) = (layout.Ends[line], layout.Meters[line].Row);
            var multiplier = simplex.ReducedCost(network.FirstBranch + branch)
                + (meter < 0 ? 0 : simplex.ReducedCost(network.FirstSideRow + meter));
            point.AnglePrices[line] = program.IsTie(branch)
                ? 0
                : simplex.Basis.Weights[branch] * (multiplier - point.Prices[from] + point.Prices[to]);
        }

        return Fill(point, program.Refined(token));
    }

    /// <summary>Noise about 0 would count for much at a prohibitive price.</summary>
    private double Clean(double megawatts) => Math.Abs(megawatts) <= program.Simplex.Tolerance ? 0 : megawatts;

    private OperatingPoint Fill(OperatingPoint point, double[] values)
    {
        for (var plant = 0; plant < point.Outputs.Length; plant++)
        {
            point.Outputs[plant] = Clean(values[plant]);
        }

        for (var line = 0; line < point.Flows.Length; line++)
        {
            point.Flows[line] = Clean(program.Flow(line, values));
        }

        for (var load = 0; load < point.Unserved.Length; load++)
        {
            point.Unserved[load] = layout.Sheds[load] < 0 ? 0 : Clean(values[layout.Sheds[load]]);
        }

        return point;
    }
}
