namespace Planner.Engine.Network;

/// <summary>
/// A case of the paper's model that allows, under transport, all that a study does, at no higher cost. So its bounds
/// and bottlenecks hold for the study. It has the same staircases, in the same order.
/// </summary>
internal static class PlainRelaxation
{
    /// <summary>Null where losses can earn money, by burning power that is paid to run.</summary>
    public static Grid? Of(Grid grid)
    {
        var source = grid.Case;
        if (
            grid.IsPlain
            || (source.Lines.Any(row => row.Efficiency < 1) && source.Generators.Any(row => row.MarginalCost < 0))
        )
        {
            return grid.IsPlain ? grid : null;
        }

        // An injection becomes a free plant, which a substation's limit must not count.
        var injecting = source.Loads.Where(row => row.Demand < 0).Select(row => row.Name).ToHashSet();
        var injections = source.Loads.Where(row => injecting.Contains(row.Name)).ToList();
        var (taken, fed) = (
            source.Generators.Select(row => row.Name).ToHashSet(),
            injections.Select(row => row.Bus).ToHashSet()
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
                Kind = kind,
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
                },
                source
                    .Generators.Select(row => row with { Minimum = 0 })
                    .Concat(
                        injections.Select(row => new Generator(names[row.Name], row.Bus, Math.Max(0, -row.Demand))
                        {
                            Period = row.Period,
                            Snapshot = row.Snapshot,
                        })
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
