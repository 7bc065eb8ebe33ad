using System.Runtime.CompilerServices;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>What one MW beyond each element's limit costs, of the order of 1; infinite if it cannot grow.</summary>
/// <param name="Prices">By element.</param>
/// <param name="WithBypasses">
/// Whether a line's extra MW pass beside it, as a new circuit's would, and so relieve other lines too. Otherwise they
/// only raise its rating, which is rougher and much quicker.
/// </param>
internal sealed record OverloadPrices(double[] Prices, bool WithBypasses);

/// <summary>Garver's overload model, as penalties on a DC program's variables.</summary>
internal sealed class OverloadModel(DcNetwork layout)
{
    private const double Infinity = double.PositiveInfinity;

    private readonly PotentialNetwork network = layout.Network;
    private readonly double[] above = new double[layout.Network.Variables];
    private readonly double[] below = new double[layout.Network.Variables];
    private readonly double[] loadings = new double[layout.LinesOfBranches.Length];

    public OverloadPrices Prices { get; set; } = new([], false);

    /// <summary>Notes how full each line is in a program's last solution.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Observe(ShiftFactorSimplex simplex)
    {
        for (var branch = 0; branch < loadings.Length; branch++)
        {
            var (flow, rating) = (
                simplex.Values[network.FirstBranch + branch],
                simplex.Upper[network.FirstBranch + branch]
            );
            loadings[branch] = rating > 0 ? Math.Clamp(flow / rating, -1, 1) : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Outcome Solve(DcProgram program, CancellationToken token)
    {
        var (simplex, (prices, withBypasses), grid) = (program.Simplex, Prices, layout.Grid);
        Array.Fill(above, Infinity);
        Array.Fill(below, Infinity);
        void Price(int first, int end)
        {
            for (var variable = first; variable < end; variable++)
            {
                var element = layout.Elements[variable];
                var isBarred =
                    element < 0
                    || (
                        grid.IsLine(element)
                        && grid.BackArcs[element] < 0
                        && variable != layout.Links[element - grid.Plants]
                    );
                above[variable] = isBarred ? Infinity : prices[element];
            }
        }

        Price(0, network.FirstBypass);
        Price(network.FirstSideRow, network.Variables);
        foreach (var (_, side) in layout.Grid.HasShifts ? layout.Shifters.Where(each => each.Row >= 0) : [])
        {
            below[network.FirstSideRow + side] = above[network.FirstSideRow + side];
        }

        var hasEmpty = false;
        for (var branch = 0; branch < loadings.Length; branch++)
        {
            var (element, row, bypass) = (
                layout.Elements[network.FirstBranch + branch],
                network.FirstBranch + branch,
                network.FirstBypass + branch
            );
            var (price, isTwoWay) = (prices[element], grid.BackArcs[element] >= 0);
            if (simplex.Upper[row] == 0)
            {
                (above[bypass], below[bypass], hasEmpty) = (price, isTwoWay ? price : Infinity, true);
                continue;
            }

            // A new circuit carries what its twin does, so a MW beside a line that is nearly idle takes many.
            if (withBypasses)
            {
                above[bypass] = price / Math.Max(SearchParameters.LeastLoading, loadings[branch]);
                below[bypass] = price / Math.Max(SearchParameters.LeastLoading, -loadings[branch]);
            }

            // A line that cannot grow may pass its rating as a last resort, so that the prices show what could relieve
            // it.
            above[row] =
                double.IsInfinity(price) ? SearchParameters.Unbuyable
                : withBypasses ? SearchParameters.RatingFactor * price
                : price;
            below[row] = isTwoWay ? above[row] : Infinity;
        }

        simplex.Basis.Work += 8 * loadings.Length;
        return simplex.SolveElastic(above, below, withBypasses || hasEmpty, token);
    }
}
