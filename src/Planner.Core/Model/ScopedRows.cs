namespace Planner.Engine.Model;

/// <summary>A row that may be for one period, snapshot or scenario only.</summary>
internal interface IScopedRow
{
    string Name { get; }

    string Bus { get; }

    string? Period { get; }

    string? Snapshot { get; }

    string? Scenario { get; }

    string? Profile { get; }
}

/// <summary>A period, a scenario and a snapshot, by their indices. A case with no scenarios has the one of 0.</summary>
internal readonly record struct Moment(int Period, int Scenario, int Snapshot);

/// <summary>
/// Finds the row that applies to each name: the most specific, a period before a snapshot before a scenario.
/// </summary>
internal sealed class ScopedRows<T>
    where T : class, IScopedRow
{
    private readonly Case source;
    private readonly Dictionary<(string?, string?, string?), List<(int Index, T Row)>> byScope = [];
    private readonly bool[] areUsed = new bool[8];

    public ScopedRows(Case source, IEnumerable<T> rows)
    {
        this.source = source;
        Dictionary<string, int> indices = [];
        List<T> first = [];
        foreach (var row in rows)
        {
            if (indices.TryAdd(row.Name, first.Count))
            {
                first.Add(row);
            }

            if (!byScope.TryGetValue((row.Period, row.Snapshot, row.Scenario), out var scope))
            {
                byScope[(row.Period, row.Snapshot, row.Scenario)] = scope = [];
                areUsed[
                    (row.Period is null ? 0 : 4) + (row.Snapshot is null ? 0 : 2) + (row.Scenario is null ? 0 : 1)
                ] = true;
            }

            scope.Add((indices[row.Name], row));
        }

        First = first;
    }

    /// <summary>The first row of each name, in order.</summary>
    public IReadOnlyList<T> First { get; }

    /// <summary>The row for each name of <see cref="First"/>, before its profile; null where none applies.</summary>
    public T?[] At(Moment when)
    {
        var rows = new T?[First.Count];
        for (var kind = 0; kind < areUsed.Length; kind++)
        {
            var scope = (
                (kind & 4) == 0 ? null : source.Periods[when.Period].Name,
                (kind & 2) == 0 ? null : source.Snapshots[when.Snapshot].Name,
                (kind & 1) == 0 ? null : source.ScenarioName(when)
            );
            if (areUsed[kind] && byScope.TryGetValue(scope, out var own))
            {
                foreach (var (index, row) in own)
                {
                    rows[index] = row;
                }
            }
        }

        return rows;
    }
}

internal static class ScopedRows
{
    public static bool IsScoped(this IScopedRow row) => (row.Period ?? row.Snapshot ?? row.Scenario) is not null;

    public static bool Varies(this IScopedRow row) => row.IsScoped() || row.Profile is not null;
}
