using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>
/// Costs a feasible dispatch, and bounds what any other could save by the duality gap. Given prices, the problem falls
/// apart into plants, loads, lines and substations; the gap is the sum of what each could gain by itself at those
/// prices. That holds whatever the prices are, so wrong ones can only fail a good dispatch.
/// </summary>
internal sealed class OptimalityCheck(
    FeasibilityCheck state,
    OperatingPoint point,
    OperatingPoint proof,
    bool hasCosts = true
)
{
    private const double Share = 2e-7;

    private readonly BuiltGrid grid = state.Grid;
    private readonly double weight = hasCosts ? state.Weight : 0;

    // The last digits of the largest price are noise in every difference of prices.
    private readonly double noise = 1e-9 * proof.Prices.Concat(proof.BusRents).Select(Math.Abs).Append(0).Max();
    private Margins? added;
    private double outagesGap;
    private double outagesNoise;

    /// <summary>What limits charge for each plant's MW, and stores for theirs, weighted.</summary>
    public double[]? Charges { get; init; }

    /// <summary>A gap that is too small to matter to the whole plan.</summary>
    public double Allowance { get; init; }

    /// <summary>Where a link's flow may not change: the least that any outage leaves of its rating.</summary>
    public double[]? LinkLimits { get; init; }

    public CostParts Costs() =>
        new()
        {
            Generation =
                weight
                * (
                    state.Plants.Select((row, at) => row.MarginalCost * point.Outputs[at]).Sum()
                    + point.Stores.Select(StoreCost).Sum()
                ),
            Carriage =
                weight
                * state
                    .Lines.Select(
                        (line, at) =>
                            line.Row.FlowCost * (state.Sent(point, at).Forward + state.Sent(point, at).Backward)
                    )
                    .Sum(),
            UnservedLoad = weight * state.Loads.Select((row, at) => (row.ShedCost ?? 0) * point.Unserved[at]).Sum(),
        };

    /// <summary>
    /// Takes in an outage's grid, with its own dispatch and prices. What the outage holds fixed is one variable in both
    /// grids, so its margins add up; all else gains by itself.
    /// </summary>
    public void Include(OptimalityCheck outage, bool isPreventive)
    {
        var (margins, holdsLinks) = (added ??= new(state), isPreventive && state.IsDC);
        (outagesGap, outagesNoise) = (
            outagesGap + outage.Gap(holdsLoads: true, isPreventive, holdsLinks),
            outagesNoise + outage.noise
        );
        for (var load = 0; load < margins.Loads.Length; load++)
        {
            margins.Loads[load] += outage.LoadMargin(load);
        }

        for (var plant = 0; plant < margins.Plants.Length && isPreventive; plant++)
        {
            margins.Plants[plant] += outage.PlantMargin(plant);
        }

        for (var line = 0; line < margins.Forward.Length && holdsLinks; line++)
        {
            var (forward, backward) = outage.LineMargins(line);
            (margins.Forward[line], margins.Backward[line]) = (
                margins.Forward[line] + forward,
                margins.Backward[line] + backward
            );
            margins.Shifts[line] += outage.AnglePrice(line);
        }
    }

    /// <summary>
    /// Null if the prices prove the dispatch the cheapest. It must be the last that the state examined.
    /// </summary>
    public Fault? Examine()
    {
        var (gap, costs) = (outagesGap + Gap(false, false, false), Costs());
        var size =
            costs.Carriage
            + costs.UnservedLoad
            + state
                .Plants.Select(
                    (row, at) =>
                        ((weight * Math.Abs(row.MarginalCost)) + Math.Abs(Charges?[at] ?? 0))
                        * Math.Abs(point.Outputs[at])
                )
                .Sum();
        return gap <= (Share * size) + Allowance
            ? null
            : new(
                $"is not the cheapest: its duality gap is {Words.Number(gap)} in a running cost of {Words.Number(costs.Total)}",
                null
            );
    }

    private double Gap(bool holdsLoads, bool holdsPlants, bool holdsLinks)
    {
        var gap = 0.0;
        for (var plant = 0; plant < state.Plants.Length && !holdsPlants; plant++)
        {
            gap += Gain(
                PlantMargin(plant),
                point.Outputs[plant] - state.Least[plant],
                state.Available[plant] - state.Least[plant]
            );
        }

        for (var load = 0; load < state.Loads.Length && !holdsLoads; load++)
        {
            gap += state.Loads[load] is { ShedCost: not null, Demand: > 0 } row
                ? Gain(LoadMargin(load), point.Unserved[load], row.Demand)
                : 0;
        }

        for (var bus = 0; bus < grid.BusLimits.Length; bus++)
        {
            gap +=
                proof.BusRents[bus] == 0
                    ? 0
                    : Gain(-proof.BusRents[bus], state.Inflow(point, bus), grid.BusLimits[bus]);
            gap += IsStationary(bus) ? 0 : double.PositiveInfinity;
        }

        for (var line = 0; line < grid.Ends.Length; line++)
        {
            gap +=
                point.IsDetailed && state.Corridors[line] is { Susceptance: 0, Angle: double.PositiveInfinity }
                    ? holdsLinks
                        ? 0
                        : LinkGain(line)
                    : LineGain(line, holdsLinks) + (holdsLinks ? 0 : ShiftGain(line));
        }

        return gap;
    }

    private double AnglePrice(int line) => proof.AnglePrices[line];

    private double PlantMargin(int plant) =>
        (weight * state.Plants[plant].MarginalCost)
        + (Charges?[plant] ?? 0)
        + (added?.Plants[plant] ?? 0)
        - Earned(plant);

    private double Earned(int plant) =>
        grid.ConversionsOf[plant] is { Length: > 0 } own
            ? own.Sum(at => state.Shares[at] * proof.Prices[grid.Conversions[at].Bus])
                - proof.Prices[grid.PlantBuses[plant]]
        : plant >= state.FirstStore ? proof.Prices[grid.PlantBuses[plant]]
        : EntryPrice(grid.PlantBuses[plant]);

    private double StoreCost(StoreRun run, int store) =>
        state.Stores[store] is { } row
            ? (row.MarginalCost * (point.Outputs[state.FirstStore + store] + run.Charging))
                + (row.ChargeCost * run.Charging)
            : 0;

    private double LoadMargin(int load) =>
        (weight * state.Loads[load].ShedCost ?? 0) + (added?.Loads[load] ?? 0) - proof.Prices[grid.LoadBuses[load]];

    private (double Forward, double Backward) LineMargins(int line)
    {
        var (row, (from, to)) = (state.Lines[line].Row, grid.Ends[line]);
        return (
            (weight * row.FlowCost) + proof.Prices[from] - (row.Efficiency * EntryPrice(to)),
            (weight * row.FlowCost) + proof.Prices[to] - (row.Efficiency * EntryPrice(from))
        );
    }

    /// <summary>A line that has only links gains in each direction by itself.</summary>
    private double LinkGain(int line)
    {
        var ((forward, backward), corridor) = (LineMargins(line), state.Corridors[line]);
        var most = Math.Min(corridor.Link, LinkLimits?[line] ?? double.PositiveInfinity);
        return Gain(forward + (added?.Forward[line] ?? 0), point.Forward[line], most)
            + Gain(
                backward + (added?.Backward[line] ?? 0),
                point.Backward[line],
                state.Lines[line].Row.OneWay ? 0 : corridor.Back(most)
            )
            + (proof.AnglePrices[line] == 0 ? 0 : double.PositiveInfinity);
    }

    /// <summary>Measured in the MW that the shift drives.</summary>
    private double ShiftGain(int line)
    {
        var ((least, most), stiffness) = (state.Shifts(line), Math.Abs(state.Corridors[line].Susceptance));
        return least == most || stiffness == 0 || !point.IsDetailed
            ? 0
            : Gain(
                (proof.AnglePrices[line] + (added?.Shifts[line] ?? 0)) / stiffness,
                (point.Shifts[line] - least) * stiffness,
                (most - least) * stiffness
            );
    }

    private double EntryPrice(int bus) => proof.Prices[bus] - proof.BusRents[bus];

    /// <summary>What moving to the better of 0 and a limit gains. No move need exceed all that can be taken.</summary>
    private double Gain(double margin, double value, double most)
    {
        var distance = margin > 0 ? value : Math.Min(most - value, 1 + state.Reach);
        return Beyond(Math.Abs(margin) * distance, distance);
    }

    /// <summary>The part of a gain that the noise in the prices and the tolerance in the MW do not explain.</summary>
    private double Beyond(double gain, double distance) =>
        distance <= state.Tolerance
            ? 0
            : Math.Max(0, (gain / distance) - noise - outagesNoise) * (distance - state.Tolerance);

    /// <summary>A bus's angle is free, so the multipliers on its lines' angles must cancel.</summary>
    private bool IsStationary(int bus)
    {
        var (sum, allowed) = (0.0, 0.0);
        foreach (var line in grid.LinesAt[bus])
        {
            sum += grid.Ends[line].From == bus ? proof.AnglePrices[line] : -proof.AnglePrices[line];
            allowed +=
                ((noise + outagesNoise) * Math.Abs(state.Corridors[line].Susceptance))
                + (1e-8 * Math.Abs(proof.AnglePrices[line]));
        }

        return Math.Abs(sum) <= allowed;
    }

    /// <summary>
    /// A line's cost is piecewise linear in its angle and its links' flow, so its least is at a corner or a kink.
    /// </summary>
    private double LineGain(int line, bool holdsLinks)
    {
        var (row, (from, to), corridor) = (state.Lines[line].Row, grid.Ends[line], state.Corridors[line]);
        var ((susceptance, widest, link), (forward, backward)) = (corridor, LineMargins(line));
        var (flow, perAngle, stiffness) = (point.Flows[line], proof.AnglePrices[line], Math.Abs(susceptance));
        var linked = point.IsDetailed ? point.Forward[line] - point.Backward[line] : 0;
        var angle =
            (link == 0 || point.IsDetailed) && susceptance != 0 ? (flow - linked) / susceptance
            : state.Angles.Length > 0 ? state.Angles[from] - state.Angles[to]
            : 0;
        var reach = Math.Abs(flow) + state.Reach + (stiffness * Math.Abs(angle));
        (link, widest) = (
            Math.Min(Math.Min(link, LinkLimits?[line] ?? link), 2 * reach),
            Math.Min(widest, susceptance == 0 ? double.MaxValue : reach / stiffness)
        );
        var (leastLink, mostLink) = holdsLinks ? (linked, linked) : (-corridor.Back(link), link);
        var (leastAngle, mostAngle) =
            susceptance < 0 ? (-widest, corridor.Back(widest)) : (-corridor.Back(widest), widest);
        var perLink =
            added is null ? 0
            : flow >= 0 ? added.Forward[line]
            : -added.Backward[line];
        double Cost(double value) => value > 0 ? forward * value : -backward * value;
        double Kink(double at) => Math.Clamp(-at / susceptance, leastAngle, mostAngle);

        var best =
            susceptance == 0 && perAngle != 0
                ? Math.Max(0, (perAngle * angle) + (Math.Abs(perAngle) * widest * (1 - 1e-6)))
                : 0;
        ReadOnlySpan<double> angles =
            susceptance == 0 ? [angle] : [leastAngle, Kink(mostLink), Kink(leastLink), mostAngle];
        var most = 0.0;
        foreach (var other in angles)
        {
            var (low, high) = ((susceptance * other) + leastLink, (susceptance * other) + mostLink);
            foreach (var value in (ReadOnlySpan<double>)[low, Math.Clamp(0, low, high), high])
            {
                var distance = Math.Max(Math.Abs(value - flow), stiffness * Math.Abs(other - angle));
                var gain =
                    Cost(flow)
                    - Cost(value)
                    + (perAngle * (angle - other))
                    + (perLink * (linked - value + (susceptance * other)));
                most = row.OneWay && value < -state.Tolerance ? most : Math.Max(most, Beyond(gain, distance));
            }
        }

        return best + most;
    }

    /// <summary>
    /// What outages add to the cost of one more MW, or one more unit of angle, of what they hold fixed.
    /// </summary>
    private sealed class Margins(FeasibilityCheck state)
    {
        public double[] Plants { get; } = new double[state.Plants.Length];

        public double[] Loads { get; } = new double[state.Loads.Length];

        public double[] Forward { get; } = new double[state.Lines.Length];

        public double[] Backward { get; } = new double[state.Lines.Length];

        public double[] Shifts { get; } = new double[state.Lines.Length];
    }
}
