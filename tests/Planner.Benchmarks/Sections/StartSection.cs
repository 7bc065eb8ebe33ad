using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>The wait for a first plan, in each way that Planner is started.</summary>
internal sealed class StartSection : Section
{
    private const double Limit = 0.3;

    private static readonly (Work Work, string Title)[] Ways =
    [
        (Work.Command, "`planner solve`, published"),
        (Work.Tool, "`planner solve`, installed"),
        (Work.Script, "A script under `dotnet fsi`"),
        (Work.Notebook, "A notebook"),
    ];

    public override string Name => "start";

    private static Job Of(Work work) => new(work, "garver", Rules.Transport, Threads: 2);

    public override IEnumerable<Job> Runs() => Ways.Select(way => Of(way.Work));

    public override string Tables(Results results) =>
        Table(
            1,
            ["Started as", "With nothing to do", "With `#r`", "With a plan"],
            from way in Ways
            let run = results[Of(way.Work)]
            select new[]
            {
                way.Title,
                Time(run?.Figures.GetValueOrDefault(Starting.Host, double.NaN)),
                Time(run?.Figures.GetValueOrDefault(Starting.Loaded, double.NaN)),
                Time(run),
            }
        );

    public override IEnumerable<Target> Targets(Results results) =>
        [
            new(
                $"`planner solve` on Garver's system, as a whole process: within {Limit} s",
                Ways[..2].Select(way => Try(way.Title, results[Of(way.Work)], run => run.Seconds <= Limit))
            ),
        ];
}
