using Planner.Engine.Network;

namespace Planner.Engine.Investment;

/// <summary>
/// Finds the staircases that need no 0-1 variables: all their steps are divisible, nothing hangs on a step's being
/// begun, and a cheapest plan takes them in order by itself.
/// </summary>
internal static class ContinuousStairs
{
    public static bool[] Of(Grid grid, bool isDC)
    {
        var ruled = grid
            .Case.Rules.SelectMany(rule => new[] { rule.Element, rule.Other })
            .Select(grid.InRule)
            .ToHashSet();
        var hasBudget = grid.Case.Limits.Any(limit => limit.Kind == LimitKind.Budget);

        // The first MW in an empty corridor brings the voltage law with it.
        bool OpensCorridor(Stairs stairs) =>
            isDC
            && stairs.Top > 0
            && grid.IsLine(stairs.Element)
            && grid.LineAt(stairs.Element).Reactance is not (null or 0)
            && Array.Exists(
                grid.Conditions,
                each =>
                    each.Period >= stairs.First[1]
                    && each.LineAt(stairs.Element).Circuits == 0
                    && each.Added(stairs, stairs.Top, null) > 0
            );

        return Array.ConvertAll(
            grid.Stairs,
            stairs =>
                Enumerable
                    .Range(1, stairs.Top)
                    .All(level => stairs.IsDivisible(level) && (level == 1 || Follows(grid, stairs, level, hasBudget)))
                && !ruled.Contains(stairs.Element)
                && !OpensCorridor(stairs)
        );
    }

    private static bool Follows(Grid grid, Stairs stairs, int level, bool hasBudget)
    {
        var (below, above) = (stairs.Source.Steps[level - 2], stairs.Source.Steps[level - 1]);
        double Rent(int each, int period) =>
            (stairs.Price(each, period) - (period < stairs.Last ? stairs.Price(each, period + 1) : 0))
            / stairs.Source.Steps[each - 1].Capacity;
        static bool AtMost(double one, double other) => one <= other + (1e-12 * Math.Abs(other));

        var (cheaper, dearer) = (below.Cost / below.Capacity, above.Cost / above.Capacity);
        return below.Latest is not null
            ? grid.Case.PeriodIndex(below.Latest) <= stairs.First[level]
            : above.Latest is null
                && below.Retires == above.Retires
                && (!hasBudget || (AtMost(cheaper, dearer) && AtMost(dearer, cheaper)))
                && Enumerable
                    .Range(stairs.First[level], stairs.Last + 1 - stairs.First[level])
                    .All(period => AtMost(Rent(level - 1, period), Rent(level, period)));
    }
}
