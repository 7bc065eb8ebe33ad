using System.Globalization;
using System.Text;

namespace Planner.Formats;

/// <summary>
/// Writes a grid as a MATPOWER script. A MATPOWER source keeps all its rows and columns, in their order.
/// </summary>
internal sealed class MatpowerWriter
{
    private static readonly Layout Bus = Layout.Bus,
        Generator = Layout.Generator,
        Branch = Layout.Branch,
        Link = Layout.Link;

    private readonly GridState state;
    private readonly MatpowerCase source;
    private readonly bool isSource;
    private readonly OrderedDictionary<string, List<Row>> tables = [];
    private readonly OrderedDictionary<string, List<string[]>> cells;
    private readonly Dictionary<string, long> numbers;
    private readonly Dictionary<long, Row> buses;

    private MatpowerWriter(GridState state)
    {
        (this.state, isSource) = (state, state.Source is MatpowerCase);
        source = state.Source as MatpowerCase ?? new("") { Ratings = (0, 1) };
        foreach (var (layout, width) in new[] { (Bus, 13), (Generator, 21), (Branch, 13), (Link, 17) })
        {
            tables[layout.Field] = RowsOf(source[layout.Field], width);
        }

        foreach (var (name, table) in source.Tables.Where(each => each.Key != "baseMVA"))
        {
            tables.TryAdd(name, RowsOf(table, 0));
        }

        // Version 1 has a solution's flows where the angle limits now stand.
        tables[Branch.Field]
            .ForEach(row =>
                row.Values =
                    source.IsVersion1 || source[Branch.Field]!.Columns < 13
                        ? [.. row.Values[..11], -360, 360]
                        : row.Values
            );
        cells = new(source.Cells.Select(each => KeyValuePair.Create(each.Key, each.Value.ToList())));
        buses = tables[Bus.Field].DistinctBy(row => (long)row[0]).ToDictionary(row => (long)row[0]);
        numbers = state.Numbers(999_999_999_999_999, buses.Keys);
        foreach (var bus in state.Case.Buses.Where(bus => source.Voltages.ContainsKey(bus.Name)))
        {
            numbers[bus.Name] = long.Parse(bus.Name, CultureInfo.InvariantCulture);
        }
    }

    public static byte[] Write(GridState state, string name)
    {
        var writer = new MatpowerWriter(state);
        writer.WriteBuses();
        writer.WritePlants();
        writer.WriteBranches();
        return Encoding.UTF8.GetBytes(writer.Script(name));
    }

    public static string Text(double value) =>
        double.IsInfinity(value)
            ? (value > 0 ? "Inf" : "-Inf")
            : (value + 0).ToString("G15", CultureInfo.InvariantCulture);

    private static List<Row> RowsOf(Matrix? table, int width) =>
        [
            .. (table is { Columns: > 0 } ? table.Values.Chunk(table.Columns) : []).Select(values => new Row([
                .. values,
                .. new double[Math.Max(0, width - values.Length)],
            ])),
        ];

    /// <summary>The MW as a rating, in which 0 is no limit.</summary>
    private static double Rating(double capacity) => double.IsFinite(capacity) ? Math.Max(capacity, 1e-6) : 0;

    private static string Comment(string text) =>
        MatpowerCase.Quoted(text)[1..^1].Replace("''", "'", StringComparison.Ordinal);

    /// <summary>The row of the source that a name such as T3 or DC2 reverse was made from.</summary>
    private Row Own(Layout layout, string name) =>
        tables[layout.Field][int.Parse(string.Concat(name.Where(char.IsAsciiDigit)), CultureInfo.InvariantCulture) - 1];

    /// <summary>Lists of names that have one for each row of the table get one more too.</summary>
    private Row Add(Layout layout, string name, string? mark, params double[] values)
    {
        var rows = tables[layout.Field];
        foreach (
            var (field, list) in cells.Where(each =>
                each.Key.StartsWith(layout.Field, StringComparison.Ordinal) && each.Value.Count == rows.Count
            )
        )
        {
            list.Add([
                MatpowerCase.Quoted(field.EndsWith("name", StringComparison.Ordinal) ? name : "unknown"),
                .. Enumerable.Repeat("''", (list.FirstOrDefault()?.Length ?? 1) - 1),
            ]);
        }

        rows.Add(
            new([.. values, .. new double[Math.Max(0, (rows.FirstOrDefault()?.Values.Length ?? 0) - values.Length)]])
            {
                Mark = mark ?? (isSource ? $"NEW: {name}" : name),
            }
        );
        return rows[^1];
    }

    private void WriteBuses()
    {
        var references = state.ReferenceBuses();
        _ = isSource || cells.TryAdd("bus_name", []);
        foreach (
            var bus in state.Case.Buses.Where(bus =>
                !buses.ContainsKey(numbers[bus.Name]) || buses[numbers[bus.Name]][Bus["BUS_TYPE"]] == 4
            )
        )
        {
            var (number, type) = (numbers[bus.Name], references.Contains(bus.Name) && !isSource ? 3 : 1);
            buses.TryAdd(
                number,
                buses.GetValueOrDefault(number)
                    ?? Add(
                        Bus,
                        bus.Label ?? bus.Name,
                        null,
                        number,
                        type,
                        0,
                        0,
                        0,
                        0,
                        int.TryParse(bus.Area, CultureInfo.InvariantCulture, out var area) ? area : 1,
                        1,
                        0,
                        state.Voltage(bus.Name),
                        1,
                        1.1,
                        0.9
                    )
            );
            buses[number][Bus["BUS_TYPE"]] = type;
            state.Assume("Buses whose names are not numbers got the next free ones.", $"{number}" != bus.Name);
        }

        var demands = (isSource ? state.LoadsBesideEquipment() : state.Loads).ToLookup(
            load => numbers[load.Bus],
            load => load.Demand
        );
        var present = numbers.Values.ToHashSet();
        foreach (var (number, row) in buses)
        {
            var (before, now) = (row[Bus["PD"]], demands[number].Sum());
            state.Assume(
                "Each load keeps its power factor.",
                present.Contains(number) && before != now && row[Bus["QD"]] != 0
            );
            (row[Bus["PD"]], row[Bus["QD"]]) = present.Contains(number)
                ? (now, row[Bus["QD"]] * (before == 0 ? 1 : now / before))
                : (before, row[Bus["QD"]]);
            row[Bus["BUS_TYPE"]] = present.Contains(number) ? row[Bus["BUS_TYPE"]] : 4;
        }
    }

    private void WritePlants()
    {
        var (count, plants) = (tables[Generator.Field].Count, state.Plants.ToDictionary(plant => plant.Name));
        foreach (var (name, today) in source.Capacities)
        {
            var (row, plant) = (Own(Generator, name), plants.GetValueOrDefault(name));
            var isKept = plant is not null && numbers[plant.Bus] == row[0] && plants.Remove(name);
            (row[Generator["GEN_STATUS"]], row[Generator["PG"]], row.Mark) = isKept
                ? (row[Generator["GEN_STATUS"]], plant!.Output, plant.Mark)
                : (0, 0, "RETIRED");
            row[Generator["PMAX"]] =
                isKept && double.IsFinite(row[Generator["PMAX"]]) && Math.Abs(plant!.Capacity - today) > 1e-9 * today
                    ? plant.Capacity
                    : row[Generator["PMAX"]];
            state.Assume(
                "Some plants run below their PMIN, since the plan was made without minimum outputs.",
                isKept && plant!.Output < row[Generator["PMIN"]] - 1e-4
            );
        }

        var drawn = state.Loads.ToLookup(load => source.Consumers.GetValueOrDefault(load.Name), load => load.Demand);
        foreach (var name in source.Consumers.Values.Distinct())
        {
            Own(Generator, name)[Generator["PG"]] = -drawn[name].Sum();
        }

        var costs = tables.GetValueOrDefault("gencost") ?? (isSource ? [] : tables["gencost"] = []);
        foreach (var plant in state.Plants.Where(plant => plants.ContainsKey(plant.Name)))
        {
            Add(
                Generator,
                plant.Name,
                plant.Mark,
                [
                    numbers[plant.Bus],
                    plant.Output,
                    0,
                    plant.Capacity / 2,
                    -plant.Capacity / 2,
                    1,
                    state.BaseMva,
                    1,
                    plant.Capacity,
                    plant.Least,
                    .. new double[11],
                ]
            );
            var bus = buses[numbers[plant.Bus]];
            bus[Bus["BUS_TYPE"]] = Math.Max(bus[Bus["BUS_TYPE"]], 2);
            state.Assume(
                "Plants that the source does not have hold 1 per unit, with reactive limits of half their size."
            );
            state.Assume("Storage is written as a generator that can also take power in.", plant.Store is not null);

            // A second block of rows, for reactive power, may follow the first.
            costs.InsertRange(costs.Count, costs.Count >= 2 * count && count > 0 ? [new([2, 0, 0, 2, 0, 0])] : []);
            costs.Insert(Math.Min(count++, costs.Count), new([2, 0, 0, 2, plant.Cost, 0]));
        }
    }

    private void WriteBranches()
    {
        var candidates = source[Layout.Candidate.Field] is { Rows: > 0 } table
            ? Layout.Candidate.Names(table).Select(name => name.ToUpperInvariant()).ToList()
            : [];
        Row Twin(string name) =>
            name[0] != 'N'
                ? Own(name[0] == 'T' ? Branch : Link, name)
                : new([
                    .. Branch
                        .Columns.Split(' ')
                        .Select(column =>
                            Own(Layout.Candidate, name).Values.ElementAtOrDefault(candidates.IndexOf(column))
                        ),
                ]);

        var twins = source.Lines.Keys.ToDictionary(name => name, name => Twin(name).Values[..]);
        var kept = state
            .Circuits.Where(each =>
                isSource
                && state.Twin(each) is not null
                && each is { Number: 0, IsBuilt: false }
                && each.Row.Name[0] != 'N'
            )
            .ToHashSet();
        foreach (var name in source.Lines.Keys.Where(name => name[0] != 'N').Except(kept.Select(each => each.Row.Name)))
        {
            (Twin(name)[(name[0] == 'T' ? Branch : Link)["BR_STATUS"]], Twin(name).Mark) = (0, "RETIRED");
        }

        foreach (var circuit in state.Circuits.Where(each => each.Reactance != 0))
        {
            var twin = isSource ? state.Twin(circuit) : null;
            var row =
                kept.Contains(circuit) ? Twin(circuit.Row.Name)
                : twin is not null ? Add(Branch, circuit.Row.Name, circuit.Mark, twins[twin.Name][..13])
                : Add(
                    Branch,
                    circuit.Row.Name,
                    circuit.Mark,
                    numbers[circuit.Row.From],
                    numbers[circuit.Row.To],
                    0,
                    circuit.Reactance,
                    0,
                    Rating(circuit.Widest(circuit.Capacity)),
                    Rating(circuit.Widest(circuit.Emergency)),
                    Rating(circuit.Widest(circuit.Emergency)),
                    0,
                    circuit.Shift,
                    1,
                    -360,
                    360
                );
            state.Assume("Branches with no twin in the source have no resistance or charging.", twin is null);
            row.Mark ??= circuit.Mark;
            if (twin is not null)
            {
                Adjust(row, twin, circuit);
            }
        }

        WriteLinks(kept);
        var built = state
            .Circuits.Where(each => each.Row.Name[0] == 'N' && source.Lines.ContainsKey(each.Row.Name))
            .Select(each => Own(Layout.Candidate, each.Row.Name))
            .ToHashSet();
        tables.GetValueOrDefault(Layout.Candidate.Field)?.RemoveAll(built.Contains);
    }

    /// <summary>Makes a twin's row the circuit's, where the two differ.</summary>
    private void Adjust(Row row, Line twin, StandingCircuit circuit)
    {
        var (ratio, normal) = (circuit.Reactance / twin.Reactance!.Value, Branch["RATE_A"] + source.Ratings.Normal);
        var emergency = Branch["RATE_A"] + source.Ratings.Emergency;
        row[Branch["SHIFT"]] += (circuit.Shift - (twin.Shift ?? 0)) * (numbers[twin.From] == row[0] ? 1 : -1);
        if (ratio != 1)
        {
            (row[Branch["BR_R"]], row[Branch["BR_X"]]) = (
                row[Branch["BR_R"]] * ratio,
                circuit.Reactance / (row[Branch["TAP"]] is not 0 and var tap ? tap : 1)
            );
            state.Assume("A circuit with another reactance than its twin has its resistance in proportion.");
        }

        if (circuit.Capacity != twin.Capacity || ratio != 1)
        {
            var scale = row[normal] > 0 && double.IsFinite(circuit.Capacity) ? circuit.Capacity / row[normal] : 0;
            Array.ForEach([Branch["RATE_A"], Branch["RATE_B"], Branch["RATE_C"]], column => row[column] *= scale);
            row[normal] = Rating(circuit.Capacity);
            state.Assume(
                "A branch with another rating or reactance than in the source has no angle limits.",
                Math.Max(-row[Branch["ANGMIN"]], row[Branch["ANGMAX"]]) is > 0 and < 360
            );
            (row[Branch["ANGMIN"]], row[Branch["ANGMAX"]]) = (-360, 360);
        }

        row[emergency] =
            emergency != normal && circuit.Emergency > circuit.Capacity && circuit.Emergency != twin.EmergencyCapacity
                ? circuit.Emergency
                : row[emergency];
    }

    /// <summary>A source's DC line may have become two links, and a flow that it must carry.</summary>
    private void WriteLinks(HashSet<StandingCircuit> kept)
    {
        foreach (var own in kept.Where(each => each.Reactance == 0).GroupBy(each => Own(Link, each.Row.Name)))
        {
            var (row, forced) = (own.Key, Math.Clamp(0, own.Key[Link["PMIN"]], own.Key[Link["PMAX"]]));
            double Sign(StandingCircuit each) => numbers[each.Row.From] == row[0] ? 1 : -1;

            var flow = forced + own.Sum(each => Sign(each) * each.Flow);
            (row[Link["PF"]], row[Link["PT"]]) =
                flow >= 0
                    ? (flow, (flow * (1 - row[Link["LOSS1"]])) - row[Link["LOSS0"]])
                    : (flow * (1 - row[Link["LOSS1"]]), flow - row[Link["LOSS0"]]);
            foreach (var each in own.Where(each => each.Capacity != state.Twin(each)!.Capacity))
            {
                row[Link[Sign(each) > 0 ? "PMAX" : "PMIN"]] = forced + (Sign(each) * each.Capacity);
                (row[Link["PMIN"]], row.Mark) = (each.Row.OneWay ? row[Link["PMIN"]] : -each.Reverse, each.Mark);
            }
        }

        foreach (var link in state.Circuits.Where(each => each.Reactance == 0 && !kept.Contains(each)))
        {
            var (sent, received) =
                link.Flow >= 0
                    ? (link.Flow, link.Flow * link.Row.Efficiency)
                    : (link.Flow * link.Row.Efficiency, link.Flow);
            Add(
                Link,
                link.Row.Name,
                link.Mark,
                numbers[link.Row.From],
                numbers[link.Row.To],
                1,
                sent,
                received,
                0,
                0,
                1,
                1,
                -link.Reverse,
                link.Capacity,
                0,
                0,
                0,
                0,
                0,
                1 - link.Row.Efficiency
            );
            state.Assume(
                "Lines with no reactance are written as DC lines, which MATPOWER runs only after toggle_dcline."
            );
        }
    }

    private string Script(string name)
    {
        state.Assume("Voltages and reactive outputs are the source's, and have not been solved for.", isSource);
        var lost = source
            .Fields.Except(["baseMVA", "version", .. tables.Keys.Concat(cells.Keys).Select(key => key.Split('.')[0])])
            .ToList();
        state.Assume($"These fields could not be carried over: {string.Join(", ", lost)}.", lost.Count > 0);
        var function = string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
        StringBuilder text = new(
            $"function mpc = {(function is [var first, ..] && char.IsAsciiLetter(first) ? "" : "case")}{function}\n"
        );
        text.AppendJoin(
            "",
            state.Assumptions.Prepend($"Written by Planner: {state.Title}.").Select(line => $"% {Comment(line)}\n")
        );
        text.Append(CultureInfo.InvariantCulture, $"\nmpc.version = '2';\nmpc.baseMVA = {Text(state.BaseMva)};\n");
        foreach (var (field, rows) in tables.Where(each => each.Value.Count > 0 || each.Key is "gen" or "branch"))
        {
            var (width, layout) = (
                rows.Select(row => row.Values.Length).DefaultIfEmpty().Max(),
                Array.Find([Bus, Generator, Branch, Link], each => each.Field == field)
            );
            text.Append(
                source[field]?.ColumnNames is { } columns ? $"\n%column_names%\t{string.Join('\t', columns)}\n"
                : layout is null ? "\n"
                : $"\n%\t{layout.Columns.Replace(' ', '\t')}\n"
            );
            text.Append(CultureInfo.InvariantCulture, $"mpc.{field} = [\n")
                .AppendJoin(
                    "",
                    rows.Select(row =>
                        $"\t{string.Join('\t', row.Values.Concat(new double[width - row.Values.Length]).Select(Text))};{(row.Mark is null ? "" : $" % {Comment(row.Mark)}")}\n"
                    )
                )
                .Append("];\n");
        }

        return text.AppendJoin(
                "",
                cells.Select(each =>
                    $"\nmpc.{each.Key} = {{\n{string.Concat(each.Value.Select(row => $"\t{string.Join('\t', row)};\n"))}}};\n"
                )
            )
            .ToString();
    }

    private sealed class Row(double[] values)
    {
        public double[] Values { get; set; } = values;

        public string? Mark { get; set; }

        public double this[int column]
        {
            get => Values[column];
            set => Values[column] = value;
        }
    }
}
