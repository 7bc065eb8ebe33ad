using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>Studies with limits and security, which no peer here can state.</summary>
internal sealed class StudySection : Section
{
    private static readonly Job[] Limited = Catalogue.Data is null
        ? []
        : [new(Work.Search, Catalogue.Limited, Rules.Transport, 20), new(Work.Search, Catalogue.Limited, Rules.DC, 20)];

    private static readonly Job[] Secure = Catalogue.Data is null
        ? []
        : [new(Work.Search, "study1354", Rules.DC with { Security = Security.Preventive, SkipRadial = true }, 60)];

    private static readonly Job[] All =
    [
        new(Work.Search, "study", Rules.DC with { Security = Security.Corrective }, 20),
        .. Limited,
        .. Secure,
    ];

    public override string Name => "studies";

    public override IEnumerable<Job> Runs() => All.Concat(All.Select(First));

    public override string Tables(Results results) =>
        Table(
            2,
            ["Case", "Rules", "Limit", "A first plan, verified", "Cost", "Bound", "Gap", "Time", "Memory"],
            All.Select(
                string[] (job) =>
                    [job.Case, $"{job.Rules}", $"{job.Seconds} s", Time(results[First(job)]), .. Outcome(results[job])]
            )
        );

    public override IEnumerable<Target> Targets(Results results) =>
        [
            new(
                "study300-3p with a rate, lifetimes, a budget and an emission cap: a first verified plan in 5 s",
                Limited.Select(job =>
                    Try(
                        $"{job.Rules}",
                        results[First(job)],
                        ours => ours is { HasPlan: true, Seconds: <= 5, Megabytes: < 2000 }
                    )
                )
            ),
            new(
                "study1354 under DC and preventive security, without radial outages: a verified plan in 60 s",
                Secure.Select(job => Try(job.Case, results[job], ours => ours is { HasPlan: true, Megabytes: < 2000 }))
            ),
        ];

    private static Job First(Job job) => job with { Work = Work.FirstPlan, Seconds = null };
}
