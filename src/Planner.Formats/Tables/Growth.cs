namespace Planner.Formats;

/// <summary>
/// An overlay's table of load growth: a factor on the grid's loads, and perhaps a profile, by period and area.
/// </summary>
internal static class Growth
{
    public static Schema Table { get; } =
        new(
            "growth",
            new("period", Quantity.Time),
            new("area", Quantity.Name),
            new("factor", Quantity.PerUnit, true),
            new("profile", Quantity.Name)
        );

    /// <summary>A row holds from its period on, until a later one for the same area.</summary>
    public static void Apply(SheetReader? table, References names, CaseDraft draft, Func<Load, bool> grows)
    {
        var areaOf = draft.Buses.Rows.DistinctBy(bus => bus.Name).ToDictionary(bus => bus.Name, bus => bus.Area);
        var rows = Read(table, names, draft, new NameList("area", draft.Findings).Add(areaOf.Values.OfType<string>()));
        string?[] periods = [.. draft.Periods.Rows.Select(period => period.Name).DefaultIfEmpty()];
        var (loads, count) = (draft.Loads, rows.Count == 0 ? 0 : draft.Loads.Rows.Count);
        var scopes = loads.Rows.Select(row => (row.Name, row.Period, row.Snapshot, row.Scenario)).ToHashSet();
        Load Grown(Load load, int period)
        {
            // The system's row holds for an area only until that has one of its own.
            var earlier = periods[..(period + 1)].Reverse().Append(null);
            var (factor, profile) = new[] { areaOf.GetValueOrDefault(load.Bus), null }
                .SelectMany(area =>
                    earlier.Where(each => rows.ContainsKey((each, area))).Select(each => rows[(each, area)])
                )
                .DefaultIfEmpty((1, null))
                .First();
            return load with
            {
                Demand = factor == 1 ? load.Demand : Words.Tidy(load.Demand * factor),
                Profile = load.Profile ?? profile,
            };
        }

        for (var at = 0; at < count; at++)
        {
            var load = loads.Rows[at];
            if (
                load.Demand <= 0
                || !grows(load)
                || draft.Grid.Equipment.Contains(load.Name)
                || draft.Grid.Consumers.ContainsKey(load.Name)
            )
            {
                continue;
            }

            loads.Rows[at] = Grown(load, Math.Max(0, Array.IndexOf(periods, load.Period)));
            for (var period = 1; period < periods.Length && load.Period is null; period++)
            {
                if (
                    Grown(load, period) is var later
                    && later != loads.Rows[at]
                    && scopes.Add((load.Name, periods[period], load.Snapshot, load.Scenario))
                )
                {
                    loads.Add(later with { Period = periods[period] }, loads.Places[at]);
                }
            }
        }

        var peak = loads.Rows.GroupBy(row => row.Name).Sum(own => own.Max(row => Math.Abs(row.Demand)));
        foreach (
            var (at, plant) in draft
                .Generators.Rows.Index()
                .Where(each => draft.Grid.Unlimited.Contains(each.Item.Name) && each.Item.Capacity < peak)
                .ToList()
        )
        {
            draft.Generators.Rows[at] = plant with { Capacity = peak, Minimum = plant.Minimum * plant.Capacity / peak };
        }
    }

    private static Dictionary<(string? Period, string? Area), (double Factor, string? Profile)> Read(
        SheetReader? table,
        References names,
        CaseDraft draft,
        NameList areas
    )
    {
        Dictionary<(string?, string?), (double, string?)> rows = [];
        foreach (var row in table?.Rows() ?? [])
        {
            string? Known(NameList list, string column, string hint)
            {
                var name = list.Read(row, column);
                if (name is not null && list.Match(name) is null)
                {
                    row.Fault(
                        column,
                        $"There is no {column} named {Findings.Quote(name)}. {(list.Count == 0 ? hint : $"There are {Words.List([.. list.Names.Select(Findings.Quote)], 20)}.")}"
                    );
                }

                return name;
            }

            var (period, area, factor) = (
                Known(names.Periods, "period", "List it in a table 'periods'."),
                Known(areas, "area", "Give the buses theirs in a table 'buses'."),
                row.Required("factor")
            );
            if (factor is not (>= 0 and <= 100))
            {
                row.Fault(
                    "factor",
                    $"{Words.Number(factor)} is out of range: it must be from 0 to 100. For a fifth more load, write 1.2."
                );
            }
            else if (
                !rows.TryAdd(
                    (period, area),
                    (factor, Known(names.Profiles, "profile", "List it in a table 'profiles'."))
                )
            )
            {
                row.Fault("period", "Another row has this period and area. Remove one.");
            }
            else if (factor is < 0.5 or > 10)
            {
                draft.Findings.Warn(
                    $"{row.Place.Origin.Source}, row {row.Place.Row}: the load is multiplied by {Words.Number(factor)}. For a fifth more load, write 1.2."
                );
            }
        }

        return rows;
    }
}
