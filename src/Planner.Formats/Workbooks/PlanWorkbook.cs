namespace Planner.Formats;

/// <summary>A plan as a workbook to hand on.</summary>
internal static class PlanWorkbook
{
    /// <summary>A sheet could hold ten times as many, but would be slow to write and to open.</summary>
    public const int MostRows = 100_000;

    public static byte[] Bytes(PlanReport report, int mostRows = MostRows)
    {
        var plan = report.Plan;
        Table?[] all =
        [
            report.HasPlan ? PlanTables.Builds(plan) : null,
            report.Explanation is { } explanation ? ResultTables.Reasons(explanation) : null,
            report.IsVerified ? ResultTables.Costs(report.Case, plan) : null,
            report.HasPlan ? ResultTables.Limits(report.Case, plan.Limits) : null,
            report.HasPlan ? ResultTables.Congestion(report.Congestion) : null,
            report.Settings(),
            .. PlanTables.Saved(plan).Where(table => table.Name is not ("builds" or "limit-use" or "iterations")),
        ];
        var tables = all.OfType<Table>().ToLookup(table => table.Rows.Count <= mostRows);
        using var bytes = new MemoryStream();
        WorkbookWriter.Write(
            [
                Summary(report, tables[false]),
                .. tables[true].Select(table => ResultTables.Titled(table, report.Case.Settings.Currency)),
            ],
            bytes,
            isReport: true
        );
        return bytes.ToArray();
    }

    private static Table Summary(PlanReport report, IEnumerable<Table> tooLong)
    {
        var (plan, money) = (report.Plan, report.Case.Settings.Currency ?? "money");
        (string Item, object? Value, string? Unit)[] rows =
        [
            ("case", report.Case.Name, null),
            ("status", PlanJsonWriter.Name(plan.Status), null),
            ("cost", ResultTables.Finite(plan.Cost), money),
            ("lower bound", ResultTables.Finite(plan.LowerBound), money),
            ("gap", ResultTables.Finite(plan.Gap), "share of the cost"),
            ("builds", report.HasPlan ? plan.Builds.Count : null, null),
            ("outlay", report.HasPlan ? plan.Builds.Sum(build => build.Outlay) : null, money),
            ("unserved load", report.IsVerified ? Words.Tidy(report.Unserved) : null, "MWh"),
            ("holds under DC power flow", report.HoldsUnderDC, null),
            ("headroom", ResultTables.Finite(report.Explanation?.Headroom?.Growth ?? double.NaN), "share of the load"),
            .. report.Warnings.Select(warning => ("warning", (object?)warning, (string?)null)),
            .. tooLong.Select(table =>
                (
                    "too long for a sheet",
                    (object?)$"{PlanTables.FileName(table)} has its {table.Rows.Count} rows.",
                    (string?)null
                )
            ),
        ];
        return PlanTables.Of(
            "summary",
            ["item", "value", "unit"],
            rows.Where(row => row.Value is not null),
            row => [row.Item, row.Value, row.Unit]
        );
    }
}
