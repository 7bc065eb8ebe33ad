using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// How a grid runs in one period and snapshot, in MW and in the order of the case's rows, with the prices that are to
/// prove it the cheapest way. It is a claim, which anyone can check by arithmetic. Prices are weighted like the costs.
/// </summary>
internal sealed class OperatingPoint(Case source, bool isDetailed = false)
{
    /// <summary>Of the generators, and then of the stores.</summary>
    public double[] Outputs { get; } = new double[source.Plants.Length];

    /// <summary>Empty unless the stores have been run through their sequences.</summary>
    public StoreRun[] Stores { get; set; } = [];

    public double[] Flows { get; } = new double[source.Corridors.Count];

    public double[] Unserved { get; } = new double[source.LoadRows.First.Count];

    /// <summary>
    /// Whether it says what links and phase shifters do, which a plain problem leaves to be inferred.
    /// </summary>
    public bool IsDetailed => isDetailed;

    /// <summary>The MW that enter each line's links at its first bus.</summary>
    public double[] Forward { get; } = isDetailed ? new double[source.Corridors.Count] : [];

    /// <summary>Likewise at its second.</summary>
    public double[] Backward { get; } = isDetailed ? new double[source.Corridors.Count] : [];

    /// <summary>Each line's phase shift, in MW × reactance.</summary>
    public double[] Shifts { get; } = isDetailed ? new double[source.Corridors.Count] : [];

    /// <summary>The outages that make the dispatch dearer, each with prices of its own grid.</summary>
    public List<(Outage Outage, OperatingPoint Prices)> OutagePrices { get; } = [];

    /// <summary>The cost of one more MW of load at each bus.</summary>
    public double[] Prices => field ??= new double[source.Buses.Count];

    /// <summary>
    /// For the user, where it is known: at each bus the price to report, and whether others would prove as much.
    /// </summary>
    public (double[]? Values, bool[]? AreAmbiguous) Quoted { get; set; }

    /// <summary>The worth of one more MW of each substation's limit.</summary>
    public double[] BusRents => field ??= new double[source.Buses.Count];

    /// <summary>Under DC, the voltage law's multiplier on each line's angle. At each bus they sum to 0.</summary>
    public double[] AnglePrices => field ??= new double[source.Corridors.Count];

    /// <summary>Under DC, each bus's angle, in MW × reactance.</summary>
    public double[] Angles => field ??= new double[source.Buses.Count];

    /// <summary>A transport dispatch, with its prices by node if it has any.</summary>
    public static OperatingPoint Of(Dispatch dispatch, double[]? prices)
    {
        var (grid, point) = (dispatch.Grid, new OperatingPoint(dispatch.Grid.Case));
        for (var element = 0; element < grid.Plants + point.Flows.Length; element++)
        {
            point[element] = Watts.InMegawatts(dispatch.Flows[element]);
        }

        for (var load = 0; load < point.Unserved.Length; load++)
        {
            point.Unserved[load] = Watts.InMegawatts(dispatch.Unserved[load]);
        }

        for (var node = 0; prices is not null && node < grid.Source; node++)
        {
            var bus = grid.NodeBuses[node];
            (point.Prices[bus], point.BusRents[bus]) = (prices[bus], prices[bus] - prices[node]);
        }

        return point;
    }

    /// <summary>The MW of a plant or a line, numbered through with the plants first.</summary>
    public ref double this[int element] =>
        ref element < Outputs.Length ? ref Outputs[element] : ref Flows[element - Outputs.Length];

    /// <summary>The running cost, without any charges.</summary>
    public CostParts Costs(Condition condition)
    {
        var (generation, carriage, shedding) = (0.0, 0.0, 0.0);
        for (var plant = 0; plant < Outputs.Length; plant++)
        {
            generation += condition.RunningCost(plant) * Outputs[plant];
        }

        foreach (var (store, run) in Stores.Index())
        {
            generation += condition.Stores[store] is { } row
                ? (row.MarginalCost * (Outputs[Outputs.Length - Stores.Length + store] + run.Charging))
                    + (row.ChargeCost * run.Charging)
                : 0;
        }

        for (var line = 0; line < Flows.Length; line++)
        {
            carriage +=
                condition.RunningCost(Outputs.Length + line)
                * (
                    isDetailed && source.Corridors[line].Efficiency < 1
                        ? Forward[line] + Backward[line]
                        : Math.Abs(Flows[line])
                );
        }

        for (var load = 0; load < Unserved.Length; load++)
        {
            shedding += Unserved[load] == 0 ? 0 : condition.ShedCosts[load] * Unserved[load];
        }

        return new()
        {
            Generation = condition.Weight * generation,
            Carriage = condition.Weight * carriage,
            UnservedLoad = condition.Weight * shedding,
        };
    }

    /// <summary>
    /// The prices of one MWh. One more MW of load must be served after each outage too, so theirs count.
    /// </summary>
    public IReadOnlyList<BusPrice> BusPrices(Condition condition)
    {
        double[] totals = [.. Quoted.Values ?? Prices];
        OutagePrices.ForEach(each => Dense.Add(totals, 1, each.Prices.Prices));
        var (noise, buses, ambiguous, weight) = (
            1e-10 * Dense.Largest(totals),
            source.Buses,
            Quoted.AreAmbiguous,
            condition.Weight
        );
        return new ValueList<BusPrice>(
            weight > 0 ? totals.Length : 0,
            at =>
                new(
                    buses[at].Name,
                    Math.Abs(totals[at]) <= noise ? 0 : Words.Round(totals[at] / weight, 9),
                    ambiguous?[at] != true
                )
        );
    }

    /// <summary>Takes a weighted mean of dispatches in place of its own, and keeps its prices.</summary>
    public void Blend(List<(OperatingPoint Point, double Weight)> parts)
    {
        Func<OperatingPoint, double[]>[] quantities =
        [
            each => each.Outputs,
            each => each.Flows,
            each => each.Unserved,
            each => each.Forward,
            each => each.Backward,
            each => each.Shifts,
        ];
        foreach (var of in quantities)
        {
            var sum = new double[of(this).Length];
            parts.ForEach(part => Dense.Add(sum, part.Weight, of(part.Point)));
            sum.CopyTo(of(this), 0);
        }
    }

    /// <summary>The figures for the user, in whole watts.</summary>
    public Operation Describe(Condition condition) =>
        new(condition.PeriodName, condition.SnapshotName)
        {
            Scenario = condition.ScenarioName,
            Dispatch = Powers(Outputs, condition.Grid.Elements, 0),
            Flows = Powers(Flows, condition.Grid.Elements, Outputs.Length),
            Unserved = source
                .LoadRows.First.Select(
                    (row, at) => Unserved[at] > 5e-7 ? new Power(row.Name, Rounded(Unserved[at])) : null
                )
                .OfType<Power>()
                .Freeze(),
            Storage = Stores
                .Zip(
                    condition.Stores,
                    (run, row) =>
                        row is null ? null : new StoreState(row.Name, Rounded(run.Content), Rounded(run.Charging))
                )
                .OfType<StoreState>()
                .Freeze(),
        };

    private static double Rounded(double value) => Math.Round(value, 6) + 0;

    private static ValueList<Power> Powers(double[] values, ElementId[] elements, int first) =>
        new(values.Length, at => new(elements[first + at].Name, Rounded(values[at])));
}

/// <summary>What a store does in one snapshot, with the weighted prices that are to prove it the cheapest.</summary>
/// <param name="Content">The MWh at the snapshot's end.</param>
/// <param name="Charging">The MW taken in.</param>
/// <param name="Price">What the grid pays it for one MW.</param>
/// <param name="Worth">What one more MWh in it would save.</param>
internal readonly record struct StoreRun(double Content, double Charging, double Price, double Worth);
