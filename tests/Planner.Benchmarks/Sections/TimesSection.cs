using Planner.Formats;
using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>Tasks with a target of their own in seconds, and some in memory.</summary>
internal sealed class TimesSection : Section
{
    private const string Reading = "Reading a case folder";
    private const string Iterating = "The paper's iteration";
    private const string Searching = "The search with no time limit";
    private const string Snapshots = "A verified plan for 24 snapshots, 30% more load and a 55 s limit";

    private static readonly Chore[] Chores =
    [
        .. Catalogue.Data is null
            ? []
            : new[] { Rules.Transport, Rules.DC }.Select(rules => new Chore(
                Snapshots,
                new(Work.Search, Catalogue.Scigrid, rules, 55),
                60,
                2000
            )),
        .. Samples.Names.Where(name => name != "study").Select(name => Of(Searching, Work.Search, name, 1)),
        Of(Searching, Work.Search, Catalogue.Grid(1354), 10),
        Of(Searching, Work.Search, Catalogue.Grid(10000), 60),
        Of(Iterating, Work.Iterate, Catalogue.Grid(10000), 5, 500),
        Of(Iterating, Work.Iterate, Catalogue.Grid(1354, 5), 30, 1000),
        Of("The relaxation by decomposition", Work.Relax, Catalogue.Grid(1354, 5), 5, 1000),
        Of("The N-1 check of a plan", Work.CheckOutages, Catalogue.Grid(1354), 2),
        Of(Reading, Work.Read, Catalogue.Grid(10000), 0.5),
        Of(Reading, Work.Read, Catalogue.Generated(100_000), 5),
        Of("Reading a RAW file", Work.Read, $"{Catalogue.Generated(70_000)}.raw", 3),
    ];

    public override string Name => "times";

    public override IEnumerable<Job> Runs() => Chores.Select(chore => chore.Job);

    public override string Tables(Results results) =>
        Table(
            3,
            ["Task", "Case", "Result", "Time", "Memory", "Target"],
            Chores.Select(
                string[] (chore) =>
                    [
                        chore.Task,
                        chore.Case,
                        results[chore.Job] is { Trouble: null } result ? Describe(chore.Job.Work, result) : "",
                        Time(results[chore.Job]),
                        Memory(results[chore.Job]?.Megabytes),
                        chore.Limits,
                    ]
            )
        );

    public override IEnumerable<Target> Targets(Results results) =>
        Chores
            .GroupBy(chore => chore.Task)
            .Select(same => new Target(
                $"{same.Key}: {string.Join("; ", same.GroupBy(chore => chore.Limits, chore => chore.Case).Select(cases => $"{string.Join(", ", cases)} within {cases.Key}"))}",
                same.Select(chore =>
                    Try(
                        chore.Case,
                        results[chore.Job],
                        result =>
                            result.Seconds <= chore.Seconds
                            && !(result.Megabytes > chore.Megabytes)
                            && IsRight(chore.Job, result)
                    )
                )
            ));

    private static Chore Of(string task, Work work, string name, double seconds, double? megabytes = null) =>
        new(task, new(work, name, Rules.Transport), seconds, megabytes);

    private static bool IsRight(Job job, Result result) =>
        job.Work switch
        {
            Work.Read => true,
            Work.Relax => Catalogue.ReferenceOf(job.Case, job.Rules) is not { } known
                || (
                    Result.IsNoDearer(result.Bound, known.Relaxation)
                    && Result.IsNoDearer(known.Relaxation, result.Bound)
                ),
            _ => result.HasPlan,
        };

    private static string Describe(Work work, Result result) =>
        work switch
        {
            Work.Read => "",
            Work.Relax => $"bound {Number(result.Bound)}",
            Work.CheckOutages => $"{Number(result.Figures[Product.Failures])} failures",
            _ when !result.HasPlan => "no plan",
            _ =>
                $"cost {Number(result.Cost)}, {(result.IsProved ? "" : "gap ")}{Gap(result)}; first plan after {Time(result.SecondsTo(double.MaxValue))}",
        };

    private sealed record Chore(string Task, Job Job, double Seconds, double? Megabytes)
    {
        public string Case => Job.Rules == Rules.Transport ? Job.Case : $"{Job.Case} ({Job.Rules})";

        public string Limits => $"{Seconds} s" + (Megabytes is null ? "" : $" and {Memory(Megabytes)}");
    }
}
