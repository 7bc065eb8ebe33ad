using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>The fields of a MATPOWER case, from a script or a MAT-file.</summary>
internal sealed partial class MatpowerCase(string path) : GridSource(path)
{
    /// <summary>What a case of version 1 returns, in order.</summary>
    public static string[] Variables { get; } = ["baseMVA", "bus", "gen", "branch", "areas", "gencost"];

    /// <summary>The numbers, by their names within the case.</summary>
    public OrderedDictionary<string, Matrix> Tables { get; } = [];

    /// <summary>Cell arrays and texts. Each cell is as MATLAB writes it, with any quotes.</summary>
    public OrderedDictionary<string, List<string[]>> Cells { get; } = [];

    /// <summary>Every field that the file sets, whether or not it could be read.</summary>
    public SortedSet<string> Fields { get; } = new(StringComparer.Ordinal);

    public string? Version { get; set; }

    /// <summary>The places from 0 of the ratings that were read.</summary>
    public (int Normal, int Emergency) Ratings { get; set; }

    /// <summary>
    /// Where the file does not say, MATPOWER tells by the columns that version 2 added to <c>gen</c>.
    /// </summary>
    public bool IsVersion1 => Version == "1" || (Version is null && this["gen"]?.Columns < 21);

    public Matrix? this[string field] => Tables.GetValueOrDefault(field);

    public static string Quoted(string text) =>
        $"'{string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter)).Replace("'", "''", StringComparison.Ordinal)}'";

    public string? BusName(int row) =>
        Cells.GetValueOrDefault("bus_name")?.ElementAtOrDefault(row) is [['\'' or '"', .. var name, _], ..]
        && name.Replace("''", "'", StringComparison.Ordinal).Trim() is { Length: > 0 and <= Limits.NameLength } text
            ? text
            : null;

    /// <summary>Takes the cell arrays that a script writes out as plain lists.</summary>
    public void ReadCells(string text)
    {
        foreach (
            Match array in text.Contains('{', StringComparison.Ordinal)
                ? CellArray().Matches(text)
                : Enumerable.Empty<Match>()
        )
        {
            List<List<string>> rows =
            [
                [],
            ];
            foreach (
                var token in Cell()
                    .Matches(array.Groups[2].Value)
                    .Select(each => each.Value)
                    .Where(token => token[0] != '%')
            )
            {
                rows.AddRange(
                    token is ";" or "\n" or "\r"
                        ?
                        [
                            [],
                        ]
                        : []
                );
                rows[^1].AddRange(token is ";" or "\n" or "\r" ? [] : [token]);
            }

            rows.RemoveAll(row => row.Count == 0);
            if (
                Fields.Contains(array.Groups[1].Value)
                && rows.Count > 0
                && rows.TrueForAll(row =>
                    row.Count == rows[0].Count
                    && row.TrueForAll(cell =>
                        cell[0] is '\'' or '"'
                        || double.TryParse(cell, System.Globalization.CultureInfo.InvariantCulture, out _)
                    )
                )
            )
            {
                Cells[array.Groups[1].Value] =
                    rows is [var only] && this["bus"]?.Rows == only.Count
                        ? only.ConvertAll(string[] (cell) => [cell])
                        : rows.ConvertAll(row => row.ToArray());
            }
        }
    }

    [GeneratedRegex(@"(?:^|[\r\n])[ \t]*\w+\.(\w+)\s*=\s*\{((?>'[^'\r\n]*'|""[^""\r\n]*""|%[^\r\n]*|[^'""{}%]+)*)\}")]
    private static partial Regex CellArray();

    [GeneratedRegex(@"(?:'[^'\r\n]*')+|""[^""\r\n]*""|%[^\r\n]*|[;\r\n]|[^\s,;'""%]+")]
    private static partial Regex Cell();
}
