using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>The short table that opens the performance page, and that the README repeats.</summary>
internal static class Summary
{
    private static readonly Work[] Solvers = [Work.Highs, Work.Scip];

    public static string Of(Results results)
    {
        static string Plan(Result? run) => $"{Number(Math.Round(run?.Cost ?? double.NaN))}, gap {Gap(run)}";

        string[] Minute(string title, string name, Rules rules, Work[] peers)
        {
            var ours = new Job(Work.Search, name, rules, 60);
            var (peer, run) = peers
                .Select(work => (work, results[ours with { Work = work }]))
                .MinBy(each => each.Item2?.Cost);
            return
            [
                $"{title}: cost after 60 s",
                Plan(results[ours]),
                peer == Work.RoundingUp
                    ? $"{Number(Math.Round(run?.Cost ?? double.NaN))} (a linear program, rounded up)"
                    : $"{Plan(run)} ({Section.NameOf(peer)})",
            ];
        }

        double? Classics(Work work) =>
            TransportSection.Classic.Sum(name =>
                results[new(work, name, Rules.Transport, work == Work.Search ? 10 : 60)] is { IsProved: true } run
                    ? run.Seconds
                    : double.PositiveInfinity
            );

        var quickest = Solvers.MinBy(Classics);
        var scigrid = new Job(Work.FromFile, PypsaSection.Scigrid, Rules.DC);
        return Table(
            1,
            ["Case, on one thread", "Planner", "The best peer"],
            [
                [
                    "Six classic cases: time to prove them all",
                    Time(Classics(Work.Search)),
                    $"{Time(Classics(quickest))} ({Section.NameOf(quickest)})",
                ],
                Minute("2,869 buses", Catalogue.Grid(2869), Rules.Transport, Solvers),
                Minute("10,000 buses", Catalogue.Grid(10000), Rules.Transport, Solvers),
                Minute("118 buses under N-1", Catalogue.Grid(118), Rules.Outages, Solvers),
                Minute("118 buses under DC", Catalogue.Grid(118), Rules.DC, Solvers),
                Minute("2,869 buses under DC", Catalogue.Grid(2869), Rules.DC, [Work.RoundingUp]),
                [
                    "PyPSA's German grid: time to its optimum",
                    Time(results[scigrid]),
                    $"{Time(results[scigrid with { Work = Work.Pypsa }])} (PyPSA)",
                ],
            ]
        );
    }
}
