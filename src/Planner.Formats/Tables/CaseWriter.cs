namespace Planner.Formats;

/// <summary>Lays a case out as tables.</summary>
internal static class CaseWriter
{
    /// <summary>Every table with every column.</summary>
    public static IReadOnlyList<Table> Tables(Case written) =>
        [
            Of(Schema.Buses, written.Buses, row =>
                [row.Name, double.IsFinite(row.Capacity) ? row.Capacity : null, row.X, row.Y]),
            Of(Schema.Generators, written.Generators, row =>
                [row.Name, row.Bus, row.Capacity, row.MarginalCost, row.Availability, row.Period, row.Snapshot]),
            Of(Schema.Loads, written.Loads, row =>
                [row.Name, row.Bus, row.Demand, row.ShedCost, row.Period, row.Snapshot]),
            Of(Schema.Lines, written.Lines, row =>
                [row.Name, row.From, row.To, row.Capacity, row.Circuits, row.Reactance, row.OneWay, row.FlowCost]),
            Of(Schema.Steps, written.Steps, row =>
                [
                    row.Element, row.Capacity, row.Cost, row.Count, row.UnitCost,
                    row.Kind is { } kind ? Words.Of(kind) : null,
                    row.Reactance,
                    row.Earliest,
                    row.Period,
                ]),
            Of(Schema.Periods, written.Periods, row => [row.Name, row.CostFactor, row.Years]),
            Of(Schema.Snapshots, written.Snapshots, row => [row.Name, row.Hours]),
        ];

    /// <summary>The tables for a file: without the optional tables and columns that hold only defaults.</summary>
    public static IReadOnlyList<Table> BriefTables(Case written) =>
        [
            .. Tables(written)
                .Zip(Schema.All, (table, schema) => (Table: Brief(table, schema), schema.Required))
                .Where(each =>
                    each.Required
                    || each.Table is not ({ Rows: [] } or { Name: "periods" or "snapshots", Rows: [["1"]] }))
                .Select(each => each.Table),
        ];

    private static Table Of<T>(Schema schema, IEnumerable<T> rows, Func<T, object?[]> cells) =>
        new(schema.Name, [.. schema.Columns.Select(column => column.Name)], [.. rows.Select(cells)]);

    private static Table Brief(Table table, Schema schema)
    {
        var kept = schema
            .Columns.Index()
            .Where(each => each.Item.Required || !table.Rows.All(row => IsDefault(each.Item.Name, row[each.Index])))
            .Select(each => each.Index)
            .ToArray();
        return new(
            table.Name,
            Array.ConvertAll(kept, index => table.Columns[index]),
            [.. table.Rows.Select(row => Array.ConvertAll(kept, index => row[index]))]);
    }

    private static bool IsDefault(string column, object? cell) =>
        cell is null or false
        || column switch
        {
            "marginal_cost" or "flow_cost" => cell is 0.0,
            "availability" or "cost_factor" or "years" or "hours" => cell is 1.0,
            _ => false,
        };
}
