using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>The search beside general solvers, under the transport model.</summary>
internal sealed class TransportSection : Section
{
    private static readonly Work[] Peers = [Work.Highs, Work.Scip];
    public static readonly string[] Classic =
    [
        "garver6",
        "garver6-rescheduled",
        "ieee24",
        "south46",
        "south46-rescheduled",
        "colombia93",
    ];
    private static readonly string[] Large =
    [
        Catalogue.Grid(1354),
        Catalogue.Grid(2869),
        Catalogue.Grid(10000),
        Catalogue.Grid(1354, 5),
    ];
    private static readonly List<Reference> Known =
    [
        .. Catalogue.References.Where(row => row.Rules == Rules.Transport),
    ];
    private static readonly string[] Proved = [.. Known.Where(row => row.IsProved).Select(row => row.Case)];
    private static readonly string[] Open =
    [
        .. Known.Select(row => row.Case).Except(Proved).Union([Catalogue.Grid(118, 3), .. Large]),
    ];

    public override string Name => "transport";

    public override IEnumerable<Job> Runs() =>
        Open.Concat(Proved).SelectMany(name => Peers.Select(peer => PeerJob(peer, name)).Prepend(Ours(name)));

    public override string Tables(Results results) =>
        (Proved.Length == 0 ? "" : $"{ProvedTable(results)}\n\n") + OpenTable(results);

    public override IEnumerable<Curve> Curves(Results results) =>
        from name in Open
        where results[Ours(name)] is { HasPlan: true }
        select new Curve(
            "transport",
            name,
            results[Ours(name)]!,
            Peers.Select(peer => results[PeerJob(peer, name)]).MinBy(peer => peer?.Cost)
        );

    public override IEnumerable<Target> Targets(Results results)
    {
        Result? Within(string name, double seconds) =>
            results[Ours(name)] is { } run
                ? run with
                {
                    Cost = run.CostAt(seconds < 60 ? seconds * results.Scale : double.MaxValue),
                }
                : null;
        Trial Against(string name, double seconds, Func<Result, Result, bool> beats) =>
            Try(name, Within(name, seconds), [.. Peers.Select(peer => results[PeerJob(peer, name)])], beats);
        Result? Total(Func<string, Result?> of) =>
            Classic.Select(of).ToList() is var runs && runs.Contains(null)
                ? null
                : new()
                {
                    Seconds = runs.Sum(run => run!.Seconds),
                    Status = runs.All(run => run!.IsProved) ? PlanStatus.Optimal : PlanStatus.Feasible,
                };

        var (ourTotal, peerTotals) = (
            Total(name => Within(name, 10)),
            Peers.Select(peer => Total(name => results[PeerJob(peer, name)])).ToList()
        );
        yield return new(
            "Each proved optimum of the transport model is found within 10 s",
            Proved.Select(name => Try(name, results[Ours(name)], ours => Result.IsNoDearer(ours.Cost, Best(name))))
        );
        yield return new(
            "The six classic cases are proved in less total time than by any peer",
            [
                Try(
                    $"Planner {Time(ourTotal)}, best peer {Time(peerTotals.Min(total => total?.Seconds))}",
                    ourTotal,
                    peerTotals,
                    (ours, peer) => ours.IsProved && ours.Seconds < peer.Seconds
                ),
            ]
        );
        yield return new(
            "Every other case at 10 s: no dearer than the best peer at 10 s",
            Open.Select(name =>
                Against(name, 10, (ours, peer) => Result.IsNoDearer(ours.Cost, peer.CostAt(10 * results.Scale)))
            )
        );
        yield return new(
            "Every other case at 60 s: no dearer than the best peer at 60 s",
            Open.Select(name => Against(name, 60, (ours, peer) => Result.IsNoDearer(ours.Cost, peer.Cost)))
        );
        yield return new(
            "The four large grids at 6 s: no dearer than the best peer at 60 s",
            Large.Select(name => Against(name, 6, (ours, peer) => Result.IsNoDearer(ours.Cost, peer.Cost)))
        );
        yield return new(
            "The four large grids at 60 s: a proved gap under 3%",
            Large.Select(name => Try(name, Within(name, 60), ours => ours.Gap < 0.03))
        );
        yield return new(
            "The four large grids at 60 s: a smaller gap than any peer's",
            Large.Select(name => Against(name, 60, (ours, peer) => ours.Gap < peer.Gap))
        );
        yield return new(
            "The `fctp` cases: within 0.5% of the record in 60 s",
            Known
                .Where(row => row.Case.StartsWith("fctp", StringComparison.Ordinal))
                .Select(row =>
                    Try(row.Case, Within(row.Case, row.IsProved ? 10 : 60), ours => ours.Cost <= 1.005 * row.Best)
                )
        );
    }

    private static string ProvedTable(Results results)
    {
        string[] Row(string name, Work work, Result? run) =>
            [Title(name, work), NameOf(work), Time(run?.SecondsTo(Best(name))), .. Outcome(run)];

        string[] headings = ["Case and optimum", "Solver", "Found after", "Cost", "Bound", "Gap", "Time", "Memory"];
        return "Cases with a proved optimum. Planner has 10 s and the peers 60 s.\n\n"
            + Table(2, headings, Rows(results, Proved, Row));
    }

    private static string OpenTable(Results results)
    {
        string[] Row(string name, Work work, Result? run)
        {
            double? At(double seconds) => run?.CostAt(seconds * results.Scale);

            return [Title(name, work), NameOf(work), Number(At(6)), Number(At(10)), .. Outcome(run)];
        }

        string[] headings =
        [
            "Case and record",
            "Solver",
            "Cost at 6 s",
            "At 10 s",
            "At 60 s",
            "Bound",
            "Gap",
            "Time",
            "Memory",
        ];
        return "The other cases, from one run of 60 s each.\n\n" + Table(2, headings, Rows(results, Open, Row));
    }

    private static IEnumerable<string[]> Rows(
        Results results,
        string[] cases,
        Func<string, Work, Result?, string[]> row
    ) =>
        cases.SelectMany(name =>
            Peers
                .Select(peer => row(name, peer, results[PeerJob(peer, name)]))
                .Prepend(row(name, Work.Search, results[Ours(name)]))
        );

    private static Job Ours(string name) => new(Work.Search, name, Rules.Transport, Proved.Contains(name) ? 10 : 60);

    private static Job PeerJob(Work peer, string name) => new(peer, name, Rules.Transport, 60);

    private static double Best(string name) => Catalogue.ReferenceOf(name, Rules.Transport)?.Best ?? double.NaN;

    private static string Title(string name, Work work) =>
        work != Work.Search ? ""
        : double.IsNaN(Best(name)) ? name
        : $"{name}: {Number(Best(name))}";
}
