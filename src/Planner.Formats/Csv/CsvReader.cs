using System.Buffers;
using System.Text.RegularExpressions;
using Sylvan.Data.Csv;

namespace Planner.Formats;

/// <summary>Splits CSV text into cells, with whichever separator makes sense of its header.</summary>
internal static partial class CsvReader
{
    private const string Delimiters = ",;\t|";
    private const int LongestRow = 1 << 24;

    // A table of one column has no separator, and its names may hold any of the others.
    private const char NoDelimiter = '\x1F';

    private static readonly SearchValues<char> Padding = SearchValues.Create(",;\t| \"");

    /// <param name="source">The file.</param>
    /// <param name="text">Its text.</param>
    /// <param name="schema">The table that it holds. Without one, the separator is the commonest in the first
    /// row.</param>
    public static Sheet Read(string source, string text, Schema? schema = null)
    {
        if (Declaration().Match(text) is { Success: true } declared)
        {
            return Split(source, text[declared.Length..], declared.Groups[1].Value[0], firstRow: 2);
        }

        // Empty rows above the header may be many, and a title may hold anything, so the trial needs no valid quoting.
        var top = TopLines(text);
        if (schema is null)
        {
            return Split(source, text, Delimiters.MaxBy(each => top.FirstOrDefault("").AsSpan().Count(each)));
        }

        var (delimiter, score) = Delimiters
            .Where(each => each == ',' || top.Exists(line => line.Contains(each, StringComparison.Ordinal)))
            .Select(each =>
                (each, Score: Header.Find([.. top.Select(line => new SheetRow(0, Trial(line, each)))], schema))
            )
            .MaxBy(each =>
                (each.Score.Headings.Count, top.ElementAtOrDefault(each.Score.Position)?.Contains(each.each))
            );
        var oneColumn = score.Headings.Count == 1 && !top[score.Position].Contains(delimiter, StringComparison.Ordinal);
        return Split(source, text, oneColumn ? NoDelimiter : delimiter);
    }

    private static Sheet Split(string source, string text, char delimiter, int firstRow = 1)
    {
        CheckSize(source, text, delimiter);
        List<SheetRow> rows = [];
        var number = firstRow;
        try
        {
            // No character marks a comment: a name may begin with #.
            var options = new CsvDataReaderOptions
            {
                HasHeaders = false,
                Comment = '\0',
                Delimiter = delimiter,
                MaxBufferSize = LongestRow,
            };
            using var reader = CsvDataReader.Create(new StringReader(Tidy(text, delimiter)), options);

            // Tidy adds a first row, so that a fault in the user's first row is met here and not on opening.
            for (reader.Read(); reader.Read(); number++)
            {
                if (reader.RowFieldCount > InputFile.MostColumns)
                {
                    throw new InputException(
                        source,
                        $"The row has more than {InputFile.MostColumns} cells, which is the limit.",
                        number
                    );
                }

                var cells = new object?[reader.RowFieldCount];
                var filled = false;
                for (var index = 0; index < cells.Length; index++)
                {
                    filled |= (cells[index] = Cell(reader.GetFieldSpan(index))) is not null;
                }

                if (filled)
                {
                    rows.Add(new(number, cells));
                }
            }
        }
        catch (CsvRecordTooLargeException)
        {
            throw new InputException(
                source,
                $"The row is longer than the limit of {LongestRow} characters. Is a quote left open?",
                number
            );
        }
        catch (CsvFormatException)
        {
            throw new InputException(
                source,
                "A quote is left open or is followed by more text. Put quotes around a whole cell, "
                    + "and double those within it.",
                number
            );
        }

        return new(source, rows, delimiter);
    }

    private static List<string> TopLines(string text)
    {
        List<string> lines = [];
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            if (line.ContainsAnyExcept(Padding))
            {
                lines.Add(line[..Math.Min(line.Length, 1 << 14)].ToString());
                if (lines.Count == Header.Depth)
                {
                    break;
                }
            }
        }

        return lines;
    }

    private static object?[] Trial(string line, char delimiter) =>
        [.. line.Split(delimiter).Select(cell => cell.Trim().Trim('"'))];

    private static void CheckSize(string source, ReadOnlySpan<char> text, char delimiter)
    {
        if (Math.Max(text.Count('\n'), text.Count('\r')) > Limits.Rows + Header.Depth)
        {
            throw new InputException(source, $"The file has more than {Limits.Rows} rows, which is the limit.");
        }

        if (text.Count(delimiter) > InputFile.MostCells)
        {
            throw new InputException(
                source,
                $"The file has more than {InputFile.MostCells} cells, which is the limit."
            );
        }
    }

    /// <summary>
    /// Makes strict CSV of what people type: spaces around quoted cells, and line endings of any kind.
    /// </summary>
    private static string Tidy(string text, char delimiter)
    {
        if (!text.Contains('"', StringComparison.Ordinal))
        {
            text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        }
        else if (Untidy().IsMatch(text))
        {
            var edge = $@"[\r\n\u{(int)delimiter:X4}]";
            var pattern = $"""(?<=^|{edge})(?> *)("(?>[^"]+|"")*")(?> *)(?={edge}|$)|\r\n?""";
            text = Regex.Replace(text, pattern, match => match.Groups[1].Success ? match.Groups[1].Value : "\n");
        }

        return $"-\n{text}\n";
    }

    private static string? Cell(ReadOnlySpan<char> field) =>
        field.Trim() switch
        {
            [] => null,
            ['\'', .. var rest] when CsvWriter.LooksLikeFormula(rest) => rest.ToString(),
            ['=', '"', .. var inner, '"'] when !inner.Contains('"') => Cell(inner), // ="007" is how Excel is told to keep text
            var text => text.ToString(),
        };

    [GeneratedRegex(" \"|\" |\r(?!\n)")]
    private static partial Regex Untidy();

    [GeneratedRegex(
        """\A"?sep=([^\r\n"\p{L}\p{N} \P{IsBasicLatin}\\])"?[,;\t ]*(\r\n|\r|\n)""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Declaration();
}
