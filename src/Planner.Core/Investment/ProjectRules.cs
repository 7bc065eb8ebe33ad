using Planner.Engine.Network;

namespace Planner.Engine.Investment;

/// <summary>
/// The rules requires and excludes as rows. What replaces does is a matter of <see cref="Schedule.Capacity"/>.
/// </summary>
internal static class ProjectRules
{
    public static IEnumerable<InvestmentRow> Rows(Grid grid) =>
        grid.Case.Rules.SelectMany(rule =>
            rule.Kind switch
            {
                RuleKind.Requires => Requires(grid, rule),
                RuleKind.Excludes => Excludes(grid, rule),
                _ => [],
            }
        );

    /// <summary>
    /// Levels are built in order, so a staircase has a step standing if it has its lowest that has not retired.
    /// </summary>
    private static IEnumerable<StepTerm> Lowest(Grid grid, string name, int period) =>
        grid.StairsOf[grid.InRule(name)]
            .SelectMany(stairs =>
                Enumerable
                    .Range(1, stairs.TopAt(period))
                    .Where(level => !stairs.HasRetired(level, period))
                    .Take(1)
                    .Select(level => new StepTerm(stairs, level, period, 1))
            );

    private static IEnumerable<InvestmentRow> Requires(Grid grid, ProjectRule rule) =>
        from period in Enumerable.Range(0, grid.Periods)
        from own in Lowest(grid, rule.Element, period)
        select new InvestmentRow(
            rule,
            period,
            double.NegativeInfinity,
            0,
            [
                own with
                {
                    IsBegun = true,
                },
                .. Lowest(grid, rule.Other, period).Select(other => other with { Factor = -1 }),
            ]
        );

    private static IEnumerable<InvestmentRow> Excludes(Grid grid, ProjectRule rule) =>
        from own in grid.StairsOf[grid.InRule(rule.Element)]
        from other in grid.StairsOf[grid.InRule(rule.Other)]
        where own.Top > 0 && other.Top > 0
        let last = grid.Periods - 1
        select new InvestmentRow(
            rule,
            last,
            double.NegativeInfinity,
            1,
            [new(own, 1, last, 1, true), new(other, 1, last, 1, true)]
        );
}
