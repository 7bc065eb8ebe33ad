using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>The time and memory to a first verified plan, on generated grids of rising size.</summary>
internal sealed class GrowthSection : Section
{
    private static readonly int[] Sizes = [1000, 3000, 10_000, 30_000, 100_000];

    public override string Name => "growth";

    public override IEnumerable<Job> Runs() => Sizes.Select(JobOf);

    public override string Tables(Results results) =>
        Table(
            0,
            ["Buses", "Cost", "Time", "Memory", "Memory for each bus past 1,000"],
            Sizes.Select(
                string[] (buses) =>
                    [
                        Number(buses),
                        Number(results[JobOf(buses)]?.Cost),
                        Time(results[JobOf(buses)]),
                        Memory(results[JobOf(buses)]?.Megabytes),
                        KilobytesEach(results, buses) is { } each ? $"{each:0.0} kB" : "",
                    ]
            )
        );

    public override IEnumerable<Target> Targets(Results results) =>
        [
            new(
                "A first verified plan for 100,000 buses within 60 s and 2,000 MB",
                [
                    Try("100,000 buses", results[JobOf(100_000)], result =>
                        result is { HasPlan: true, Seconds: <= 60, Megabytes: <= 2000 }
                    ),
                ]
            ),
            new(
                "Memory is linear: each bus of 100,000 takes at most 1.5 times as much as each of 10,000",
                [
                    Try("100,000 buses", KilobytesEach(results, 10_000) is null ? null : results[JobOf(100_000)], _ =>
                        KilobytesEach(results, 100_000) <= 1.5 * KilobytesEach(results, 10_000)
                    ),
                ]
            ),
        ];

    private static Job JobOf(int buses) => new(Work.FirstPlan, Catalogue.Generated(buses), Rules.Transport);

    private static double? KilobytesEach(Results results, int buses) =>
        buses == Sizes[0]
            ? null
            : 1000 * (results[JobOf(buses)]?.Megabytes - results[JobOf(Sizes[0])]?.Megabytes) / (buses - Sizes[0]);
}
