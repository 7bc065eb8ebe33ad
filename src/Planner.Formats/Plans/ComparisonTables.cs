namespace Planner.Formats;

/// <summary>Several plans side by side, with a column for each.</summary>
internal static class ComparisonTables
{
    /// <summary>The MW built, by element and period. An element that none builds has one row, with no period.</summary>
    public static Table Builds(Comparison comparison)
    {
        var builds = comparison
            .Plans.Select(plan => plan.Builds.ToLookup(each => new ElementId(each.Kind, each.Element)))
            .ToList();
        return PlanTables.Of(
            "builds",
            Columns(comparison, "kind", "element", "in", "period"),
            comparison.Elements.SelectMany(
                each =>
                    builds
                        .SelectMany(own => own[each.Element])
                        .Select(build => build.Period)
                        .Distinct()
                        .Order(StringComparer.Ordinal)
                        .DefaultIfEmpty(),
                (each, period) => (each.Element, each.Presence, Period: period)
            ),
            row =>
                [
                    Words.Of(row.Element.Kind),
                    row.Element.Name,
                    PlanJsonWriter.Name(row.Presence),
                    row.Period,
                    .. builds.Select(own =>
                        own[row.Element].Where(build => build.Period == row.Period).Sum(build => build.Capacity)
                    ),
                ]
        );
    }

    public static Table Costs(Comparison comparison)
    {
        (string Part, Func<Plan, double> Of)[] parts =
        [
            ("construction", plan => plan.Costs.Construction),
            ("generation", plan => plan.Costs.Generation),
            ("carriage", plan => plan.Costs.Carriage),
            ("unserved load", plan => plan.Costs.UnservedLoad),
            ("total", plan => plan.Cost),
            ("above the first", plan => Words.Round(plan.Cost - comparison.Plans[0].Cost, 9)),
            ("lower bound", plan => plan.LowerBound),
        ];
        return PlanTables.Of(
            "costs",
            Columns(comparison, "part"),
            parts,
            row =>
                [
                    row.Part,
                    .. comparison.Plans.Select(plan =>
                        double.IsFinite(plan.Cost) ? ResultTables.Finite(row.Of(plan)) : null
                    ),
                ]
        );
    }

    public static Table Flows(Comparison comparison) =>
        PlanTables.Of(
            "flows",
            Columns(comparison, "line", "largest_difference"),
            LineFlows(comparison),
            row => [row.Line, row.Difference, .. row.Peaks]
        );

    /// <summary>
    /// Each line's greatest flow in each plan, and the most by which two plans differ on it in one period and snapshot.
    /// </summary>
    public static IEnumerable<(string Line, double?[] Peaks, double Difference)> LineFlows(Comparison comparison) =>
        (
            from plan in comparison.Plans.Index()
            from operation in plan.Item.Operations
            from flow in operation.Flows
            group (
                Plan: plan.Index,
                When: (operation.Period, operation.Snapshot, operation.Scenario),
                flow.Value
            ) by flow.Name into line
            select (
                Line: line.Key,
                Peaks: comparison
                    .Plans.Select(
                        (_, plan) => line.Where(each => each.Plan == plan).Max(each => (double?)Math.Abs(each.Value))
                    )
                    .ToArray(),
                Difference: Math.Round(
                    line.GroupBy(each => each.When, each => each.Value).Max(flows => flows.Max() - flows.Min()),
                    6
                )
            )
        ).OrderByDescending(row => row.Difference);

    // A plan may have any name, even that of one of our own columns.
    private static string[] Columns(Comparison comparison, params string[] own) =>
        [.. own, .. comparison.Names.Select(name => own.Contains(name) ? $"{name} (plan)" : name)];
}
