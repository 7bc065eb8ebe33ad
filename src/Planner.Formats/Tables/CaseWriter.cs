namespace Planner.Formats;

/// <summary>Lays a case out as tables.</summary>
internal static class CaseWriter
{
    /// <summary>Every table with every column; those of a study only if they have rows.</summary>
    public static IReadOnlyList<Table> Tables(Case written) =>
        [
            Of(
                Schema.Buses,
                written.Buses,
                row => [row.Name, double.IsFinite(row.Capacity) ? row.Capacity : null, row.X, row.Y]
            ),
            Of(
                Schema.Generators,
                written.Generators,
                row =>
                    [
                        row.Name,
                        row.Bus,
                        row.Capacity,
                        row.MarginalCost,
                        row.Availability,
                        row.Period,
                        row.Snapshot,
                        row.Minimum,
                        row.Carrier,
                        row.Emissions,
                    ]
            ),
            Of(
                Schema.Loads,
                written.Loads,
                row => [row.Name, row.Bus, row.Demand, row.ShedCost, row.Period, row.Snapshot]
            ),
            Of(
                Schema.Lines,
                written.Lines,
                row =>
                    [
                        row.Name,
                        row.From,
                        row.To,
                        row.Capacity,
                        row.Circuits,
                        row.Reactance,
                        row.OneWay,
                        row.FlowCost,
                        row.ReverseShare,
                        row.Efficiency,
                        row.Shift,
                        row.ShiftMin,
                        row.ShiftMax,
                        row.EmergencyCapacity,
                        row.Retires,
                        row.Period,
                        row.Snapshot,
                    ]
            ),
            Of(
                Schema.Steps,
                written.Steps,
                row =>
                    [
                        row.Element,
                        row.Capacity,
                        row.Cost,
                        row.Count,
                        row.UnitCost,
                        row.Kind is { } kind ? Words.Of(kind) : null,
                        row.Reactance,
                        row.Earliest,
                        row.Period,
                        row.Latest,
                        row.Retires,
                        row.Lifetime,
                        row.AnnualCost,
                        row.Divisible,
                    ]
            ),
            Of(
                Schema.Periods,
                written.Periods,
                row =>
                    [
                        row.Name,
                        row.CostFactor,
                        written.Settings.DiscountRate is null ? row.Years : row.StatedYears,
                        row.Year,
                    ]
            ),
            Of(Schema.Snapshots, written.Snapshots, row => [row.Name, row.Hours]),
            .. new[]
            {
                Of(
                    Schema.Settings,
                    Settings(written.Settings).Where(each => each.Value is not null),
                    row => [row.Name, row.Value]
                ),
                Of(Schema.Rules, written.Rules, row => [row.Element, PlanJsonWriter.Name(row.Kind), row.Other]),
                Of(
                    Schema.SystemLimits,
                    written.Limits,
                    row => [row.Name, PlanJsonWriter.Name(row.Kind), row.Min, row.Max, row.Period, row.Carrier]
                ),
                Of(Schema.Outages, written.Outages, row => [row.Name, row.Element]),
            }.Where(table => table.Rows.Count > 0),
        ];

    /// <summary>The tables for a file: without the optional tables and columns that hold only defaults.</summary>
    public static IReadOnlyList<Table> BriefTables(Case written) =>
        [
            .. Tables(written)
                .Select(table =>
                    (Table: Brief(table, Schema.Named(table.Name)!, written), Schema.Named(table.Name)!.Required)
                )
                .Where(each =>
                    each.Required
                    || each.Table is not ({ Rows: [] } or { Name: "periods" or "snapshots", Rows: [["1"]] })
                )
                .Select(each => each.Table),
        ];

    private static (string Name, object? Value)[] Settings(CaseSettings settings) =>
        [
            ("discount_rate", settings.DiscountRate),
            ("currency", settings.Currency),
            ("base_mva", settings.BaseMva == new CaseSettings().BaseMva ? null : settings.BaseMva),
        ];

    private static Table Of<T>(Schema schema, IEnumerable<T> rows, Func<T, object?[]> cells) =>
        new(schema.Name, [.. schema.Columns.Select(column => column.Name)], [.. rows.Select(cells)]);

    private static Table Brief(Table table, Schema schema, Case written)
    {
        var kept = schema
            .Columns.Index()
            .Where(each =>
                each.Item.Required || !table.Rows.All(row => IsDefault(each.Item.Name, row[each.Index], written))
            )
            .Select(each => each.Index)
            .ToArray();
        return new(
            table.Name,
            Array.ConvertAll(kept, index => table.Columns[index]),
            [.. table.Rows.Select(row => Array.ConvertAll(kept, index => row[index]))]
        );
    }

    private static bool IsDefault(string column, object? cell, Case written) =>
        cell is null or false
        || column switch
        {
            "marginal_cost" or "flow_cost" or "minimum" or "emissions" or "annual_cost" => cell is 0.0,
            "availability" or "cost_factor" or "hours" or "reverse_share" or "efficiency" => cell is 1.0,
            "years" => cell is 1.0 && written.Settings.DiscountRate is null,
            _ => false,
        };
}
