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
                row =>
                    [row.Name, double.IsFinite(row.Capacity) ? row.Capacity : null, row.X, row.Y, row.Label, row.Area]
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
                        row.Scenario,
                        row.Profile,
                    ]
            ),
            Of(Schema.Loads, written.Loads, row => [row.Name, row.Bus, row.Demand, row.ShedCost, .. Scope(row)]),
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
                        .. Scope(row),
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
                        row.Uprating,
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
            Of(Schema.Snapshots, written.Snapshots, row => [row.Name, row.Hours, row.Sequence, row.Duration]),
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
                    row =>
                        [
                            row.Name,
                            PlanJsonWriter.Name(row.Kind),
                            row.Min,
                            row.Max,
                            row.Period,
                            row.Carrier,
                            row.Scenario,
                        ]
                ),
                Of(Schema.Outages, written.Outages, row => [row.Name, row.Element]),
                Of(
                    Schema.Storage,
                    written.Storage,
                    row =>
                        [
                            row.Name,
                            row.Bus,
                            row.Capacity,
                            row.Hours,
                            row.ChargeEfficiency,
                            row.DischargeEfficiency,
                            row.Loss,
                            row.Inflow,
                            row.Initial,
                            row.MarginalCost,
                            row.ChargeCost,
                            row.ChargeShare,
                            row.DischargeShare,
                            row.MinContent,
                            row.MaxContent,
                            row.SetContent,
                            row.SetOutput,
                            row.CarriesOver,
                            .. Scope(row),
                        ]
                ),
                Profiles(written),
                Of(Schema.Scenarios, written.Scenarios, row => [row.Name, row.Probability]),
                Of(
                    Schema.Conversions,
                    written.Study.Conversions,
                    row => [row.Generator, row.Bus, row.Efficiency, .. Scope(row)]
                ),
                Of(
                    Schema.Terms,
                    written.Study.Terms,
                    row =>
                        [
                            row.Limit,
                            row.Element,
                            row.Factor,
                            row.Kind is { } kind ? Words.Of(kind) : null,
                            .. Scope(row),
                        ]
                ),
            }.Where(table => table.Rows.Count > 0),
        ];

    /// <summary>The tables for a file: without the optional tables and columns that hold only defaults.</summary>
    public static IReadOnlyList<Table> BriefTables(Case written) =>
        [
            .. Tables(written)
                .Select(table =>
                    (
                        Table: table.Name == Schema.Profiles.Name
                            ? table
                            : Brief(table, Schema.Named(table.Name)!, written),
                        Schema.Named(table.Name)!.Required
                    )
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

    private static object?[] Scope(IScopedRow row) => [row.Period, row.Snapshot, row.Scenario, row.Profile];

    private static Table Profiles(Case written) =>
        new(
            Schema.Profiles.Name,
            ["snapshot", .. written.Profiles.Select(each => each.Name)],
            new ValueList<IReadOnlyList<object?>>(
                written.Profiles.Count == 0 ? 0 : written.Snapshots.Count,
                at => [written.Snapshots[at].Name, .. written.Profiles.Select(each => (object)each.Factors[at])]
            )
        );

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
            "marginal_cost"
            or "flow_cost"
            or "minimum"
            or "emissions"
            or "annual_cost"
            or "loss"
            or "inflow"
            or "charge_cost"
            or "min_content" => cell is 0.0,
            "availability"
            or "cost_factor"
            or "hours"
            or "reverse_share"
            or "efficiency"
            or "duration"
            or "charge_efficiency"
            or "discharge_efficiency"
            or "charge_share"
            or "discharge_share"
            or "max_content" => cell is 1.0,
            "years" => cell is 1.0 && written.Settings.DiscountRate is null,
            _ => false,
        };
}
