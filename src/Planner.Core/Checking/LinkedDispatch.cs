using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>
/// The solvers' proposal where stores, or limits on emissions or energy, link the conditions: a dispatch of each, and
/// the links' prices. If a condition cannot be run it proposes nothing, and each is run by itself.
/// </summary>
internal sealed class LinkedDispatch
{
    private readonly Dictionary<Condition, OperatingPoint> points = [];
    private readonly double allowance;
    private readonly JointDispatch? joint;

    public LinkedDispatch(Problem problem, Schedule schedule, int threads, CancellationToken token)
    {
        if (problem.Grid.IsChronological)
        {
            var found = new JointDispatch(problem, schedule, isReported: true, threads, token);
            Bottlenecks = found.Bottlenecks();
            if (double.IsFinite(found.Cost))
            {
                (joint, Prices, allowance) = (
                    found,
                    found.LimitPrices,
                    1e-7 * Math.Abs(found.Cost) / found.Points.Length
                );
            }

            return;
        }

        if (problem.Grid.OperatingLimits.Length == 0)
        {
            return;
        }

        var limits = new OperatingLimits(problem.Grid);
        var size = (int)
            Math.Ceiling(limits.Conditions.Length * (problem.Grid.Graph.Arcs + 100.0) / SearchParameters.ArcsKept);
        (Condition[] Conditions, Inspection Solver)[] batches =
        [
            .. limits
                .Conditions.Chunk(Math.Max(1, size))
                .Select(batch => (batch, new Inspection(problem, schedule, token))),
        ];
        OperatingPoint?[] last = [];
        OperatingPoint[]? Run()
        {
            last =
            [
                .. InParallel
                    .Map(
                        batches,
                        threads,
                        batch => Array.ConvertAll(batch.Conditions, each => batch.Solver.Propose(limits.Charged(each)))
                    )
                    .SelectMany(batch => batch),
            ];
            return Array.Exists(last, point => point is null) ? null : Array.ConvertAll(last, point => point!);
        }

        if (limits.Solve(Run, blends: true, token) is var cost && double.IsFinite(cost))
        {
            points = limits.Conditions.Zip(last).ToDictionary(each => each.First, each => each.Second!);
            Prices = problem.Grid.OperatingLimits.Zip(limits.Prices).ToDictionary();
            allowance = 1e-7 * Math.Abs(cost) / Math.Max(1, points.Count);
        }
    }

    public Dictionary<SystemLimit, double> Prices { get; } = [];

    /// <summary>The stores that cannot be taken through a sequence.</summary>
    public List<Bottleneck> Bottlenecks { get; } = [];

    /// <summary>
    /// A condition's dispatch, if there is one, and its part of the duality gap that the whole may have. Each is asked
    /// for once.
    /// </summary>
    public (OperatingPoint? Point, double Allowance) Take(Condition condition, Inspection solver)
    {
        if (joint?.Points[condition.Index] is not { } found)
        {
            return (points.GetValueOrDefault(condition), allowance);
        }

        // The condition's own prices, at the stores', are the proof of the joint dispatch.
        var priced =
            solver.Propose(joint.Charged[condition.Index])
            ?? solver.Propose(joint.Charged[condition.Index].Narrowed(null))
            ?? throw new SolverException();
        priced.Blend([(found, 1)]);
        (priced.Stores, joint.Points[condition.Index]) = (found.Stores, null);
        return (priced, allowance);
    }
}
