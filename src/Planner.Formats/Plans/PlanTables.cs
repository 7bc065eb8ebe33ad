namespace Planner.Formats;

/// <summary>Lays a plan out as tables, none of them named like a table of a case.</summary>
internal static class PlanTables
{
    public static IReadOnlyList<string> FileNames { get; } = [.. Of(new()).Select(FileName)];

    public static string FileName(Table table) => $"{table.Name}.csv";

    /// <summary>The tables worth a file: the builds, and any other that has rows.</summary>
    public static IEnumerable<Table> Saved(Plan plan) =>
        Of(plan).Where(table => table.Rows.Count > 0 || table.Name == "builds");

    public static IReadOnlyList<Table> Of(Plan plan) =>
        [
            Builds(plan),
            Of("limit-use", ["name", "value", "price"], plan.Limits, row => [row.Name, row.Value, row.Price]),
            Of("iterations", ["number", "cost"], plan.Iterations, row => [row.Number, row.Cost]),
            Powers("dispatch", "generator", plan, operation => operation.Dispatch),
            Powers("flows", "line", plan, operation => operation.Flows),
            Powers("unserved", "load", plan, operation => operation.Unserved),
            Of(
                "prices",
                ["period", "snapshot", "bus", "price", "unique"],
                plan.Operations.SelectMany(each => each.Prices, (when, price) => (when, price)),
                row => [row.when.Period, row.when.Snapshot, row.price.Bus, row.price.Value, row.price.IsUnique]
            ),
            Of(
                "loading",
                ["period", "snapshot", "line", "loading"],
                plan.Operations.SelectMany(each => each.Loading, (when, line) => (when, line)),
                row => [row.when.Period, row.when.Snapshot, row.line.Line, row.line.Value]
            ),
            Of(
                "bottlenecks",
                ["period", "snapshot", "outage", "cause", "shortfall", "message"],
                plan.Bottlenecks,
                row =>
                    [row.Period, row.Snapshot, row.Outage, PlanJsonWriter.Name(row.Cause), row.Shortfall, row.Message]
            ),
        ];

    /// <summary>
    /// A plan that states no outlay keeps the columns of release 0.1.0, by which its folder is known.
    /// </summary>
    public static Table Builds(Plan plan)
    {
        var width = plan.CaseFingerprint is null && plan.Builds.All(row => row.Outlay is null) ? 6 : 9;
        string[] columns = ["kind", "element", "period", "steps", "capacity", "cost", "outlay", "from", "to"];
        return Of(
            "builds",
            columns[..width],
            plan.Builds,
            row =>
                new object?[]
                {
                    Words.Of(row.Kind),
                    row.Element,
                    row.Period,
                    row.Steps,
                    row.Capacity,
                    row.Cost,
                    row.Outlay,
                    row.From,
                    row.To,
                }[..width]
        );
    }

    public static Table Of<T>(string name, string[] columns, IEnumerable<T> rows, Func<T, object?[]> cells) =>
        new(name, columns, [.. rows.Select(cells)]);

    private static Table Powers(string name, string what, Plan plan, Func<Operation, IEnumerable<Power>> powers) =>
        Of(
            name,
            ["period", "snapshot", what, "power"],
            plan.Operations.SelectMany(powers, (operation, power) => (operation, power)),
            row => [row.operation.Period, row.operation.Snapshot, row.power.Name, row.power.Value]
        );
}
