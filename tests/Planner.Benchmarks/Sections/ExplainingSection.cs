using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>Explanations, which no peer here gives.</summary>
internal sealed class ExplainingSection : Section
{
    private static readonly Job[] Small = Catalogue.Data is null ? [] : [new(Work.Explain, "ieee24", Rules.DC, 20)];
    private static readonly Job[] Large = Catalogue.Data is null ? [] : [new(Work.Explain, "study1354", Rules.DC, 30)];
    private static readonly Job[] All =
    [
        .. Small,
        new(Work.Explain, "study", Rules.DC with { Security = Security.Corrective }, 20),
        .. Large,
    ];

    public override string Name => "explaining";

    public override IEnumerable<Job> Runs() => All;

    public override string Tables(Results results) =>
        Table(
            2,
            [
                "Case",
                "Rules",
                "Limit",
                "Builds",
                "With needed and benefit",
                "After",
                "With a next best",
                "Of those proved",
                "Time",
            ],
            All.Select(
                string[] (job) =>
                {
                    double? Figure(string name) => results[job]?.Figures.GetValueOrDefault(name);
                    return
                    [
                        job.Case,
                        $"{job.Rules}",
                        $"{job.Seconds} s",
                        Number(Figure(Product.Builds)),
                        Number(Figure(Product.Appraised)),
                        Time(Figure(Product.AppraisalSeconds)),
                        Number(Figure(Product.NextBest)),
                        Number(Figure(Product.Proved)),
                        Time(results[job]),
                    ];
                }
            )
        );

    public override IEnumerable<Target> Targets(Results results) =>
        [
            new(
                "`needed` and `benefit` for every build of a study1354 plan within 30 s",
                Large.Select(job =>
                    Try(
                        job.Case,
                        results[job],
                        ours =>
                            ours.Figures[Product.Appraised] == ours.Figures[Product.Builds]
                            && ours.Figures[Product.AppraisalSeconds] <= 30
                    )
                )
            ),
            new(
                "ieee24 under DC explained in full, with proofs, within 20 s",
                Small.Select(job =>
                    Try(
                        job.Case,
                        results[job],
                        ours => ours.Figures[Product.Proved] == ours.Figures[Product.Builds] && ours.Seconds <= 20
                    )
                )
            ),
        ];
}
