namespace Planner.Engine.Model;

/// <summary>A row that may be for one period or snapshot only.</summary>
internal interface IScopedRow
{
    string Name { get; }

    string Bus { get; }

    string? Period { get; }

    string? Snapshot { get; }
}

/// <summary>
/// Finds the row that applies to each generator, load or line: the most specific, a period before a snapshot.
/// </summary>
internal sealed class ScopedRows<T>
    where T : class, IScopedRow
{
    private readonly Dictionary<(string? Period, string? Snapshot), List<(int Index, T Row)>> byScope = [];

    public ScopedRows(IEnumerable<T> rows)
    {
        Dictionary<string, int> indices = [];
        List<T> first = [];
        foreach (var row in rows)
        {
            if (indices.TryAdd(row.Name, first.Count))
            {
                first.Add(row);
            }

            if (!byScope.TryGetValue((row.Period, row.Snapshot), out var scope))
            {
                byScope[(row.Period, row.Snapshot)] = scope = [];
            }

            scope.Add((indices[row.Name], row));
        }

        First = first;
    }

    /// <summary>The first row of each name, in order.</summary>
    public IReadOnlyList<T> First { get; }

    /// <summary>The row for each name of <see cref="First"/>; null where none applies.</summary>
    public T?[] At(string period, string snapshot)
    {
        var rows = new T?[First.Count];
        (string?, string?)[] leastSpecificFirst = [(null, null), (null, snapshot), (period, null), (period, snapshot)];
        foreach (var scope in leastSpecificFirst)
        {
            foreach (var (index, row) in byScope.GetValueOrDefault(scope) ?? [])
            {
                rows[index] = row;
            }
        }

        return rows;
    }
}
