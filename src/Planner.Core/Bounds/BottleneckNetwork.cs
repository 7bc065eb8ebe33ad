using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>
/// A smaller case that keeps only the lines and substations which have been in some cut that failed, and merges the
/// buses that the others join. It is a relaxation: its bounds hold for the whole grid, and its plans must be checked
/// there.
/// </summary>
internal sealed class BottleneckNetwork
{
    // Merged rows must stay within the limits of a case.
    private const double LargestLoad = 1e7;

    private readonly Grid whole;
    private readonly bool[] kept;
    private readonly Stairs[] originals;

    private BottleneckNetwork(Grid whole, bool[] kept)
    {
        (this.whole, this.kept) = (whole, kept);
        // Merging is not worth its upkeep unless it takes a good part of the grid away.
        Small = kept.Count(each => !each) <= kept.Length / 4 ? whole : new(Contract());
        originals = Array.ConvertAll(
            Small.Stairs,
            stairs =>
                whole
                    .StairsOf[whole.IndexOf(Small.Elements[stairs.Element])]
                    .First(original => original.Last == stairs.Last)
        );
    }

    public Grid Small { get; }

    public bool IsWhole => Small == whole;

    /// <summary>The whole grid, with nothing merged.</summary>
    public static BottleneckNetwork Whole(Grid whole) => new(whole, Array.ConvertAll(whole.Elements, _ => true));

    /// <summary>The network of these cuts; or the whole grid, if its running costs make every line matter.</summary>
    public static BottleneckNetwork Of(Grid whole, IEnumerable<Cut> cuts)
    {
        // Merging the ends of an empty or one-way corridor would give away far too much.
        bool IsKept(int element) =>
            element < whole.Plants
            || whole.Standing[element] == 0
            || (whole.IsLine(element) && whole.BackArcs[element] < 0);

        return whole.IsPriced || whole.Conditions.Any(each => Watts.InMegawatts(each.Total) > LargestLoad)
            ? Whole(whole)
            : new(whole, Marked(whole, [.. Enumerable.Range(0, whole.Elements.Length).Select(IsKept)], cuts));
    }

    /// <summary>The network that keeps all that this one and another do.</summary>
    public BottleneckNetwork With(BottleneckNetwork other) =>
        !kept.Where((each, element) => each && !other.kept[element]).Any()
            ? other
            : Keeping([.. kept.Zip(other.kept, (a, b) => a || b)]);

    /// <summary>The network with the elements of more cuts of the whole grid.</summary>
    public BottleneckNetwork With(IEnumerable<Cut> cuts) => Keeping(Marked(whole, [.. kept], cuts));

    /// <summary>
    /// The network with the near bottlenecks of a plan as well: the cuts that would fail if the lines merged so far had
    /// only a share of their capacity. Other plans, and the relaxation, tend to run into those.
    /// </summary>
    public BottleneckNetwork Widened(Schedule schedule, double share, CancellationToken token)
    {
        bool[] more = [.. kept];
        foreach (var condition in IsWhole ? [] : Problem.CoreConditions(whole))
        {
            var capacities = schedule.Capacities(condition);
            long Derated(long watts, int element) =>
                more[element] || watts == Watts.Unlimited ? watts : (long)(watts * share);

            while (Cut.Violated(whole, condition, [.. capacities.Select(Derated)]) is { Count: > 0 } cuts)
            {
                token.ThrowIfCancellationRequested();
                Marked(whole, more, cuts);
            }
        }

        return Keeping(more);
    }

    /// <summary>
    /// This network if it has every step that a schedule builds, so that projecting loses nothing; else the whole grid.
    /// </summary>
    public BottleneckNetwork Covering(Schedule schedule) =>
        Lift(Project(schedule)).SameAs(schedule) ? this : Whole(whole);

    public Schedule Lift(Schedule small)
    {
        var schedule = new Schedule(whole);
        for (var period = 0; period < whole.Periods; period++)
        {
            Array.ForEach(Small.Stairs, stairs => schedule[originals[stairs.Index], period] = small[stairs, period]);
        }

        return schedule;
    }

    public Schedule Project(Schedule schedule) =>
        Schedule.Of(Small, (stairs, period) => schedule[originals[stairs.Index], period]);

    /// <summary>The whole grid's staircase for one of the small case's.</summary>
    public Stairs Original(Stairs small) => originals[small.Index];

    private static bool[] Marked(Grid whole, bool[] kept, IEnumerable<Cut> cuts)
    {
        foreach (var element in cuts.SelectMany(cut => cut.Elements))
        {
            kept[element] = true;
        }

        // A substation's limit means something only while its bus stays by itself.
        foreach (
            var element in Enumerable
                .Range(0, kept.Length)
                .Where(element => kept[element] && whole.Elements[element].Kind == ElementKind.Bus)
        )
        {
            foreach (
                var half in (int[])
                    [
                        .. whole.Graph.Leaving(whole.Graph.Tail(element)),
                        .. whole.Graph.Leaving(whole.Graph.Head(element)),
                    ]
            )
            {
                kept[half >> 1 < whole.ArcElements.Length ? whole.ArcElements[half >> 1] : element] = true;
            }
        }

        return kept;
    }

    private BottleneckNetwork Keeping(bool[] more) => IsWhole || more.SequenceEqual(kept) ? this : new(whole, more);

    private Case Contract()
    {
        var (source, graph) = (whole.Case, whole.Graph);
        var groups = new DisjointSets(source.Buses.Count);
        foreach (var line in whole.Lines.Where(line => !kept[line]))
        {
            groups.Join(graph.Tail(line), whole.NodeBuses[graph.Head(line)]);
        }

        string Zone(int node) => source.Buses[groups.Find(whole.NodeBuses[node])].Name;
        bool Stays(int element) =>
            kept[element] && (!whole.IsLine(element) || Zone(graph.Tail(element)) != Zone(graph.Head(element)));

        var buses = source
            .Buses.Where((_, bus) => groups.Find(bus) == bus)
            .Select(bus =>
                whole.IndexOf(new(ElementKind.Bus, bus.Name)) is >= 0 and var element && kept[element]
                    ? bus
                    : new(bus.Name)
            );
        var lines = whole
            .Lines.Where(Stays)
            .Select(line =>
                whole.LineAt(line) with
                {
                    From = Zone(graph.Tail(line)),
                    To = Zone(graph.Head(line)),
                    FlowCost = 0,
                }
            );
        var steps = whole
            .Stairs.Where(stairs => Stays(stairs.Element))
            .SelectMany(stairs =>
                stairs.Source.Steps.Select(step => new StepRow(stairs.Source.Element, step.Capacity, step.Cost)
                {
                    Kind = stairs.Source.Kind,
                    Earliest = step.Earliest,
                    Lifetime = step.Lifetime,
                    AnnualCost = step.AnnualCost,
                    Period = stairs.Source.Period,
                })
            );

        // Plants that cannot grow become one for each zone, named after the first; loads likewise.
        var plants = Enumerable
            .Range(0, whole.Plants)
            .GroupBy(plant => (Zone: Zone(graph.Head(plant)), Own: whole.StairsOf[plant].Length > 0 ? plant : -1))
            .ToList();
        var generators = whole.Conditions.SelectMany(condition =>
            plants.Select(group => new Generator(
                whole.Elements[group.First()].Name,
                group.Key.Zone,
                Watts.InMegawatts(
                    group.Key.Own >= 0
                        ? condition.Installed(group.Key.Own)
                        : group.Aggregate(
                            0L,
                            (sum, plant) => Math.Min(condition.Total, sum + condition.Standing(plant))
                        )
                )
            )
            {
                Availability = group.Key.Own >= 0 ? condition.Share(group.Key.Own) : 1,
                Period = condition.PeriodName,
                Snapshot = condition.SnapshotName,
                Scenario = condition.ScenarioName,
            })
        );
        var zones = Enumerable.Range(0, whole.LoadBuses.Length).GroupBy(load => Zone(whole.LoadBuses[load])).ToList();
        var loads = whole.Conditions.SelectMany(condition =>
            zones.Select(zone => new Load(zone.Key, zone.Key, Watts.InMegawatts(zone.Sum(condition.Firm)))
            {
                Period = condition.PeriodName,
                Snapshot = condition.SnapshotName,
                Scenario = condition.ScenarioName,
            })
        );
        var study = Study.None with { Settings = source.Settings, Scenarios = source.Scenarios };
        return new(study, generators, loads, lines, steps, buses, source.Periods, source.Snapshots, source.Name);
    }
}
