using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>The voltage law of new circuits, held back from a program until a solution breaks it.</summary>
/// <param name="defers">Whether a line's rows are to wait.</param>
internal sealed class DeferredRows(Func<int, bool> defers) : ISeparator
{
    private readonly List<Inequality> rows = [];

    public long Work { get; private set; }

    public bool Defers(int line) => defers(line);

    public void Add(Inequality row) => rows.Add(row with { IsDeferred = true });

    public bool Supports(Problem problem) => problem.IsDC;

    public List<Inequality> Separate(RelaxedSolution solution, CancellationToken token)
    {
        Work += 50L * rows.Count;
        return rows.FindAll(row =>
            row.Terms.Sum(term => term.Factor * solution.Values[term.Variable]) < row.Least - 1e-5
        );
    }
}
