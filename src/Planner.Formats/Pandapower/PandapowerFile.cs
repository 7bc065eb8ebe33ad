using System.Text.Json;
using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>
/// The tables of a pandapower network saved as JSON. The modules and classes that it names are never used.
/// </summary>
internal sealed partial class PandapowerFile
{
    private readonly Dictionary<string, JsonElement> members = [];
    private readonly HashSet<string> read = [];
    private readonly string path;

    public PandapowerFile(string path, string text)
    {
        this.path = path;
        var root = Parse(path, text);
        root = Member(root, "_object") is { } inner ? Opened(path, inner) : root;
        foreach (
            var member in root.ValueKind == JsonValueKind.Object
                ? root.EnumerateObject()
                : Enumerable.Empty<JsonProperty>()
        )
        {
            members[member.Name] = member.Value;
        }

        if (!members.ContainsKey("bus"))
        {
            throw new InputException(
                path,
                $"This JSON is not a pandapower network: it has no table of buses.{(members.ContainsKey("builds") ? " It looks like a plan." : "")}"
            );
        }
    }

    /// <summary>The tables with rows that nothing has asked for.</summary>
    public IEnumerable<string> Unread =>
        members
            .Where(each =>
                !read.Contains(each.Key)
                && !each.Key.StartsWith("res_", StringComparison.Ordinal)
                && !each.Key.EndsWith("geodata", StringComparison.Ordinal)
                && Member(each.Value, "_class") is { ValueKind: JsonValueKind.String } kind
                && kind.ValueEquals("DataFrame")
            )
            .Select(each => each.Key)
            .Where(name => Rows(name).Count > 0)
            .ToList();

    public static bool Recognises(byte[] bytes) =>
        bytes.AsSpan(0, Math.Min(bytes.Length, 300)).IndexOf("\"pandapower.auxiliary\""u8) >= 0;

    public static JsonElement? Member(JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var value) ? value : null;

    /// <summary>What a text holds as JSON, or else the value itself.</summary>
    public static JsonElement Opened(string source, JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? Parse(source, value.GetString()!) : value;

    /// <summary>A number or text of the network's own, such as its version.</summary>
    public string? Scalar(string name) =>
        members.GetValueOrDefault(name) is { ValueKind: JsonValueKind.Number } number
        && number.TryGetDouble(out var value)
            ? Words.Number(value)
            : members.GetValueOrDefault(name).ToString();

    /// <summary>Whether a table is GeoJSON, as positions become for a map program.</summary>
    public bool IsGeographic(string table) =>
        Member(members.GetValueOrDefault(table), "_class")?.ToString() == "GeoDataFrame";

    /// <summary>A table as pandas writes it: split into columns, index and data, or by columns.</summary>
    public List<PandapowerRow> Rows(string table, string headings = "")
    {
        read.Add(table);
        if (!members.TryGetValue(table, out var given))
        {
            return [];
        }

        var origin = new Origin($"{path}, table {table}", headings);
        var frame = Opened(origin.Source, Member(given, "_object") ?? given);
        if (
            (Member(frame, "columns"), Member(frame, "index"), Member(frame, "data")) is
            (
            { ValueKind: JsonValueKind.Array } names,
            { ValueKind: JsonValueKind.Array } index,
            { ValueKind: JsonValueKind.Array } data
            )
        )
        {
            var columns = names
                .EnumerateArray()
                .Select((name, at) => (Name: name.ToString(), at))
                .DistinctBy(each => each.Name)
                .ToDictionary();
            return index.GetArrayLength() != data.GetArrayLength()
                ? throw new InputException(origin.Source, "Its index and its data differ in length.")
                :
                [
                    .. index
                        .EnumerateArray()
                        .Zip(
                            data.EnumerateArray(),
                            (key, row) =>
                                row.ValueKind == JsonValueKind.Array && row.GetArrayLength() == names.GetArrayLength()
                                    ? new PandapowerRow(
                                        table,
                                        key.ToString(),
                                        columns,
                                        [.. row.EnumerateArray()],
                                        origin
                                    )
                                    : throw new InputException(
                                        origin.Source,
                                        $"The row with the index {Findings.Quote(key.ToString())} does not have a value for each column."
                                    )
                        ),
                ];
        }

        var byColumn =
            frame.ValueKind == JsonValueKind.Object
            && frame.EnumerateObject().All(column => column.Value.ValueKind == JsonValueKind.Object)
                ? frame.EnumerateObject().DistinctBy(column => column.Name).ToList()
                : throw new InputException(origin.Source, "This is not a table as pandas writes one.");
        var (places, cells) = (
            byColumn.Select((column, at) => (column.Name, at)).ToDictionary(),
            new OrderedDictionary<string, JsonElement[]>()
        );
        foreach (var (at, column) in byColumn.Index())
        {
            foreach (var cell in column.Value.EnumerateObject())
            {
                _ =
                    cells.ContainsKey(cell.Name)
                    || (
                        (long)cells.Count * places.Count < InputFile.MostCells
                            ? cells.TryAdd(cell.Name, new JsonElement[places.Count])
                            : throw new InputException(
                                origin.Source,
                                $"It has more than {InputFile.MostCells} cells, which is the limit."
                            )
                    );
                cells[cell.Name][at] = cell.Value;
            }
        }

        return [.. cells.Select(row => new PandapowerRow(table, row.Key, places, row.Value, origin))];
    }

    private static JsonElement Parse(string source, string text)
    {
        try
        {
            // Python writes NaN and Infinity, which JSON does not have.
            return JsonElement.Parse(
                text.Contains("NaN", StringComparison.Ordinal) || text.Contains("Infinity", StringComparison.Ordinal)
                    ? NotFinite().Replace(text, found => found.Value[0] == '"' ? found.Value : "null")
                    : text
            );
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            throw new InputException(
                source,
                "The JSON is cut short, damaged or nested more than 64 deep.",
                (int?)(error as JsonException)?.LineNumber + 1
            );
        }
    }

    [GeneratedRegex(@"""(?>[^""\\]+|\\.)*""?|NaN|-?Infinity", RegexOptions.Singleline)]
    private static partial Regex NotFinite();
}

/// <summary>One element of a pandapower table.</summary>
internal sealed class PandapowerRow(
    string table,
    string index,
    Dictionary<string, int> columns,
    JsonElement[] cells,
    Origin origin
)
{
    public string Index => index;

    /// <summary>Our name for it. pandapower's own need not be there, nor differ.</summary>
    public string Name => $"{table} {index}";

    public Place Place => new(origin, int.TryParse(index, out var number) ? number : null);

    /// <summary>Null if it is absent or blank.</summary>
    public JsonElement? Cell(string column) =>
        columns.TryGetValue(column, out var at)
        && cells[at].ValueKind is not (JsonValueKind.Null or JsonValueKind.Undefined)
            ? cells[at]
            : null;

    public bool Has(string column) => columns.ContainsKey(column);

    public double? Number(string column) =>
        Cell(column) is not { } cell ? null
        : cell.ValueKind == JsonValueKind.Number && cell.TryGetDouble(out var value) && double.IsFinite(value) ? value
        : throw Fault(column, $"{Findings.Quote(cell.ToString())} is not a number.");

    public double Required(string column) => Number(column) ?? throw Fault(column, "The number is missing.");

    public double Positive(string column) =>
        Required(column) is > 0 and var value ? value : throw Fault(column, "It must be above 0.");

    public bool? Flag(string column) =>
        Cell(column)?.ValueKind switch
        {
            null => null,
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => Number(column) != 0,
        };

    public string? Text(string column) =>
        (
            Cell(column)?.ValueKind == JsonValueKind.Number
                ? Words.Number(Required(column))
                : Cell(column)?.ToString().Trim()
        )
            is { Length: > 0 } text
            ? text
            : null;

    public InputException Fault(string column, string message) => new(origin.Source, message, Place.Row, column);
}
