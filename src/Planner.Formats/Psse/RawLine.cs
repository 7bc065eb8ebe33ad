using System.Globalization;

namespace Planner.Formats;

/// <summary>One line of a RAW file. Commas or blanks part its fields, and a slash begins a comment.</summary>
internal sealed class RawLine
{
    private const int MostFields = 500;

    private readonly List<(int Start, int Length)> fields = new(24);
    private readonly RawFile file;
    private readonly int end;

    public RawLine(RawFile file, string text, int number, RawLayout layout)
    {
        (this.file, Text, Number, Layout) = (file, text, number, layout);
        for (var isAfterComma = true; end < text.Length && text[end] != '/';)
        {
            var (start, letter) = (end, text[end]);
            if (letter == ',' || char.IsWhiteSpace(letter))
            {
                fields.AddRange(letter == ',' && isAfterComma ? [(start, 0)] : []);
                (isAfterComma, end) = (isAfterComma || letter == ',', end + 1);
            }
            else
            {
                var length = letter is '\'' or '"'
                    ? text.AsSpan(start + 1).IndexOf(letter) is >= 0 and var close
                        ? close + 2
                        : throw Fault(null, "A quotation mark is never closed.")
                    : text.AsSpan(start).IndexOfAny(", \t/") is >= 0 and var next
                        ? next
                        : text.Length - start;
                fields.Add((start, length));
                (isAfterComma, end) = (false, start + length);
            }

            _ =
                fields.Count > MostFields
                    ? throw Fault(null, $"The line has more than {MostFields} fields, which is the limit.")
                    : 0;
        }
    }

    public string Text { get; }

    public int Number { get; }

    public RawLayout Layout { get; set; }

    public int Count => fields.Count;

    /// <summary>Whether it is the 0 that ends a section.</summary>
    public bool IsEnd => Field(0) is "0";

    /// <summary>Whether it is the Q that ends the data.</summary>
    public bool IsQuit => Count == 1 && Field(0) is "Q" or "q";

    /// <summary>A number that has no default.</summary>
    public double this[string name] =>
        this[name, double.NaN] is var value && double.IsNaN(value)
            ? throw Fault(name, "The record ends or is blank where this number must stand.")
            : value;

    public double this[string name, double otherwise]
    {
        get
        {
            var text = Field(Layout[name]);
            return text.IsEmpty ? otherwise
                : (
                    double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                    || double.TryParse(
                        text.ToString().ToUpperInvariant().Replace('D', 'E'),
                        NumberStyles.Float,
                        CultureInfo.InvariantCulture,
                        out value
                    )
                ) && double.IsFinite(value)
                    ? value
                : throw Fault(name, $"{Findings.Quote(text.ToString())} is not a number.");
        }
    }

    /// <summary>A text as a field, in so many characters at most.</summary>
    public static string Quoted(string text, int most) =>
        $"'{string.Concat(text.Take(most).Select(letter => letter is '\'' or '"' || char.IsControl(letter) ? ' ' : letter))}'";

    public string? Label(string name) =>
        (Field(Layout[name]) is ['\'' or '"', .. var inner, _] ? inner : Field(Layout[name])).Trim()
            is { Length: > 0 } text
            ? text.ToString()
            : null;

    /// <summary>A code from 0 to a greatest.</summary>
    public int Code(string name, int otherwise, int most) =>
        this[name, otherwise] is var code && double.IsInteger(code) && code >= 0 && code <= most
            ? (int)code
            : throw Fault(name, $"{Words.Number(code)} is not a code from 0 to {most}.");

    /// <summary>A bus number. A minus sign only marks the metered end.</summary>
    public string Bus(string name) =>
        Math.Abs(this[name]) is var number && double.IsInteger(number) && number < 1e9
            ? ((int)number).ToString(CultureInfo.InvariantCulture)
            : throw Fault(name, $"{Words.Number(number)} is not a bus number.");

    public InputException Fault(string? name, string message) => new(file.Path, message, Number, name);

    /// <summary>The line with some fields changed, and all else as it was.</summary>
    public RawLine With(params IEnumerable<(string Name, object Value)> changes)
    {
        List<string> texts = [.. fields.Select((_, at) => Field(at).ToString())];
        foreach (var (name, value) in changes.Where(change => Layout[change.Name] >= 0))
        {
            texts.AddRange(Enumerable.Repeat("", Math.Max(0, Layout[name] + 1 - texts.Count)));
            texts[Layout[name]] = value is double number
                ? (number + 0).ToString("G12", CultureInfo.InvariantCulture)
                : Convert.ToString(value, CultureInfo.InvariantCulture)!;
        }

        return new(file, $"{string.Join(", ", texts)} {Text[end..]}".TrimEnd(), Number, Layout);
    }

    public RawLine Marked(string comment) =>
        new(file, $"{Text[..end].TrimEnd()} / {Quoted(comment, 200)[1..^1]}", Number, Layout);

    private ReadOnlySpan<char> Field(int at) =>
        at >= 0 && at < fields.Count ? Text.AsSpan(fields[at].Start, fields[at].Length) : [];
}
