using Planner.Engine.Checking;
using Planner.Engine.Network;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Explaining;

/// <summary>Whether a plan made under transport also holds under DC power flow, with its own outages.</summary>
internal static class PowerFlowTest
{
    /// <summary>Null if the question does not arise, or is not settled in time.</summary>
    public static bool? Holds(Grid grid, Plan plan, double seconds, CancellationToken caller)
    {
        bool? Test(CancellationToken token)
        {
            var bare = PlanInHand.Bare(plan) with { Physics = Physics.DC, Builds = plan.Builds };
            var problem = Problem.Of(grid, bare);

            // Most fail, which the evaluator shows far sooner than a verification would say where.
            return double.IsFinite(new Evaluator(problem, 1).Cost(BuildList.Read(grid, plan.Builds).Schedule, token))
                && Verification.Run(problem, bare, 1, token).Holds;
        }

        return
            plan is { Physics: Physics.Transport, Status: PlanStatus.Optimal or PlanStatus.Feasible }
            && grid.Case.HasReactances
            ? Budget.Try(seconds, Test, caller)
            : null;
    }
}
