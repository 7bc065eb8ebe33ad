using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>
/// Tests a claimed dispatch of one period and snapshot by plain arithmetic: each plant's and load's limits, each
/// line's rating, each bus's balance and limit, and the voltage law.
/// </summary>
internal sealed class FeasibilityCheck
{
    private const double Watt = 1e-6;

    private readonly Physics physics;

    public FeasibilityCheck(BuiltGrid grid, Snapshot snapshot, Physics physics)
    {
        (Grid, Snapshot, this.physics) = (grid, snapshot, physics);
        Plants = [.. grid.Case.GeneratorsAt(grid.Period.Name, snapshot.Name)];
        Loads = [.. grid.Case.LoadsAt(grid.Period.Name, snapshot.Name)];
        Available = [.. Plants.Select((row, at) => row.Availability * (row.Capacity + grid.PlantsAdded[at]))];
        Corridors = Array.ConvertAll(grid.Circuits, circuits => Corridor.Of(circuits, physics));
        TotalLoad = Loads.Sum(row => row.Demand);
        Tolerance = (3 * Watt) + (2e-8 * TotalLoad);
    }

    public BuiltGrid Grid { get; }

    public Snapshot Snapshot { get; }

    public Generator[] Plants { get; }

    public Load[] Loads { get; }

    public double[] Available { get; }

    public Corridor[] Corridors { get; }

    public double TotalLoad { get; }

    /// <summary>In MW: the rounding to watts, and a solver's precision.</summary>
    public double Tolerance { get; }

    /// <summary>The angles that the last dispatch to pass implies.</summary>
    public double[] Angles { get; private set; } = [];

    /// <summary>
    /// The first fault of a dispatch, with one circuit of a line out if the line is not −1; null if none.
    /// </summary>
    public Fault? Examine(OperatingPoint point, int line = -1, int circuit = -1) =>
        Without(
            line,
            circuit,
            () =>
            {
                Fault? fault = null;
                for (var at = 0; at < Plants.Length + Corridors.Length && fault is null; at++)
                {
                    fault = Element(point, at);
                }

                for (var load = 0; load < Loads.Length && fault is null; load++)
                {
                    fault = Load(point, load);
                }

                for (var bus = 0; bus < Grid.BusLimits.Length && fault is null; bus++)
                {
                    fault = Bus(point, bus);
                }

                return fault ?? (physics == Physics.DC ? VoltageLaw(point) : null);
            }
        );

    /// <summary>
    /// The same under transport, for a dispatch that has passed with these changes made to it. Only what they touch
    /// needs another look.
    /// </summary>
    public Fault? Examine(OperatingPoint passed, List<(int Element, double Megawatts)> changes, int line, int circuit)
    {
        var before = changes.ConvertAll(change => passed[change.Element]);
        changes.ForEach(change => passed[change.Element] = change.Megawatts);
        var fault = Without(
            line,
            circuit,
            () =>
                changes
                    .Select(change => change.Element)
                    .Append(Plants.Length + line)
                    .Select(element =>
                        Element(passed, element)
                        ?? (
                            element < Plants.Length
                                ? Bus(passed, Grid.PlantBuses[element])
                                : Bus(passed, Grid.Ends[element - Plants.Length].From)
                                    ?? Bus(passed, Grid.Ends[element - Plants.Length].To)
                        )
                    )
                    .FirstOrDefault(found => found is not null)
        );
        for (var at = changes.Count - 1; at >= 0; at--)
        {
            passed[changes[at].Element] = before[at];
        }

        return fault;
    }

    /// <summary>The MW that enter a bus from its plants and lines.</summary>
    public double Inflow(OperatingPoint point, int bus) => Sums(point, bus).Entering;

    private static string Megawatts(double value) => $"{Words.Number(Math.Round(value, 6))} MW";

    private Fault? Without(int line, int circuit, Func<Fault?> examine)
    {
        if (line < 0)
        {
            return examine();
        }

        (var intact, Corridors[line]) = (Corridors[line], Corridor.Of(Grid.Circuits[line], physics, circuit));
        var fault = examine();
        Corridors[line] = intact;
        return fault;
    }

    private Fault? Element(OperatingPoint point, int element)
    {
        var (value, line) = (point[element], element - Plants.Length);
        if (line < 0)
        {
            return value >= -Tolerance && value <= Available[element] + Tolerance
                ? null
                : new(
                    $"gives {Megawatts(value)}, but has {Megawatts(Available[element])} available",
                    new(ElementKind.Generator, Plants[element].Name)
                );
        }

        if (value >= -Tolerance && value <= Corridors[line].Rating + Tolerance)
        {
            return null;
        }

        var row = Grid.Case.Lines[line];
        return !(Math.Abs(value) <= Corridors[line].Rating + Tolerance)
                ? new(
                    $"carries {Megawatts(Math.Abs(value))}, above its rating of {Megawatts(Math.Round(Corridors[line].Rating, 3))}",
                    new(ElementKind.Line, row.Name)
                )
            : row.OneWay
                ? new($"is one-way, but carries {Megawatts(-value)} backwards", new(ElementKind.Line, row.Name))
            : null;
    }

    private Fault? Load(OperatingPoint point, int load)
    {
        var (row, unserved) = (Loads[load], point.Unserved[load]);
        var allowed = row.ShedCost is null ? 0 : row.Demand;
        return unserved >= -Tolerance && unserved <= allowed + Tolerance
            ? null
            : new(
                $"leaves {Megawatts(unserved)} of load {row.Name} unserved, where {Megawatts(allowed)} may be",
                new(ElementKind.Bus, row.Bus)
            );
    }

    private (double Entering, double Leaving) Sums(OperatingPoint point, int bus)
    {
        var (entering, leaving) = (0.0, 0.0);
        foreach (var plant in Grid.PlantsAt[bus])
        {
            entering += point.Outputs[plant];
        }

        foreach (var line in Grid.LinesAt[bus])
        {
            var flow = Grid.Ends[line].To == bus ? point.Flows[line] : -point.Flows[line];
            (entering, leaving) = (entering + Math.Max(flow, 0), leaving + Math.Max(-flow, 0));
        }

        foreach (var load in Grid.LoadsAt[bus])
        {
            leaving += Loads[load].Demand - point.Unserved[load];
        }

        return (entering, leaving);
    }

    private Fault? Bus(OperatingPoint point, int bus)
    {
        var (entering, leaving) = Sums(point, bus);
        var slack =
            Tolerance + (Watt * (Grid.PlantsAt[bus].Length + Grid.LinesAt[bus].Length + Grid.LoadsAt[bus].Length));
        var isBalanced = Math.Abs(entering - leaving) <= slack;
        return isBalanced && entering <= Grid.BusLimits[bus] + slack
            ? null
            : new(
                isBalanced
                    ? $"takes in {Megawatts(entering)}, above its limit of {Megawatts(Grid.BusLimits[bus])}"
                    : $"does not balance: {Megawatts(entering)} enter and {Megawatts(leaving)} leave",
                new(ElementKind.Bus, Grid.Case.Buses[bus].Name)
            );
    }

    /// <summary>
    /// Each flow allows a range of angles across its line. Angles that suit a spanning tree are moved, by Bellman and
    /// Ford's method, until they suit every line; if they never do, the flows round some loop break the law.
    /// </summary>
    private Fault? VoltageLaw(OperatingPoint point)
    {
        var (ranges, angles) = (new (double Least, double Most)[Corridors.Length], TreeAngles(point));
        var (worst, worstMiss) = (0, 0.0);
        for (var line = 0; line < ranges.Length; line++)
        {
            ranges[line] = Corridors[line].Angles(point.Flows[line], Tolerance);
            var across = angles[Grid.Ends[line].From] - angles[Grid.Ends[line].To];
            var miss = Math.Max(ranges[line].Least - across, across - ranges[line].Most);
            (worst, worstMiss) = miss > worstMiss ? (line, miss) : (worst, worstMiss);
        }

        var hasMoved = worstMiss > 0;
        for (var pass = 0; pass <= angles.Length && hasMoved; pass++)
        {
            hasMoved = false;
            for (var line = 0; line < ranges.Length; line++)
            {
                var ((from, to), (least, most)) = (Grid.Ends[line], ranges[line]);
                hasMoved |= angles[from] > angles[to] + most;
                angles[from] = Math.Min(angles[from], angles[to] + most);
                hasMoved |= angles[to] > angles[from] - least;
                angles[to] = Math.Min(angles[to], angles[from] - least);
            }
        }

        Angles = angles;
        return hasMoved
            ? new(
                $"carries {Megawatts(point.Flows[worst])}, which with the other flows round a loop breaks the voltage law",
                new(ElementKind.Line, Grid.Case.Lines[worst].Name)
            )
            : null;
    }

    private double[] TreeAngles(OperatingPoint point)
    {
        var (angles, queue) = (new double[Grid.LinesAt.Length], new int[Grid.LinesAt.Length]);
        var seen = new bool[angles.Length];
        for (int root = 0, read = 0, written = 0; root < angles.Length; root++)
        {
            if (!seen[root])
            {
                (seen[root], queue[written++]) = (true, root);
            }

            for (; read < written; read++)
            {
                foreach (var line in Grid.LinesAt[queue[read]])
                {
                    var ((from, to), corridor) = (Grid.Ends[line], Corridors[line]);
                    var (next, sign) = from == queue[read] ? (to, -1) : (from, 1);
                    if (!seen[next] && corridor is { Link: 0, Susceptance: not 0 })
                    {
                        angles[next] = angles[queue[read]] + (sign * point.Flows[line] / corridor.Susceptance);
                        (seen[next], queue[written++]) = (true, next);
                    }
                }
            }
        }

        return angles;
    }
}

/// <summary>
/// What is wrong with a dispatch: the rest of a sentence about an element, or else about the dispatch.
/// </summary>
internal sealed record Fault(string Predicate, ElementId? Element);
