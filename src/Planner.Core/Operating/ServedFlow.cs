using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// A flow that serves one condition's firm load, kept up as capacities change. When an element shrinks only its excess
/// has to find another way, which is far quicker than a new maximum flow.
/// </summary>
internal sealed class ServedFlow
{
    private readonly Grid grid;
    private readonly Conduits conduits;
    private readonly Condition condition;
    private readonly long[] capacities;
    private readonly long[] demands;
    private readonly Rerouting rerouting;
    private readonly Journal journal = new();

    /// <summary>The schedule must serve the load.</summary>
    public ServedFlow(Schedule schedule, Condition condition)
    {
        (grid, conduits, this.condition) = (schedule.Grid, schedule.Grid.Conduits, condition);
        (demands, rerouting) = (condition.FirmByNode(), new(conduits.Graph));
        capacities = Array.ConvertAll(schedule.Capacities(condition), Useful);
        var flow = grid.MaximumFlow(condition, capacities);
        var flows = grid.NetFlows([.. grid.ArcElements.Select((_, arc) => flow.Flow(arc))]);
        Room = new long[2 * conduits.Graph.Arcs];
        foreach (var (arc, element) in conduits.Elements.Index())
        {
            var watts = conduits.IsTwoWay[arc]
                ? flows[element]
                : Math.Max(0, arc == element ? flows[element] : -flows[element]);
            (Room[2 * arc], Room[(2 * arc) + 1]) = (
                capacities[element] - watts,
                watts + (conduits.IsTwoWay[arc] ? capacities[element] : 0)
            );
        }
    }

    /// <summary>
    /// Brings flows into line with a schedule in which some elements have changed, gains before losses. If the load can
    /// then not be served, leaves them as they were and returns the cut.
    /// </summary>
    public static Cut? Follow(ServedFlow[] flows, Schedule schedule, IReadOnlyList<int> changed)
    {
        foreach (var flow in flows)
        {
            foreach (var element in changed)
            {
                flow.Grow(element, schedule.Capacity(flow.condition, element));
            }

            foreach (var element in changed)
            {
                if (flow.Shrink(element, schedule.Capacity(flow.condition, element)) is { Watts: > 0 } stranded)
                {
                    var cut = flow.CutBehind(stranded);
                    Array.ForEach(flows, each => each.Undo());
                    return cut;
                }
            }
        }

        Array.ForEach(flows, flow => flow.Keep());
        return null;
    }

    public long Work => rerouting.Work;

    /// <summary>The room along each half of the grid's <see cref="Conduits"/>.</summary>
    public long[] Room { get; }

    /// <summary>A point to which <see cref="Undo"/> can return.</summary>
    public int Mark => journal.Count;

    /// <summary>An element's capacity, counted no higher than a watt above the load.</summary>
    public long Capacity(int element) => capacities[element];

    /// <summary>An element's watts, negative against its direction.</summary>
    public long Flow(int element) =>
        conduits.IsTwoWay[element]
            ? (Room[(2 * element) + 1] - Room[2 * element]) / 2
            : Room[(2 * element) + 1] - (conduits.Backward[element] is >= 0 and var back ? Room[back + 1] : 0);

    /// <summary>The elements whose flows may have changed since <see cref="Keep"/>.</summary>
    public IEnumerable<int> Touched() => journal.Touched(Room).Select(half => conduits.Elements[half >> 1]).Distinct();

    /// <summary>Raises an element's capacity to this, if it is less.</summary>
    public void Grow(int element, long capacity) =>
        Resize(element, Math.Max(0, Useful(capacity) - capacities[element]));

    /// <summary>
    /// Lowers an element's capacity to this, if it is more, and reroutes what it can no longer carry. What is left
    /// stranded must be rerouted or undone.
    /// </summary>
    public Stranded Shrink(int element, long capacity)
    {
        if (capacity >= capacities[element])
        {
            return default;
        }

        // Of two opposite flows the lesser goes first: it can always turn back along the greater.
        Resize(element, capacity - capacities[element]);
        var (forward, backward) = (2 * element, conduits.Backward[element]);
        var (busier, other) =
            backward >= 0 && Room[backward] < Room[forward] ? (backward, forward) : (forward, backward);
        if (other >= 0)
        {
            Relieve(other);
        }

        return Relieve(busier);
    }

    public Stranded Reroute(Stranded stranded) =>
        stranded with
        {
            Watts = rerouting.Send(Room, stranded.From, stranded.To, stranded.Watts, journal),
        };

    /// <summary>
    /// The cut that keeps stranded power from its loads. Only an outage's, which users may see, lists its nodes.
    /// </summary>
    public Cut CutBehind(Stranded stranded, Outage? outage = null)
    {
        var nodes = rerouting.Behind(Room, stranded.To, out var entering);
        var (count, demand) = (0, 0L);
        foreach (var half in entering)
        {
            entering[count] = conduits.Elements[half >> 1];
            count += conduits.Carries(half) ? 1 : 0;
        }

        foreach (var node in nodes)
        {
            demand += demands[node];
        }

        return new(condition, outage is null ? [] : [.. nodes], [.. entering[..count]], demand, outage);
    }

    public void Keep() => journal.Keep();

    public void Undo(int mark = 0) => journal.Undo(mark);

    /// <summary>A cut for each line whose largest circuit cannot be spared.</summary>
    public IEnumerable<Cut> FailingOutages(Schedule schedule, CancellationToken token)
    {
        foreach (var line in grid.Lines)
        {
            token.ThrowIfCancellationRequested();
            if (Outages.Largest(schedule, condition, line) is { } outage)
            {
                var cut = Shrink(line, schedule.Capacity(condition, line, outage)) is { Watts: > 0 } stranded
                    ? CutBehind(stranded, outage)
                    : null;
                Undo();
                if (cut is not null)
                {
                    yield return cut;
                }
            }
        }
    }

    private long Useful(long capacity) => Math.Min(capacity, condition.FirmTotal + 1);

    private void Resize(int element, long change)
    {
        if (change != 0)
        {
            journal.Add(capacities, element, change);
            journal.Add(Room, 2 * element, change);
            if (conduits.Backward[element] >= 0)
            {
                journal.Add(Room, conduits.Backward[element], change);
            }
        }
    }

    private Stranded Relieve(int half)
    {
        var excess = -Room[half];
        if (excess <= 0)
        {
            return default;
        }

        journal.Push(Room, half ^ 1, excess);
        return Reroute(new(conduits.Graph.Ends[half ^ 1], conduits.Graph.Ends[half], excess));
    }
}

/// <summary>
/// Power that an element can no longer carry from one node to another, and that has found no other way.
/// </summary>
internal readonly record struct Stranded(int From, int To, long Watts);
