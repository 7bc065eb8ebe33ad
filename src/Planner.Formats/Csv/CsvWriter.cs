using System.Buffers;
using System.Text;

namespace Planner.Formats;

/// <summary>Writes a table as CSV: UTF-8, commas and decimal points.</summary>
internal static class CsvWriter
{
    private static readonly SearchValues<char> Quoted = SearchValues.Create("\",;\t\r\n\x1A\x1F");

    public static (string Path, Action<Stream> Write) File(string folder, Table table) =>
        (Path.Combine(folder, $"{table.Name}.csv"), stream => Write(table, stream));

    public static byte[] Bytes(Table table)
    {
        using var bytes = new MemoryStream();
        Write(table, bytes);
        return bytes.ToArray();
    }

    /// <summary>
    /// Whether text needs an apostrophe before it to stay text in a spreadsheet, or to keep those that it has.
    /// </summary>
    public static bool LooksLikeFormula(ReadOnlySpan<char> text) =>
        text.TrimStart('\'') is ['=' or '+' or '-' or '@', ..];

    private static void Write(Table table, Stream stream)
    {
        // Excel takes a file with no byte-order mark for a legacy code page; plain ASCII needs none.
        var marked = table
            .Rows.Prepend(table.Columns)
            .Any(row => row.Any(cell => cell is string text && !Ascii.IsValid(text)));
        using var writer = new StreamWriter(stream, new UTF8Encoding(marked), leaveOpen: true);
        foreach (var row in table.Rows.Prepend(table.Columns))
        {
            writer.Write(string.Join(',', row.Select(Cell)));
            writer.Write('\n');
        }
    }

    private static string Cell(object? cell)
    {
        if (cell is not string text)
        {
            return Sheet.Text(cell);
        }

        text = LooksLikeFormula(text) ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(Quoted) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
