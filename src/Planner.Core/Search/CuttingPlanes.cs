namespace Planner;

/// <summary>
/// The linear relaxation of the 0-1 program, tightened round by round with the rows of <see cref="CutSets"/>.
/// </summary>
internal sealed class CuttingPlanes : IDisposable
{
    // It has tailed off when four rounds add less than this share of all that it has gained.
    private const double Stall = 0.004;
    private const int LargestSet = 60;

    private readonly Condition[] conditions;
    private readonly Random random;
    private readonly ExpansionProgram expansion;
    private readonly FlowRows[] flows;
    private List<(Inequality Source, int Row, int Idle)> rows = [];
    private double[] values = [];

    /// <summary>
    /// The rows will fit any program that starts with the grid's core conditions and has nothing fixed.
    /// </summary>
    public CuttingPlanes(Problem problem, Grid grid, IEnumerable<Cut> known)
    {
        (conditions, random) = (Problem.CoreConditions(grid), new(problem.Seed));
        expansion = new(LinearProgram.Continuous(), new(grid), Schedule.Full(grid), problem.Units);
        expansion.Afford(problem.Affordable);
        flows = Array.ConvertAll(conditions, condition => expansion.AddFlows(condition));
        known.ToList().ForEach(expansion.AddCut);
    }

    public long Work { get; private set; }

    /// <summary>Told of the rows of each round.</summary>
    public Action<List<Inequality>>? Separated { get; init; }

    /// <summary>The rows that hold the last solution up.</summary>
    public List<Inequality> Binding { get; private set; } = [];

    /// <summary>A staircase's level in the last solution; 0 before the first.</summary>
    public double Level(Stairs stairs, int period) =>
        values.Length == 0
            ? 0
            : expansion.Steps.Open(stairs, period).Sum(level => values[expansion.Steps[stairs, level, period]]);

    /// <summary>Raises the bound until it tails off, proves the incumbent or has taken the work allowed.</summary>
    public void Run(Incumbent incumbent, double allowed, CancellationToken token)
    {
        List<double> bounds = [];
        while (Work < allowed && expansion.Program.Solve(token) == Outcome.Optimal)
        {
            bounds.Add(expansion.InMoney(expansion.Program.Value));
            incumbent.Raise(expansion.Bound(expansion.Program.SafeValue()));
            Review();
            var hasStalled = bounds.Count > 4 && bounds[^1] - bounds[^5] < Stall * (bounds[^1] - bounds[0]);
            if (hasStalled || incumbent.IsProved || !Separate(token))
            {
                return;
            }
        }
    }

    public void Dispose() => expansion.Dispose();

    /// <summary>
    /// Reads the solution, and empties the rows long idle: the basis survives that, as it would not their removal.
    /// </summary>
    private void Review()
    {
        var program = expansion.Program;
        Work += program.Terms * (100 + program.Iterations);
        values = [.. Enumerable.Range(0, program.Variables).Select(program.ValueOf)];
        rows = rows.ConvertAll(row => row with { Idle = Math.Abs(program.Dual(row.Row)) > 1e-9 ? 0 : row.Idle + 1 });
        Binding = [.. rows.Where(row => row.Idle == 0).Select(row => row.Source)];
        var byUse = rows.ToLookup(row =>
            row.Idle > 1 && row.Source.Terms.Sum(term => term.Factor * values[term.Variable]) > row.Source.Least + 1e-6
        );
        foreach (var (source, row, _) in byUse[true])
        {
            program.Empty(row, source.Terms.Select(term => term.Variable));
        }

        rows = [.. byUse[false]];
    }

    private bool Separate(CancellationToken token)
    {
        var before = rows.Count;
        foreach (var (condition, own) in conditions.Zip(flows))
        {
            var sets = new CutSets(expansion, condition, own, values, random);
            var found = sets.Find(LargestSet, token)
                .OrderByDescending(row => row.Depth / Math.Pow(row.Terms.Length, 0.25))
                .Take(200 + (condition.Demands.Length / 4));
            rows.AddRange(
                found.Select(row => (row, expansion.Program.AddRow(row.Least, LinearProgram.Infinity, row.Terms), 0))
            );
            Work += 2 * sets.Work;
        }

        Separated?.Invoke(rows[before..].ConvertAll(row => row.Source));
        return rows.Count > before;
    }
}
