using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>The deepest and shortest rows of <see cref="CutSets"/> in each condition.</summary>
internal sealed class CutSetSeparator(int seed) : ISeparator
{
    private readonly Random random = new(seed);

    public long Work { get; private set; }

    /// <summary>
    /// The rows take it that no element carries more than the whole load, which loop flows can break.
    /// </summary>
    public bool Supports(Problem problem) =>
        problem.Grid.HasPlainOperation && (!problem.IsDC || VoltageLaw.RunsDownhill(problem.Grid));

    public List<Inequality> Separate(RelaxedSolution solution, CancellationToken token)
    {
        List<Inequality> rows = [];
        foreach (var (condition, flows) in solution.Copies)
        {
            var sets = new CutSets(solution.Expansion, condition, flows, solution.Values, random);
            rows.AddRange(
                sets.Find(SearchParameters.LargestSet, token)
                    .OrderByDescending(row => row.Depth / Math.Pow(row.Terms.Length, 0.25))
                    .Take(200 + (condition.Demands.Length / 4))
            );
            Work += 6 * sets.Work;
        }

        return rows;
    }
}
