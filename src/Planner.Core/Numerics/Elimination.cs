namespace Planner.Engine.Numerics;

/// <summary>
/// A minimum-degree order for a graph's nodes, and the pattern of the factor L in that order. Entries are stored row by
/// row, and listed by column too. Immutable, so any number of factors share one.
/// </summary>
internal sealed class Elimination
{
    public Elimination(int nodes, IEnumerable<(int A, int B)> edges)
    {
        var neighbours = new HashSet<int>[nodes];
        for (var node = 0; node < nodes; node++)
        {
            neighbours[node] = [];
        }

        foreach (var (a, b) in edges)
        {
            _ = a != b && neighbours[a].Add(b) && neighbours[b].Add(a);
        }

        Position = new int[nodes];
        var columns = Eliminate(neighbours, Position);
        var rowStart = new int[nodes + 1];
        ColumnStart = new int[nodes + 1];
        for (var column = 0; column < nodes; column++)
        {
            var rows = columns[column];
            for (var at = 0; at < rows.Length; at++)
            {
                rowStart[(rows[at] = Position[rows[at]]) + 1]++;
            }

            Array.Sort(rows);
            ColumnStart[column + 1] = ColumnStart[column] + rows.Length;
        }

        for (var row = 0; row < nodes; row++)
        {
            rowStart[row + 1] += rowStart[row];
        }

        RowStart = [.. rowStart];
        Entries = new (int, int)[rowStart[nodes]];
        Below = new (int, int)[Entries.Length];
        for (int column = 0, at = 0; column < nodes; column++)
        {
            foreach (var row in columns[column])
            {
                Below[at++] = (row, rowStart[row]);
                Entries[rowStart[row]++] = (row, column);
            }
        }

        ColumnsBelow = Array.ConvertAll(Below, each => Entries[each.Entry].Column);
        Parents = Array.ConvertAll(columns, rows => rows.Length > 0 ? rows[0] : nodes);
    }

    public int Nodes => Position.Length;

    /// <summary>Each node's place in the order. Factors work on places.</summary>
    public int[] Position { get; }

    public int[] RowStart { get; }

    public (int Row, int Column)[] Entries { get; }

    public int[] ColumnStart { get; }

    /// <summary>Each column's entries from the top down, with their indices in <see cref="Entries"/>.</summary>
    public (int Row, int Entry)[] Below { get; }

    /// <summary>The column of each of those.</summary>
    public int[] ColumnsBelow { get; }

    /// <summary>The parent in the elimination tree; <see cref="Nodes"/> for a root.</summary>
    public int[] Parents { get; }

    public int EntryOf(int a, int b) =>
        Array.BinarySearch(
            Entries,
            RowStart[Math.Max(a, b)],
            RowStart[Math.Max(a, b) + 1] - RowStart[Math.Max(a, b)],
            (Math.Max(a, b), Math.Min(a, b)));

    /// <summary>Of nodes with equal degree the lowest in the tree goes first, which keeps its paths short.</summary>
    private static int[][] Eliminate(HashSet<int>[] neighbours, int[] position)
    {
        var (columns, heights) = (new int[neighbours.Length][], new int[neighbours.Length]);
        long Key(int node) => ((long)neighbours[node].Count << 32) + heights[node];

        Array.Fill(position, -1);
        var open = new PriorityQueue<int, long>(position.Select((_, node) => (node, Key(node))));
        for (var done = 0; open.TryDequeue(out var node, out var key);)
        {
            if (position[node] >= 0 || key != Key(node))
            {
                continue;
            }

            int[] clique = [.. neighbours[node]];
            (position[node], columns[done]) = (done, clique);
            done++;
            foreach (var member in clique)
            {
                var own = neighbours[member];
                own.Remove(node);
                foreach (var other in clique)
                {
                    _ = other != member && own.Add(other);
                }

                heights[member] = Math.Max(heights[member], heights[node] + 1);
                open.Enqueue(member, Key(member));
            }
        }

        return columns;
    }
}
