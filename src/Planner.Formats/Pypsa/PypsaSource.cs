namespace Planner.Formats;

/// <summary>The static tables of a PyPSA network, which an export carries over.</summary>
internal sealed class PypsaSource(string path) : GridSource(path)
{
    /// <summary>Those that no plan changes.</summary>
    public static string[] Whole { get; } = ["carriers", "line_types", "transformer_types", "shunt_impedances"];

    /// <summary>By table and name, each component's attributes in the first scenario.</summary>
    public Dictionary<string, Dictionary<string, OrderedDictionary<string, object?>>> Tables { get; } = [];

    /// <summary>The component behind each element.</summary>
    public Dictionary<ElementId, (string Table, string Name)> Components { get; } = [];

    /// <summary>
    /// Of each line and transformer: its s_nom, its reactance per unit, and the most of it that is usable.
    /// </summary>
    public Dictionary<string, (double Rating, double Reactance, double Usable)> Branches { get; } = [];

    public void Keep(string table, Sheet? sheet)
    {
        var header = sheet is null ? [] : PypsaTables.Attributes(sheet);
        var named = Math.Max(0, Array.IndexOf(header, "name"));
        Tables[table] = (sheet?.Rows.Skip(1) ?? [])
            .DistinctBy(row => RowReader.NameIn(row[named]) ?? "")
            .ToDictionary(
                row => RowReader.NameIn(row[named]) ?? "",
                row => new OrderedDictionary<string, object?>(
                    header
                        .Index()
                        .Where(each => each.Index != named && each.Item is string)
                        .DistinctBy(each => each.Item)
                        .Select(each => KeyValuePair.Create((string)each.Item!, row[each.Index]))
                )
            );
    }
}
