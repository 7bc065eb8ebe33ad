using System.Text.Json;

namespace Planner.Formats;

/// <summary>A value in a JSON file that knows its path, and reports itself if it is not what is asked for.</summary>
internal readonly struct JsonField(JsonElement value, string path, string source, Findings findings)
{
    public bool IsAbsent => value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;

    public JsonField this[string name] =>
        new(
            value.ValueKind == JsonValueKind.Object && value.TryGetProperty(name, out var inner) ? inner : default,
            path.Length == 0 ? name : $"{path}.{name}",
            source,
            findings);

    public JsonField Required()
    {
        if (IsAbsent)
        {
            findings.Add(new(source, null, path, "The field is missing."));
        }

        return this;
    }

    /// <summary>A name. One written as a number, such as the period 2030, is taken as it is spelt.</summary>
    public string? Text() =>
        value.ValueKind switch
        {
            JsonValueKind.String => value.GetString(),
            JsonValueKind.Number => value.GetRawText(),
            _ => Expected<string>("text in quotes"),
        };

    public double? Number() =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number)
            ? number
            : Expected<double?>("a number");

    public int? Count() =>
        value.ValueKind == JsonValueKind.Number
        && value.TryGetDouble(out var number)
        && double.IsInteger(number)
        && number is >= 0 and <= int.MaxValue
            ? (int)number
            : Expected<int?>("a whole number from 0 up");

    public bool? Flag() =>
        value.ValueKind is JsonValueKind.True or JsonValueKind.False
            ? value.GetBoolean()
            : Expected<bool?>("true or false");

    public T? Choice<T>()
        where T : struct, Enum
    {
        var text = value.ValueKind == JsonValueKind.String ? value.GetString() : null;
        return Enum.GetNames<T>().Contains(text, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<T>(text!, ignoreCase: true)
            : Expected<T?>($"one of {string.Join(", ", Enum.GetValues<T>().Select(PlanJsonWriter.Name))}");
    }

    public List<T> List<T>(Func<JsonField, T> read)
    {
        var (at, file, found) = (path, source, findings);
        return value.ValueKind == JsonValueKind.Array
            ? [.. value.EnumerateArray().Select((item, index) => read(new(item, $"{at}[{index}]", file, found)))]
            : Expected<List<T>>("a list in [ ]") ?? [];
    }

    public List<T> Map<T>(Func<string, JsonField, T> read)
    {
        var (at, file, found) = (path, source, findings);
        return value.ValueKind == JsonValueKind.Object
            ?
            [
                .. value
                    .EnumerateObject()
                    .Select(item => read(item.Name, new(item.Value, $"{at}.{item.Name}", file, found))),
            ]
            : Expected<List<T>>("an object in { }") ?? [];
    }

    private T? Expected<T>(string what)
    {
        if (!IsAbsent)
        {
            findings.Add(new(source, null, path, $"{Findings.Quote(value.GetRawText())} is not {what}."));
        }

        return default;
    }
}
