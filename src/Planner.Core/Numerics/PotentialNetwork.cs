namespace Planner.Engine.Numerics;

/// <summary>
/// The shape of a linear program on a network whose branches carry their weight times a difference of potentials. Its
/// variables are the columns, which move flow between nodes at will, and of which the last are a bypass for each
/// branch, held at 0; then the branches' flows; then the side rows, each
/// a sum of the others. Nodes are numbered in their order of elimination, with the ground last.
/// </summary>
internal sealed class PotentialNetwork
{
    /// <summary>Nodes are given in any order, with the ground as <paramref name="nodes"/>.</summary>
    public PotentialNetwork(
        int nodes,
        IReadOnlyList<(int From, int To)> columns,
        IReadOnlyList<(int From, int To)> branches,
        IEnumerable<(int Variable, double Factor)[]> sideRows)
    {
        Pattern = new(nodes, branches.Where(branch => branch.To < nodes));
        Places = [.. Pattern.Position, nodes];
        Columns = [.. columns.Concat(branches).Select(column => (Places[column.From], Places[column.To]))];
        Branches = [.. branches.Select(branch => (Places[branch.From], Places[branch.To]))];
        Entries = Array.ConvertAll(Branches, each => each.To < nodes ? Pattern.EntryOf(each.From, each.To) : -1);
        SideRows = [.. sideRows];
        (Ground, FirstBranch, FirstSideRow) = (nodes, Columns.Length, Columns.Length + Branches.Length);
    }

    public Elimination Pattern { get; }

    /// <summary>The number here of each node as it was given.</summary>
    public int[] Places { get; }

    public (int From, int To)[] Columns { get; }

    public (int From, int To)[] Branches { get; }

    /// <summary>Each branch's entry in the factor; −1 for one to the ground.</summary>
    public int[] Entries { get; }

    public (int Variable, double Factor)[][] SideRows { get; }

    public int Ground { get; }

    public int FirstBypass => FirstBranch - Branches.Length;

    public int FirstBranch { get; }

    public int FirstSideRow { get; }

    public int Variables => FirstSideRow + SideRows.Length;
}
