using Planner.Engine.Investment;
using Planner.Engine.LongTerm;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Iteration;

/// <summary>
/// The linear problem with a straight line for each staircase, solved: Eqs. 3–4 for one period and snapshot, Eqs. 10–15
/// for more. It keeps what the next solve can start from, the simplex's basis or the master's rows.
/// </summary>
internal sealed class Approximation
{
    private readonly CheapestFlow? flow;

    private Approximation(long[][] needed, CheapestFlow? flow, Dispatch? dispatch, Decomposition? decomposition) =>
        (Needed, this.flow, Dispatch, Decomposition) = (needed, flow, dispatch, decomposition);

    /// <summary>U, the watts needed beyond C(0), by period and element.</summary>
    public long[][] Needed { get; }

    /// <summary>The flow itself, if there is only one.</summary>
    public Dispatch? Dispatch { get; }

    /// <summary>The decomposition, if there are several.</summary>
    public Decomposition? Decomposition { get; }

    public static Approximation Solve(
        Grid grid,
        double[] unitCosts,
        Approximation? last,
        int threads,
        Action<DecompositionRound>? report,
        CancellationToken token
    )
    {
        unitCosts = Compress(grid, unitCosts);
        if (grid.Conditions is [var only])
        {
            var lines = Offer.Lines(grid, unitCosts);
            var flow =
                last?.flow?.Reprice(lines, token)
                ?? CheapestFlow.Solve(grid, only, new Schedule(grid).Capacities(only), lines, token);
            var dispatch = flow.Dispatch();
            return new(
                [
                    [.. dispatch.Flows.Select((watts, element) => Beyond(grid, only, element, Math.Abs(watts)))],
                ],
                flow,
                dispatch,
                null
            );
        }

        var offers = Offer.Lines(grid, unitCosts);
        var solved = Decomposition.Solve(grid, offers, last?.Decomposition, buyLate: true, threads, report, token);
        var built = Decomposition.Accumulate(grid, offers, solved.Bought);
        return new(Array.ConvertAll(built, period => Array.ConvertAll(period, Whole)), null, null, solved);
    }

    /// <summary>
    /// Eq. 9 can raise a unit cost without end. Past a million times the typical one, and past every cost that the case
    /// itself states, it goes on by its logarithm, which keeps the order.
    /// </summary>
    public static double[] Compress(Grid grid, double[] unitCosts)
    {
        var knee = 1e6 * Units.Median(unitCosts, double.PositiveInfinity);
        if (Array.Exists(unitCosts, cost => cost > knee))
        {
            var running = grid.Conditions.Max(each => each.DearestRunningCost / grid.Factors[each.Period]);
            knee = Math.Max(knee, Math.Max(running, grid.Stairs.Max(stairs => stairs.UnitCost)));
        }

        return Array.ConvertAll(unitCosts, cost => cost <= knee ? cost : knee * (1 + Math.Log(cost) - Math.Log(knee)));
    }

    /// <summary>Nine digits of the master's answer are kept: noise in the others must not buy a step.</summary>
    private static long Whole(double megawatts)
    {
        var grain = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(megawatts + 1)) - 2));
        return (long)(Math.Round(megawatts * Watts.PerMegawatt / grain) * grain);
    }

    private static long Beyond(Grid grid, Condition condition, int element, long flow)
    {
        var (excess, share) = (flow - condition.Standing(element), condition.Share(element));
        if (excess <= 0 || share == 1)
        {
            return Math.Max(0, excess);
        }

        var stairs = grid.StairsOf[element][0];
        return Math.Min((long)Math.Round(excess / share), stairs.Capacity[stairs.LevelFor(excess, share)]);
    }
}
