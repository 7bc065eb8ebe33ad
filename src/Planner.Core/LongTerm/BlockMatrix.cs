using Planner.Engine.Network;

namespace Planner;

/// <summary>A row or a column of the matrix.</summary>
/// <param name="Name">The constraint or the variable.</param>
/// <param name="Block">Its period and snapshot, or <c>linking</c> for what ties the periods together.</param>
public sealed record MatrixHeading(string Name, string Block);

/// <summary>A coefficient that is not zero.</summary>
/// <param name="Row">The row's index.</param>
/// <param name="Column">The column's index.</param>
/// <param name="Value">The coefficient.</param>
public sealed record MatrixEntry(int Row, int Column, double Value);

/// <summary>
/// Fig. 5 for any case: the coefficients of the dual program. Each period's rows (Eq. 17) hold only its own α and τ;
/// the linking rows (Eq. 18) hold σ and the τ of several periods.
/// </summary>
public sealed class BlockMatrix
{
    private const string Linking = "linking";

    private BlockMatrix(Grid grid)
    {
        List<MatrixHeading> rows = [],
            columns = [];
        List<MatrixEntry> entries = [];
        var graph = grid.Graph;
        var width = graph.Nodes + grid.Elements.Length + grid.LoadBuses.Length;
        int Tau(Condition condition, int arc) =>
            (condition.Index * width)
            + graph.Nodes
            + (
                arc < grid.ArcElements.Length
                    ? grid.ArcElements[arc]
                    : arc - grid.ArcElements.Length + grid.Elements.Length
            );

        foreach (var condition in grid.Conditions)
        {
            var block =
                $"period {condition.PeriodName}" + (grid.Case.Snapshots.Count > 1 ? $", {condition.SnapshotName}" : "");
            var alphas = Enumerable.Range(0, graph.Nodes).Select(node => $"α {grid.NodeName(node)}");
            var taus = grid
                .Elements.Select(element => element.Name)
                .Concat(grid.Case.LoadRows.First.Select(load => load.Name));
            columns.AddRange(
                alphas.Concat(taus.Select(name => $"τ {name}")).Select(name => new MatrixHeading(name, block))
            );
            for (var arc = 0; arc < graph.Arcs; arc++)
            {
                var (tail, head) = (graph.Tail(arc), graph.Head(arc));
                entries.Add(new(rows.Count, (condition.Index * width) + tail, 1));
                entries.Add(new(rows.Count, (condition.Index * width) + head, -1));
                entries.Add(new(rows.Count, Tau(condition, arc), -1));
                rows.Add(
                    new(
                        $"f {ExtendedNetwork.Label(grid, arc).Name}: {grid.NodeName(tail)} → {grid.NodeName(head)}",
                        block
                    )
                );
            }
        }

        foreach (var offer in Offer.Hulls(grid))
        {
            var (element, name) = (offer.Stairs.Element, offer.Stairs.Source.Element);
            for (var period = offer.First; period <= offer.Stairs.Last; period++)
            {
                entries.AddRange(
                    grid.Conditions.Where(condition => condition.Period >= period && condition.Share(element) > 0)
                        .Select(condition => new MatrixEntry(
                            rows.Count,
                            Tau(condition, element),
                            condition.Share(element)
                        ))
                );
                entries.Add(new(rows.Count, columns.Count, -1));
                rows.Add(new($"u {name} in {grid.Case.Periods[period].Name}", Linking));
            }

            columns.Add(new($"σ {name}", Linking));
        }

        (Rows, Columns, Entries) = (rows.Freeze(), columns.Freeze(), entries.Freeze());
    }

    /// <summary>The constraints, each named after the primal variable that it prices.</summary>
    public IReadOnlyList<MatrixHeading> Rows { get; }

    /// <summary>The variables.</summary>
    public IReadOnlyList<MatrixHeading> Columns { get; }

    /// <summary>The coefficients that are not zero.</summary>
    public IReadOnlyList<MatrixEntry> Entries { get; }

    /// <summary>Writes out the matrix of a case's relaxation.</summary>
    /// <param name="system">The case.</param>
    public static BlockMatrix Of(Case system) => new(new Grid(BeyondPaper.Refuse(system)));

    /// <summary>The size.</summary>
    public override string ToString() =>
        $"Block matrix: {Rows.Count} rows, {Columns.Count} columns, {Entries.Count} coefficients";
}
