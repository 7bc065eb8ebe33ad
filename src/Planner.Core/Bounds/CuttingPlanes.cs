using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Bounds;

/// <summary>The linear relaxation of the 0-1 program, tightened round by round by the separators.</summary>
internal sealed class CuttingPlanes : IDisposable
{
    private readonly ISeparator[] separators;
    private readonly ExpansionProgram expansion;
    private readonly (Condition, FlowRows)[] copies;
    private readonly List<double> bounds = [];
    private List<(Inequality Source, int Row, int Idle)> rows = [];
    private double[] values = [];
    private long solverWork;

    /// <summary>
    /// The program must be empty. The rows will fit any that starts with the grid's core conditions and has nothing
    /// fixed.
    /// </summary>
    public CuttingPlanes(ExpansionProgram expansion, Problem problem, IEnumerable<Cut> known, ISeparator[] separators)
    {
        var deferred = new DeferredRows(_ => true);
        (this.expansion, this.separators) = (expansion, [deferred, .. separators]);
        copies = expansion.AddCopies(
            Problem.CoreConditions(expansion.Steps.Grid).Select(each => new Contingency(each, null)),
            problem,
            deferred
        );
        known.ToList().ForEach(expansion.AddCut);
    }

    public long Work => solverWork + separators.Sum(separator => separator.Work);

    public bool HasTailedOff { get; private set; }

    public bool SeemsInfeasible { get; private set; }

    /// <summary>Told of each separator's rows.</summary>
    public Action<ISeparator, List<Inequality>>? Separated { get; init; }

    /// <summary>The rows that hold the last solution up.</summary>
    public List<Inequality> Binding { get; private set; } = [];

    /// <summary>A staircase's level in the last solution; 0 before the first.</summary>
    public double Level(Stairs stairs, int period) =>
        values.Length == 0
            ? 0
            : expansion.Steps.Open(stairs, period).Sum(level => values[expansion.Steps[stairs, level, period]]);

    /// <summary>Raises the bound until it tails off, proves the incumbent or has taken so much more work.</summary>
    public void Run(Incumbent incumbent, double allowed, CancellationToken token)
    {
        for (var until = Work + allowed; Work < until && !HasTailedOff && !incumbent.IsProved;)
        {
            if (expansion.Program.Solve(token) is not Outcome.Optimal and var failure)
            {
                (HasTailedOff, SeemsInfeasible) = (true, failure == Outcome.Infeasible);
                return;
            }

            bounds.Add(expansion.InMoney(expansion.Program.Value));
            incumbent.Raise(expansion.Bound(expansion.Program.SafeValue()));
            Review();
            var hasStalled =
                bounds.Count > 4
                && bounds[^1] - bounds[^5]
                    < Math.Max(
                        SearchParameters.Stall * (bounds[^1] - bounds[0]),
                        Work > SearchParameters.ProofWork / 2 && incumbent.Schedule is not null
                            ? SearchParameters.GapStall * (incumbent.Cost - bounds[^1])
                            : 0
                    );
            HasTailedOff = hasStalled || !Separate(token);
        }
    }

    public void Dispose() => expansion.Dispose();

    /// <summary>
    /// Reads the solution, and empties the rows long idle: the basis survives that, as it would not their removal.
    /// </summary>
    private void Review()
    {
        var program = expansion.Program;
        solverWork += program.Work;
        values = [.. Enumerable.Range(0, program.Variables).Select(program.ValueOf)];
        rows = rows.ConvertAll(row => row with { Idle = Math.Abs(program.Dual(row.Row)) > 1e-9 ? 0 : row.Idle + 1 });
        Binding = [.. rows.Where(row => row is { Idle: 0, Source.IsDeferred: false }).Select(row => row.Source)];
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
        foreach (var separator in separators)
        {
            var found = separator.Separate(new(expansion, copies, values), token);
            Separated?.Invoke(separator, found.FindAll(row => !row.IsDeferred));
            rows.AddRange(
                found.Select(row => (row, expansion.Program.AddRow(row.Least, LinearProgram.Infinity, row.Terms), 0))
            );
        }

        return rows.Count > before;
    }
}
