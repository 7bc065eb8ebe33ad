using Planner.Engine.Investment;
using Planner.Engine.Operating;

namespace Planner.Engine.Explaining;

/// <summary>Takes one build out of a plan and keeps the others. One thread uses it.</summary>
internal sealed class Removal(PlanInHand held)
{
    private const int MostFailures = 20;

    private Evaluator? evaluator;

    /// <summary>Whether the build is needed and what it saves, each time from the last solution.</summary>
    public BuildReason Appraise(BuildReason reason, CancellationToken token)
    {
        // Where conditions are linked, only a verification has one dispatch of them all, and so parts its cost.
        if (held.Grid.OperatingLimits.Length > 0 || held.Grid.IsChronological)
        {
            return Confirm(reason, token);
        }

        // One that is cut short is not used again.
        (var own, evaluator) = (evaluator ?? new(held.Problem, 1), null);
        var without = Without(reason.Build);
        var runs = double.IsFinite(own.Run(without, token));
        var benefit =
            runs ? Saved(own.Parts(without, token))
            : held.Grid.IsPriced ? null
            : new();
        var isNeeded = !runs || (own.HasOtherContingencies && own.Failing(without, token).Any());
        evaluator = own;
        return reason with { Needed = isNeeded, Benefit = benefit };
    }

    /// <summary>A verification says how the plan fails without a build that may be needed.</summary>
    public BuildReason Confirm(BuildReason reason, CancellationToken token)
    {
        if (reason.Needed == false || reason.Failures.Count > 0)
        {
            return reason;
        }

        var check = held.Verify(held.Problem, Without(reason.Build), token);
        var limits = held.Case.Limits.ToDictionary(limit => limit.Name);
        var runs =
            check.Operations.Count == held.Grid.Conditions.Length
            && check.Limits.All(use =>
                limits[use.Name] is var limit
                && !(
                    limit.IsOnOperation
                    && Math.Max(use.Value - limit.Max ?? 0, limit.Min - use.Value ?? 0) > 1e-6 * limit.Size + 1e-6
                )
            );
        return reason with
        {
            Needed = !check.Holds,
            Failures = check.Failures.OrderByDescending(each => each.Shortfall).Take(MostFailures).Freeze(),
            Benefit =
                runs ? Saved(check.Costs)
                : held.Grid.IsPriced ? null
                : new(),
        };
    }

    private CostParts Saved(CostParts without)
    {
        var costs = held.Plan.Costs;
        var noise = 1e-9 * (Math.Abs(costs.Generation) + costs.Carriage + costs.UnservedLoad);
        return without.Combine(
            costs,
            (more, less) => Math.Abs(more - less) <= noise ? 0 : Words.Round(more - less, 9)
        ) with
        {
            Construction = 0,
        };
    }

    /// <summary>
    /// Steps are built in order, so the staircase's later builds move down by as much as is taken out.
    /// </summary>
    private Schedule Without(Build build)
    {
        var (grid, schedule, built) = (held.Grid, held.Schedule, held.Case.PeriodIndex(build.Period));
        var stairs = grid.StairsOf[grid.IndexOf(PlanInHand.IdOf(build))]
            .First(each => each.First[0] <= built && built <= each.Last);
        double Height(int period) =>
            period >= 0 && schedule[stairs, period] is > 0 and var level
                ? level - 1 + schedule.Share(stairs, level, period)
                : 0;

        var without = schedule.Copy();
        for (var period = built; period < grid.Periods; period++)
        {
            var height = Math.Round(Height(period) - Height(built) + Height(built - 1), 12);
            var level = without[stairs, period] = (int)Math.Ceiling(height);
            without.SetShare(stairs, period, stairs.IsDivisible(level) ? height - level + 1 : 1);
        }

        return without;
    }
}
