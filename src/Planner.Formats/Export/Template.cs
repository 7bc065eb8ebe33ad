namespace Planner.Formats;

/// <summary>The workbook in which an analyst lists a grid's candidates.</summary>
internal static class Template
{
    private const int MostRows = 100_000;
    private const double Seconds = 20;

    private static readonly (string Sheet, string Text)[] Guide =
    [
        (
            "steps",
            "Give a cost to each branch that may get up to count more circuits. Add rows for new lines and plants."
        ),
        ("lines", "New corridors, with 0 circuits and a reactance per unit. A row that names a branch changes it."),
        (
            "generators",
            "New plants, with a capacity of 0 and a step. A row that names a plant changes it, as by a marginal_cost."
        ),
        ("loads, buses", "New loads and buses."),
        ("periods, growth", "The years to plan for, and the factor on today's load from each on: 1.2 is a fifth more."),
        ("the others", "May stay empty. The manual's page on the case format has all the columns."),
    ];

    /// <summary>The steps have a row for each rated branch, the overloaded first. Returns how many those are.</summary>
    public static (byte[] Bytes, int Overloaded) Of(Case grid, SolveOptions rules, CancellationToken token)
    {
        var check = Verification.OfStandingGrid(grid, rules, token);
        var relieved = check.Holds ? null : Relieve(grid, rules, token);
        var ratings = grid
            .Lines.DistinctBy(line => line.Name)
            .ToDictionary(line => line.Name, line => line.Capacity * Math.Max(1, line.Circuits));

        // Where no rating would help, as with too few plants, the check still names the lines in the way.
        var excess = (
            relieved
                ?.Builds.Where(build => build.Capacity > 1e-3)
                .Select(build => (Name: build.Element, Share: build.Capacity / ratings[build.Element]))
            ?? check
                .Failures.SelectMany(failure => failure.Elements)
                .Where(element => element.Kind == ElementKind.Line)
                .Select(line => (line.Name, Share: 0.0))
        )
            .AggregateBy(each => each.Name, 0.0, (sum, each) => sum + each.Share)
            .ToDictionary();
        var loading = (relieved?.Operations ?? check.Operations)
            .SelectMany(operation => operation.Loading)
            .AggregateBy(each => each.Line, 0.0, (most, each) => Math.Max(most, each.Value))
            .ToDictionary();
        var labels = grid.Buses.ToDictionary(bus => bus.Name, bus => bus.Label);
        string Note(Line line)
        {
            var state =
                excess.TryGetValue(line.Name, out var over)
                    ? $"overloaded{(over > 0 ? $" to {Words.Number(Math.Ceiling((100 * (1 + over)) - 1e-6))}%" : "")}"
                : loading.TryGetValue(line.Name, out var share) ? $"{Words.Number(Math.Round(100 * share))}% full"
                : null;
            return string.Join(
                "; ",
                new[]
                {
                    state,
                    (labels[line.From] ?? labels[line.To]) is null
                        ? null
                        : $"{labels[line.From] ?? line.From} to {labels[line.To] ?? line.To}",
                }.OfType<string>()
            );
        }

        var branches = Overlay
            .WithCircuits(grid.Lines, GridSource.Of(grid))
            .Where(each => each.Line.Capacity is > 0 and < double.PositiveInfinity)
            .OrderByDescending(each =>
                (excess.GetValueOrDefault(each.Line.Name, -1), loading.GetValueOrDefault(each.Line.Name))
            )
            .Take(MostRows);
        static Table Empty(string name, string columns) => new(name, columns.Split(' '), []);

        using var bytes = new MemoryStream();
        WorkbookWriter.Write(
            [
                new(
                    "steps",
                    "element from to circuit capacity cost count earliest lifetime note".Split(' '),
                    [
                        .. branches.Select(
                            object?[] (each) =>
                                [
                                    each.Line.Name,
                                    each.Line.From,
                                    each.Line.To,
                                    each.Circuit,
                                    each.Line.Capacity,
                                    null,
                                    1.0,
                                    null,
                                    null,
                                    Note(each.Line),
                                ]
                        ),
                    ]
                ),
                Empty("lines", "name from to capacity circuits reactance emergency_capacity"),
                Empty("generators", "name bus capacity marginal_cost availability carrier emissions profile"),
                Empty("loads", "name bus demand period"),
                Empty("buses", "name label area"),
                Empty("periods", "name years"),
                Empty("growth", "period area factor profile"),
                Empty("snapshots", "name hours"),
                Empty("profiles", "snapshot"),
                Empty("settings", "name value"),
                Empty("limits", "name kind min max period carrier"),
                Empty("rules", "element rule other"),
                Empty("outages", "name element from to circuit"),
                new(
                    WorkbookReader.GuideSheet,
                    ["sheet", "what to fill in"],
                    [.. Guide.Select(object?[] (row) => [row.Sheet, row.Text])]
                ),
            ],
            bytes
        );
        return (bytes.ToArray(), excess.Count);
    }

    /// <summary>
    /// The dispatch that serves all load with the fewest MW of overload, as a plan that buys ratings by the MW. Null if
    /// none is found.
    /// </summary>
    private static Plan? Relieve(Case grid, SolveOptions rules, CancellationToken token)
    {
        var size = Math.Min(Limits.Power, 2 * grid.Loads.Sum(load => Math.Abs(load.Demand)));
        var standing = grid
            .Lines.Where(line => line is { Circuits: > 0, Capacity: > 0 and < double.PositiveInfinity })
            .DistinctBy(line => line.Name);
        var free = new Case(
            grid.Study.WithLimits([]) with
            {
                Rules = Study.None.Rules,
            },
            grid.Generators.Select(plant => plant with { MarginalCost = 0 }),
            grid.Loads.Select(load => load with { ShedCost = null }),
            grid.Lines.Select(line => line with { FlowCost = 0 }),
            standing.Select(line => new StepRow(line.Name, Math.Max(1, size), size)
            {
                Kind = ElementKind.Line,
                Divisible = true,
            }),
            grid.Buses,
            grid.Periods,
            grid.Snapshots,
            grid.Name
        );
        return
            Planning.Solve(free, rules with { Method = Method.Search, Seconds = rules.Seconds ?? Seconds }, null, token)
                is { Status: PlanStatus.Optimal or PlanStatus.Feasible } plan
            ? plan
            : null;
    }
}
