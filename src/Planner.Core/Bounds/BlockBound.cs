using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Tracking;

namespace Planner.Engine.Bounds;

/// <summary>
/// Lagrangian decomposition of the 0-1 program. Its rows are parted into blocks, each with its own copy of the
/// variables that it uses, and the relaxation's duals part each cost among the copies. The blocks' optima then sum to a
/// bound. One tree would have to branch on every combination of distant regions; here their gains simply add. Each
/// round merges the blocks that have been solved, up to twice the size, and gives the others twice the work.
/// </summary>
internal sealed class BlockBound : IDisposable
{
    private readonly SolvedRelaxation relaxation;
    private readonly Func<IBranching> newTree;
    private readonly double[] freedom;
    private readonly Queue<Block> due = [];
    private List<Block> blocks;

    // The rows that a block may have in this round, and the best bound of any kind before it.
    private double size;
    private double before = double.NegativeInfinity;

    public BlockBound(SolvedRelaxation relaxation, Func<IBranching> newTree)
    {
        (this.relaxation, this.newTree, freedom) = (relaxation, newTree, relaxation.Freedom());
        var (each, fewest) = SearchParameters.FirstBlocks;
        var fractional = Enumerable.Range(0, relaxation.Program.Variables).Count(relaxation.IsFractional);
        size = relaxation.Rows.Length / Math.Max(fewest, fractional / each) / 2;
        blocks = [.. Enumerable.Range(0, relaxation.Rows.Length).Select(row => new Block(relaxation, [row], 0))];
    }

    /// <summary>No plan is cheaper, unless the steps that the program leaves out as too dear make it so.</summary>
    public double Bound => relaxation.BoundWith(blocks.Sum(block => block.Gain));

    /// <summary>Whether the last round closed little of the gap.</summary>
    public bool HasStalled { get; private set; }

    /// <summary>Whether nothing is left but to solve most of the program as one.</summary>
    public bool IsSpent { get; private set; }

    /// <summary>Raises the bound by about so much work, and returns that work.</summary>
    public double Run(Incumbent incumbent, double work, CancellationToken token)
    {
        var done = 0.0;
        while (done < work && !IsSpent && !incumbent.IsProved)
        {
            token.ThrowIfCancellationRequested();
            if (!due.TryPeek(out var block))
            {
                HasStalled = Bound - before < SearchParameters.BlockStall * (incumbent.Cost - Bound);
                before = Math.Max(Bound, incumbent.Bound);
                Merge();
                done += SearchParameters.MergingWork * relaxation.Program.Terms;
                continue;
            }

            done += block.Advance(newTree, Math.Min(work - done, SearchParameters.TreeWork), token);
            if (!block.IsOpen || block.Work >= SearchParameters.WorkPerBlockRow * size)
            {
                due.Dequeue();
            }

            // A bound above a plan that holds shows that the case's numbers are beyond the solver.
            var bound = Bound;
            IsSpent = bound > incumbent.Cost + (Incumbent.Tolerance * Math.Abs(bound));
            incumbent.Raise(IsSpent ? double.NegativeInfinity : Math.Min(bound, incumbent.Cost));
        }

        return done;
    }

    public void Dispose() => blocks.ForEach(block => block.Dispose());

    private void Merge()
    {
        size *= 2;
        var most = Math.Min(size, SearchParameters.LargestBlock * relaxation.Rows.Length);
        var solved = blocks.FindAll(block => !block.IsOpen);
        var groups = Clustering.Merge(
            solved.ConvertAll(block => (block.Rows.Length, block.Variables)),
            freedom,
            (int)most
        );
        blocks =
        [
            .. groups.Select(group =>
                group is [var only] ? solved[only] : Block.Union(group.ConvertAll(each => solved[each]))
            ),
            .. blocks.Where(block => block.IsOpen),
        ];
        blocks.FindAll(block => block.IsOpen).ForEach(due.Enqueue);
        IsSpent = due.Count == 0 && most < size;
    }
}
