namespace Planner.Engine.Model;

/// <summary>
/// Parts a case's snapshots into days, and lets a few stand for them all: the hardest for themselves, and the medoid
/// of each of Ward's clusters for its members.
/// </summary>
internal sealed class TypicalDays
{
    // A snapshot is told by its load, by what can be generated, and by so many sums of all its MW with random signs,
    // which keep the distances between snapshots at any size of grid.
    private const int Sums = 6;
    private const int Features = 2 + Sums;

    private readonly Case source;
    private readonly List<List<int>> days = [];
    private readonly int[] dayOf;
    private (double[][] Points, int[] Hardest)? described;

    public TypicalDays(Case source)
    {
        (this.source, dayOf) = (source, new int[source.Snapshots.Count]);
        foreach (var sequence in source.Snapshots.Index().GroupBy(each => each.Item.Sequence))
        {
            var passed = 24.0;
            foreach (var (index, snapshot) in sequence)
            {
                if (passed > 24 - 1e-6)
                {
                    days.Add([]);
                    passed = 0;
                }

                days[^1].Add(index);
                (dayOf[index], passed) = (days.Count - 1, passed + snapshot.Duration);
            }
        }
    }

    public int Count => days.Count;

    public int DayOf(int snapshot) => dayOf[snapshot];

    /// <summary>The days of the reduced case.</summary>
    public IEnumerable<int> Chosen(int count, IReadOnlyList<int> added) =>
        Clusters(count, added).Select(members => members[0]);

    /// <summary>The case on so many days, and these others.</summary>
    public Case Reduce(int count, IReadOnlyList<int> added)
    {
        var kept = (
            from members in Clusters(count, added)
            let day = days[members[0]]
            let factor = Hours(members[0]) > 0 ? members.Sum(Hours) / Hours(members[0]) : 1
            from index in day
            orderby day[0], index
            let own = source.Snapshots[index]
            select (
                Index: index,
                Snapshot: own with
                {
                    Hours = own.Hours * factor,
                    Sequence = source.Snapshots[day[0]].Name,
                }
            )
        ).ToList();
        var names = kept.Select(each => each.Snapshot.Name).ToHashSet();
        return source.Keeping(
            row => row.Snapshot is null || names.Contains(row.Snapshot),
            kept.Select(each => each.Snapshot),
            source.Study with
            {
                Profiles = source
                    .Profiles.Select(each => new Profile(each.Name, kept.Select(own => each.Factors[own.Index])))
                    .Freeze(),

                // A store that began each day at its initial content would have that energy for nothing.
                Storage = source.Storage.Select(row => row with { Initial = null, CarriesOver = false }).Freeze(),
            }
        );
    }

    private double Hours(int day) => days[day].Sum(index => source.Snapshots[index].Hours);

    private List<int[]> Clusters(int count, IReadOnlyList<int> added)
    {
        var (points, hardest) = described ??= Describe();
        List<int> alone = [.. hardest.Take(Math.Min(count - 1, (count + 1) / 2))];
        var others = Enumerable.Range(0, Count).Except(alone).Except(added);
        return
        [
            .. alone.Union(added).Select(day => new[] { day }),
            .. WardClustering.Of(points, [.. Enumerable.Range(0, Count).Select(Hours)], others, count - alone.Count),
        ];
    }

    /// <summary>
    /// Each day as a point, by the last period of every scenario. The hardest have the peak, the peak of the load less
    /// what can be generated, and the most of that over a day.
    /// </summary>
    private (double[][] Points, int[] Hardest) Describe()
    {
        var (width, last) = (Features * source.Futures, source.Periods.Count - 1);
        var bySnapshot = source.Snapshots.Select(_ => new double[width]).ToArray();
        var peaks = new double[source.Snapshots.Count];
        foreach (var when in source.Moments)
        {
            peaks[when.Snapshot] = Math.Max(
                peaks[when.Snapshot],
                source.LoadsAt(when).Sum(row => Math.Max(0, row.Demand))
            );
        }

        // What is on offer counts too, but no plant for more than the peak.
        var offered = source
            .Staircases.Where(each => each.Kind == ElementKind.Generator)
            .ToLookup(each => each.Element, each => each.Steps.Sum(step => step.Capacity));
        double[] more = [.. source.GeneratorRows.First.Select(row => offered[row.Name].Sum())];
        var (peak, dearest, signs) = (
            peaks.Max(),
            source.Generators.Select(row => Math.Abs(row.MarginalCost)).Append(1e-9).Max(),
            new List<int>()
        );
        var random = new Random(1);
        foreach (var when in source.Moments.Where(each => each.Period == last))
        {
            var (own, first, next) = (bySnapshot[when.Snapshot], Features * when.Scenario, 0);
            void Count(double megawatts, int total = -1)
            {
                signs.AddRange(next == signs.Count ? [random.Next()] : []);
                own[first + Math.Max(0, total)] += total < 0 ? 0 : megawatts;
                for (var (sum, bits) = (0, signs[next++]); sum < Sums; sum++)
                {
                    own[first + 2 + sum] += (((bits >> sum) & 1) == 0 ? megawatts : -megawatts) / Math.Sqrt(Sums);
                }
            }

            Array.ForEach(source.LoadsAt(when), row => Count(row.Demand, 0));
            foreach (var (at, row) in source.GeneratorsAt(when).Index())
            {
                var size = Math.Min(peak, row.Capacity + more[at]);
                Count(size * row.Availability, 1);
                Count(size * row.MarginalCost / dearest);
            }

            Array.ForEach(source.StoresAt(when), row => Count(row?.Inflow ?? 0));
            foreach (var row in source.LinesVary ? source.LinesAt(when) : [])
            {
                Count(row.Circuits == 0 ? 0 : Math.Min(peak, row.Capacity * row.Circuits));
            }
        }

        double Residual(int index) =>
            Enumerable
                .Range(0, source.Futures)
                .Max(at => bySnapshot[index][Features * at] - bySnapshot[index][(Features * at) + 1]);
        int Worst(Func<List<int>, double> by) => Enumerable.Range(0, Count).MaxBy(day => by(days[day]));

        // A short day is filled up with its own snapshots.
        var length = Math.Min(96, days.Max(day => day.Count));
        return (
            [
                .. days.Select(day =>
                    Enumerable.Range(0, length).SelectMany(at => bySnapshot[day[at * day.Count / length]]).ToArray()
                ),
            ],
            [
                .. new[]
                {
                    Worst(day => day.Max(index => peaks[index])),
                    Worst(day => day.Max(Residual)),
                    Worst(day => day.Average(Residual)),
                }.Distinct(),
            ]
        );
    }
}
