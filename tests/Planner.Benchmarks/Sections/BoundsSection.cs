using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>
/// The bounds after 30 s beside those of the general solvers. They are read from the course of the other sections' runs
/// where there are any.
/// </summary>
internal sealed class BoundsSection(Section[] others) : Section
{
    private const double Limit = 30;
    private static readonly Work[] Peers = [Work.Highs, Work.Scip];

    private static readonly List<(string Case, Rules Rules)> Cases =
    [
        .. Catalogue.References.Concat(Catalogue.DcReferences).Select(row => (row.Case, row.Rules)).Distinct(),
    ];

    private static readonly (string Case, Rules Rules)[] Proofs =
    [
        ("miplib-beasleyc3", Rules.Transport),
        ("miplib-sp150x300d", Rules.Transport),
        ("south46", Rules.DC),
        ("ieee24", Rules.DC with { NMinusOne = true }),
    ];

    private readonly List<Job> shared =
    [
        .. others.SelectMany(section => section.Runs()).Where(job => job.Threads == 1),
    ];

    public override string Name => "bounds";

    private static IEnumerable<(string Case, Rules Rules)> Fctp =>
        Catalogue.Data is null ? [] : [("fctp-n3707", Rules.Transport)];

    public override IEnumerable<Job> Runs() =>
        Cases
            .SelectMany(each => Peers.Prepend(Work.Search).Select(work => JobOf(work, each)))
            .Concat(Proofs.Where(Cases.Contains).Select(Proof))
            .Concat(Fctp.SelectMany(each => Peers.Prepend(Work.Search).Select(work => Minute(work, each))));

    public override string Tables(Results results)
    {
        string[] Row(string title, List<Result?> runs) =>
            [title, .. runs.Select(run => Number(run?.Bound + 0.0)), .. runs.Select(run => Number(run?.Cost))];

        var rows =
            from each in Cases
            let runs = Peers.Prepend(Work.Search).Select(work => At(results, work, each)).ToList()
            where runs[1] is not null && !runs.All(run => run is { IsProved: true })
            select Row(Title(each), runs);
        var last = Fctp.Select(each =>
            Row($"{each.Case}, at 60 s", [.. Peers.Prepend(Work.Search).Select(work => results[Minute(work, each)])])
        );
        return Table(1, ["Case", "Bound", "HiGHS's", "SCIP's", "Cost", "HiGHS's", "SCIP's"], rows.Concat(last))
            + "\n\n"
            + Table(
                1,
                ["Case", "Cost", "Bound", "Gap", "Time", "Memory"],
                Proofs.Where(Cases.Contains).Select(string[] (each) => [Title(each), .. Outcome(results[Proof(each)])])
            );
    }

    public override IEnumerable<Target> Targets(Results results)
    {
        IEnumerable<Trial> Gaps(Func<string, bool> isNamed, double gap) =>
            Cases
                .Where(each => each.Rules == Rules.DC && isNamed(each.Case))
                .Select(each => Try(each.Case, results[Minute(Work.Search, each)], ours => ours.Gap < gap));

        yield return new(
            "At 30 s, a bound as high as the better of HiGHS's and SCIP's",
            Cases.Select(each =>
                Try(
                    Title(each),
                    At(results, Work.Search, each),
                    [.. Peers.Select(peer => At(results, peer, each))],
                    (ours, peer) => ours.IsProved || !(peer.Bound > ours.Bound + (1e-6 * Math.Abs(ours.Bound)))
                )
            )
        );
        yield return new(
            "Proved within 30 s: both `miplib` cases, south46 under DC, and ieee24 under DC and N-1",
            Proofs.Select(each => Try(Title(each), results[Proof(each)], ours => ours.IsProved))
        );
        yield return new(
            "The `study` cases under DC at 60 s: a gap under 5%",
            Gaps(name => name.StartsWith("study", StringComparison.Ordinal), 0.05)
        );
        yield return new(
            "grid118, grid300 and colombia93 under DC at 60 s: a gap under 8%",
            Gaps(name => name is "grid118" or "grid300" or "colombia93", 0.08)
        );
        yield return new(
            "fctp-n3707 at 60 s: no dearer than the better peer, and a better bound",
            Fctp.Select(each =>
                Try(
                    each.Case,
                    results[Minute(Work.Search, each)],
                    [.. Peers.Select(peer => results[Minute(peer, each)])],
                    (ours, peer) => Result.IsNoDearer(ours.Cost, peer.Cost) && ours.Bound > peer.Bound
                )
            )
        );
    }

    private static string Title((string Case, Rules Rules) each) =>
        each.Rules == Rules.Transport ? each.Case : $"{each.Case} ({each.Rules})";

    private static Job Minute(Work work, (string Case, Rules Rules) each) => new(work, each.Case, each.Rules, 60);

    private static Job Proof((string Case, Rules Rules) each) => new(Work.Search, each.Case, each.Rules, Limit);

    /// <summary>Another section's run serves. A peer's may be shorter, on a case that Planner proves in that time.</summary>
    private Job JobOf(Work work, (string Case, Rules Rules) each) =>
        work == Work.Search && Proofs.Contains(each)
            ? Proof(each)
            : shared.Find(job =>
                job.Work == work && (job.Case, job.Rules) == each && job.Seconds >= (work == Work.Search ? Limit : 0)
            ) ?? new(work, each.Case, each.Rules, Limit);

    private Result? At(Results results, Work work, (string Case, Rules Rules) each)
    {
        var (job, seconds) = (JobOf(work, each), Limit * results.Scale);
        return results[job] is { } run && job.Seconds > Limit && run.Seconds > seconds
            ? run with
            {
                Status = PlanStatus.Feasible,
                Cost = run.CostAt(seconds),
                Bound = run
                    .History.Where(point => point.Seconds <= seconds)
                    .Select(point => point.LowerBound)
                    .Append(double.NegativeInfinity)
                    .Max(),
            }
            : results[job];
    }
}
