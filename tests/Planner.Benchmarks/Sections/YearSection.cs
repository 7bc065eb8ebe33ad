using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>Cases of many hours, from their files to a verified plan.</summary>
internal sealed class YearSection : Section
{
    private static readonly Job Rts = new(Work.FromFile, "rts-288h", Rules.DC);
    private static readonly Job OneBus = new(Work.FromFile, "one-bus-8760", Rules.Transport);
    private static readonly Job Futures = new(
        Work.TypicalDays,
        Catalogue.WithProfiles("study118", 8760, "storage"),
        Rules.DC
    );
    private static readonly Job Year = Standing("study118", 8760);
    private static readonly Job Decade = Standing("study118", 87600);
    private static readonly Job[] All = Catalogue.Data is null
        ? []
        : [Rts, OneBus, Futures, Year, Decade, Standing("study1354", 8760)];

    public override string Name => "year";

    public override IEnumerable<Job> Runs() => All;

    public override string Tables(Results results) =>
        Table(
            2,
            ["Case", "Physics", "Cost", "Bound", "Gap", "Time", "Memory"],
            All.Select(string[] (job) => [job.Case, $"{job.Rules}", .. Outcome(results[job])])
        );

    public override IEnumerable<Target> Targets(Results results) =>
        [
            new(
                "rts-288h under DC: proved within 2 s",
                [Try(Rts.Case, results[Rts], result => result is { IsProved: true, Seconds: <= 2 })]
            ),
            new(
                "one-bus-8760: 969,114, to the unit, within 5 s",
                [Try(OneBus.Case, results[OneBus], result => result is { Cost: < 969_114.5, Seconds: <= 5 })]
            ),
            new(
                "study118 with a year of hours, batteries and three scenarios: checked on every hour within 5 minutes and 2,000 MB",
                [
                    Try(
                        "study118",
                        results[Futures],
                        result => result is { HasPlan: true, Seconds: <= 300, Megabytes: <= 2000 }
                    ),
                ]
            ),
            new(
                "Ten times the hours of profiles: at most 11 times the time and memory",
                [
                    Try(
                        "study118",
                        results[Decade],
                        [results[Year]],
                        (ten, one) =>
                            ten.HasPlan && ten.Seconds <= 11 * one.Seconds && ten.Megabytes <= 11 * one.Megabytes
                    ),
                ]
            ),
        ];

    private static Job Standing(string study, int hours) =>
        new(Work.FromFile, Catalogue.WithProfiles(study, hours, "standing"), Rules.DC);
}
