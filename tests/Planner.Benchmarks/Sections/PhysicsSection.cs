using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>The search beside the plain disjunctive program, under DC power flow and outages.</summary>
internal sealed class PhysicsSection : Section
{
    private static readonly Work[] Peers = [Work.Highs, Work.Scip];

    private static readonly Job[] Proved =
    [
        .. Catalogue
            .References.Where(row => row.Rules != Rules.Transport && row.IsProved)
            .Select(row => new Job(Work.Search, row.Case, row.Rules, 20)),
    ];

    private static readonly Job[] Colombia = Catalogue.Data is null
        ? []
        : [new(Work.Search, "colombia93", Rules.DC, 60)];

    private static readonly Job[] Grids =
    [
        new(Work.Search, Catalogue.Grid(118), Rules.DC, 60),
        new(Work.Search, Catalogue.Grid(118), Rules.Outages, 60),
    ];

    public override string Name => "physics";

    public override IEnumerable<Job> Runs() => Grids.Concat(Colombia).Concat(Proved).SelectMany(WithPeers);

    public override string Tables(Results results) =>
        Table(
            4,
            ["Case and record", "Physics", "Limit", "Solver", "Record after", "Cost", "Bound", "Gap", "Time", "Memory"],
            Proved
                .Concat(Colombia)
                .Concat(Grids)
                .SelectMany(WithPeers)
                .Select(
                    string[] (job) =>
                    {
                        string[] title = job.IsPeer
                            ? ["", "", ""]
                            :
                            [
                                job.Case + (Best(job) is { } best ? $": {Number(best)}" : ""),
                                $"{job.Rules}",
                                $"{job.Seconds} s",
                            ];
                        return
                        [
                            .. title,
                            NameOf(job.Work),
                            Time(results[job]?.SecondsTo(Best(job) ?? double.NaN)),
                            .. Outcome(results[job]),
                        ];
                    }
                )
        );

    public override IEnumerable<Target> Targets(Results results) =>
        [
            new(
                "Each proved DC and N-1 optimum of the classic cases is found within 2 s",
                Proved.Select(job =>
                    Try($"{job.Case} ({job.Rules})", results[job], ours => ours.SecondsTo(Best(job)!.Value) <= 2)
                )
            ),
            new(
                "colombia93 under DC: the record in 60 s",
                Colombia.Select(job =>
                    Try(job.Case, results[job], ours => Result.IsNoDearer(ours.Cost, Best(job)!.Value))
                )
            ),
            new(
                "The grid of 118 buses under DC, and under N-1: in 60 s no dearer than the better peer",
                Grids.Select(job =>
                    Try(
                        $"{job.Case} ({job.Rules})",
                        results[job],
                        [.. Peers.Select(peer => results[job with { Work = peer }])],
                        (ours, peer) =>
                            ours.Status == PlanStatus.Infeasible
                                ? !peer.HasPlan
                                : Result.IsNoDearer(ours.Cost, peer.Cost)
                    )
                )
            ),
        ];

    private static IEnumerable<Job> WithPeers(Job ours) =>
        Peers.Select(peer => ours with { Work = peer }).Prepend(ours);

    private static double? Best(Job job) => Catalogue.ReferenceOf(job.Case, job.Rules)?.Best;
}
