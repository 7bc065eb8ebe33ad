using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

// Between the simplex's variables and an operating point.
internal sealed partial class DcProgram
{
    private readonly List<(int Column, double Lower, double Upper)> held = [];

    /// <summary>The columns that the last solve held at a point's values.</summary>
    public IEnumerable<int> Held => held.Select(each => each.Column);

    /// <summary>
    /// Solves with a point's unserved load held and, if asked, its plants too and under DC its links and phase shifts.
    /// </summary>
    public Outcome SolveHeld(
        Schedule schedule,
        Condition next,
        Outage? lost,
        OperatingPoint point,
        bool isPreventive,
        CancellationToken token
    )
    {
        void Hold(int column, double value)
        {
            held.Add((column, Simplex.Lower[column], Simplex.Upper[column]));
            Limit(column, value, value);
        }

        void HoldAll()
        {
            for (var load = 0; load < layout.Sheds.Length; load++)
            {
                if (layout.Sheds[load] >= 0)
                {
                    Hold(layout.Sheds[load], point.Unserved[load]);
                }
            }

            for (var plant = 0; plant < grid.Plants && isPreventive; plant++)
            {
                Hold(plant, point.Outputs[plant]);
            }

            // With nothing lost everything is held, so that the solution is the point's own.
            for (
                var line = 0;
                line < layout.Ends.Length && isPreventive && (layout.Problem.IsDC || lost is null or { Line: < 0 });
                line++
            )
            {
                if (layout.Links[line] is >= 0 and var link && (point.IsDetailed || layout.Branches[line] < 0))
                {
                    Hold(link, point.IsDetailed ? point.Forward[line] : Math.Max(0, point.Flows[line]));
                    Hold(link + 1, point.IsDetailed ? point.Backward[line] : Math.Max(0, -point.Flows[line]));
                }

                if (layout.Shifters[line].Column is >= 0 and var shift && point.IsDetailed)
                {
                    Hold(shift, -Susceptance(line) * point.Shifts[line]);
                }
            }

            Simplex.Basis.Work += 6 * held.Count;
        }

        return Solve(schedule, next, lost, false, null, HoldAll, token);
    }

    public double Susceptance(int line) =>
        IsTie(layout.Branches[line]) ? 0 : Simplex.Basis.Weights[layout.Branches[line]];

    /// <summary>Noise about 0 would count for much at a prohibitive price.</summary>
    public double Clean(double megawatts) => Math.Abs(megawatts) <= Simplex.Tolerance / Leniency ? 0 : megawatts;

    /// <summary>The dispatch among these values of all variables, with no prices.</summary>
    public OperatingPoint PointOf(double[] values)
    {
        var point = new OperatingPoint(grid.Case, isDetailed: !layout.Problem.IsPlain);
        for (var plant = 0; plant < point.Outputs.Length; plant++)
        {
            point.Outputs[plant] = Clean(values[plant]);
        }

        for (var line = 0; line < point.Flows.Length; line++)
        {
            point.Flows[line] = Clean(Flow(line, values));
            if (point.IsDetailed && layout.Links[line] is >= 0 and var link)
            {
                (point.Forward[line], point.Backward[line]) = (Clean(values[link]), Clean(values[link + 1]));
            }

            if (layout.Shifters[line].Column is >= 0 and var shift)
            {
                point.Shifts[line] = Susceptance(line) is not 0 and var own
                    ? -values[shift] / own
                    : condition!.Shifts(grid.Plants + line).Least;
            }
        }

        for (var load = 0; load < point.Unserved.Length; load++)
        {
            point.Unserved[load] = layout.Sheds[load] < 0 ? 0 : Clean(values[layout.Sheds[load]]);
        }

        Simplex.Basis.Work += 8 * network.FirstBranch;
        return point;
    }

    /// <summary>Gives a point these node prices, and those that follow from the rows' multipliers.</summary>
    public OperatingPoint Priced(OperatingPoint point, double[] prices, Func<int, double> multiplier)
    {
        double OfSideRow(int row) => row < 0 ? 0 : multiplier(network.FirstSideRow + row);

        for (var bus = 0; bus < point.Prices.Length; bus++)
        {
            (point.Prices[bus], point.BusRents[bus]) = (prices[network.Places[bus]], -OfSideRow(layout.BusLimits[bus]));
        }

        foreach (var (branch, line) in layout.LinesOfBranches.Index())
        {
            var (from, to) = layout.Ends[line];
            var onFlow =
                multiplier(network.FirstBranch + branch)
                + OfSideRow(layout.Meters[line].Row)
                + OfSideRow(layout.Shifters[line].Row);
            point.AnglePrices[line] = Susceptance(line) * (onFlow - point.Prices[from] + point.Prices[to]);
        }

        return point;
    }

    /// <summary>
    /// What one more usable MW of an element adds to the last cost or deficit, with the reactances held.
    /// </summary>
    public double Slope(int element)
    {
        double Of(int variable, double least, double most) =>
            (
                variable == Simplex.Deficit.Variable
                    ? Simplex.Values[variable] > Simplex.Upper[variable]
                        ? -1
                        : 1
                    : Simplex.ReducedCost(variable)
            )
                is var rate
                ? rate * (rate < 0 ? most : least)
                : 0;

        if (!grid.IsLine(element))
        {
            return element < grid.Plants
                ? Of(element, condition!.MinimumShare(element), condition.MaximumShare(element))
                : Of(network.FirstSideRow + layout.BusLimits[layout.BusOf(element)], 0, 1);
        }

        var (line, back) = (element - grid.Plants, Reversed(element, 1));
        return layout.Branches[line] >= 0 ? Of(layout.Rated(line), -back, 1)
            : layout.Links[line] is >= 0 and var link ? Of(link, 0, 1) + Of(link + 1, 0, back)
            : 0;
    }

    /// <summary>The lines and substations whose limits raise the last cost or deficit.</summary>
    public IEnumerable<int> AtFault()
    {
        var noise = 1e-7 * Math.Max(Dense.Largest(Simplex.Prices), 1e-3);
        return Enumerable
            .Range(0, layout.FirstCut)
            .Where(variable =>
                layout.Elements[variable] >= grid.Plants
                && (variable < network.FirstBypass || variable >= network.FirstBranch)
            )
            .Where(variable =>
                Simplex.Upper[variable] > 0
                && (
                    variable < network.FirstBypass
                        ? -Simplex.ReducedCost(variable)
                        : Math.Abs(Simplex.ReducedCost(variable))
                ) > noise
            )
            .Select(variable => layout.Elements[variable])
            .Union(Cuts.Binding.SelectMany(each => each.Cut.Elements));
    }

    private void Release()
    {
        for (var at = held.Count - 1; at >= 0; at--)
        {
            Limit(held[at].Column, held[at].Lower, held[at].Upper);
        }

        held.Clear();
    }
}
