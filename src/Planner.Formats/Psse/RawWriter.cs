using System.Globalization;

namespace Planner.Formats;

/// <summary>
/// Writes a grid as a RAW file, by editing its source line by line. With another source it fills an empty file of
/// revision 33.
/// </summary>
internal sealed partial class RawWriter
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
}
