using System.Globalization;

namespace Planner.Formats;

/// <summary>
/// Writes a grid as a RAW file, by editing its source line by line. With another source it fills an empty file of
/// revision 33.
/// </summary>
internal sealed class RawWriter
{
    private const int GreatestBus = 999_997;
    private const string Sections =
        "BUS,LOAD,FIXED SHUNT,GENERATOR,BRANCH,TRANSFORMER,AREA,TWO-TERMINAL DC,VSC DC LINE,IMPEDANCE CORRECTION,MULTI-TERMINAL DC,MULTI-SECTION LINE,ZONE,INTER-AREA TRANSFER,OWNER,FACTS DEVICE,SWITCHED SHUNT,GNE,INDUCTION MACHINE";

    private readonly GridState state;
    private readonly RawFile file;
    private readonly bool isSource;
    private readonly Dictionary<int, RawLine> changed = [];
    private readonly Dictionary<RawSection, List<string>> added = Enum.GetValues<RawSection>()
        .ToDictionary(each => each, _ => new List<string>());
    private readonly Dictionary<string, long> numbers;
    private readonly HashSet<(string Where, string Id)> ids = [];

    private RawWriter(GridState state)
    {
        (this.state, isSource) = (state, state.Source is RawFile);
        file =
            state.Source as RawFile
            ?? new(
                "",
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"0, {state.BaseMva}, 33, 0, 0, 60 / Written by Planner\n{RawLine.Quoted(state.Title, 60)[1..^1]}\n\n{string.Concat(Sections.Split(',').Select(each => $"0 / END OF {each} DATA\n"))}Q\n"
                )
            )
            {
                Ratings = (0, 1),
            };
        numbers = state.Numbers(GreatestBus, file[RawSection.Bus].Select(record => (long)record[0]["I"]));
        ids.UnionWith(
            new[] { RawSection.Load, RawSection.Generator }.SelectMany(section =>
                file[section].Select(record => ($"{section} {record[0].Bus("I")}", record[0].Label("ID") ?? "1"))
            )
        );
        ids.UnionWith(
            new[] { RawSection.Branch, RawSection.Switch, RawSection.Transformer }
                .SelectMany(section => file[section])
                .Select(record => (Corridor(record[0].Bus("I"), record[0].Bus("J")), record[0].Label("CKT") ?? "1"))
        );
    }

    public static byte[] Write(GridState state)
    {
        var writer = new RawWriter(state);
        var rebuilt = writer.RebuiltTransformers();
        writer.WriteBuses(rebuilt);
        writer.WriteLoads();
        writer.WritePlants();
        writer.WriteBranches(rebuilt);
        state.Assume("Voltages and reactive outputs are the source's, and have not been solved for.", writer.isSource);
        return writer.file.Encoding.GetBytes(string.Join(writer.file.NewLine, writer.Lines()));
    }

    private static string Corridor(string from, string to) =>
        string.CompareOrdinal(from, to) < 0 ? $"{from} {to}" : $"{to} {from}";

    private static double Rating(double capacity) => double.IsFinite(capacity) ? Math.Max(capacity, 1e-6) : 0;

    /// <summary>The record that a line was read from; a winding's is its transformer's.</summary>
    private static string RecordName(string line) => line.Split(" winding ")[0];

    private IEnumerable<string> Lines()
    {
        // A file may have stopped before its last sections.
        var missing = RawLayout
            .Sections(file.Revision)
            .Where(section => section > RawSection.System && !file.Ends.ContainsKey(section))
            .ToList();
        var (ends, last) = (file.Ends.ToDictionary(each => each.Value, each => each.Key), file.Ends.Values.Max());
        var isOpen = missing.Exists(section => added[section].Count > 0);
        var open = missing
            .SelectMany(section => file[section])
            .SelectMany(record => record)
            .Select(line => line.Number - 1)
            .DefaultIfEmpty(last)
            .Max();
        foreach (var (at, text) in file.Text.Index())
        {
            foreach (
                var line in (ends.TryGetValue(at, out var section) ? added[section] : []).Append(
                    changed.GetValueOrDefault(at + 1)?.Text ?? text
                )
            )
            {
                yield return line;
            }

            foreach (var line in at == open && isOpen ? missing.SelectMany(each => added[each].Append("0")) : [])
            {
                yield return line;
            }
        }
    }

    private RawLine Edit(RawLine line, params IEnumerable<(string, object)> changes) =>
        changed[line.Number] = changed.GetValueOrDefault(line.Number, line).With(changes);

    private void Mark(RawLine line, string? mark) =>
        changed[line.Number] =
            changed.GetValueOrDefault(line.Number, line) is var now && mark is null ? now : now.Marked(mark!);

    private void Retire(RawLine head)
    {
        Edit(head, (head.Layout["MDC"] >= 0 ? "MDC" : "STAT", 0));
        Mark(head, "RETIRED");
    }

    /// <summary>A line with the usual values, and these.</summary>
    private RawLine New(RawSection section, int line, string usual, params IEnumerable<(string, object)> fields) =>
        new RawLine(file, usual, 0, RawLayout.Of(section, file.Revision)[line]).With(fields);

    private void Add(RawSection section, string name, string? mark, params RawLine[] record) =>
        added[section]
            .AddRange(
                record.Select(
                    (line, at) => at == 0 ? line.Marked(mark ?? (isSource ? $"NEW: {name}" : name)).Text : line.Text
                )
            );

    /// <summary>The first id of two characters that is free there.</summary>
    private string FreeId(string where)
    {
        const string Letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
        var all = Enumerable
            .Range(1, 99)
            .Select(at => at.ToString(CultureInfo.InvariantCulture))
            .Concat(Letters.SelectMany(_ => Letters, (first, second) => $"{first}{second}"));
        return $"'{all.FirstOrDefault(id => ids.Add((where, id))) ?? throw new PlannerException($"A RAW file has too few ids for all that stands at {where}.")}'";
    }

    /// <summary>
    /// The three-winding transformers with a winding that the plan has changed: one record cannot say that.
    /// </summary>
    private HashSet<string> RebuiltTransformers()
    {
        var circuits = state.Circuits.ToLookup(each => each.Row.Name);
        return
        [
            .. file
                .Lines.Values.Where(line =>
                    RecordName(line.Name) != line.Name && file.Elements.ContainsKey(RecordName(line.Name))
                )
                .Where(line =>
                    circuits[line.Name].ToList() is not [{ IsBuilt: false } only]
                    || (only.Capacity, only.Reactance, only.Shift) != (line.Capacity, line.Reactance, line.Shift ?? 0)
                )
                .Select(line => RecordName(line.Name)),
        ];
    }

    private void WriteBuses(HashSet<string> rebuilt)
    {
        var (known, references, generating) = (
            file[RawSection.Bus].ToDictionary(record => record[0].Bus("I"), record => record[0]),
            state.ReferenceBuses(),
            state.Plants.Select(plant => plant.Bus).ToHashSet()
        );
        foreach (
            var bus in state.Case.Buses.Where(bus =>
                !(
                    bus.Name.EndsWith(" star", StringComparison.Ordinal)
                    && file.Elements.ContainsKey(bus.Name[..^5])
                    && !rebuilt.Contains(bus.Name[..^5])
                )
            )
        )
        {
            var type =
                !isSource && references.Contains(bus.Name) ? 3
                : generating.Contains(bus.Name) ? 2
                : 1;
            if (!known.Remove(bus.Name, out var line))
            {
                Add(
                    RawSection.Bus,
                    bus.Name,
                    null,
                    New(
                        RawSection.Bus,
                        0,
                        "",
                        ("I", numbers[bus.Name]),
                        ("NAME", RawLine.Quoted(bus.Label ?? bus.Name, 12)),
                        ("BASKV", state.Voltage(bus.Name)),
                        ("IDE", type),
                        ("GL", 0),
                        ("BL", 0),
                        (
                            "AREA",
                            int.TryParse(bus.Area, CultureInfo.InvariantCulture, out var area) && area > 0 ? area : 1
                        ),
                        ("ZONE", 1),
                        ("OWNER", 1),
                        ("VM", 1),
                        ("VA", 0)
                    )
                );
                state.Assume(
                    "Buses whose names are not numbers got the next free ones.",
                    $"{numbers[bus.Name]}" != bus.Name
                );
            }
            else if (
                line["IDE", 1] == 4
                || (
                    line["IDE", 1] == 1
                    && state.Plants.Exists(plant => plant.Bus == bus.Name && !file.Elements.ContainsKey(plant.Name))
                )
            )
            {
                Edit(line, ("IDE", type));
            }
        }

        known.Values.Where(line => line["IDE", 1] != 4).ToList().ForEach(line => Edit(line, ("IDE", 4)));
    }

    private void WriteLoads()
    {
        var loads = (isSource ? state.LoadsBesideEquipment() : state.Loads).ToDictionary(load => load.Name);
        foreach (
            var (name, line) in file
                .Elements.Where(each => each.Value.Section == RawSection.Load)
                .Select(each => (each.Key, each.Value.Lines[0]))
        )
        {
            if (loads.GetValueOrDefault(name)?.Bus != line.Bus("I") || !loads.Remove(name, out var load))
            {
                Retire(line);
            }
            else if (load.Demand / file.Demands[name] is not 1 and var factor)
            {
                Edit(
                    line,
                    "PL QL IP IQ YP YQ DGENP DGENQ"
                        .Split(' ')
                        .Where(part => line[part, 0] != 0)
                        .Select(part => (part, (object)(line[part] * factor)))
                );
                state.Assume("Each load keeps its power factor, and the shares of its parts.");
            }
        }

        foreach (var load in loads.Values.Where(load => load.Demand != 0))
        {
            Add(
                RawSection.Load,
                load.Name,
                null,
                New(
                    RawSection.Load,
                    0,
                    "0, '1', 1, 1, 1, 0, 0, 0, 0, 0, 0, 1",
                    ("I", numbers[load.Bus]),
                    ("ID", FreeId($"{RawSection.Load} {numbers[load.Bus]}")),
                    ("PL", load.Demand)
                )
            );
            state.Assume("Loads that the source does not have draw no reactive power.");
        }
    }

    private void WritePlants()
    {
        var (plants, drawn) = (
            state.Plants.ToDictionary(plant => plant.Name),
            state.Loads.ToLookup(load => load.Name, load => load.Demand)
        );
        foreach (
            var (name, line) in file
                .Elements.Where(each => each.Value.Section == RawSection.Generator)
                .Select(each => (each.Key, each.Value.Lines[0]))
        )
        {
            if (file.Consumers.ContainsKey(name))
            {
                Edit(line, ("PG", -drawn[name].Sum()));
            }
            else if (plants.GetValueOrDefault(name)?.Bus == line.Bus("I") && plants.Remove(name, out var plant))
            {
                Edit(
                    line,
                    plant.Capacity == file.Capacities[name]
                        ? [("PG", plant.Output)]
                        : [("PG", plant.Output), ("PT", plant.Capacity)]
                );
                Mark(line, plant.Mark);
                state.Assume(
                    "Some plants run below their PB, since the plan was made without minimum outputs.",
                    plant.Output < line["PB", -9999] - 1e-4
                );
            }
            else
            {
                Retire(line);
            }
        }

        foreach (var plant in state.Plants.Where(plant => plants.ContainsKey(plant.Name)))
        {
            Add(
                RawSection.Generator,
                plant.Name,
                plant.Mark,
                New(
                    RawSection.Generator,
                    0,
                    "",
                    ("I", numbers[plant.Bus]),
                    ("ID", FreeId($"{RawSection.Generator} {numbers[plant.Bus]}")),
                    ("PG", plant.Output),
                    ("QG", 0),
                    ("QT", plant.Capacity / 2),
                    ("QB", -plant.Capacity / 2),
                    ("VS", 1),
                    ("IREG", 0),
                    ("NREG", 0),
                    ("MBASE", state.BaseMva),
                    ("ZR", 0),
                    ("ZX", 1),
                    ("RT", 0),
                    ("XT", 0),
                    ("GTAP", 1),
                    ("STAT", 1),
                    ("RMPCT", 100),
                    ("PT", plant.Capacity),
                    ("PB", plant.Least)
                )
            );
            state.Assume(
                "Plants that the source does not have hold 1 per unit, with reactive limits of half their size."
            );
            state.Assume("Storage is written as a generator that can also take power in.", plant.Store is not null);
        }
    }

    private void WriteBranches(HashSet<string> rebuilt)
    {
        var retired = file.Lines.Keys.Select(RecordName).ToHashSet();
        foreach (var circuit in state.Circuits)
        {
            var (name, twin) = (
                RecordName(circuit.Row.Name),
                isSource && !rebuilt.Contains(RecordName(circuit.Row.Name)) ? state.Twin(circuit) : null
            );
            var isKept = twin is not null && circuit is { Number: 0, IsBuilt: false };
            _ = isKept && retired.Remove(name);
            if (twin is null || (circuit.Reactance == 0 && !isKept))
            {
                AddAnew(circuit);
            }
            else if (circuit.Reactance == 0)
            {
                Schedule(file.Elements[name], circuit);
            }
            else if (name == circuit.Row.Name)
            {
                var (section, record) = file.Elements[name];
                var lines = Adjusted(record, twin, circuit);
                if (isKept)
                {
                    Array.ForEach(lines, line => changed[line.Number] = line);
                    Mark(lines[0], circuit.Mark);
                }
                else
                {
                    Add(
                        section,
                        name,
                        circuit.Mark,
                        [lines[0].With(("CKT", FreeId(Corridor(twin.From, twin.To)))), .. lines[1..]]
                    );
                }
            }
        }

        retired.ToList().ForEach(name => Retire(file.Elements[name].Lines[0]));
        state.Assume(
            "A three-winding transformer with a changed winding is written as branches to a star bus.",
            rebuilt.Count > 0
        );
    }

    /// <summary>A twin's record, made the circuit's where the two differ.</summary>
    private RawLine[] Adjusted(RawLine[] record, Line twin, StandingCircuit circuit)
    {
        var (lines, (impedance, rated, pair)) = (record[..], record.Length == 1 ? (0, 0, "") : (1, 2, "1-2"));
        var (normal, emergency) = ($"RATE{file.Ratings.Normal + 1}", $"RATE{file.Ratings.Emergency + 1}");
        if (circuit.Reactance / twin.Reactance is not 1 and { } ratio)
        {
            var line = lines[impedance];
            lines[impedance] = line.With(
                ($"R{pair}", line[$"R{pair}", 0] * ratio),
                ($"X{pair}", line[$"X{pair}", 0] is not 0 and var given ? given * ratio : circuit.Reactance)
            );
            state.Assume("A circuit with another reactance than its twin has its resistance in proportion.");
        }

        if (circuit.Capacity != twin.Capacity)
        {
            var (line, scale) = (
                lines[rated],
                double.IsFinite(circuit.Capacity / twin.Capacity) ? circuit.Capacity / twin.Capacity : 0
            );
            lines[rated] = line.With([
                .. Enumerable
                    .Range(1, RawLayout.RatingCount(file.Revision))
                    .Select(at => ($"RATE{at}", (object)(line[$"RATE{at}", 0] * scale))),
                (normal, Rating(circuit.Capacity)),
            ]);
        }

        lines[rated] =
            emergency != normal && circuit.Emergency > circuit.Capacity && circuit.Emergency != twin.EmergencyCapacity
                ? lines[rated].With((emergency, circuit.Emergency))
                : lines[rated];
        lines[rated] =
            circuit.Shift == (twin.Shift ?? 0) ? lines[rated]
            : record.Length > 1 ? lines[rated].With(("ANG", circuit.Shift))
            : throw new PlannerException(
                $"{twin.Name} has a phase shift, which a RAW file's branch cannot have. Add a new line for it."
            );
        return lines;
    }

    /// <summary>Sets a DC line of the source to the plan's flow.</summary>
    private void Schedule((RawSection Section, RawLine[] Lines) record, StandingCircuit link)
    {
        if (record.Section == RawSection.TwoTerminal)
        {
            Edit(record.Lines[0], ("MDC", 1), ("SETVL", link.Flow));
            state.Assume(
                "A two-terminal DC line is scheduled at the plan's flow, which is then all that it can carry when the file is read."
            );
            return;
        }

        foreach (var (at, end) in record.Lines[1..].Index())
        {
            Edit(
                end,
                [
                    .. end["TYPE", 1] == 2
                        ? [("DCSET", at == 0 ? -link.Flow : link.Flow)]
                        : Array.Empty<(string, object)>(),
                    .. link.Mark is null ? [] : new (string, object)[] { ("SMAX", Rating(link.Capacity)), ("IMAX", 0) },
                ]
            );
        }

        Mark(record.Lines[0], link.Mark);
    }

    private void AddAnew(StandingCircuit circuit)
    {
        var (row, from, to) = (circuit.Row, numbers[circuit.Row.From], numbers[circuit.Row.To]);
        (string, object)[] ratings =
        [
            .. Enumerable
                .Range(0, RawLayout.RatingCount(file.Revision))
                .Select(at =>
                    (
                        $"RATE{at + 1}",
                        (object)Rating(
                            at == file.Ratings.Emergency && at != file.Ratings.Normal
                                ? circuit.Widest(circuit.Emergency)
                                : circuit.Widest(circuit.Capacity)
                        )
                    )
                ),
        ];
        (string, object)[] ends =
        [
            ("I", from),
            ("J", to),
            ("CKT", circuit.Reactance == 0 ? "" : FreeId(Corridor($"{from}", $"{to}"))),
        ];
        state.Assume(
            circuit.Reactance == 0
                ? "Lines with no reactance are written as VSC DC lines, which run both ways and have no losses."
                : "Branches with no twin in the source have no resistance or charging."
        );
        if (circuit.Reactance == 0)
        {
            RawLine End(long bus, int type, double set) =>
                New(
                    RawSection.Vsc,
                    1,
                    "0, 1, 1, 0, 1, 0, 0, 0, 0, 0",
                    ("IBUS", bus),
                    ("TYPE", type),
                    ("DCSET", set),
                    ("SMAX", Rating(circuit.Widest(circuit.Capacity)))
                );
            Add(
                RawSection.Vsc,
                row.Name,
                circuit.Mark,
                New(
                    RawSection.Vsc,
                    0,
                    $"'LINK {(added[RawSection.Vsc].Count / 3) + file[RawSection.Vsc].Count + 1}', 1, 0"
                ),
                End(from, 1, Math.Max(state.Voltage(row.From), 100)),
                End(to, 2, circuit.Flow)
            );
        }
        else if (circuit.Shift == 0 && state.Voltage(row.From) == state.Voltage(row.To))
        {
            Add(
                RawSection.Branch,
                row.Name,
                circuit.Mark,
                New(
                    RawSection.Branch,
                    0,
                    "",
                    [
                        .. ends,
                        ("R", 0),
                        ("X", circuit.Reactance),
                        ("B", 0),
                        ("NAME", RawLine.Quoted(row.Name, 40)),
                        .. ratings,
                        ("GI", 0),
                        ("BI", 0),
                        ("GJ", 0),
                        ("BJ", 0),
                        ("STAT", 1),
                    ]
                )
            );
        }
        else
        {
            Add(
                RawSection.Transformer,
                row.Name,
                circuit.Mark,
                New(
                    RawSection.Transformer,
                    0,
                    "0, 0, 0, '1', 1, 1, 1, 0, 0, 2, '', 1",
                    [.. ends, ("NAME", RawLine.Quoted(row.Name, 12))]
                ),
                New(RawSection.Transformer, 1, "0.0", ("X1-2", circuit.Reactance), ("SBASE1-2", file.BaseMva)),
                New(RawSection.Transformer, 2, "1, 0", [("ANG", circuit.Shift), .. ratings]),
                New(RawSection.Transformer, 3, "1, 0")
            );
        }
    }
}
