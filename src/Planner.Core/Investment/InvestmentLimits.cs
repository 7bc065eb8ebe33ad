using Planner.Engine.Network;

namespace Planner.Engine.Investment;

/// <summary>Budgets and limits on capacity as rows.</summary>
internal static class InvestmentLimits
{
    public static IEnumerable<InvestmentRow> Rows(Grid grid) =>
        from limit in grid.Case.Limits
        where !limit.IsOnOperation
        from period in limit is { Kind: LimitKind.Capacity, Period: null }
            ? Enumerable.Range(0, grid.Periods)
            : [grid.Case.PeriodIndex(limit.Period)]
        let row = new InvestmentRow(
            limit,
            period,
            limit.Min ?? double.NegativeInfinity,
            limit.Max ?? double.PositiveInfinity,
            []
        )
        select limit.Kind == LimitKind.Budget ? Budget(grid, limit, row) : Capacity(grid, limit, row);

    private static double Factor(Grid grid, SystemLimit limit, int element) =>
        grid.Factor(limit, element, grid.Conditions[0].TermFactors);

    private static IEnumerable<(Stairs Stairs, int Level, double Factor)> Steps(
        Grid grid,
        SystemLimit limit,
        int period
    ) =>
        from stairs in grid.Stairs
        let factor = Factor(grid, limit, stairs.Element)
        where factor != 0
        from level in Enumerable.Range(1, stairs.TopAt(period))
        select (stairs, level, factor);

    /// <summary>A period's outlay is what has been built by it, less what had been by the one before.</summary>
    private static InvestmentRow Budget(Grid grid, SystemLimit limit, InvestmentRow row) =>
        row with
        {
            Terms =
            [
                .. Steps(grid, limit, row.Period)
                    .Select(step => new StepTerm(
                        step.Stairs,
                        step.Level,
                        row.Period,
                        step.Factor * step.Stairs.StepCost(step.Level)
                    )),
                .. (limit.Period is null || row.Period == 0 ? [] : Steps(grid, limit, row.Period - 1)).Select(
                    step => new StepTerm(
                        step.Stairs,
                        step.Level,
                        row.Period - 1,
                        -step.Factor * step.Stairs.StepCost(step.Level)
                    )
                ),
            ],
        };

    /// <summary>A plant whose rows differ between snapshots counts with its largest.</summary>
    private static InvestmentRow Capacity(Grid grid, SystemLimit limit, InvestmentRow row)
    {
        var conditions = Array.FindAll(grid.Conditions, each => each.Period == row.Period);
        return row with
        {
            Terms =
            [
                .. Steps(grid, limit, row.Period)
                    .Where(step => !step.Stairs.HasRetired(step.Level, row.Period))
                    .Select(step => new StepTerm(
                        step.Stairs,
                        step.Level,
                        row.Period,
                        step.Factor * step.Stairs.Source.Steps[step.Level - 1].Capacity
                    )),
            ],
            Standing =
            [
                .. Enumerable
                    .Range(0, grid.Elements.Length)
                    .Where(element => Factor(grid, limit, element) != 0)
                    .Select(element =>
                        (
                            element,
                            Factor(grid, limit, element)
                                * Watts.InMegawatts(conditions.Max(each => each.Installed(element)))
                        )
                    ),
            ],
        };
    }
}
