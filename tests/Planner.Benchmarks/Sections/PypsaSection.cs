using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>PyPSA's example networks, from file to answer.</summary>
internal sealed class PypsaSection : Section
{
    public const string Scigrid = "scigrid-de.nc";

    private static readonly string[] Networks =
        Catalogue.Data is null || PypsaPeer.Python is null
            ? []
            :
            [
                .. Directory
                    .GetFiles(Path.Combine(Catalogue.Data, "files", "pypsa-nc"), "*.nc")
                    .Select(path => Path.GetFileName(path))
                    .Order(),
            ];

    public override string Name => "pypsa";

    public override IEnumerable<Job> Runs() => Networks.SelectMany(name => new[] { Ours(name), Theirs(name) });

    public override string Tables(Results results) =>
        Table(
            1,
            ["Network", "Cost", "PyPSA's", "Time", "PyPSA's", "Memory", "PyPSA's"],
            from name in Networks
            let ours = results[Ours(name)]
            let theirs = results[Theirs(name)]
            select new[]
            {
                name[..^3],
                Number(ours?.Cost),
                Number(theirs?.Cost),
                Time(ours),
                Time(theirs),
                Memory(ours?.Megabytes),
                Memory(theirs?.Megabytes),
            }
        );

    public override IEnumerable<Target> Targets(Results results)
    {
        Trial Beside(string name, Func<Result, Result, bool> beats) =>
            Try(name[..^3], results[Ours(name)], [results[Theirs(name)]], beats);

        return
        [
            new(
                "PyPSA's examples: its cost to 10⁻⁶, proved, within 60 s and 2,000 MB",
                Networks.Select(name =>
                    Beside(
                        name,
                        (ours, theirs) =>
                            ours is { IsProved: true, Seconds: <= 60, Megabytes: <= 2000 }
                            && Result.IsNoDearer(ours.Cost, theirs.Cost)
                            && Result.IsNoDearer(theirs.Cost, ours.Cost)
                    )
                )
            ),
            new(
                "PyPSA's examples: no slower than PyPSA",
                Networks.Select(name => Beside(name, (ours, theirs) => ours.Seconds <= theirs.Seconds))
            ),
            new(
                "scigrid-de: at least 5 times as fast as PyPSA",
                [Beside(Scigrid, (ours, theirs) => 5 * ours.Seconds <= theirs.Seconds)]
            ),
        ];
    }

    private static Job Ours(string name) => new(Work.FromFile, name, Rules.DC);

    private static Job Theirs(string name) => new(Work.Pypsa, name, Rules.DC);
}
