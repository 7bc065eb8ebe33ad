using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Limits on emissions and energy, which link the conditions. Each limit has a price that is charged to the plants, so
/// that the conditions can still be run apart; a small program blends the dispatches found so far and sets the next
/// prices, until no dispatch is cheaper (Dantzig and Wolfe's decomposition).
/// </summary>
internal sealed class OperatingLimits
{
    // In the blending program a limit has a size of 1,000, and the cost one of 100,000.
    private const double Unmet = 1e-5;
    private const double Gain = 1e-6;

    private readonly Grid grid;
    private readonly SystemLimit[] limits;
    private readonly double[] sizes;
    private readonly Condition[] charged;
    private readonly (int Limit, double[] ByPlant)[][] usages;
    private readonly List<Column> columns = [];

    public OperatingLimits(Grid grid)
    {
        (this.grid, limits, charged) = (grid, grid.OperatingLimits, [.. grid.Conditions]);
        (Prices, Conditions) = (new double[limits.Length], Array.FindAll(grid.Conditions, each => each.IsPriced));
        usages = Array.ConvertAll(
            Conditions,
            condition =>
                limits
                    .Select(
                        (limit, at) =>
                            (
                                at,
                                Enumerable
                                    .Range(0, grid.Plants)
                                    .Select(plant => condition.Usage(limit, plant))
                                    .ToArray()
                            )
                    )
                    .Where(each => Array.Exists(each.Item2, usage => usage != 0))
                    .ToArray()
        );
        sizes = Array.ConvertAll(limits, limit => limit.Size);
        var scope = new double[limits.Length];
        foreach (var (own, condition) in usages.Zip(Conditions))
        {
            Array.ForEach(
                own,
                each => scope[each.Limit] += Dense.Largest(each.ByPlant) * Watts.InMegawatts(condition.Total)
            );
        }

        sizes =
        [
            .. sizes.Zip(scope, (size, all) => Math.Max(size, 1e-3 * all) is > 0 and var larger ? larger / 1000 : 1),
        ];
    }

    /// <summary>The conditions that it runs.</summary>
    public Condition[] Conditions { get; }

    /// <summary>What one more unit of each limit's use is charged, at present value; below 0 at a least.</summary>
    public double[] Prices { get; private set; }

    /// <summary>After a failure: the sum of the limits' excesses, in the unit of the charges.</summary>
    public double Shortfall { get; private set; }

    public long Work { get; private set; }

    /// <summary>A condition with the charges that it was last run at.</summary>
    public Condition Charged(Condition condition) => charged[condition.Index];

    /// <summary>
    /// The least running cost within the limits; infinite if there is none. The function runs all the conditions as
    /// charged, and gives null if one fails. If asked, the last dispatches that it gave become the blend, which
    /// then breaks the limits as little as it must, so that a verification can say which fail and by how much.
    /// </summary>
    public double Solve(Func<OperatingPoint[]?> run, bool blends, CancellationToken token)
    {
        OperatingPoint[]? last = null;
        List<Column> Run(double share, double[] prices)
        {
            Charge(share, prices);
            return (last = run()) is null ? [] : ColumnsOf(last, blends);
        }

        columns.Clear();
        Shortfall = 0;
        var found = Run(1, Prices);
        if (last is null)
        {
            return double.PositiveInfinity;
        }

        columns.AddRange(found);
        var first = Excesses(found);
        if (Array.TrueForAll(Prices, price => price == 0) && Array.TrueForAll(first, excess => excess == 0))
        {
            return found.Sum(column => column.Cost);
        }

        // The last prices are likely to be near, so dispatches from just past them make most of the blend.
        var open = Enumerable.Range(0, limits.Length).Where(at => Prices[at] != 0).ToList();
        foreach (var step in SearchParameters.PriceSteps.TakeWhile(_ => open.Count > 0))
        {
            columns.AddRange(
                found = Run(
                    1,
                    [
                        .. Prices.Select(
                            (price, at) =>
                                !open.Contains(at) ? price
                                : first[at] * price > 0 ? price * step
                                : price / step
                        ),
                    ]
                )
            );
            var now = Excesses(found);
            open.RemoveAll(at => now[at] * Prices[at] > 0 != first[at] * Prices[at] > 0);
        }

        using var blend = new Blend(this, token) { MayBreak = blends };
        if (!blend.Converge(0, Run) || !blend.Converge(1, Run))
        {
            Shortfall = last is null ? 0 : blend.Excess;
            return double.PositiveInfinity;
        }

        var weights = blend.Weights;
        for (var at = 0; at < Conditions.Length && blends; at++)
        {
            last[at]
                .Blend([
                    .. columns
                        .Zip(weights)
                        .Where(each => each.Second > 0 && each.First.Period == PartOf(Conditions[at]))
                        .Select(each => (each.First.Points![at], each.Second)),
                ]);
        }

        return columns.Zip(weights, (column, weight) => column.Cost * weight).Sum();
    }

    /// <summary>Each scenario of a period is blended by itself.</summary>
    private static int PartOf(Condition condition) => condition.Index / condition.Grid.Case.Snapshots.Count;

    private double[] Excesses(List<Column> dispatch) =>
        [
            .. limits.Select(
                (limit, at) =>
                    dispatch.Sum(column => column.Use[at]) is var use
                    && use - Math.Clamp(use, limit.Min ?? double.MinValue, limit.Max ?? double.MaxValue) is var excess
                    && Math.Abs(excess) > Unmet * sizes[at]
                        ? excess
                        : 0
            ),
        ];

    private void Charge(double share, double[] prices)
    {
        foreach (var (condition, own) in Conditions.Zip(usages))
        {
            var charges = new double[grid.Plants];
            Array.ForEach(own, each => Dense.Add(charges, prices[each.Limit], each.ByPlant));
            charged[condition.Index] =
                share == 1 && Dense.Largest(charges) == 0 ? condition : condition.Charged(share, charges);
        }
    }

    private List<Column> ColumnsOf(OperatingPoint[] points, bool keeps)
    {
        List<Column> found = [];
        foreach (var period in Enumerable.Range(0, Conditions.Length).GroupBy(at => PartOf(Conditions[at])))
        {
            var use = new double[limits.Length];
            foreach (var at in period)
            {
                Array.ForEach(usages[at], each => use[each.Limit] += Dense.Dot(each.ByPlant, points[at].Outputs));
            }

            found.Add(
                new(period.Key, period.Sum(at => points[at].Costs(Conditions[at]).Total), use, keeps ? points : null)
            );
        }

        Work += 10L * Conditions.Length * (grid.Graph.Arcs + 100);
        return found;
    }

    /// <summary>One period's dispatch in one scenario: its cost without charges, and its use of each limit.</summary>
    private sealed record Column(int Period, double Cost, double[] Use, OperatingPoint[]? Points);

    /// <summary>
    /// The program that blends each period's dispatches: first to meet the limits, then at the least cost.
    /// </summary>
    private sealed class Blend : IDisposable
    {
        private readonly OrToolsProgram program = LinearProgram.Continuous();
        private readonly OperatingLimits owner;
        private readonly CancellationToken token;
        private readonly Dictionary<int, (int Row, double Cost)> periods = [];
        private readonly List<int> slacks = [];
        private readonly List<int> weights = [];
        private readonly double money;

        public Blend(OperatingLimits owner, CancellationToken token)
        {
            (this.owner, this.token) = (owner, token);
            foreach (var (limit, size) in owner.limits.Zip(owner.sizes))
            {
                var row = program.AddRow(
                    limit.Min / size ?? -LinearProgram.Infinity,
                    limit.Max / size ?? LinearProgram.Infinity
                );
                foreach (var sign in (ReadOnlySpan<int>)[1, -1])
                {
                    slacks.Add(program.AddVariable(0, LinearProgram.Infinity, 1));
                    program.SetFactor(row, slacks[^1], sign);
                }
            }

            foreach (var column in owner.columns.DistinctBy(column => column.Period))
            {
                periods[column.Period] = (program.AddRow(1, 1), column.Cost);
            }

            var first = periods.Values.Sum(each => Math.Abs(each.Cost));
            money =
                (
                    first > 0 ? first
                    : owner.Conditions.Sum(each => each.DearestRunningCost) is > 0 and var dearest ? dearest
                    : 1
                ) / 1e5;
        }

        public bool MayBreak { get; init; }

        public double Excess { get; private set; }

        public double[] Weights { get; private set; } = [];

        /// <summary>
        /// With a share of 0 it seeks to meet the limits, and with 1 the least cost. False if it cannot.
        /// </summary>
        public bool Converge(double share, Func<double, double[], List<Column>> run)
        {
            double CostOf(Column column) => share * (column.Cost - periods[column.Period].Cost) / money;

            var columns = owner.columns;
            for (var round = 0; round < SearchParameters.MostDispatchRounds; round++)
            {
                foreach (var column in columns.Skip(weights.Count))
                {
                    weights.Add(program.AddVariable(0, LinearProgram.Infinity));
                    program.SetFactor(periods[column.Period].Row, weights[^1], 1);
                    foreach (var (at, use) in column.Use.Index().Where(each => each.Item != 0))
                    {
                        program.SetFactor(at, weights[^1], use / owner.sizes[at]);
                    }
                }

                weights.Zip(columns).ToList().ForEach(each => program.SetCost(each.First, CostOf(each.Second)));
                program.SolveToOptimum(token);
                (owner.Work, Excess, Weights) = (
                    owner.Work + 150_000,
                    program.Value,
                    [.. weights.Select(program.ValueOf)]
                );
                if (share == 0 && Excess <= Unmet)
                {
                    return HoldExcesses();
                }

                double[] duals = [.. Enumerable.Range(0, program.Rows).Select(program.Dual)];
                double[] prices =
                [
                    .. owner.sizes.Select(
                        (size, at) => Math.Abs(duals[at]) < 1e-11 ? 0 : -duals[at] / size * (share == 0 ? 1 : money)
                    ),
                ];
                owner.Prices = share == 0 ? owner.Prices : prices;
                var found = run(share, prices);
                bool Pays(Column column) =>
                    CostOf(column)
                        - duals[periods[column.Period].Row]
                        - column.Use.Select((use, at) => duals[at] * use / owner.sizes[at]).Sum()
                        < -Gain * Math.Max(1, Math.Abs(CostOf(column)) / 1e5)
                    && !columns.Exists(known =>
                        known.Period == column.Period
                        && known.Cost == column.Cost
                        && known.Use.SequenceEqual(column.Use)
                    );

                if (found.FindAll(Pays) is not { Count: > 0 } better)
                {
                    return found.Count > 0 && (share == 1 || (MayBreak && HoldExcesses()));
                }

                columns.AddRange(better);
            }

            throw new SolverException();
        }

        public void Dispose() => program.Dispose();

        private bool HoldExcesses()
        {
            foreach (var (slack, value) in slacks.Zip(slacks.ConvertAll(each => Math.Max(0, program.ValueOf(each)))))
            {
                program.SetBounds(slack, value, value);
            }

            return true;
        }
    }
}
