using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Runs a grid as a linear program, each time from where it was: under DC power flow, or under transport with more than
/// a plain flow can express. The shift-factor simplex does the work; after numerical trouble GLOP answers in its place.
/// </summary>
internal sealed class DcOperator : IOperator
{
    private readonly DcNetwork layout;
    private readonly Grid grid;
    private readonly DcProgram program;
    private readonly DcAppraisal appraisal;
    private OperatingPoint? fallback;
    private DcOperator? aside;
    private OverloadModel? overloads;
    private SecureDispatch? security;
    private PriceProbe? probe;
    private (DcProgram? Program, long Version) rerated;
    private bool isAside;
    private double cost;
    private long solves;

    public DcOperator(DcNetwork layout)
    {
        (this.layout, grid, program) = (layout, layout.Grid, new(layout));
        appraisal = new(layout, program);
    }

    public long Work =>
        program.Simplex.Basis.Work
        + (aside?.Work ?? 0)
        + (security?.Work ?? 0)
        + (rerated.Program?.Simplex.Basis.Work ?? 0);

    public long Version { get; private set; }

    public double Shortfall { get; private set; }

    /// <summary>How often GLOP has had to answer.</summary>
    public int Fallbacks => OwnFallbacks + program.GeneralSolves + (aside?.Fallbacks ?? 0);

    /// <summary>Whether its solutions are to be reported, with their proofs.</summary>
    public bool IsReporting { get; init; }

    public IEnumerable<Outage> Binding => program.Cuts.Binding.Select(each => each.Cut.Outage);

    /// <summary>The program with the last run's solution, where the problem is not plain.</summary>
    public DcProgram Program => program;

    private SecureDispatch Security => security ??= new(layout) { KeepsPrices = IsReporting };

    private int OwnFallbacks { get; set; }

    public double Run(Schedule schedule, Condition condition, CancellationToken token)
    {
        isAside = false;
        if (!program.IsAt(schedule, condition))
        {
            (Version, rerated.Version) = (solves = Math.Max(solves, Version) + 1, 0);
            cost = Solve(schedule, condition, null, token);
        }

        return cost;
    }

    public bool Withstands(Schedule schedule, Condition condition, Outage outage, CancellationToken token) =>
        Screen(schedule, outage) is not null || Redispatch(schedule, condition, outage, token);

    /// <summary>The same, with the dispatch that does it; null if there is none.</summary>
    public OperatingPoint? Withstand(Schedule schedule, Condition condition, Outage outage, CancellationToken token) =>
        Screen(schedule, outage) is { } values ? program.PointOf(values)
        : !Redispatch(schedule, condition, outage, token) ? null
        : aside!.fallback ?? aside.program.PointOf(aside.program.Simplex.Values);

    public List<(int Element, double Megawatts)>? Overloads(
        Schedule schedule,
        Contingency failed,
        OverloadPrices price,
        CancellationToken token
    )
    {
        if (!isAside && (program.IsGeneral || program.Cuts.Binding.Any()))
        {
            return null;
        }

        // Where there are no running costs to keep apart, the intact grid's own program serves.
        if (!isAside && (failed.Condition.IsPriced || !layout.Problem.IsPlain))
        {
            (aside ??= new(layout)).program.CopyFrom(program, withSolution: true);
            aside.program.Cuts.Clear(isBasisLost: false);
            isAside = true;
        }

        var own = isAside ? aside! : this;
        if (own.fallback is not null || own.program.IsGeneral)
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
            foreach (var (cut, multiplier) in layout.Problem.IsCoupled ? program.Cuts.Binding : [])
            {
                Array.ForEach(cut.Gains, each => gains[each.Stairs] += multiplier * each.Gain);
            }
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
            rerated.Version = 0;
        }
    }

    public OperatingPoint Point(Schedule schedule, Condition condition, bool isReported, CancellationToken token)
    {
        if (fallback is not null || !isReported)
        {
            return fallback ?? program.PointOf(program.Simplex.Values);
        }

        if (!layout.Problem.Couples(condition))
        {
            // Refining may add rows, so the prices are taken after it.
            var point = program.PointOf(program.Refined(token));
            return Quote(program.Priced(point, program.Simplex.Prices, program.Simplex.ReducedCost), condition, token);
        }

        var (outcome, values) = Security.Solve(program, schedule, condition, () => program.Refined(token), token);
        return outcome == Outcome.Optimal
            ? Quote(Security.Priced(program, program.PointOf(values), token), condition, token)
            : throw new SolverException();
    }

    private OperatingPoint Quote(OperatingPoint point, Condition condition, CancellationToken token)
    {
        if (condition.IsPriced && !program.IsGeneral)
        {
            point.Quoted = (null, (probe ??= new(layout)).Ambiguous(program.Simplex, token));
        }

        return point;
    }

    /// <summary>Most outages need no plant to move, which their distribution factors show.</summary>
    private double[]? Screen(Schedule schedule, Outage outage)
    {
        isAside = false;
        return fallback is null ? Rated(schedule, outage).Screen(schedule, outage) : null;
    }

    /// <summary>The intact solution, at the ratings that an outage has.</summary>
    private DcProgram Rated(Schedule schedule, Outage outage)
    {
        if (outage.IsEmergency && rerated.Version != Version)
        {
            (rerated.Program ??= new(layout)).CopyFrom(program, withSolution: true);
            rerated.Program.Rerate(schedule);
            rerated.Version = Version;
        }

        return outage.IsEmergency ? rerated.Program! : program;
    }

    private bool Redispatch(Schedule schedule, Condition condition, Outage outage, CancellationToken token)
    {
        aside ??= new(layout);
        aside.program.CopyFrom(Rated(schedule, outage), withSolution: false);
        isAside = double.IsInfinity(aside.Solve(schedule, condition, outage, token));
        Shortfall = aside.Shortfall;
        return !isAside;
    }

    private double Solve(Schedule schedule, Condition condition, Outage? outage, CancellationToken token)
    {
        var simplex = program.Simplex;
        var outcome =
            outage is null && layout.Problem.Couples(condition)
                ? SolveSecurely(schedule, condition, token)
                : program.Solve(schedule, condition, outage, null, token);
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
            sum += simplex.Costs[column] * program.Clean(simplex.Values[column]);
        }

        return sum;
    }

    private Outcome SolveSecurely(Schedule schedule, Condition condition, CancellationToken token) =>
        Security.Solve(program, schedule, condition, () => program.Simplex.Values, token).Outcome;
}
