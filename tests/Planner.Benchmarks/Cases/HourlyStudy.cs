using System.Globalization;

namespace Planner.Benchmarks;

/// <summary>A study as hours of made-up, seeded weather and load, perhaps with three futures and batteries.</summary>
internal static class HourlyStudy
{
    private const int Zones = 4;
    private const int Batteries = 6;

    private static readonly (Scenario Scenario, double Growth)[] Futures =
    [
        (new("low", 0.25), 0.9),
        (new("middle", 0.5), 1),
        (new("high", 0.25), 1.1),
    ];

    public static Case Of(Case study, int hours, bool withSteps, bool withStorage)
    {
        var zones = study
            .Buses.Index()
            .ToDictionary(each => each.Item.Name, each => Zones * each.Index / study.Buses.Count);
        var peaks = study
            .Loads.GroupBy(
                row => row.Name,
                (_, rows) => rows.MaxBy(row => row.Demand)! with { Snapshot = null, Period = null }
            )
            .ToList();
        var plants = study
            .Generators.GroupBy(row => row.Name, (_, rows) => rows.First())
            .Select(row =>
                row.Snapshot is null
                    ? row
                    : row with
                    {
                        Snapshot = null,
                        Availability = 1,
                        Profile = $"wind {zones[row.Bus]}",
                    }
            )
            .ToList();
        var loads =
            from row in peaks
            from future in withStorage ? Futures : [(null!, 1)]
            select row with
            {
                Demand = row.Demand * future.Growth,
                Scenario = future.Scenario?.Name,
                Profile = $"load {zones[row.Bus]}",
            };
        List<Store> stores =
        [
            .. plants
                .Where(row => row.Profile is not null)
                .Select(row => row.Bus)
                .Take(Batteries / 2)
                .Union(peaks.OrderByDescending(row => row.Demand).Select(row => row.Bus))
                .Take(withStorage ? Batteries : 0)
                .Select(bus => new Store($"battery {bus}", bus, 0, 4)
                {
                    ChargeEfficiency = 0.93,
                    DischargeEfficiency = 0.93,
                }),
        ];

        // A battery costs what the dearest plant's fuel would for a twentieth of the time.
        var price =
            0.05
            * plants.Max(row => row.MarginalCost)
            * 8760
            * study.Periods.Sum(period => period.Years * period.CostFactor);
        var random = new Random(1);
        return Case.Create(
            plants,
            loads,
            study.Lines,
            (withSteps ? study.Steps : []).Concat(
                stores.Select(store => new StepRow(store.Name, 100, Math.Round(100 * price)) { Count = 3 })
            ),
            study.Buses,
            study.Periods,
            Enumerable
                .Range(0, hours)
                .Select(hour => new Snapshot(
                    new DateTime(2030, 1, 1).AddHours(hour).ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture)
                )
                {
                    Hours = 8760.0 / hours,
                }),
            [
                .. Enumerable
                    .Range(0, Zones)
                    .SelectMany(
                        IEnumerable<Profile> (zone) =>
                            [new($"load {zone}", Demand(hours, random)), new($"wind {zone}", Wind(hours, random))]
                    ),
            ],
            stores,
            withStorage ? Futures.Select(each => each.Scenario) : null,
            study.Name
        );
    }

    private static IEnumerable<double> Demand(int hours, Random random) =>
        Noise(hours, 0.95, random)
            .Select(
                (noise, hour) =>
                    Math.Round(
                        Math.Clamp(
                            0.68
                                + (0.1 * Wave(hour, 8760))
                                - (0.15 * Wave(hour - 3, 24))
                                - (hour / 24 % 7 >= 5 ? 0.06 : 0)
                                + (0.03 * noise),
                            0.3,
                            1
                        ),
                        4
                    )
            );

    private static IEnumerable<double> Wind(int hours, Random random) =>
        Noise(hours, 0.96, random)
            .Select((noise, hour) => Math.Round(1 / (1 + Math.Exp(0.8 - (0.4 * Wave(hour, 8760)) - (1.5 * noise))), 4));

    private static double Wave(int hour, int length) => Math.Cos(2 * Math.PI * hour / length);

    /// <summary>Of unit variance, and keeping a share of itself from hour to hour.</summary>
    private static IEnumerable<double> Noise(int hours, double kept, Random random)
    {
        for (var (hour, value) = (0, 0.0); hour < hours; hour++)
        {
            yield return value = (kept * value) + (Math.Sqrt(12 * (1 - (kept * kept))) * (random.NextDouble() - 0.5));
        }
    }
}
