using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>
/// The solvers' proposal where limits on emissions or energy link the conditions: a dispatch of each, and the limits'
/// prices. If a condition cannot be run it proposes nothing, and each is run by itself.
/// </summary>
internal sealed class LinkedDispatch
{
    private readonly Dictionary<Condition, OperatingPoint> points = [];
    private readonly double allowance;

    public LinkedDispatch(Problem problem, Schedule schedule, int threads, CancellationToken token)
    {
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

    /// <summary>
    /// A condition's dispatch, if there is one, and its part of the duality gap that the whole may have.
    /// </summary>
    public (OperatingPoint? Point, double Allowance) this[Condition condition] =>
        (points.GetValueOrDefault(condition), allowance);
}
