namespace Planner.Benchmarks;

/// <summary>One DC evaluation beside GLOP and HiGHS.</summary>
internal sealed class EvaluationSection : Section
{
    private static readonly Job[] Jobs =
    [
        new(Work.Evaluation, Catalogue.Grid(1354), Rules.DC),
        .. Catalogue.Data is null ? [] : new Job[] { new(Work.Evaluation, "study1354", Rules.DC) },
    ];

    private static readonly (string Figure, string Title)[] Races =
    [
        (EvaluationRace.Cold, "From cold"),
        (EvaluationRace.Changed, "After one change"),
    ];

    public override string Name => "evaluation";

    public override IEnumerable<Job> Runs() => Jobs;

    public override string Tables(Results results) =>
        Cells.Table(
            2,
            ["Case", "Evaluation", EvaluationRace.Ours, .. EvaluationRace.Peers, "Times as fast"],
            from job in Jobs
            let result = results[job]
            where result is { Trouble: null }
            from race in Races
            select (string[])
                [
                    job.Case,
                    race.Title,
                    .. EvaluationRace
                        .Peers.Prepend(EvaluationRace.Ours)
                        .Select(solver => $"{1000 * result.Figures[$"{solver} {race.Figure}"]:#,0.00} ms"),
                    $"{Ratio(result, race.Figure):0.0}",
                ]
        );

    public override IEnumerable<Target> Targets(Results results) =>
        [
            new(
                $"One DC evaluation of {Jobs[0].Case}: at least 20 times as fast as the better of GLOP and HiGHS",
                Races.Select(race =>
                    Try(race.Title.ToLowerInvariant(), results[Jobs[0]], result => Ratio(result, race.Figure) >= 20)
                )
            ),
        ];

    private static double Ratio(Result result, string figure) =>
        EvaluationRace.Peers.Min(peer => result.Figures[$"{peer} {figure}"])
        / result.Figures[$"{EvaluationRace.Ours} {figure}"];
}
