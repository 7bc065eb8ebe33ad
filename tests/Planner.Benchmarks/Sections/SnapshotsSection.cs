using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>The time from a case's files to its report, for a tenth of a year's hours and for all of them.</summary>
internal sealed class SnapshotsSection : Section
{
    private static readonly int[] Hours = [876, 8760];

    public override string Name => "snapshots";

    public override IEnumerable<Job> Runs() => Hours.Select(JobOf);

    public override string Tables(Results results) =>
        Table(
            0,
            ["Hours", "Time", "Memory", "Report"],
            Hours
                .Select(hours => (Hours: hours, Result: results[JobOf(hours)]))
                .Select(
                    string[] (run) =>
                        [
                            Number(run.Hours),
                            Time(run.Result),
                            Memory(run.Result?.Megabytes),
                            Memory(run.Result?.Figures.GetValueOrDefault(Product.ReportMegabytes)),
                        ]
                )
        );

    public override IEnumerable<Target> Targets(Results results) =>
        [
            new(
                "Ten times the snapshots take at most 11 times as long, with a report under 10 MB",
                [
                    Try("8,760 hours", results[JobOf(Hours[1])], [results[JobOf(Hours[0])]], (year, tenth) =>
                        year.HasPlan && year.Seconds <= 11 * tenth.Seconds && year.Figures[Product.ReportMegabytes] < 10
                    ),
                ]
            ),
        ];

    private static Job JobOf(int hours) => new(Work.Report, Catalogue.Hourly(hours), Rules.Transport);
}
