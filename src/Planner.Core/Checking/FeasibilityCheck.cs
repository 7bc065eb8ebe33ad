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
    private readonly double[] efficiencies;
    private readonly (double Least, double Most)[] shifts;
    private readonly bool[] areOneWay;
    private Corridor[]? emergency;

    public FeasibilityCheck(BuiltGrid grid, Moment when, Physics physics)
    {
        var source = grid.Case;
        (Grid, When, Snapshot, this.physics) = (grid, when, source.Snapshots[when.Snapshot], physics);
        (Stores, Loads, Lines) = (source.StoresAt(when), source.LoadsAt(when), grid.CircuitsAt(when));
        (Shares, TermFactors) = (source.EfficienciesAt(when), source.FactorsAt(when));
        Plants =
        [
            .. source.GeneratorsAt(when),
            .. source.StoreRows.First.Zip(
                Stores,
                (first, row) => new Generator(first.Name, first.Bus, row?.Capacity ?? 0)
            ),
        ];
        Installed = [.. Plants.Zip(grid.Additions, (row, own) => (own.Stays ? row.Capacity : 0) + own.Built)];
        Available = [.. Plants.Select((row, at) => row.Availability * Installed[at])];
        Least = [.. Plants.Select((row, at) => Math.Min(row.Minimum, row.Availability) * Installed[at])];
        for (var plant = FirstStore; plant < Plants.Length; plant++)
        {
            var (taken, given) = Stores[plant - FirstStore]?.PowerLimits(Snapshot.Duration) ?? default;
            (Least[plant], Available[plant]) = (-taken.At(Installed[plant]), given.At(Installed[plant]));
        }

        Corridors = Array.ConvertAll(Lines, line => Corridor.Of(line, physics));
        efficiencies = Array.ConvertAll(Lines, line => line.Row.Efficiency);
        areOneWay = Array.ConvertAll(Lines, line => line.Row.OneWay);
        shifts = Array.ConvertAll(
            Lines,
            line => (Radians(line.Row.ShiftRange.Least), Radians(line.Row.ShiftRange.Most))
        );
        double Radians(double degrees) => double.DegreesToRadians(degrees) * grid.Case.Settings.BaseMva;

        TotalLoad = Loads.Sum(row => Math.Abs(row.Demand));
        Tolerance = (3 * Watt) + (2e-8 * TotalLoad);
        Reach =
            TotalLoad
            - Least.Sum(least => Math.Min(0, least))
            + grid.Conversions.Select(
                    (each, at) => (1 + Math.Abs(Shares[at])) * (Available[each.Plant] - Math.Min(0, Least[each.Plant]))
                )
                .Sum();
    }

    public BuiltGrid Grid { get; }

    public Snapshot Snapshot { get; }

    public Moment When { get; }

    /// <summary>The generators, and then each store as a plant with no cost.</summary>
    public Generator[] Plants { get; }

    public Store?[] Stores { get; }

    public int FirstStore => Plants.Length - Stores.Length;

    /// <summary>The MW of each of those.</summary>
    public double[] Installed { get; }

    /// <summary>The efficiency of each conversion.</summary>
    public double[] Shares { get; }

    public double[] TermFactors { get; }

    /// <summary>Turns a cost for one hour into its part of the plan's.</summary>
    public double Weight => Snapshot.Hours * Grid.Case.Probability(When) * Grid.Money.Weights[Grid.Index];

    /// <summary>The most MW that can be taken from the grid.</summary>
    public double Reach { get; }

    public Load[] Loads { get; }

    public double[] Available { get; private set; }

    /// <summary>The MW that each plant must give.</summary>
    public double[] Least { get; private set; }

    public LineCircuits[] Lines { get; }

    public bool IsDC => physics == Physics.DC;

    public Corridor[] Corridors { get; private set; }

    public double TotalLoad { get; }

    /// <summary>In MW: the rounding to watts, and a solver's precision.</summary>
    public double Tolerance { get; }

    /// <summary>The angles that the last dispatch to pass implies.</summary>
    public double[] Angles { get; private set; } = [];

    /// <summary>The same grid after an outage.</summary>
    public FeasibilityCheck After(IReadOnlyList<Loss> losses, bool isEmergency)
    {
        var ratings = isEmergency
            ? emergency ??= Array.ConvertAll(Lines, line => Corridor.Of(line, physics, true))
            : Corridors;
        var after = (FeasibilityCheck)MemberwiseClone();
        after.Corridors = [.. ratings];
        foreach (var lost in losses.GroupBy(loss => loss.Element, loss => loss.Circuit))
        {
            if (lost.Key - Plants.Length is >= 0 and var line)
            {
                after.Corridors[line] = Corridor.Of(Lines[line], physics, isEmergency, [.. lost]);
                continue;
            }

            (after.Available, after.Least) = ([.. after.Available], [.. after.Least]);
            after.Available[lost.Key] = after.Least[lost.Key] = 0;
        }

        return after;
    }

    /// <summary>A line's least and greatest phase shift, as angles.</summary>
    public (double Least, double Most) Shifts(int line) => shifts[line];

    /// <summary>
    /// The MW that enter a line at its first bus and at its second. Only a link with losses can have both.
    /// </summary>
    public (double Forward, double Backward) Sent(OperatingPoint point, int line) =>
        efficiencies[line] < 1 && point.IsDetailed ? (point.Forward[line], point.Backward[line])
        : point.Flows[line] is var flow && flow < 0 ? (0, -flow)
        : (flow, 0);

    /// <summary>The first fault of a dispatch; null if none.</summary>
    public Fault? Examine(OperatingPoint point)
    {
        Fault? fault = null;
        for (var at = 0; at < Plants.Length + Corridors.Length && fault is null; at++)
        {
            fault = Element(point, at);
        }

        for (var line = 0; line < Corridors.Length && fault is null && point.IsDetailed; line++)
        {
            fault = Controls(point, line);
        }

        for (var load = 0; load < Loads.Length && fault is null; load++)
        {
            fault = Load(point, load);
        }

        for (var bus = 0; bus < Grid.BusLimits.Length && fault is null; bus++)
        {
            fault = Bus(point, bus);
        }

        return fault ?? (IsDC ? VoltageLaw(point) : null);
    }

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

    /// <summary>
    /// A line's flow as a share of its rating, which under DC is reached when its first circuit is full.
    /// </summary>
    public double Loading(OperatingPoint point, int line)
    {
        var (flow, whole) = (
            Math.Abs(point.Flows[line]),
            Corridors[line].Rating - (Watt * Lines[line].Circuits.Length)
        );
        var rating = point.Flows[line] < 0 ? Corridors[line].Back(whole) : whole;
        return flow <= Watt || rating <= 0 ? 0
            : flow >= rating - Tolerance ? 1
            : Math.Round(flow / rating, 6);
    }

    /// <summary>The MW that enter a bus from its plants and lines.</summary>
    public double Inflow(OperatingPoint point, int bus) => Sums(point, bus).Entering;

    private static string Megawatts(double value) => $"{Words.Number(Math.Round(value, 6))} MW";

    private Fault? Without(int line, int circuit, Func<Fault?> examine)
    {
        (var intact, Corridors[line]) = (Corridors[line], Corridor.Of(Lines[line], physics, false, circuit));
        var fault = examine();
        Corridors[line] = intact;
        return fault;
    }

    private Fault? Element(OperatingPoint point, int element)
    {
        var (value, line) = (point[element], element - Plants.Length);
        if (line < 0)
        {
            // A store's limit may be many times its capacity, which is rounded to a watt.
            var slack =
                Tolerance
                + (
                    element < FirstStore || Installed[element] == 0
                        ? 0
                        : Watt * (Available[element] - Least[element]) / Installed[element]
                );
            return value >= Least[element] - slack && value <= Available[element] + slack
                ? null
                : new(
                    value < Least[element] && (value >= 0 || Least[element] < 0)
                        ? $"gives {Megawatts(value)}, below its minimum of {Megawatts(Least[element])}"
                        : $"gives {Megawatts(value)}, but has {Megawatts(Available[element])} available",
                    Grid.Case.Plants[element].Id
                );
        }

        var rating = value < 0 ? Corridors[line].Back(Corridors[line].Rating) : Corridors[line].Rating;
        if (Math.Abs(value) <= rating + Tolerance && (value >= -Tolerance || !areOneWay[line]))
        {
            return null;
        }

        var row = Lines[line].Row;
        return !(Math.Abs(value) <= rating + Tolerance)
            ? new(
                $"carries {Megawatts(Math.Abs(value))}, above its rating of {Megawatts(Math.Round(rating, 3))}",
                new(ElementKind.Line, row.Name)
            )
            : new($"is one-way, but carries {Megawatts(-value)} backwards", new(ElementKind.Line, row.Name));
    }

    /// <summary>
    /// What a detailed dispatch says of a line's links and its phase shift must fit them, and its flow.
    /// </summary>
    private Fault? Controls(OperatingPoint point, int line)
    {
        var (corridor, forward, backward, (least, most)) = (
            Corridors[line],
            point.Forward[line],
            point.Backward[line],
            Shifts(line)
        );
        var fits =
            forward >= -Tolerance
            && forward <= corridor.Link + Tolerance
            && backward >= -Tolerance
            && backward <= corridor.Back(corridor.Link) + Tolerance
            && (corridor.Susceptance != 0 || Math.Abs(point.Flows[line] - forward + backward) <= Tolerance);
        var stray = Math.Abs(corridor.Susceptance * (point.Shifts[line] - Math.Clamp(point.Shifts[line], least, most)));
        return fits && stray <= Tolerance
            ? null
            : new(
                fits ? "has a phase shift outside its range" : "has links that do not fit their ratings or its flow",
                new(ElementKind.Line, Lines[line].Row.Name)
            );
    }

    private (double Least, double Most) ShiftIn(OperatingPoint point, int line) =>
        point.IsDetailed ? (point.Shifts[line], point.Shifts[line]) : Shifts(line);

    private Fault? Load(OperatingPoint point, int load)
    {
        var (row, unserved) = (Loads[load], point.Unserved[load]);
        var allowed = row.ShedCost is null ? 0 : Math.Max(0, row.Demand);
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
            var (output, converts) = (point.Outputs[plant], Grid.ConversionsOf[plant].Length > 0);
            (entering, leaving) =
                converts ? (entering, leaving + output)
                : plant >= FirstStore ? (entering, leaving - output)
                : (entering + output, leaving);
        }

        foreach (var conversion in Grid.ConversionsAt[bus])
        {
            leaving -= Shares[conversion] * point.Outputs[Grid.Conversions[conversion].Plant];
        }

        foreach (var line in Grid.LinesAt[bus])
        {
            var (forward, backward) = Sent(point, line);
            var (towards, away) = Grid.Ends[line].To == bus ? (forward, backward) : (backward, forward);
            (entering, leaving) = (entering + (efficiencies[line] * towards), leaving + away);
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
        foreach (var conversion in Grid.ConversionsAt[bus])
        {
            slack += Watt * Math.Abs(Shares[conversion]);
        }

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
            var (least, most) = Corridors[line]
                .Angles(
                    point.Flows[line],
                    point.IsDetailed ? point.Forward[line] - point.Backward[line] : null,
                    Tolerance
                );
            var shift = ShiftIn(point, line);
            ranges[line] = (least + shift.Least, most + shift.Most);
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
                new(ElementKind.Line, Lines[worst].Row.Name)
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
                    if (
                        !seen[next]
                        && corridor is { Link: 0, Susceptance: not 0 }
                        && ShiftIn(point, line) is var (shift, most)
                        && shift == most
                    )
                    {
                        angles[next] =
                            angles[queue[read]] + (sign * (shift + (point.Flows[line] / corridor.Susceptance)));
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

/// <summary>A plant, or one circuit of a line, that an outage takes. Plants and lines are numbered through.</summary>
internal readonly record struct Loss(int Element, int Circuit);
