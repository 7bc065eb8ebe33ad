using Planner.Engine.Explaining;
using Planner.Engine.Tracking;

namespace Planner;

/// <summary>What a plan for all scenarios costs in one of them, beside a plan made for that one alone.</summary>
/// <param name="Scenario">The scenario.</param>
/// <param name="Probability">Its probability.</param>
/// <param name="Cost">What the common plan costs if it comes true.</param>
/// <param name="Own">The best plan found for it alone. Unless that is optimal, the regret may be larger.</param>
public sealed record Regret(string Scenario, double Probability, double Cost, Plan Own)
{
    /// <summary>What knowing the future would have saved.</summary>
    public double Amount => Math.Abs(Cost - Own.Cost) <= 1e-9 * Math.Abs(Cost) ? 0 : Words.Round(Cost - Own.Cost, 10);

    /// <summary>Plans each scenario by itself, under the plan's own physics and security.</summary>
    /// <param name="system">The case.</param>
    /// <param name="plan">The plan for all its scenarios.</param>
    /// <param name="effort">
    /// The method, seed, threads and typical days, and the seconds for all of them together.
    /// </param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="PlannerException">The case has no scenarios, or the plan does not hold.</exception>
    public static IReadOnlyList<Regret> Of(
        Case system,
        Plan plan,
        SolveOptions? effort = null,
        CancellationToken cancellationToken = default
    )
    {
        effort ??= new();
        effort.Check();
        IterationOptions.Require(
            system.Scenarios.Count > 0,
            "The case has no scenarios, so a plan has nothing to regret."
        );
        using var time = new Budget(effort.Seconds ?? double.PositiveInfinity, cancellationToken);
        List<Regret> regrets = [];
        foreach (var (at, scenario) in system.Scenarios.Index())
        {
            var bare = PlanInHand.Bare(plan) with { Builds = plan.Builds };
            var held = new PlanInHand(
                system.InScenario(scenario.Name),
                bare,
                effort.Threads,
                cancellationToken
            ).ThatHolds();
            var seconds = Math.Max(held.LeastSeconds, time.Remaining / (system.Scenarios.Count - at));
            var own = held.Solve(
                held.Case,
                held.Plan.Builds,
                effort with
                {
                    Seconds = time.IsTimed ? seconds : null,
                },
                cancellationToken
            );
            cancellationToken.ThrowIfCancellationRequested();
            regrets.Add(
                new(
                    scenario.Name,
                    scenario.Probability,
                    held.Plan.Cost,
                    own.Cost <= held.Plan.Cost + (1e-9 * Math.Abs(held.Plan.Cost)) ? own : held.Adopt(held.Plan)
                )
            );
        }

        return regrets.Freeze();
    }
}
