using Planner.Engine.Network;

namespace Planner.Engine.Investment;

/// <summary>A step that must stand, whole, by a period.</summary>
internal sealed record Commitment(Stairs Stairs, int Level, int Period)
{
    public static IEnumerable<InvestmentRow> Rows(Grid grid) =>
        from stairs in grid.Stairs
        from level in Enumerable.Range(1, stairs.Top)
        let latest = stairs.Source.Steps[level - 1].Latest
        where latest is not null
        let period = grid.Case.PeriodIndex(latest)
        select new InvestmentRow(
            new Commitment(stairs, level, period),
            period,
            1,
            double.PositiveInfinity,
            [new(stairs, level, period, 1)]
        );
}
