namespace Planner.Benchmarks;

/// <summary>Our flow algorithms beside OR-Tools' own.</summary>
internal sealed class FlowsSection : Section
{
    private static readonly Job[] Jobs =
    [
        .. new[] { Catalogue.Grid(1354), Catalogue.Grid(2869), Catalogue.Grid(10000) }.Select(name => new Job(
            Work.Flows,
            name,
            Rules.Transport
        )),
    ];

    private static readonly (string Figure, string Title, double Ratio)[] Races =
    [
        (FlowRace.Maximum, "Maximum flow", 1),
        (FlowRace.Cold, "Minimum-cost flow from cold", 1),
        (FlowRace.Twenty, "The flows of 20 iterations", 5),
    ];

    public override string Name => "flows";

    public override IEnumerable<Job> Runs() => Jobs;

    public override string Tables(Results results) =>
        Cells.Table(
            2,
            ["Problem", "Case", "Planner", "OR-Tools", "Times as fast"],
            Races.SelectMany(race =>
                Jobs.Select(
                    string[] (job) =>
                        results[job] is { Trouble: null } result
                            ?
                            [
                                race.Title,
                                job.Case,
                                Milliseconds(result, race.Figure),
                                Milliseconds(result, FlowRace.OfPeer(race.Figure)),
                                $"{Ratio(result, race.Figure):0.00}",
                            ]
                            : [race.Title, job.Case, "", "", ""]
                )
            )
        );

    public override IEnumerable<Target> Targets(Results results) =>
        Races.Select(race => new Target(
            $"{race.Title}: at least {(race.Ratio == 1 ? "" : $"{race.Ratio} times ")}as fast as OR-Tools",
            Jobs.Select(job => Try(job.Case, results[job], result => Ratio(result, race.Figure) >= race.Ratio))
        ));

    private static string Milliseconds(Result result, string figure) => $"{1000 * result.Figures[figure]:#,0.00} ms";

    private static double Ratio(Result result, string figure) =>
        result.Figures[FlowRace.OfPeer(figure)] / result.Figures[figure];
}
