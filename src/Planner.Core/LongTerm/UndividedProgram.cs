using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.LongTerm;

/// <summary>Eqs. 10–15 as one linear program.</summary>
internal static class UndividedProgram
{
    public static double Solve(Grid grid, Offer[] offers, CancellationToken token)
    {
        using var program = LinearProgram.Continuous();
        var units = Units.Of(grid);
        List<(int Element, int Period, int Variable)> purchases = [];
        foreach (var offer in offers)
        {
            var start = purchases.Count;
            for (var period = offer.First; period <= offer.Stairs.Last; period++)
            {
                var cost = units.OfUnitCost(offer.Price(period));
                purchases.Add((offer.Stairs.Element, period, program.AddVariable(0, LinearProgram.Infinity, cost))); // Eqs. 10 and 15
            }

            program.AddRow(0, units.OfWatts(offer.Capacity), purchases[start..].Select(each => (each.Variable, 1.0))); // Eq. 13
        }

        var byElement = purchases.ToLookup(purchase => purchase.Element);
        foreach (var condition in grid.Conditions)
        {
            var flows = new FlowRows(program, grid, condition, units); // Eqs. 11 and 14
            flows.Price();
            for (var element = 0; element < grid.Elements.Length; element++)
            {
                var built = byElement[element]
                    .Where(each => each.Period <= condition.Period)
                    .Select(each => (each.Variable, condition.Share(element)));
                flows.Limit(element, units.OfWatts(condition.Standing(element)), [.. built]); // Eq. 12
            }
        }

        program.SolveToOptimum(token);
        return program.Value * units.Money;
    }
}
