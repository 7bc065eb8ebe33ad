using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Runs a grid under DC power flow, each time from where it was. The shift-factor simplex does the work; after
/// numerical trouble GLOP answers in its place.
/// </summary>
internal sealed class DcOperator : IOperator
{
    private readonly DcNetwork layout;
    private readonly Grid grid;
    private readonly PotentialNetwork network;
    private readonly DcProgram program;
    private readonly DcAppraisal appraisal;
    private OperatingPoint? fallback;
    private DcOperator? aside;
    private OverloadModel? overloads;
    private bool isAside;
    private double cost;
    private long solves;

    public DcOperator(DcNetwork layout)
    {
        (this.layout, grid, network, program) = (layout, layout.Grid, layout.Network, new(layout));
        appraisal = new(layout, program);
    }

    public long Work => program.Simplex.Basis.Work + (aside?.Work ?? 0);

    public long Version { get; private set; }

    public double Shortfall { get; private set; }

    /// <summary>How often GLOP has had to answer.</summary>
    public int Fallbacks => OwnFallbacks + (aside?.Fallbacks ?? 0);

    private int OwnFallbacks { get; set; }

    public double Run(Schedule schedule, Condition condition, CancellationToken token)
    {
        isAside = false;
        if (!program.IsAt(schedule, condition))
        {
            Version = solves = Math.Max(solves, Version) + 1;
            cost = Solve(schedule, condition, null, token);
        }

        return cost;
    }

    public bool Withstands(Schedule schedule, Condition condition, Outage outage, CancellationToken token) =>
        Screen(schedule, outage) is not null || Redispatch(schedule, condition, outage, token);

    /// <summary>The same, with the dispatch that does it; null if there is none.</summary>
    public OperatingPoint? Withstand(Schedule schedule, Condition condition, Outage outage, CancellationToken token) =>
        Screen(schedule, outage) is { } values ? Fill(new(grid.Case), values)
        : !Redispatch(schedule, condition, outage, token) ? null
        : aside!.fallback ?? Fill(new(grid.Case), aside.program.Simplex.Values);

    public List<(int Element, double Megawatts)>? Overloads(
        Schedule schedule,
        Contingency failed,
        OverloadPrices price,
        CancellationToken token
    )
    {
        // Where there are no running costs to keep apart, the intact grid's own program serves.
        if (!isAside && failed.Condition.IsPriced)
        {
            (aside ??= new(layout)).program.CopyFrom(program, withSolution: false);
            isAside = true;
        }

        var own = isAside ? aside! : this;
        if (own.fallback is not null)
        {
            return null;
        }

        (overloads ??= new(layout)).Prices = price;
        overloads.Observe(own.program.Simplex);
        var (outcome, simplex) = (
            own.program.Solve(schedule, failed.Condition, failed.Outage, overloads, token),
            own.program.Simplex
        );
        var isServed = outcome == Outcome.Optimal && simplex.Excesses.Count == 0;
        Shortfall =
            outcome == Outcome.Optimal
                ? simplex.Excesses.Sum(each => each.Amount * each.Price)
                : simplex.Deficit.Amount;
        if (!isAside)
        {
            Version = solves = Math.Max(solves, Version) + 1;
            cost = isServed ? 0 : double.PositiveInfinity;
        }

        return outcome == Outcome.Optimal
            ? simplex.Excesses.ConvertAll(each => (layout.Elements[each.Variable], each.Amount))
            : null;
    }

    public void Appraise(Schedule schedule, Condition condition, double[] gains, double[]? losses)
    {
        if (isAside)
        {
            aside!.Appraise(schedule, condition, gains, losses);
        }
        else if (fallback is null)
        {
            appraisal.Add(schedule, condition, gains, losses);
        }
        else
        {
            // A rough guide will do for so rare a case: a step's size times the difference in price across it.
            foreach (var stairs in grid.Stairs.Where(each => schedule[each, condition.Period] < each.Top))
            {
                var (from, to) = (grid.Graph.Tail(stairs.Element), layout.BusOf(stairs.Element));
                var spread = fallback.Prices[to] - (grid.IsLine(stairs.Element) ? fallback.Prices[from] : 0);
                gains[stairs.Index] +=
                    Math.Abs(spread) * Watts.InMegawatts(stairs.StepCapacity(schedule[stairs, condition.Period] + 1));
            }
        }
    }

    public void CopyFrom(IOperator other)
    {
        if (other != this && other is DcOperator source)
        {
            program.CopyFrom(source.program, withSolution: true);
            (Version, Shortfall, cost, fallback) = (source.Version, source.Shortfall, source.cost, source.fallback);
        }
    }

    /// <summary>
    /// After a run: its dispatch, with no power circling through links, and the prices that prove it.
    /// </summary>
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
            var multiplier =
                simplex.ReducedCost(network.FirstBranch + branch)
                + (meter < 0 ? 0 : simplex.ReducedCost(network.FirstSideRow + meter));
            point.AnglePrices[line] = program.IsTie(branch)
                ? 0
                : simplex.Basis.Weights[branch] * (multiplier - point.Prices[from] + point.Prices[to]);
        }

        return Fill(point, program.Refined(token));
    }

    /// <summary>Most outages need no plant to move, which their distribution factors show.</summary>
    private double[]? Screen(Schedule schedule, Outage outage)
    {
        isAside = false;
        return fallback is null ? program.Screen(schedule, outage) : null;
    }

    private bool Redispatch(Schedule schedule, Condition condition, Outage outage, CancellationToken token)
    {
        aside ??= new(layout);
        aside.program.CopyFrom(program, withSolution: false);
        isAside = double.IsInfinity(aside.Solve(schedule, condition, outage, token));
        Shortfall = aside.Shortfall;
        return !isAside;
    }

    private double Solve(Schedule schedule, Condition condition, Outage? outage, CancellationToken token)
    {
        var (simplex, outcome) = (program.Simplex, program.Solve(schedule, condition, outage, null, token));
        (fallback, Shortfall) = (null, simplex.Deficit.Amount);
        if (outcome == Outcome.Unknown)
        {
            using var general = new PowerFlowProgram(grid, condition) { Strictness = 10 };
            var isServed = outage is null
                ? general.TryDispatch(schedule, token)
                : general.Shortfall(schedule, outage, token) == 0;
            (fallback, Shortfall, OwnFallbacks) = (general.Point(), general.LastShortfall, OwnFallbacks + 1);
            simplex.Basis.Work += general.Work;
            return !isServed ? double.PositiveInfinity
                : outage is null ? general.Cost
                : 0;
        }

        var sum = outcome == Outcome.Optimal ? 0 : double.PositiveInfinity;
        for (var column = 0; column < simplex.Costs.Length && outage is null && condition.IsPriced; column++)
        {
            sum += simplex.Costs[column] * Clean(simplex.Values[column]);
        }

        return sum;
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
