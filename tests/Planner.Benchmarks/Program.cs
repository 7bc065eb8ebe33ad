using System.CommandLine;
using Planner.Benchmarks;

if (args is [Child.Flag, var job])
{
    Child.Work(job);
    return 0;
}

Section[] all =
[
    new GridsSection(),
    new EvaluationSection(),
    new StudySection(),
    new ExplainingSection(),
    new YearSection(),
    new PypsaSection(),
    new TransportSection(),
    new PhysicsSection(),
    new StartSection(),
    new TimesSection(),
    new FlowsSection(),
    new GrowthSection(),
    new SnapshotsSection(),
];
all = [.. all, new BoundsSection(all)];
Option<string[]> sections = new("--sections")
{
    Description = "Run only these sections.",
    AllowMultipleArgumentsPerToken = true,
};
Option<string[]> cases = new("--cases")
{
    Description = "Run only these cases.",
    AllowMultipleArgumentsPerToken = true,
};
Option<int> jobs = new("--jobs") { Description = "Runs at a time, each on one thread.", DefaultValueFactory = _ => 1 };
Option<string> redo = new("--redo") { Description = "Run again what artifacts/bench already holds." };
Option<bool> tablesOnly = new("--tables-only") { Description = "Run nothing; write the tables from what is held." };
Option<string> only = new("--only") { Description = "Run only Planner, or only the peers." };
Option<double> scale = new("--scale")
{
    Description = "Multiplies every time limit, for a trial. Its results and its page are kept apart.",
    DefaultValueFactory = _ => 1,
};
sections.AcceptOnlyFromAmong([.. all.Select(section => section.Name)]);
only.AcceptOnlyFromAmong("planner", "peers");
redo.AcceptOnlyFromAmong("planner", "all");

RootCommand command = new("Runs Planner and its peers side by side, and writes the tables of docs/performance.md.")
{
    sections,
    cases,
    jobs,
    redo,
    only,
    tablesOnly,
    scale,
};
command.SetAction(given =>
{
    var (chosen, named) = (given.GetValue(sections) ?? [], given.GetValue(cases) ?? []);
    var unknown = named.Except(all.SelectMany(section => section.Runs()).Select(run => run.Case)).ToList();
    if (unknown.Count > 0 || given.GetValue(jobs) < 1 || !(given.GetValue(scale) > 0))
    {
        Console.Error.WriteLine(
            unknown.Count > 0 ? $"No section has the case {unknown[0]}." : "--jobs and --scale must be above 0."
        );
        return 2;
    }

    var results = new Results(given.GetValue(scale));
    List<Job> wanted =
    [
        .. all.Where(section => !given.GetValue(tablesOnly) && (chosen.Length == 0 || chosen.Contains(section.Name)))
            .SelectMany(section => section.Runs())
            .Where(run => named.Length == 0 || named.Contains(run.Case))
            .Where(run => given.GetValue(only) is not { } side || run.IsPeer == (side == "peers")),
    ];
    wanted
        .Where(each => given.GetValue(redo) == "all" || (given.GetValue(redo) == "planner" && !each.IsPeer))
        .ToList()
        .ForEach(results.Forget);
    var failures = Pool.Run(wanted, results, given.GetValue(jobs));
    Page.Write(all, results);
    return failures == 0 ? 0 : 1;
});
return command.Parse(args).Invoke();
