using System.Runtime.CompilerServices;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// Values steps by a DC solution's prices. A circuit is worth what it would carry times the difference in price across
/// it, and what it would carry follows from its reactance, the angle across it and the grid's own reactance there.
/// </summary>
internal sealed class DcAppraisal(DcNetwork layout, DcProgram program)
{
    private readonly Grid grid = layout.Grid;
    private readonly PotentialNetwork network = layout.Network;

    // A branch's Thévenin reactance changes little unless the branch itself does, so it is kept until then.
    private (double Weight, double Reactance)[]? thevenin;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Schedule schedule, Condition condition, double[] gains, double[]? losses)
    {
        var simplex = program.Simplex;
        var (prices, angles, weights) = (simplex.Prices, simplex.Potentials, simplex.Basis.Weights);
        var (islands, noise) = (program.Islands(), 1e-7 * Dense.Largest(prices));
        var levels = schedule.Levels(condition.Period);
        for (var index = 0; index < levels.Length; index++)
        {
            var ((from, to, branch, steps), level) = (layout.Candidates[index], levels[index]);
            if (from < 0)
            {
                AddOther(grid.Stairs[index], level, condition, gains, losses);
                continue;
            }

            var spread = prices[to] - prices[from];
            if (
                !grid.HasPlainOperation
                && level < steps.Length
                && grid.Stairs[index] is var stairs
                && (
                    stairs.HasRetired(level + 1, condition.Period)
                    || (stairs.Uprates(level + 1) && branch >= 0 && weights[branch] != 0 && !program.IsTie(branch))
                )
            )
            {
                var rent = stairs.HasRetired(level + 1, condition.Period)
                    ? 0
                    : simplex.ReducedCost(layout.Rated(stairs.Element - grid.Plants));
                gains[index] += Math.Abs(rent) * steps[level].Capacity;
            }
            else if (level < steps.Length && Math.Abs(spread) > noise)
            {
                var step = steps[level];
                var isFree = step.Susceptance == 0 || (islands is not null && islands.Find(from) != islands.Find(to));
                var carried = isFree
                    ? Math.CopySign(step.Capacity, spread)
                    : step.Susceptance * (angles[from] - angles[to]);
                if (!isFree && carried * spread > 0 && simplex.ReducedCost(network.FirstBranch + branch) == 0)
                {
                    carried /= Math.Max(0.2, 1 + (step.Susceptance * Thevenin(branch, weights[branch])));
                }

                // A circuit that would overload is a new limit itself, unless it merely doubles one that does.
                var share = Math.Min(1, step.Capacity / Math.Abs(carried));
                var gain = carried * spread * share * (!isFree && weights[branch] == 0 ? share : 1);
                gains[index] += isFree && spread < 0 && grid.LineAt(grid.Stairs[index].Element).OneWay ? 0 : gain;
            }

            if (losses is not null && level > 0)
            {
                losses[index] += Loss(grid.Stairs[index].Element - grid.Plants, steps[level - 1], spread, prices[to]);
            }
        }

        simplex.Basis.Work += 200 + (8 * levels.Length);
    }

    private double Loss(int line, Circuits step, double spread, double price)
    {
        var (simplex, branch, detour) = (
            program.Simplex,
            layout.Branches[line],
            SearchParameters.DetourShare * Math.Abs(price)
        );
        if (step.Susceptance == 0 || simplex.Basis.Weights[branch] == 0)
        {
            return Math.Min(step.Capacity, Math.Abs(program.Flow(line, simplex.Values))) * Math.Abs(spread);
        }

        var (weight, variable) = (simplex.Basis.Weights[branch], network.FirstBranch + branch);
        var own = step.Susceptance / weight;
        var flow = simplex.Values[variable] / Math.Max(0.05, 1 - (step.Susceptance * Thevenin(branch, weight)));
        var overload = own < 1 ? Math.Max(0, Math.Abs(flow) - simplex.Upper[variable]) * (1 - own) : 0;
        return simplex.ReducedCost(variable) != 0
            ? own * simplex.Values[variable] * spread
            : (own * flow * spread) + (overload * detour);
    }

    private void AddOther(Stairs stairs, int level, Condition condition, double[] gains, double[]? losses)
    {
        var (simplex, element) = (program.Simplex, stairs.Element);
        var variable = element < grid.Plants ? element : network.FirstSideRow + layout.BusLimits[layout.BusOf(element)];

        // More of a plant that is held at its minimum does harm.
        var rent =
            -simplex.ReducedCost(variable) is var worth && worth > 0 ? worth * condition.MaximumShare(element)
            : element < grid.Plants ? worth * condition.MinimumShare(element)
            : 0;
        double Size(int step) => Watts.InMegawatts(stairs.StepCapacity(step)) * condition.Usable(stairs, step, null);

        gains[stairs.Index] += level < stairs.Top ? rent * Size(level + 1) : 0;
        if (losses is not null && level > 0)
        {
            var price = Math.Abs(simplex.Prices[network.Places[layout.BusOf(element)]]);
            losses[stairs.Index] +=
                Math.Max(0, Size(level) - simplex.Upper[variable] + simplex.Values[variable])
                * Math.Max(rent, SearchParameters.DetourShare * price);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Thevenin(int branch, double weight)
    {
        ref var known = ref (thevenin ??= new (double, double)[network.Branches.Length])[branch];
        if (known.Weight != weight || known.Reactance == 0)
        {
            known = (weight, program.Simplex.Basis.Resistance(branch));
        }

        return known.Reactance;
    }
}
