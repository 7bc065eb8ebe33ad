using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// How a grid runs in one period and snapshot, in MW and in the order of the case's rows, with the prices that are to
/// prove it the cheapest way. It is a claim, which anyone can check by arithmetic. Prices are weighted like the costs.
/// </summary>
internal sealed class OperatingPoint(Case source, bool isDetailed = false)
{
    public double[] Outputs { get; } = new double[source.GeneratorRows.First.Count];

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
            generation += condition.RunningCost(plant) * Math.Abs(Outputs[plant]);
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
        var noise = 1e-10 * Dense.Largest(totals);
        return source
            .Buses.Where(_ => condition.Weight > 0)
            .Select(
                (bus, at) =>
                    new BusPrice(
                        bus.Name,
                        Math.Abs(totals[at]) <= noise ? 0 : Words.Round(totals[at] / condition.Weight, 9),
                        Quoted.AreAmbiguous?[at] != true
                    )
            )
            .Freeze();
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
            of(this)
                .Select((_, at) => parts.Sum(part => part.Weight * of(part.Point)[at]))
                .ToArray()
                .CopyTo(of(this), 0);
        }
    }

    /// <summary>The figures for the user, in whole watts.</summary>
    public Operation Describe(string period, string snapshot)
    {
        static Power PowerOf(string name, double megawatts) => new(name, Math.Round(megawatts, 6) + 0);

        return new(period, snapshot)
        {
            Dispatch = source.GeneratorRows.First.Select((row, at) => PowerOf(row.Name, Outputs[at])).Freeze(),
            Flows = source.Corridors.Select((row, at) => PowerOf(row.Name, Flows[at])).Freeze(),
            Unserved = source
                .LoadRows.First.Select((row, at) => Unserved[at] > 5e-7 ? PowerOf(row.Name, Unserved[at]) : null)
                .OfType<Power>()
                .Freeze(),
        };
    }
}
