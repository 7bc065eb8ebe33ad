namespace Planner.Formats;

/// <summary>What is found out about a plan, as tables: the same for frames, the workbook and the report.</summary>
internal static class ResultTables
{
    public static double? Finite(double value) => double.IsFinite(value) ? value : null;

    public static Table Congestion(IEnumerable<LineCongestion> lines) =>
        PlanTables.Of(
            "congestion",
            ["period", "line", "hours_before", "hours_after", "rent_before", "rent_after"],
            lines,
            row => [row.Period, row.Line, row.HoursBefore, row.HoursAfter, row.RentBefore, row.RentAfter]
        );

    public static Table Reasons(Explanation explanation) =>
        PlanTables.Of(
            "reasons",
            [
                "kind",
                "element",
                "period",
                "cost",
                "needed",
                "shortfall",
                "benefit",
                "benefit_cost_ratio",
                "next_best_status",
                "next_best_cost",
                "next_best_bound",
                "message",
            ],
            explanation.Builds,
            row =>
                [
                    Words.Of(row.Build.Kind),
                    row.Build.Element,
                    row.Build.Period,
                    row.Build.Cost,
                    row.Needed,
                    row.Failures.Max(failure => (double?)failure.Shortfall),
                    row.Benefit?.Total,
                    row.BenefitCostRatio,
                    PlanJsonWriter.Name(row.NextBest.Status),
                    Finite(row.NextBest.Cost),
                    Finite(row.NextBest.LowerBound),
                    row.Message,
                ]
        );

    public static Table Regrets(IEnumerable<Regret> regrets) =>
        PlanTables.Of(
            "regret",
            ["scenario", "probability", "cost", "own_cost", "own_status", "regret", "own_builds"],
            regrets,
            row =>
                [
                    row.Scenario,
                    row.Probability,
                    row.Cost,
                    row.Own.Cost,
                    PlanJsonWriter.Name(row.Own.Status),
                    row.Amount,
                    string.Join(
                        ", ",
                        row.Own.Builds.Select(build => $"{build.Element} +{Words.Amount(build.Capacity)}")
                    ),
                ]
        );

    public static Table Limits(Case source, IEnumerable<LimitUse> uses) =>
        PlanTables.Of(
            "limits",
            ["name", "kind", "period", "carrier", "unit", "min", "max", "value", "price_per_unit"],
            uses.Join(source.Limits, use => use.Name, limit => limit.Name, (use, limit) => (use, limit)),
            row =>
                [
                    row.limit.Name,
                    PlanJsonWriter.Name(row.limit.Kind),
                    row.limit.Period,
                    row.limit.Carrier,
                    row.limit.Kind switch
                    {
                        LimitKind.Budget => source.Settings.Currency ?? "money",
                        LimitKind.Capacity => "MW",
                        _ => (row.limit.Kind == LimitKind.Energy ? "MWh" : "t")
                            + (row.limit.Period is null ? "" : " a year"),
                    },
                    row.limit.Min,
                    row.limit.Max,
                    row.use.Value,
                    row.use.Price,
                ]
        );

    /// <summary>
    /// Present values, with a build's whole cost in the period in which it is built, and then the totals.
    /// </summary>
    public static Table Costs(Case source, Plan plan)
    {
        var (builds, operations) = (
            plan.Builds.ToLookup(each => each.Period),
            plan.Operations.ToLookup(each => each.Period)
        );
        CostParts Running(Operation operation, int period)
        {
            var when = source.MomentOf(operation);
            var (weight, first) = (
                source.Times[period].Weight * source.ExpectedHours(when),
                source.GeneratorRows.First.Count
            );
            var ofStores = source
                .StoresAt(when)
                .Index()
                .Where(each => each.Item is not null)
                .Zip(
                    operation.Storage,
                    (own, state) =>
                        (own.Item!.MarginalCost * (operation.Dispatch[first + own.Index].Value + state.Charging))
                        + (own.Item.ChargeCost * state.Charging)
                );
            var loads = operation.Unserved.Count == 0 ? [] : source.LoadsAt(when);
            return new()
            {
                Generation =
                    weight
                    * source
                        .GeneratorsAt(when)
                        .Zip(operation.Dispatch, (row, power) => row.MarginalCost * power.Value)
                        .Concat(ofStores)
                        .Sum(),
                Carriage =
                    weight
                    * source
                        .StandingLines(when)
                        .Zip(operation.Flows, (row, power) => row.FlowCost * Math.Abs(power.Value))
                        .Sum(),
                UnservedLoad =
                    weight
                    * loads
                        .Join(
                            operation.Unserved,
                            row => row.Name,
                            power => power.Name,
                            (row, power) => row.ShedCost * power.Value ?? 0
                        )
                        .Sum(),
            };
        }

        List<(string Period, double? Outlay, CostParts Costs)> rows =
        [
            .. source.Periods.Select(
                (period, at) =>
                    (
                        period.Name,
                        builds[period.Name].Sum(build => build.Outlay),
                        CostParts.Sum(operations[period.Name].Select(each => Running(each, at))) with
                        {
                            Construction = builds[period.Name].Sum(build => build.Cost),
                        }
                    )
            ),
        ];
        return PlanTables.Of(
            "costs",
            ["period", "outlay", "construction", "generation", "carriage", "unserved_load", "total"],
            [.. rows.Where(_ => rows.Count > 1), (Period: "all", Outlay: rows.Sum(row => row.Outlay), plan.Costs)],
            row =>
                [
                    row.Period,
                    row.Outlay,
                    .. new[]
                    {
                        row.Costs.Construction,
                        row.Costs.Generation,
                        row.Costs.Carriage,
                        row.Costs.UnservedLoad,
                        row.Costs.Total,
                    }.Select(Words.Tidy),
                ]
        );
    }

    /// <summary>The same table with its columns in words and with their units, for people to read.</summary>
    public static Table Titled(Table table, string? currency)
    {
        string Title(string column) =>
            column.Replace('_', ' ')
            + column switch
            {
                "capacity" or "power" or "shortfall" or "charging" => " (MW)",
                "content" => " (MWh)",
                "hours_before" or "hours_after" => " (h a year)",
                "rent_before" or "rent_after" => currency is null ? " (a year)" : $" ({currency} a year)",
                "price" => currency is null ? " (of one MWh)" : $" ({currency}/MWh)",
                "loading" => " (share of rating)",
                "cost"
                or "outlay"
                or "construction"
                or "generation"
                or "carriage"
                or "unserved_load"
                or "total"
                or "benefit"
                or "next_best_cost"
                or "next_best_bound"
                or "price_per_unit" when currency is not null => $" ({currency})",
                _ => "",
            };

        return new(table.Name, [.. table.Columns.Select(Title)], table.Rows);
    }
}
