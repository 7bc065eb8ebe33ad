namespace Planner.Engine.Network;

/// <summary>
/// A case of the paper's model that allows, under transport, all that a study does, at no higher cost. So its bounds
/// and bottlenecks hold for the study. It has the same staircases, in the same order.
/// </summary>
internal static class PlainRelaxation
{
    /// <summary>Null where taking power in can earn money, or gives more back.</summary>
    public static Grid? Of(Grid grid)
    {
        var source = grid.Case;
        var canBurn = source.Lines.Any(row => row.Efficiency < 1) || source.Storage.Count > 0;
        if (
            grid.IsPlain
            || (canBurn && source.Generators.Any(row => row.MarginalCost < 0))
            || grid.Conversions.Length > 0
            || source.Generators.Any(row => row.Minimum < 0)
            || source.Loads.Any(row => row.Profile is not null && source.Extremes(row, row.Demand).Least < 0)
            || source.Storage.Any(row => Math.Min(row.MarginalCost, row.ChargeCost) < 0 || row.DischargeShare > 1)
            || source.Lines.Any(row => source.Extremes(row, 1).Most > 1)
        )
        {
            return grid.IsPlain ? grid : null;
        }

        // An injection becomes a free plant, and a store one that never runs empty. A substation counts neither.
        var injecting = source.Loads.Where(row => row.Demand < 0).Select(row => row.Name).ToHashSet();
        var injections = source.Loads.Where(row => injecting.Contains(row.Name)).ToList();
        var (taken, fed) = (
            source.Plants.Select(row => row.Id.Name).ToHashSet(),
            injections.Select(row => row.Bus).Concat(source.Storage.Select(row => row.Bus)).ToHashSet()
        );
        var names = injecting.ToDictionary(
            name => name,
            name => Enumerable.Range(1, int.MaxValue).Select(at => at == 1 ? name : $"injection {at}").First(taken.Add)
        );
        var reverse = source
            .Lines.GroupBy(row => row.Name)
            .ToDictionary(rows => rows.Key, rows => Math.Max(1, rows.Max(row => row.ReverseShare)));
        static double Rating(double megawatts) => megawatts > Limits.Power ? double.PositiveInfinity : megawatts;

        Line Widest(IGrouping<string, Line> rows) =>
            new(rows.Key, rows.First().From, rows.First().To, Rating(rows.Max(row => row.Capacity) * reverse[rows.Key]))
            {
                Circuits = rows.Max(row => row.Circuits),
                OneWay = rows.First().OneWay,
                FlowCost = rows.Min(row => row.FlowCost),
            };

        StepRow Lasting(StepRow row, ElementKind kind) =>
            new(
                row.Element,
                Rating(row.Capacity * (kind == ElementKind.Line ? reverse[row.Element] : 1)),
                row.Divisible || row is { Retires: not null, Lifetime: not null } ? 0 : row.Cost
            )
            {
                Count = row.Count,
                Kind = kind == ElementKind.Storage ? ElementKind.Generator : kind,
                Earliest = row.Earliest,
                Period = row.Period,
                Lifetime = row.Lifetime,
                AnnualCost = row.Divisible || row.Retires is not null ? 0 : row.AnnualCost,
            };

        return new(
            new(
                Study.None with
                {
                    Settings = source.Settings,
                    Profiles = source.Profiles,
                    Scenarios = source.Scenarios,
                },
                source
                    .Generators.Select(row => row with { Minimum = 0 })
                    .Concat(
                        injections.Select(row => new Generator(names[row.Name], row.Bus, Math.Max(0, -row.Demand))
                        {
                            Period = row.Period,
                            Snapshot = row.Snapshot,
                            Scenario = row.Scenario,
                        })
                    )
                    .Concat(
                        source
                            .Storage.GroupBy(row => row.Name)
                            .Select(rows => new Generator(rows.Key, rows.First().Bus, rows.Max(row => row.Capacity)))
                    ),
                source.Loads.Select(row => row.Demand < 0 ? row with { Demand = 0 } : row),
                source.Lines.GroupBy(row => row.Name).Select(Widest),
                source.Steps.Select(row => Lasting(row, source.Names.Get(row.Element, row.Kind).Kind)),
                source.Buses.Select(row =>
                    fed.Contains(row.Name) ? row with { Capacity = double.PositiveInfinity } : row
                ),
                source.Periods,
                source.Snapshots,
                source.Name
            )
        );
    }
}
