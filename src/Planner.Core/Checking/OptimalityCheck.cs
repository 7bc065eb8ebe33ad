using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>
/// Costs a feasible dispatch, and bounds what any other could save by the duality gap. Given prices, the problem falls
/// apart into plants, loads, lines and substations; the gap is the sum of what each could gain by itself at those
/// prices. That holds whatever the prices are, so wrong ones can only fail a good dispatch.
/// </summary>
internal sealed class OptimalityCheck(FeasibilityCheck state, OperatingPoint point, OperatingPoint proof)
{
    private const double Share = 2e-7;

    private readonly BuiltGrid grid = state.Grid;
    private readonly double weight = state.Snapshot.Hours * state.Grid.Period.Years * state.Grid.Period.CostFactor;

    // The last digits of the largest price are noise in every difference of prices.
    private readonly double noise = 1e-9 * proof.Prices.Concat(proof.BusRents).Select(Math.Abs).Append(0).Max();

    public CostParts Costs() =>
        new()
        {
            Generation = weight * state.Plants.Select((row, at) => row.MarginalCost * point.Outputs[at]).Sum(),
            Carriage = weight * grid.Case.Lines.Select((row, at) => row.FlowCost * Math.Abs(point.Flows[at])).Sum(),
            UnservedLoad = weight * state.Loads.Select((row, at) => (row.ShedCost ?? 0) * point.Unserved[at]).Sum(),
        };

    /// <summary>
    /// Null if the prices prove the dispatch the cheapest. It must be the last that the state examined.
    /// </summary>
    public Fault? Examine()
    {
        var (gap, costs) = (0.0, Costs());
        var size = costs.Carriage + costs.UnservedLoad;
        foreach (var (at, row) in state.Plants.Index())
        {
            var margin = (weight * row.MarginalCost) - EntryPrice(grid.PlantBuses[at]);
            gap += Gain(margin, point.Outputs[at], state.Available[at]);
            size += weight * Math.Abs(row.MarginalCost * point.Outputs[at]);
        }

        foreach (var (at, row) in state.Loads.Index())
        {
            var margin = (weight * row.ShedCost ?? 0) - proof.Prices[grid.LoadBuses[at]];
            gap += row.ShedCost is null ? 0 : Gain(margin, point.Unserved[at], row.Demand);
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
            gap += LineGain(line);
        }

        return gap <= Share * size
            ? null
            : new(
                $"is not the cheapest: its duality gap is {Words.Number(gap)} in a running cost of {Words.Number(costs.Total)}",
                null
            );
    }

    private double EntryPrice(int bus) => proof.Prices[bus] - proof.BusRents[bus];

    /// <summary>What moving to the better of 0 and a limit gains. No move need exceed the whole load.</summary>
    private double Gain(double margin, double value, double most)
    {
        var distance = margin > 0 ? value : Math.Min(most - value, state.TotalLoad);
        return Beyond(Math.Abs(margin) * distance, distance);
    }

    /// <summary>The part of a gain that the noise in the prices and the tolerance in the MW do not explain.</summary>
    private double Beyond(double gain, double distance) =>
        distance <= state.Tolerance ? 0 : Math.Max(0, (gain / distance) - noise) * (distance - state.Tolerance);

    /// <summary>A bus's angle is free, so the multipliers on its lines' angles must cancel.</summary>
    private bool IsStationary(int bus)
    {
        var (sum, allowed) = (0.0, 0.0);
        foreach (var line in grid.LinesAt[bus])
        {
            sum += grid.Ends[line].From == bus ? proof.AnglePrices[line] : -proof.AnglePrices[line];
            allowed +=
                (noise * Math.Abs(state.Corridors[line].Susceptance)) + (1e-8 * Math.Abs(proof.AnglePrices[line]));
        }

        return Math.Abs(sum) <= allowed;
    }

    /// <summary>
    /// A line's cost is piecewise linear in its angle and its links' flow, so its least is at a corner or a kink.
    /// </summary>
    private double LineGain(int line)
    {
        var (row, (from, to), (susceptance, widest, link)) = (
            grid.Case.Lines[line],
            grid.Ends[line],
            state.Corridors[line]
        );
        var forward = (weight * row.FlowCost) + proof.Prices[from] - EntryPrice(to);
        var backward = (weight * row.FlowCost) + proof.Prices[to] - EntryPrice(from);
        var (flow, perAngle, stiffness) = (point.Flows[line], proof.AnglePrices[line], Math.Abs(susceptance));
        var angle =
            link == 0 && susceptance != 0 ? flow / susceptance
            : state.Angles.Length > 0 ? state.Angles[from] - state.Angles[to]
            : 0;
        var reach = Math.Abs(flow) + state.TotalLoad + (stiffness * Math.Abs(angle));
        (link, widest) = (
            Math.Min(link, 2 * reach),
            Math.Min(widest, susceptance == 0 ? double.MaxValue : reach / stiffness)
        );
        double Cost(double value) => value > 0 ? forward * value : -backward * value;

        var best =
            susceptance == 0 && perAngle != 0
                ? Math.Max(0, (perAngle * angle) + (Math.Abs(perAngle) * widest * (1 - 1e-6)))
                : 0;
        var kink = susceptance == 0 ? 0 : Math.Min(widest, link / stiffness);
        ReadOnlySpan<double> angles = susceptance == 0 ? [angle] : [-widest, -kink, kink, widest];
        var most = 0.0;
        foreach (var other in angles)
        {
            var (low, high) = ((susceptance * other) - link, (susceptance * other) + link);
            foreach (var value in (ReadOnlySpan<double>)[low, Math.Clamp(0, low, high), high])
            {
                var distance = Math.Max(Math.Abs(value - flow), stiffness * Math.Abs(other - angle));
                var gain = Cost(flow) - Cost(value) + (perAngle * (angle - other));
                most = row.OneWay && value < -state.Tolerance ? most : Math.Max(most, Beyond(gain, distance));
            }
        }

        return best + most;
    }
}
