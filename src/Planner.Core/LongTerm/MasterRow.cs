using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.LongTerm;

/// <summary>
/// What a subproblem tells the master: Σ weight × U(element) ≥ requirement, with the condition's running cost on the
/// left too if the row comes from prices. No row depends on the cost of building, so all stay true when Eq. 9 changes
/// it.
/// </summary>
/// <param name="Condition">The subproblem.</param>
/// <param name="Elements">The elements that can grow and matter.</param>
/// <param name="Weights">The worth of one MW built on each.</param>
/// <param name="Requirement">In MW for a minimum cut, in money for prices.</param>
/// <param name="Cut">The minimum cut behind a feasibility row.</param>
/// <param name="Prices">The node prices behind an optimality row.</param>
internal sealed record MasterRow(
    Condition Condition,
    int[] Elements,
    double[] Weights,
    double Requirement,
    Cut? Cut,
    double[]? Prices
)
{
    public static MasterRow Of(Grid grid, Cut cut)
    {
        var elements = Array.FindAll(cut.Elements, element => grid.StairsOf[element].Length > 0);
        var weights = Array.ConvertAll(elements, cut.Condition.Share);

        // Usable capacities are rounded up to a watt, so the need can pass what is on offer by a fraction of one.
        var most = elements
            .Zip(
                weights,
                (element, share) =>
                    share
                    * grid.StairsOf[element]
                        .Sum(stairs => Watts.InMegawatts(stairs.Capacity[stairs.TopAt(cut.Condition.Period)]))
            )
            .Sum();
        return new(cut.Condition, elements, weights, Math.Min(most, Watts.InMegawatts(cut.Need)), cut, null);
    }

    public static MasterRow Of(Grid grid, Condition condition, double[] prices)
    {
        var tau = DualSolution.TauOf(grid, condition, prices);
        int[] elements =
        [
            .. Enumerable.Range(0, tau.Length).Where(element => tau[element] > 0 && grid.StairsOf[element].Length > 0),
        ];
        var weights = Array.ConvertAll(elements, element => tau[element] * condition.Share(element));
        return new(condition, elements, weights, DualSolution.Eq21(grid, condition, prices, tau), null, prices);
    }

    /// <summary>Equal for rows that say the same thing.</summary>
    public (int, bool, double, IReadOnlyList<int>, IReadOnlyList<double>) Key { get; } =
        (Condition.Index, Cut is null, Requirement, Elements.Freeze(), Weights.Freeze());

    /// <summary>
    /// The share of the requirement that these MW, by element, and this running cost leave unmet; 0 within rounding.
    /// </summary>
    public double Violation(double[] built, double runningCost)
    {
        var (missing, size) = Cut is null
            ? (Requirement - runningCost, Math.Abs(Requirement) + Math.Abs(runningCost))
            : (Requirement, Requirement);
        for (var at = 0; at < Elements.Length; at++)
        {
            missing -= Weights[at] * built[Elements[at]];
        }

        return missing > (Cut is null ? 1e-9 * size : 1e-7 + (1e-10 * size)) ? missing / size : 0;
    }
}
