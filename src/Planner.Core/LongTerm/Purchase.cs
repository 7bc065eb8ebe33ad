using Planner.Engine.Network;

namespace Planner;

/// <summary>u of Eq. 10: capacity that the relaxation buys, by the MW rather than by the step.</summary>
/// <param name="Kind">The element's kind.</param>
/// <param name="Element">The element's name.</param>
/// <param name="Period">The period in which it is bought.</param>
/// <param name="Capacity">The MW.</param>
public sealed record Purchase(ElementKind Kind, string Element, string Period, double Capacity)
{
    /// <summary>u(k) = U(k) − U(k − 1), from U by period and element.</summary>
    internal static IReadOnlyList<Purchase> Of(Grid grid, double[][] built) =>
        (
            from period in Enumerable.Range(0, grid.Periods)
            from index in Enumerable.Range(0, grid.Elements.Length)
            let megawatts = Math.Round(built[period][index] - (period == 0 ? 0 : built[period - 1][index]), 6)
            where megawatts > 0
            let element = grid.Elements[index]
            select new Purchase(element.Kind, element.Name, grid.Case.Periods[period].Name, megawatts)
        ).Freeze();
}
