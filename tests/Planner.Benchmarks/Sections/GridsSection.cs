using static Planner.Benchmarks.Cells;

namespace Planner.Benchmarks;

/// <summary>Real grids under DC power flow and N-1, beside linear programs solved in turn and rounded up.</summary>
internal sealed class GridsSection : Section
{
    private static readonly IReadOnlyList<Reference> Rows = Catalogue.Data is null
        ? [new(Catalogue.Grid(1354), Rules.DC, double.NaN, double.NaN, false)]
        : Catalogue.DcReferences;

    private static readonly (string Case, double Seconds)[] FirstPlans = Catalogue.Data is null
        ? []
        : [("grid1354", 1), ("study2869", 5), ("grid10000", 20), ("tep9591", 20)];

    public override string Name => "grids";

    private static IEnumerable<Reference> Studies => Rows.Where(row => Family(row) == "study");

    public override IEnumerable<Job> Runs() =>
        Rows.Select(Ours)
            .Concat(Rows.Select(Peer).OfType<Job>())
            .Concat(FirstPlans.Select(each => First(each.Case)))
            .Concat(Studies.Select(TwoThreads));

    public override string Tables(Results results)
    {
        string[] Row(Reference row)
        {
            var (ours, peer) = (results[Ours(row)], Peer(row) is { } job ? results[job] : null);
            return
            [
                Title(row),
                Number(double.IsNaN(row.Best) ? null : row.Best),
                Time(ours?.SecondsTo(double.MaxValue)),
                Number(ours?.CostAt(6 * results.Scale)),
                .. Outcome(ours),
                Number(peer?.Cost),
                Time(peer),
            ];
        }

        string[] headings =
        [
            "Case",
            "Record",
            "First plan",
            "Cost at 6 s",
            "Cost",
            "Bound",
            "Gap",
            "Time",
            "Memory",
            "Rounding up",
            "Its time",
        ];
        return Table(1, headings, Rows.Select(Row))
            + "\n\n"
            + Table(
                1,
                ["Case", "A first plan, verified"],
                FirstPlans.Select(string[] (each) => [each.Case, Time(results[First(each.Case)])])
            )
            + "\n\n"
            + Table(
                1,
                ["Case", "One thread, 60 s", "Two threads, 40 s"],
                Studies.Select(
                    string[] (row) =>
                        [row.Case, Number(results[Ours(row)]?.Cost), Number(results[TwoThreads(row)]?.Cost)]
                )
            );
    }

    public override IEnumerable<Curve> Curves(Results results) =>
        from row in Rows
        where !row.IsProved && results[Ours(row)] is { HasPlan: true }
        select new Curve(
            $"{Family(row)}, {row.Rules}",
            row.Case,
            results[Ours(row)]!,
            Peer(row) is { } job ? results[job] : null
        );

    public override IEnumerable<Target> Targets(Results results)
    {
        IEnumerable<Trial> Each(Func<Reference, bool> where, Func<Reference, Result, bool> isMet) =>
            Rows.Where(where).Select(row => Try(Title(row), results[Ours(row)], ours => isMet(row, ours)));

        // The published optima have two decimals.
        yield return new(
            "Real grids under DC: in 60 s and 2,000 MB, no dearer than the record",
            Each(
                row => row.Best > 0 && !row.IsProved,
                (row, ours) => Result.IsNoDearer(ours.Cost, row.Best) && ours.Megabytes < 2000
            )
        );
        yield return new(
            "The published DC optima: each proved within 10 s",
            Each(
                row => row.IsProved,
                (row, ours) => ours.IsProved && Math.Abs(ours.Cost - row.Best) <= 0.005 + (1e-4 * row.Best)
            )
        );
        yield return new(
            "grid10000 under DC: in 60 s, 15% below the record, which is that of rounding up",
            Each(row => row.Case == "grid10000", (row, ours) => ours.Cost <= 0.85 * row.Best)
        );
        yield return new(
            "grid1354 under DC and N-1: in 60 s a verified plan, or a proof that there is none",
            Each(row => row is { Case: "grid1354", Rules.NMinusOne: true }, (_, ours) => ours.HasPlan || ours.IsProved)
        );
        yield return new(
            $"A first verified plan under DC: {string.Join(", ", FirstPlans.Select(each => $"{each.Case} in {each.Seconds} s"))}",
            FirstPlans.Select(each =>
                Try(each.Case, results[First(each.Case)], ours => ours.HasPlan && ours.Seconds <= each.Seconds)
            )
        );
        yield return new(
            "The `study` cases: two threads reach in 40 s what one does in 60 s",
            Studies.Select(row =>
                Try(
                    row.Case,
                    results[TwoThreads(row)],
                    [results[Ours(row)]],
                    (two, one) => Result.IsNoDearer(two.Cost, one.Cost)
                )
            )
        );
    }

    private static string Family(Reference row) =>
        row.Rules.NMinusOne ? "grid" : string.Concat(row.Case.TakeWhile(char.IsLetter));

    private static string Title(Reference row) => row.Case + (row.Rules.NMinusOne ? ", N-1" : "");

    private static Job Ours(Reference row) => new(Work.Search, row.Case, row.Rules, row.IsProved ? 10 : 60);

    private static Job TwoThreads(Reference row) => Ours(row) with { Seconds = 40, Threads = 2 };

    private static Job First(string name) => new(Work.FirstPlan, name, Rules.DC);

    private static Job? Peer(Reference row) =>
        row.IsProved || row.Rules.NMinusOne ? null : new(Work.RoundingUp, row.Case, row.Rules, 60);
}
