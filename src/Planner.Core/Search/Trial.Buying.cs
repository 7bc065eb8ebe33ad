using System.Runtime.CompilerServices;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

// Buying where the overloads and the prices point.
internal sealed partial class Trial
{
    private readonly double[][] gains = [.. problem.Grid.Factors.Select(_ => new double[problem.Grid.Stairs.Length])];
    private readonly double[] prices = new double[problem.Grid.Elements.Length];
    private readonly double typicalPrice = Units.Median(
        problem.Grid.Stairs.Select(each => each.Cost[1] / Watts.InMegawatts(each.Capacity[1])),
        1
    );

    /// <summary>Buys until nothing fails; false if it cannot.</summary>
    public bool Repair(Buying how, CancellationToken token)
    {
        while (!Evaluate(token))
        {
            if (!Repair(Evaluator.Violation!, how, token))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Buys the step that promises the most towards a lower running cost, if it promises to pay for itself by some
    /// margin. False if there is none, or if the grid then fails.
    /// </summary>
    public bool BuyTowards(double running, double margin, Buying how, CancellationToken token)
    {
        if (!(Running - running is > 0 and var excess))
        {
            return false;
        }

        Evaluator.AppraiseRunning(Working.Schedule, gains, null, token);
        if (how.Missing is { } missing && Bought.Count == 0)
        {
            Witnesses.Learn(missing, gains[^1], excess / gains.Length / 2);
        }

        var (period, (step, _)) = Enumerable
            .Range(0, grid.Periods)
            .Select(each => (each, Choice: Best(each, excess, margin, how)))
            .MaxBy(each => each.Choice.Worth);
        if (step is not null)
        {
            Buy(step, period);
        }

        return step is not null && Evaluate(token);
    }

    private static double Size(TimedStep step, Condition condition) =>
        Watts.InMegawatts(step.Stairs.StepCapacity(step.Level)) * condition.Share(step.Stairs.Element);

    private bool Repair(Contingency violation, Buying how, CancellationToken token)
    {
        var (condition, before, isBulk) = (violation.Condition, Bought.Count, double.IsInfinity(how.Ceiling));
        for (var element = 0; element < prices.Length; element++)
        {
            prices[element] = OverloadPrice(element, condition, how);
        }

        effort += 25 * prices.Length;
        while (
            Evaluator.Overloads(Working.Schedule, new(prices, how.WithBypasses), token) is var overloads
            && (overloads is not [] || Bought.Count == before)
        )
        {
            List<TimedStep> steps =
            [
                .. (
                    from each in overloads ?? []
                    let step = NextStep(each.Element, condition, how)
                    where step is not null
                    orderby each.Megawatts / Size(step, condition) * how.Draw(~each.Element) descending
                    select step
                ).Distinct(),
            ];
            var missing = Bought.Count == 0 ? how.Missing : null;
            if (steps.Count == 0 || how.ByAppraisal || missing is not null)
            {
                var own = gains[condition.Period];
                Evaluator.AppraiseViolation(Working.Schedule, own);
                Witnesses.Learn(missing, own, Evaluator.Shortfall);
                var best =
                    steps.Count == 0 || how.ByAppraisal
                        ? Best(condition.Period, Evaluator.Shortfall, 0, how).Step
                        : null;
                steps = best is null ? steps : [best];
            }

            foreach (var step in steps.Take(isBulk ? 1 + (int)(steps.Count * SearchParameters.Bulk) : 1))
            {
                Witnesses.Learn(step.Stairs, violation);
                Buy(step, condition.Period);
                prices[step.Stairs.Element] = OverloadPrice(step.Stairs.Element, condition, how);
            }

            effort += 8000;
            if (
                steps.Count == 0
                || (
                    !isBulk
                    && (
                        Bought.Count > SearchParameters.MostPurchases
                        || Working.Cost - Displaced().Sum(Working.Saving) > how.Ceiling
                    )
                )
            )
            {
                return false;
            }

            if (overloads is null)
            {
                break;
            }
        }

        return true;
    }

    /// <summary>The latest staircase first, so that nothing is built sooner than it must be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TimedStep? NextStep(int element, Condition condition, Buying how)
    {
        var own = grid.StairsOf[element];
        for (var at = own.Length - 1; at >= 0 && condition.Share(element) * condition.MaximumShare(element) > 0; at--)
        {
            if (own[at] != how.Barred && Working.Next(own[at], condition.Period) is { } step)
            {
                return step;
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double OverloadPrice(int element, Condition condition, Buying how) =>
        NextStep(element, condition, how) is { } step
            ? Math.Clamp(
                Working.Price(step, condition.Period) / (Math.Min(Size(step, condition), how.Need) * typicalPrice),
                1e-4,
                1e4
            ) * how.Draw(element)
            : double.PositiveInfinity;

    /// <summary>
    /// The step that meets the most of a need for its price, with noise. With a margin, the need is a running cost:
    /// later periods gain too, and the step must meet that many times its price.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (TimedStep? Step, double Worth) Best(int period, double need, double margin, Buying how)
    {
        var (best, most, own, schedule) = ((TimedStep?)null, 0.0, gains[period], Working.Schedule);
        for (var index = 0; index < own.Length; index++)
        {
            if (own[index] <= 1e-6 * need || (grid.Stairs[index] is var stairs && stairs == how.Barred))
            {
                continue;
            }

            var gain = own[index];
            for (
                var later = period + 1;
                margin > 0 && later < gains.Length && schedule[stairs, later] == schedule[stairs, period];
                later++
            )
            {
                gain += gains[later][index];
            }

            if (
                Working.Next(stairs, period) is { } step
                && Math.Min(gain, need) / Math.Max(Working.Price(step, period), 1e-100) is var worth
                && worth > Math.Max(most, margin)
                && worth / how.Draw(index) is var seeming
                && seeming > most
            )
            {
                (best, most) = (step, seeming);
            }
        }

        effort += 10 * own.Length;
        return (best, most);
    }
}
