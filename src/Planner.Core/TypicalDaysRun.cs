using Planner.Engine.Checking;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner;

/// <summary>
/// Plans on typical days, verifies the plan in every snapshot, and adds the days on which it fails until it holds. Only
/// the builds come from the reduced case: its costs and bounds say nothing certain of the whole.
/// </summary>
internal static class TypicalDaysRun
{
    public static Plan Solve(
        Case system,
        int count,
        SolveOptions options,
        IProgress<Progress>? progress,
        CancellationToken token
    )
    {
        using var time = new Budget(options.Seconds ?? double.PositiveInfinity, CancellationToken.None);
        double? Seconds(double share) => time.IsTimed ? Math.Max(0.01, share * time.Remaining) : null;

        var (days, added, start) = (new TypicalDays(system), new List<int>(), options.Start);
        var problem = new Lazy<Problem>(() => Problem.Of(new(system), options));
        while (count + added.Count < days.Count && system.Staircases.Count > 0)
        {
            var effort = options with { Seconds = Seconds(SearchParameters.TypicalDaysShare), Start = start ?? [] };
            var reduced = new PlanningRun(days.Reduce(count, added), effort, null, token).Finish();
            var plan = Stripped(reduced, system, options);
            if (reduced.Status is PlanStatus.Infeasible or PlanStatus.Unknown)
            {
                // A store may need more than a day, and a limit more than these days, so only the whole case can tell.
                break;
            }

            var builds = start = BuildList.Read(problem.Value.Grid, reduced.Builds).Schedule.Builds();
            if (Verify(problem.Value, plan with { Builds = builds }, options, time.Token) is not { } check)
            {
                return plan with
                {
                    Warnings =
                    [
                        "A plan was found on the typical days, but it could not be checked in every snapshot in time, so it is left out. Allow more seconds.",
                    ],
                };
            }

            if (check.Holds)
            {
                Progress end = new(Math.Round(time.Elapsed, 4), check.Cost, double.NegativeInfinity);
                progress?.Report(end);
                return plan with
                {
                    Status = PlanStatus.Feasible,
                    Builds = builds,
                    Cost = check.Cost,
                    Costs = check.Costs,
                    Operations = check.Operations,
                    Limits = check.Limits,
                    Scenarios = check.Scenarios,
                    History = [end],
                    Warnings = [Account(count, added.Count, days.Count, reduced.Cost, system), .. check.Warnings],
                };
            }

            var failing = check
                .Failures.Where(each => each.Snapshot is not null)
                .OrderByDescending(each => each.Shortfall)
                .Select(each => days.DayOf(system.SnapshotIndex(each.Snapshot)))
                .Except(days.Chosen(count, added))
                .Take(SearchParameters.NewDays + (added.Count / 2))
                .ToList();
            added.AddRange(failing);

            // A limit on the whole year fails on no one day.
            count *= failing.Count == 0 ? 2 : 1;
        }

        return new PlanningRun(
            system,
            options with
            {
                Seconds = Seconds(1),
                Start = start,
            },
            progress,
            token
        ).Finish() with
        {
            Run = RunSettings.Of(options),
        };
    }

    private static Verification? Verify(Problem problem, Plan plan, SolveOptions options, CancellationToken token)
    {
        try
        {
            return Verification.Run(problem, plan, SolveOptions.ThreadCount(options.Threads), token);
        }
        catch (Exception error) when (error is OperationCanceledException or SolverException)
        {
            return null;
        }
    }

    /// <summary>A plan's rules, with nothing that is true of the reduced case alone.</summary>
    private static Plan Stripped(Plan reduced, Case system, SolveOptions options) =>
        Engine.Explaining.PlanInHand.Bare(reduced) with
        {
            Method = reduced.Method,
            SkippedOutages = reduced.SkippedOutages,
            Currency = reduced.Currency,
            IsBeyondFirstFormat = reduced.IsBeyondFirstFormat,
            CaseFingerprint = system.Fingerprint,
            Run = RunSettings.Of(options),
        };

    private static string Account(int typical, int added, int all, double estimate, Case system) =>
        $"The builds were chosen on {Words.Count(typical, "typical day")} of {all}"
        + (added > 0 ? $", and {Words.Count(added, "day")} on which earlier plans failed" : "")
        + $", where they cost {Words.Amount(estimate, system.Settings.Currency)}. The plan's cost is that of all days, and it has no lower bound."
        + (
            system.Storage.Count > 0
                ? " On a typical day each store ends as it began, so storing for longer earned nothing in that choice."
                : ""
        );
}
