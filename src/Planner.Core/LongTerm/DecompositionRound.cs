using Planner.Engine.LongTerm;
using Planner.Engine.Network;

namespace Planner;

/// <summary>The two kinds of row that a subproblem gives the master.</summary>
public enum CutKind
{
    /// <summary>From a minimum cut: so many MW must be built across it.</summary>
    Feasibility,

    /// <summary>From the prices of a minimum-cost flow: a floor under the running cost.</summary>
    Optimality,
}

/// <summary>z of Eq. 26: the demand that one subproblem leaves unserved.</summary>
/// <param name="Period">The period.</param>
/// <param name="Snapshot">The snapshot.</param>
/// <param name="Unserved">The MW of firm load.</param>
public sealed record Shortfall(string Period, string Snapshot, double Unserved);

/// <summary>A row added to the master.</summary>
/// <param name="Period">The subproblem's period.</param>
/// <param name="Snapshot">The subproblem's snapshot.</param>
/// <param name="Kind">Its kind.</param>
/// <param name="Elements">The elements whose growth can satisfy it.</param>
/// <param name="Requirement">
/// The MW to be built across a cut, or the floor of the running cost with nothing built.
/// </param>
public sealed record DecompositionCut(
    string Period,
    string Snapshot,
    CutKind Kind,
    IReadOnlyList<ElementId> Elements,
    double Requirement
);

/// <summary>One exchange between the master and the subproblems.</summary>
public sealed record DecompositionRound
{
    internal DecompositionRound(
        Grid grid,
        int number,
        double masterValue,
        double[][] built,
        IEnumerable<double> unserved,
        IEnumerable<MasterRow> rows
    )
    {
        (Number, MasterValue, Purchases) = (number, masterValue, Purchase.Of(grid, built));
        Shortfalls = grid
            .Conditions.Zip(unserved, (each, megawatts) => new Shortfall(each.PeriodName, each.SnapshotName, megawatts))
            .Freeze();
        Cuts = rows.Select(row => new DecompositionCut(
                row.Condition.PeriodName,
                row.Condition.SnapshotName,
                row.Cut is null ? CutKind.Optimality : CutKind.Feasibility,
                row.Elements.Select(element => grid.Elements[element]).Freeze(),
                row.Requirement
            ))
            .Freeze();
    }

    /// <summary>The round, from 1.</summary>
    public int Number { get; }

    /// <summary>The master's minimum: a lower bound that rises to Eq. 10.</summary>
    public double MasterValue { get; }

    /// <summary>What the master buys, given the rows of the earlier rounds.</summary>
    public IReadOnlyList<Purchase> Purchases { get; }

    /// <summary>What the master's purchases leave unserved in each period and snapshot.</summary>
    public IReadOnlyList<Shortfall> Shortfalls { get; }

    /// <summary>The rows added; none in the last round.</summary>
    public IReadOnlyList<DecompositionCut> Cuts { get; }

    /// <summary>Its effort, in about nanoseconds, the same on every machine.</summary>
    internal long Work { get; init; }

    /// <summary>The round on one line.</summary>
    public override string ToString() =>
        $"Round {Number}: master {Words.Number(MasterValue)}, {Words.Count(Cuts.Count, "cut")}";
}
