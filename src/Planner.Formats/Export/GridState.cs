using Planner.Engine.Checking;

namespace Planner.Formats;

/// <summary>One circuit as it stands and runs. A reactance of 0 makes it a controllable link.</summary>
internal sealed record StandingCircuit(Line Row, double Capacity, double Reactance)
{
    /// <summary>Its place among its line's, from 0.</summary>
    public int Number { get; init; }

    /// <summary>What the plan has done to it; null if nothing.</summary>
    public string? Mark { get; init; }

    /// <summary>Whether a step added it.</summary>
    public bool IsBuilt { get; init; }

    public double Shift { get; init; }

    /// <summary>On a link, the MW that enter it; below 0 if they enter at its second bus.</summary>
    public double Flow { get; init; }

    public double Emergency =>
        Row is { EmergencyCapacity: { } emergency, Capacity: > 0 and < double.PositiveInfinity }
            ? Capacity * emergency / Row.Capacity
            : Capacity;

    public double Reverse => Row.OneWay || Row.ReverseShare == 0 ? 0 : Capacity * Row.ReverseShare;

    /// <summary>A rating as a format must have it that has one for both ways.</summary>
    public double Widest(double rating) => rating * (Row.OneWay ? 1 : Math.Max(1, Row.ReverseShare));
}

/// <summary>A plant with all its pieces, or a store, as it stands and runs.</summary>
internal sealed record StandingPlant(string Name, string Bus, double Capacity, double Output)
{
    public double Least { get; init; }

    public double Available { get; init; }

    public double Cost { get; init; }

    public string? Carrier { get; init; }

    public Store? Store { get; init; }

    /// <summary>What the plan has done to it; null if nothing.</summary>
    public string? Mark { get; init; }
}

/// <summary>The grid that a plan leaves in one period, as it runs in one snapshot: what an export writes.</summary>
internal sealed class GridState
{
    private readonly BuiltGrid built;

    public GridState(Case system, IEnumerable<Build> builds, Moment when, Operation operation)
    {
        (Case, Source, built) = (system, GridSource.Of(system), new(system, builds, when.Period));
        Title =
            $"{system.Name} in period {operation.Period}, snapshot {operation.Snapshot}{(operation.Scenario is null ? "" : $", scenario {operation.Scenario}")}";
        var unserved = operation.Unserved.ToDictionary(each => each.Name, each => each.Value);
        Loads =
        [
            .. system
                .LoadsAt(when)
                .Select(row => row with { Demand = row.Demand - unserved.GetValueOrDefault(row.Name) }),
        ];
        Assume(
            "Load that the plan leaves unserved is taken off the demands.",
            unserved.Keys.Any(name => !Source.Consumers.ContainsKey(name))
        );
        Assume("Substations' limits are left out.", Array.Exists(built.BusLimits, double.IsFinite));
        AddPlants(when, operation.Dispatch.ToDictionary(each => each.Name, each => each.Value));
        AddCircuits(built.CircuitsAt(when), [.. operation.Flows.Select(each => each.Value)]);
    }

    public Case Case { get; }

    public GridSource Source { get; }

    public string Title { get; }

    /// <summary>With the MW that are served.</summary>
    public List<Load> Loads { get; }

    public List<StandingPlant> Plants { get; } = [];

    public List<StandingCircuit> Circuits { get; } = [];

    /// <summary>What had to be assumed or left out.</summary>
    public List<string> Assumptions { get; } = [];

    public double BaseMva => Case.Settings.BaseMva;

    public void Assume(string sentence, bool applies = true) =>
        Assumptions.AddRange(applies && !Assumptions.Contains(sentence) ? [sentence] : []);

    /// <summary>A bus's kV; 0 if neither it nor a neighbour has one.</summary>
    public double Voltage(string bus) => Voltages.GetValueOrDefault(bus);

    /// <summary>The loads but for what the source's own shunts, DC lines and generators already draw.</summary>
    public IEnumerable<Load> LoadsBesideEquipment() =>
        Loads
            .Where(load => !Source.Consumers.ContainsKey(load.Name))
            .Concat(
                Source.Equipment.Except(Loads.Select(load => load.Name)).Any()
                    ? throw new PlannerException(
                        "A shunt or DC line of the source has lost its load, so the grid cannot be written in the source's format."
                    )
                    : []
            )
            .Select(load =>
                Source.Equipment.Contains(load.Name)
                    ? load with
                    {
                        Demand = load.Demand - Source.Demands[load.Name],
                    }
                    : load
            )
            .Where(load => load.Demand != 0 || !Source.Equipment.Contains(load.Name));

    /// <summary>Whether the source has a circuit's line, between the same buses and of the same kind.</summary>
    public Line? Twin(StandingCircuit circuit) =>
        Source.Lines.GetValueOrDefault(circuit.Row.Name) is { } line
        && (line.From, line.To, line.Reactance is null) == (circuit.Row.From, circuit.Row.To, circuit.Reactance == 0)
            ? line
            : null;

    /// <summary>
    /// A number for each bus: its name if that is one up to a greatest, and else the next that is free.
    /// </summary>
    public Dictionary<string, long> Numbers(long greatest, IEnumerable<long> taken)
    {
        var numbers = Case
            .Buses.Select(bus =>
                (
                    bus.Name,
                    Number: long.TryParse(bus.Name, System.Globalization.NumberStyles.None, null, out var number)
                    && bus.Name[0] != '0'
                    && number <= greatest
                        ? number
                        : 0
                )
            )
            .ToDictionary();
        var used = numbers.Values.Concat(taken).ToHashSet();
        var next = used.Max() + numbers.Count <= greatest ? used.Max() : 0;
        foreach (var name in numbers.Where(each => each.Value == 0).Select(each => each.Key).ToList())
        {
            while (!used.Add(++next)) { }

            numbers[name] = next;
        }

        return numbers;
    }

    /// <summary>For each island of AC branches, the bus with the largest plant, or else its first.</summary>
    public HashSet<string> ReferenceBuses()
    {
        var neighbours = Circuits
            .Where(each => each.Reactance != 0)
            .SelectMany(each => new[] { (each.Row.From, each.Row.To), (each.Row.To, each.Row.From) })
            .ToLookup(each => each.Item1, each => each.Item2);
        HashSet<string> seen = [],
            references = [];
        foreach (
            var start in Plants
                .OrderByDescending(plant => plant.Capacity)
                .Select(plant => plant.Bus)
                .Concat(Case.Buses.Select(bus => bus.Name))
                .Where(seen.Add)
        )
        {
            references.Add(start);
            for (Stack<string> open = new([start]); open.TryPop(out var bus);)
            {
                neighbours[bus].Where(seen.Add).ToList().ForEach(open.Push);
            }
        }

        return references;
    }

    /// <summary>A bus with no kV of its own has a neighbour's.</summary>
    private Dictionary<string, double> Voltages
    {
        get
        {
            if (field is null)
            {
                field = Source.Voltages.Where(each => each.Value > 0).ToDictionary();
                foreach (var row in Circuits.Where(each => each.Reactance != 0).Select(each => each.Row))
                {
                    _ = field.TryGetValue(row.From, out var from)
                        ? field.TryAdd(row.To, from)
                        : field.TryGetValue(row.To, out var to) && field.TryAdd(row.From, to);
                }
            }

            return field;
        }
    }

    private string? MarkOf(ElementId element, double today) =>
        built.Standing(element).Sum(each => each.Share * each.Step.Capacity) is > 0 and var added
            ? $"NEW: {element.Name}, {Words.Number(added)} MW {(today > 0 ? "added " : "")}by period {built.Standing(element).Select(each => Case.Periods[each.Period].Name).Last()}"
            : null;

    /// <summary>A converter has no counterpart in a power-flow file, so its ports become loads.</summary>
    private void AddPlants(Moment when, Dictionary<string, double> outputs)
    {
        var conversions = Case.ConversionRows.At(when).OfType<Conversion>().ToLookup(row => row.Generator);
        List<StandingPlant> parts = [];
        foreach (var row in Case.GeneratorsAt(when))
        {
            var (element, output) = (
                new ElementId(ElementKind.Generator, row.Name),
                outputs.GetValueOrDefault(row.Name)
            );
            var size = built.Installed(element, row.Capacity);
            if (conversions.Contains(row.Name))
            {
                Loads.AddRange([
                    new(row.Name, row.Bus, output),
                    .. conversions[row.Name]
                        .Select(port => new Load($"{row.Name} at {port.Bus}", port.Bus, -output * port.Efficiency)),
                ]);
                Assume(
                    "Converters between buses are written as the fixed loads and injections that they are in this snapshot."
                );
                continue;
            }

            var isIntake = row.Availability == 0 && Source.Pieces.ContainsKey(row.Name);
            parts.Add(
                new(row.Name, row.Bus, isIntake ? 0 : size, output)
                {
                    Least = size * Math.Min(row.Minimum, row.Availability),
                    Available = size * row.Availability,
                    Cost = row.MarginalCost,
                    Carrier = row.Carrier,
                    Mark = MarkOf(element, row.Capacity),
                }
            );
        }

        Plants.AddRange(
            parts
                .GroupBy(part => Source.Pieces.GetValueOrDefault(part.Name, part.Name))
                .Select(own =>
                    own.First() with
                    {
                        Name = own.Key,
                        Capacity = own.Sum(part => part.Capacity),
                        Output = own.Sum(part => part.Output),
                        Least = own.Sum(part => part.Least),
                        Available = own.Sum(part => part.Available),
                        Cost =
                            own.Skip(1).Any() && own.Sum(part => part.Capacity) is > 0 and var size
                                ? own.Sum(part => part.Cost * part.Capacity) / size
                                : own.First().Cost,
                        Mark = own.Select(part => part.Mark).FirstOrDefault(mark => mark is not null),
                    }
                )
                .Where(plant => plant.Capacity > 0 || Source.Capacities.GetValueOrDefault(plant.Name, -1) == 0)
        );
        foreach (
            var row in Case.StorageAt(
                Case.Periods[when.Period].Name,
                Case.Snapshots[when.Snapshot].Name,
                Case.ScenarioName(when)
            )
        )
        {
            var element = new ElementId(ElementKind.Storage, row.Name);
            var size = built.Installed(element, row.Capacity);
            Plants.AddRange(
                size > 0
                    ?
                    [
                        new(row.Name, row.Bus, size, outputs.GetValueOrDefault(row.Name))
                        {
                            Least = -size,
                            Available = size,
                            Cost = row.MarginalCost,
                            Store = row,
                            Mark = MarkOf(element, row.Capacity),
                        },
                    ]
                    : []
            );
        }
    }

    private void AddCircuits(LineCircuits[] lines, double[] flows)
    {
        var standing = Array.ConvertAll(lines, Expand);
        var across = AnglesAcross(lines, standing, flows);
        foreach (var (at, own) in standing.Index())
        {
            var (susceptance, links) = (Susceptance(own), own.FindAll(each => each.Reactance == 0));
            var (shift, linked) = Controls(own, flows[at], across[at]);
            var room = links.Sum(each => each.Capacity);
            Circuits.AddRange(
                own.Select(each =>
                    each.Reactance != 0
                        ? each with
                        {
                            Shift = shift,
                        }
                        : each with
                        {
                            Flow =
                                linked * (double.IsFinite(room) && room > 0 ? each.Capacity / room : 1.0 / links.Count),
                        }
                )
            );
            Assume(
                "A branch with a rating for each direction has the higher both ways.",
                susceptance != 0
                    && (lines[at].Row.OneWay || lines[at].Row.ReverseShare != 1)
                    && Source is not MatpowerCase
            );
        }
    }

    private static double Susceptance(List<StandingCircuit> circuits) =>
        circuits.Sum(each => each.Reactance == 0 ? 0 : 1 / each.Reactance);

    /// <summary>An uprating is shared as the flow is, so that all of it counts.</summary>
    private List<StandingCircuit> Expand(LineCircuits line)
    {
        var (row, element) = (line.Row, new ElementId(ElementKind.Line, line.Row.Name));
        var steps = built.Standing(element).ToList();
        List<StandingCircuit> own =
        [
            .. line
                .Circuits.Where(each => each.Staircase >= 0 || row.Circuits > 0)
                .Select(each => new StandingCircuit(row, each.Capacity, each.Reactance)
                {
                    IsBuilt = each.Staircase >= 0,
                    Mark =
                        each.Staircase < 0
                            ? null
                            : $"NEW: {row.Name}, built in period {Case.Periods[steps.First(step => (step.Staircase, step.Level) == (each.Staircase, each.Level)).Period].Name}",
                }),
        ];
        if (line.Uprating > 0)
        {
            bool Takes(StandingCircuit each) => each.Reactance != 0 == (line.Reactance != 0);
            own.AddRange(own.Exists(Takes) ? [] : [new(row, 0, line.Reactance) { IsBuilt = true }]);
            var total = own.Where(Takes).Sum(each => each.Reactance == 0 ? 1 : 1 / each.Reactance);
            own = own.ConvertAll(each =>
                !Takes(each)
                    ? each
                    : each with
                    {
                        Capacity = each.Capacity + (line.Uprating / total / (each.Reactance == 0 ? 1 : each.Reactance)),
                        Mark = each.Mark ?? $"NEW: {row.Name}, {Words.Number(line.Uprating)} MW added to its rating",
                    }
            );
        }

        return [.. own.Select((each, at) => each with { Number = at })];
    }

    /// <summary>
    /// A line's shift in degrees and the flow on its links, given the radians across it if they are known.
    /// </summary>
    private (double Shift, double Linked) Controls(List<StandingCircuit> own, double flow, double? across)
    {
        var (susceptance, (least, most)) = (
            Susceptance(own) * BaseMva,
            own is [var first, ..] ? first.Row.ShiftRange : (0, 0)
        );
        var (room, shift) = (
            own.Where(each => each.Reactance == 0).Sum(each => each.Capacity),
            Math.Clamp(0, least, most)
        );
        return susceptance == 0 ? (0, flow)
            : across is not { } angle ? (shift, Math.Clamp(flow, -room, room))
            : room > 0 ? (shift, flow - (susceptance * (angle - double.DegreesToRadians(shift))))
            : (least < most ? double.RadiansToDegrees(angle - (flow / susceptance)) : shift, 0);
    }

    /// <summary>
    /// A plan has flows but no angles. They follow from a tree of lines, which takes those with controls last.
    /// </summary>
    private double?[] AnglesAcross(LineCircuits[] lines, List<StandingCircuit>[] standing, double[] flows)
    {
        var angles = new double?[Case.Buses.Count];
        PriorityQueue<int, bool> edge = new();
        void Reach(int bus, double angle)
        {
            angles[bus] = angle;
            edge.EnqueueRange(
                built
                    .LinesAt[bus]
                    .Where(at => Susceptance(standing[at]) != 0)
                    .Select(at =>
                        (
                            at,
                            lines[at].Row.ShiftMin < lines[at].Row.ShiftMax
                                || standing[at].Exists(each => each.Reactance == 0)
                        )
                    )
            );
        }

        foreach (var root in Enumerable.Range(0, angles.Length).Where(bus => angles[bus] is null))
        {
            for (Reach(root, 0); edge.TryDequeue(out var at, out _);)
            {
                var ((from, to), (shift, linked)) = (built.Ends[at], Controls(standing[at], flows[at], null));
                var drop =
                    ((flows[at] - linked) / Susceptance(standing[at]) / BaseMva) + double.DegreesToRadians(shift);
                if (angles[from] is null || angles[to] is null)
                {
                    Reach(angles[to] is null ? to : from, angles[from] - drop ?? angles[to]!.Value + drop);
                }
            }
        }

        return Array.ConvertAll(built.Ends, ends => angles[ends.From] - angles[ends.To]);
    }
}
