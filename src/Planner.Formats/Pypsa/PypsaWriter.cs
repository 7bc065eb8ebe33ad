using System.Text;
using System.Text.RegularExpressions;
using Attributes = System.Collections.Generic.OrderedDictionary<string, object?>;

namespace Planner.Formats;

/// <summary>
/// Writes a grid as PyPSA's CSV tables, with one snapshot and the plan's dispatch as each <c>p_set</c>.
/// </summary>
internal sealed partial class PypsaWriter(GridState state)
{
    private const double Unlimited = 1e6;

    private readonly PypsaSource source = state.Source as PypsaSource ?? new("");
    private readonly OrderedDictionary<string, OrderedDictionary<string, Attributes>> tables = [];

    public static List<(string Name, byte[] Bytes)> Write(GridState state)
    {
        var writer = new PypsaWriter(state);
        writer.WriteAll();
        return [.. writer.tables.Select(each => ($"{each.Key}.csv", Csv(each.Value)))];
    }

    /// <summary>
    /// pandas would take our apostrophe before a minus sign for part of the text, so numbers must not be texts.
    /// </summary>
    private static byte[] Csv(OrderedDictionary<string, Attributes> rows)
    {
        string[] columns =
        [
            .. rows
                .Values.SelectMany(row => row.Where(cell => cell.Value is not null).Select(cell => cell.Key))
                .Distinct(),
        ];
        static object? Cell(object? value) =>
            value switch
            {
                bool flag => flag ? "True" : "False",
                string text
                    when text[..Math.Min(1, text.Length)] is "-" or "+" && NumberText.Parse(text).Any is { } number =>
                    number,
                _ => value,
            };

        var bytes = CsvWriter.Bytes(
            new(
                "",
                ["name", .. columns],
                [
                    .. rows.Select(
                        object?[] (row) =>
                            [row.Key, .. columns.Select(column => Cell(row.Value.GetValueOrDefault(column)))]
                    ),
                ]
            )
        );
        return bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? bytes[Encoding.UTF8.Preamble.Length..] : bytes;
    }

    private static double Size(double capacity) =>
        Math.Min(capacity, Math.Max(Unlimited, double.IsFinite(capacity) ? capacity : 0));

    // Results, and what would make PyPSA plan again.
    [GeneratedRegex(
        "_opt$|^[xrgb]_pu|^sub_network$|^generator$|_nom_(extendable|min|max|mod|set)$|^(e|state_of_charge|p_dispatch|p_store)_set$|^scenario$"
    )]
    private static partial Regex Stale();

    private void WriteAll()
    {
        foreach (
            var (table, name) in PypsaSource.Whole.SelectMany(
                table => source.Tables.GetValueOrDefault(table)?.Keys.AsEnumerable() ?? [],
                (table, name) => (table, name)
            )
        )
        {
            Add(table, name, Own(table, name));
        }

        foreach (var bus in state.Case.Buses)
        {
            Add(
                "buses",
                bus.Name,
                Own("buses", bus.Name),
                ("v_nom", Voltage(bus.Name)),
                ("x", bus.X ?? 0),
                ("y", bus.Y ?? 0),
                ("label", bus.Label)
            );
        }

        state.Loads.ForEach(load =>
            Add("loads", load.Name, Own("loads", load.Name), ("bus", load.Bus), ("p_set", load.Demand), ("sign", -1.0))
        );
        state.Plants.ForEach(WritePlant);
        foreach (var line in state.Circuits.GroupBy(each => each.Row.Name))
        {
            // Today's circuits are equal, and make one component.
            foreach (var same in line.GroupBy(each => each.IsBuilt ? each.Number : -1))
            {
                (same.First().Reactance == 0 ? (Action<List<StandingCircuit>>)WriteLink : WriteBranch)([.. same]);
            }
        }

        state.Assume(
            "Of the source's time series only this snapshot's loads, availabilities, costs and ratings are kept, and nothing is extendable.",
            state.Source is PypsaSource
        );
        state.Assume(
            "What has no limit has one of a million MW.",
            state.Circuits.Exists(each => double.IsInfinity(each.Capacity))
        );
        state.Assume("Emergency ratings are left out.", state.Circuits.Exists(each => each.Emergency != each.Capacity));
        state.Assume(
            "Buses with no known voltage have a v_nom of 1.",
            state.Case.Buses.Any(bus => state.Voltage(bus.Name) == 0)
        );
    }

    private double Voltage(string bus) => state.Voltage(bus) is > 0 and var known ? known : 1;

    private Attributes Own(string table, string name) =>
        new(
            source.Tables.GetValueOrDefault(table)?.GetValueOrDefault(name)?.Where(cell => !Stale().IsMatch(cell.Key))
                ?? []
        );

    /// <summary>An element's attributes and name in the source, if it came from this table.</summary>
    private (string Name, Attributes Row) Own(string table, ElementKind kind, string name) =>
        source.Components.GetValueOrDefault(new(kind, name)) is var (from, own) && from == table
            ? (own, Own(table, own))
            : (name, []);

    private void Add(string table, string name, Attributes row, params IEnumerable<(string Name, object? Value)> cells)
    {
        cells.Where(cell => cell.Value is not null).ToList().ForEach(cell => row[cell.Name] = cell.Value);
        tables.TryAdd(table, []);
        _ = Enumerable.Range(1, int.MaxValue).First(at => tables[table].TryAdd(at == 1 ? name : $"{name} ({at})", row));
    }

    private void WritePlant(StandingPlant plant)
    {
        var table =
            plant.Store is null ? "generators"
            : double.IsFinite(plant.Store.DischargeShare) ? "storage_units"
            : "stores";
        var (name, row) = Own(table, plant.Store is null ? ElementKind.Generator : ElementKind.Storage, plant.Name);
        var size = Math.Max(plant.Capacity, double.Epsilon);
        (string, object?)[] own =
            plant.Store is not { } store
                ?
                [
                    ("p_nom", plant.Capacity),
                    ("p_max_pu", plant.Available / size),
                    ("p_min_pu", plant.Capacity > 0 ? plant.Least / size : 0),
                    ("sign", 1.0),
                    ("carrier", plant.Carrier),
                ]
            : table == "stores" ? [("e_nom", plant.Capacity * store.Hours), ("standing_loss", store.Loss)]
            :
            [
                ("p_nom", plant.Capacity),
                ("max_hours", store.Hours),
                ("efficiency_store", store.ChargeEfficiency),
                ("efficiency_dispatch", store.DischargeEfficiency),
                ("standing_loss", store.Loss),
            ];
        Add(
            table,
            name,
            row,
            [
                ("bus", plant.Bus),
                ("p_set", plant.Output),
                ("marginal_cost", plant.Cost),
                .. own,
                ("planner", plant.Mark),
            ]
        );
    }

    /// <summary>PyPSA's link gains in reverse what it loses forwards, so a lossy two-way one becomes two.</summary>
    private void WriteLink(List<StandingCircuit> same)
    {
        var (link, size, flow) = (same[0], Size(same.Sum(each => each.Capacity)), same.Sum(each => each.Flow));
        var (line, share) = (link.Row, link.Row.OneWay ? 0 : link.Row.ReverseShare);
        var isSplit = share > 0 && line.Efficiency < 1;
        void Write(string suffix, string from, string to, double capacity, double least, double set)
        {
            var (name, row) = Own("links", ElementKind.Line, line.Name);
            Add(
                "links",
                name + suffix,
                row,
                ("bus0", from),
                ("bus1", to),
                ("p_nom", capacity),
                ("p_min_pu", least),
                ("p_max_pu", 1.0),
                ("efficiency", line.Efficiency),
                ("marginal_cost", line.FlowCost),
                ("p_set", set),
                ("planner", link.Mark)
            );
        }

        Write("", line.From, line.To, size, isSplit ? 0 : -share, isSplit ? Math.Max(flow, 0) : flow);
        if (isSplit)
        {
            Write(" reverse", line.To, line.From, size * share, 0, Math.Max(-flow, 0));
        }
    }

    /// <summary>A line's x is in ohms, and a transformer's per unit of its own rating.</summary>
    private void WriteBranch(List<StandingCircuit> same)
    {
        var (circuit, line) = (same[0], same[0].Row);
        var from = source.Components.GetValueOrDefault(new(ElementKind.Line, line.Name)).Table;
        var isTransformer =
            circuit.Shift != 0 || (from is null ? Voltage(line.From) != Voltage(line.To) : from == "transformers");
        var (table, twin) = (isTransformer ? "transformers" : "lines", source.Branches.GetValueOrDefault(line.Name));
        var (name, row) = Own(table, ElementKind.Line, line.Name);
        var usable = twin.Usable * line.Derating is > 0 and var share ? share : 1;
        var (size, reactance) = (
            Math.Max(Size(same.Sum(each => each.Widest(each.Capacity))) / usable, 1e-6),
            circuit.Reactance / same.Count
        );
        double? Number(string column) =>
            row.GetValueOrDefault(column) is { } cell
                ? cell as double? ?? NumberText.Parse(Sheet.Text(cell)).Any
                : null;

        var (ratio, isTyped) = (
            reactance / twin.Reactance * (isTransformer ? size / twin.Rating : 1),
            row.GetValueOrDefault("type") is not null
        );
        var isScaled =
            from == table
            && (
                isTyped
                    ? !isTransformer || (Math.Abs(ratio - 1) < 1e-9 && Math.Abs((size / twin.Rating) - 1) < 1e-9)
                    : (Number("x") ?? 0) != 0
                        || (Number("r") ?? 0) != 0
                            && source.Tables["buses"].GetValueOrDefault(line.From)?.GetValueOrDefault("carrier")
                                is not (null or "AC")
            );
        state.Assume("Branches with no twin in the source have no resistance or charging.", !isScaled);
        (string, object?)[] impedance =
            !isScaled
                ?
                [
                    ("type", ""),
                    ("tap_ratio", isTransformer ? 1.0 : null),
                    ("num_parallel", (double)same.Count),
                    ("x", reactance / state.BaseMva * (isTransformer ? size : Math.Pow(Voltage(line.From), 2))),
                ]
            : isTyped ? [("num_parallel", (Number("num_parallel") ?? 1) / ratio)]
            :
            [
                ("x", Number("x") * ratio),
                ("r", Number("r") * ratio),
                ("b", Number("b") / ratio),
                ("g", Number("g") / ratio),
                ("num_parallel", circuit.IsBuilt ? 1.0 : null),
            ];
        Add(
            table,
            name,
            row,
            [
                ("bus0", line.From),
                ("bus1", line.To),
                ("s_nom", size),
                ("s_max_pu", usable),
                .. impedance,
                ("phase_shift", isTransformer && !(isScaled && isTyped) ? circuit.Shift : null),
                ("planner", circuit.Mark),
            ]
        );
    }
}
