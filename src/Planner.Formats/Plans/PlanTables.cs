namespace Planner.Formats;

/// <summary>Lays a plan out as tables, none of them named like a table of a case.</summary>
internal static class PlanTables
{
    public static IReadOnlyList<string> FileNames { get; } = [.. Of(new()).Select(FileName)];

    public static string FileName(Table table) => $"{table.Name}.csv";

    /// <summary>The tables worth a file: the builds, and any other that has rows, but not by the million.</summary>
    public static IEnumerable<Table> Saved(Plan plan) =>
        PlanJsonWriter.IsTooLong(plan) is var isTooLong
            ? Of(plan)
                .Where(table =>
                    table.Name == "builds" || (table.Rows.Count > 0 && !(isTooLong && table.Rows.Count > 1_000_000))
                )
            : [];

    /// <summary>What to tell whoever saves a plan; null if its files are whole.</summary>
    public static string? Abridgement(Plan plan) =>
        PlanJsonWriter.IsTooLong(plan)
            ? "The plan has too many hourly figures to save, so its files leave out dispatch, flows, prices and loading. A verification gives them again."
            : null;

    public static IReadOnlyList<Table> Of(Plan plan) =>
        [
            Builds(plan),
            Of("limit-use", ["name", "value", "price"], plan.Limits, row => [row.Name, row.Value, row.Price]),
            Of("iterations", ["number", "cost"], plan.Iterations, row => [row.Number, row.Cost]),
            ByOperation("dispatch", ["generator", "power"], plan, each => each.Dispatch, row => [row.Name, row.Value]),
            ByOperation("flows", ["line", "power"], plan, each => each.Flows, row => [row.Name, row.Value]),
            ByOperation("unserved", ["load", "power"], plan, each => each.Unserved, row => [row.Name, row.Value]),
            ByOperation(
                "prices",
                ["bus", "price", "unique"],
                plan,
                each => each.Prices,
                row => [row.Bus, row.Value, row.IsUnique]
            ),
            ByOperation("loading", ["line", "loading"], plan, each => each.Loading, row => [row.Line, row.Value]),
            Stored(plan),
            ScenarioCosts(plan),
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

    public static Table Stored(Plan plan) =>
        ByOperation(
            "stored",
            ["store", "content", "charging"],
            plan,
            each => each.Storage,
            row => [row.Name, row.Content, row.Charging]
        );

    public static Table ScenarioCosts(Plan plan) =>
        Of(
            "scenario-costs",
            ["scenario", "probability", "construction", "generation", "carriage", "unserved_load", "total"],
            plan.Scenarios,
            row =>
                [
                    row.Name,
                    row.Probability,
                    row.Costs.Construction,
                    row.Costs.Generation,
                    row.Costs.Carriage,
                    row.Costs.UnservedLoad,
                    Words.Tidy(row.Costs.Total),
                ]
        );

    /// <summary>A year has millions of rows, so each is made when it is asked for.</summary>
    private static Table ByOperation<T>(
        string name,
        string[] columns,
        Plan plan,
        Func<Operation, IReadOnlyList<T>> items,
        Func<T, object?[]> cells
    )
    {
        var (operations, count) = (plan.Operations.Where(each => items(each).Count > 0).ToArray(), 0);
        int[] starts = [.. operations.Select(each => (count += items(each).Count) - items(each).Count)];
        var width = plan.Operations.Any(each => each.Scenario is not null) ? 3 : 2;
        object?[] Row(int row)
        {
            var at = Array.BinarySearch(starts, row) is var found && found >= 0 ? found : ~found - 1;
            object?[] when = [operations[at].Period, operations[at].Snapshot, operations[at].Scenario];
            return [.. when.AsSpan(0, width), .. cells(items(operations[at])[row - starts[at]])];
        }

        return new(
            name,
            [.. ((string[])["period", "snapshot", "scenario"])[..width], .. columns],
            new ValueList<IReadOnlyList<object?>>(count, Row)
        );
    }
}
