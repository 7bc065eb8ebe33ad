using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Bounds;

/// <summary>Some rows of a 0-1 program with their shares of its costs, as a program of their own.</summary>
internal sealed class Block : IDisposable
{
    // What a solver's tolerances could hide: so much, and this share of the size of the objective's terms.
    private const double Margin = 1e-3;
    private const double RelativeMargin = 1e-7;

    private readonly SolvedRelaxation relaxation;
    private IBranching? tree;

    // The block's cost in the relaxation's solution, with the margin.
    private double relaxed;

    public Block(SolvedRelaxation relaxation, int[] rows, double gain)
    {
        (this.relaxation, Rows, Gain) = (relaxation, rows, gain);
        Variables = [.. rows.SelectMany(row => relaxation.Rows[row]).Select(term => term.Variable).Distinct()];
    }

    public int[] Rows { get; }

    public int[] Variables { get; }

    /// <summary>How much dearer than the relaxation's its whole solutions are proved to be.</summary>
    public double Gain { get; private set; }

    /// <summary>Whether branching could add to the gain.</summary>
    public bool IsOpen { get; private set; }

    public double Work { get; private set; }

    /// <summary>It gains at least what its parts do, and nothing if the relaxation's solution is whole in it.</summary>
    public static Block Union(List<Block> parts)
    {
        var union = new Block(
            parts[0].relaxation,
            [.. parts.SelectMany(part => part.Rows).Order()],
            parts.Sum(part => part.Gain)
        );
        union.IsOpen = Array.Exists(union.Variables, union.relaxation.IsFractional);
        return union;
    }

    /// <summary>Branches for about so much work, and returns that work.</summary>
    public double Advance(Func<IBranching> newTree, double work, CancellationToken token)
    {
        tree ??= Write(newTree());
        var before = tree.Work;
        var outcome = tree.Advance(work, token);
        var done = Math.Max(tree.Work - before, SearchParameters.LeastBlockWork);
        Work += done;

        // A block with no solution, or with no least one, says nothing: the master's tree judges that.
        if (outcome is Outcome.Feasible or Outcome.Optimal)
        {
            Gain = Math.Max(Gain, tree.Bound - relaxed);
        }

        if (outcome is Outcome.Optimal or Outcome.Infeasible)
        {
            IsOpen = false;
            Dispose();
        }

        return done;
    }

    public void Dispose()
    {
        tree?.Dispose();
        tree = null;
    }

    private IBranching Write(IBranching branching)
    {
        var (whole, own) = (relaxation.Program, branching.Program);
        var places = Variables.Index().ToDictionary(each => each.Item, each => each.Index);
        var costs = new double[Variables.Length];
        foreach (var (variable, cost) in Rows.SelectMany(relaxation.CostsOf))
        {
            costs[places[variable]] += cost;
        }

        relaxed = Margin;
        foreach (var (variable, cost) in Variables.Zip(costs))
        {
            own.AddVariable(whole.Lower[variable], whole.Upper[variable], cost, whole.AreWhole[variable] == 1);
            relaxed += (cost * whole.ValueOf(variable)) + (RelativeMargin * Math.Abs(cost * whole.ValueOf(variable)));
        }

        foreach (var row in Rows)
        {
            own.AddRow(
                whole.RowLower[row],
                whole.RowUpper[row],
                relaxation.Rows[row].Select(term => (places[term.Variable], term.Factor))
            );
        }

        branching.Hint([
            .. relaxation
                .Start.Where(each => places.ContainsKey(each.Variable))
                .Select(each => (places[each.Variable], each.Value)),
        ]);
        return branching;
    }
}
