using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>A column that a sheet has, with the decimal marks that its numbers show.</summary>
internal sealed record BoundColumn(Heading Heading, Marks Marks);

/// <summary>
/// Finds a table's columns in a sheet, and says what is wrong with its header and the shape of its rows.
/// </summary>
internal sealed partial class SheetReader
{
    private readonly Dictionary<string, BoundColumn> columns = [];
    private readonly Header header;

    public SheetReader(
        Sheet sheet,
        Schema schema,
        Header header,
        Origin origin,
        Conventions conventions,
        Findings findings)
    {
        (Sheet, this.header, Origin, Conventions, Findings) = (sheet, header, origin, conventions, findings);
        IsForeign = schema.IsForeign;
        if (header.Headings.Count == 0)
        {
            // An optional table may be left wholly empty.
            IsUsable = sheet.Rows.Count == 0 && !schema.Required;
            if (!IsUsable)
            {
                var names = string.Join(", ", header.Missing(schema).Select(column => column.Name));
                var found = sheet.Rows is [var first, ..] ? $"The first row is {Shown(first)}." : "It is empty.";
                Origin.Report(findings, null, null, $"There is no header row naming the columns {names}. {found}");
            }

            return;
        }

        foreach (var heading in header.Headings)
        {
            Bind(heading);
        }

        conventions.Saw(sheet, Marks);
        CheckColumns(schema);
        CheckTitle();
        IsUsable = header.Missing(schema).All(column => column.IsNumber);
    }

    public Sheet Sheet { get; }

    public Origin Origin { get; }

    public Conventions Conventions { get; }

    public Findings Findings { get; }

    /// <summary>Whether its rows can be told apart and joined to the other tables.</summary>
    public bool IsUsable { get; }

    /// <summary>Whether another program wrote it, which may spell a blank <c>nan</c>.</summary>
    public bool IsForeign { get; }

    /// <summary>The decimal marks that its numbers show.</summary>
    public Marks Marks { get; private set; }

    private SheetRow HeaderRow => Sheet.Rows[header.Position];

    private IEnumerable<SheetRow> Body => Sheet.Rows.Skip(header.Position + 1);

    /// <summary>
    /// Opens a sheet of the case format, whose header may stand under a title and be spelt in many ways.
    /// </summary>
    public static SheetReader Open(Sheet sheet, Schema schema, Conventions conventions, Findings findings)
    {
        var header = Header.Find(sheet.Rows, schema);
        var headings = header
            .Headings.DistinctBy(each => each.Column)
            .ToDictionary(each => each.Column.Name, each => each.Text);
        return new(sheet, schema, header, new(sheet.Source, headings), conventions, findings);
    }

    public BoundColumn? Find(string column) => columns.TryGetValue(column, out var found) ? found : null;

    /// <summary>The rows under the header.</summary>
    public IEnumerable<RowReader> Rows()
    {
        var (rows, width, shortest) = (Sheet.Rows, Sheet.Rows.Count == 0 ? 0 : HeaderRow.Cells.Length, (int?)null);
        for (var index = header.Position + 1; index < rows.Count; index++)
        {
            var row = rows[index];
            if (row.Cells.Length > width && Sheet.Delimiter is { } delimiter)
            {
                CheckLongRow(row, delimiter, shortest ??= Body.Min(each => each.Cells.Length));
            }

            yield return new(this, row);
        }
    }

    private static string Shown(SheetRow row) =>
        Findings.Quote(string.Join(", ", row.Cells.Take(20).Select(Sheet.Text)));

    private void Bind(Heading heading)
    {
        var name = heading.Column.Name;
        if (columns.TryGetValue(name, out var earlier))
        {
            HeaderFault(
                name,
                $"{Findings.Quote(heading.Text)} repeats the column {Findings.Quote(earlier.Heading.Text)}. "
                    + "Remove one.");
            return;
        }

        var marks = Marks.None;
        foreach (var row in heading.Column.IsNumber ? Body : [])
        {
            if (row[heading.Index] is string text && text.AsSpan().ContainsAny(marks == Marks.Point ? "," : ".,"))
            {
                marks |= NumberText.Parse(text).Mark;
            }
        }

        columns[name] = new(heading, marks);
        Marks |= marks;
        var trouble = heading.Unit is { } unit
            ? Conventions.Disagreement(unit, Sheet.Source)
            : $"The unit {Findings.Quote(heading.UnitText)} cannot be converted. "
                + $"Give {name} in {Unit.Accepted(heading.Column.Quantity)}.";
        if (trouble is not null)
        {
            HeaderFault(name, trouble);
        }
    }

    private void CheckColumns(Schema schema)
    {
        var used = header.Headings.Select(heading => heading.Index).ToHashSet();
        var others = HeaderRow
            .Cells.Where((cell, index) => cell is not null && !used.Contains(index))
            .Select(Sheet.Text)
            .ToList();
        var missing = header.Missing(schema).Select(column => column.Name).ToList();
        foreach (var name in missing)
        {
            var hint = Words.Nearest(name, others) is { } near
                ? $"Is {Findings.Quote(near)} meant?"
                : $"The header is {Shown(HeaderRow)}.";
            HeaderFault(name, $"The required column '{name}' is missing. {hint}");
        }

        if (schema.IsForeign)
        {
            return;
        }

        var known = schema.Columns.Select(column => column.Name).ToList();
        foreach (var other in others)
        {
            var stem = Header.Stem(other);
            var nearest = Words.Nearest(stem, known)
                ?? known.Find(name =>
                    name.Length > 2 && Schema.Key(stem).Contains(Schema.Key(name), StringComparison.Ordinal));
            Findings.Warn(
                $"{Sheet.Source}: the unknown column {Findings.Quote(other)} is ignored. "
                    + (
                        nearest is null
                            ? $"The known columns are {string.Join(", ", known)}."
                            : $"Did you mean '{nearest}'?"));
        }

        if (Sheet.Rows[^1] is var last
            && last.Cells.FirstOrDefault(cell => cell is not null) is string label
            && Schema.Key(label) is "TOTAL" or "TOTALS" or "SUM")
        {
            Findings.Clue(
                $"{Sheet.Source}, row {last.Number}: {Findings.Quote(label)} is read like any other row. "
                    + "If it is a sum, delete it.");
        }

        var width = Sheet.Delimiter is null ? int.MaxValue : HeaderRow.Cells.Length;
        foreach (var row in Sheet.Delimiter is null || HeaderRow.Cells.Contains(null) ? Body : [])
        {
            for (var index = 0; index < Math.Min(width, row.Cells.Length); index++)
            {
                if (row[index] is { } cell && HeaderRow[index] is null && used.Add(index))
                {
                    Findings.Warn(
                        $"{Sheet.Source}: column {index + 1} has no heading and is ignored. "
                            + $"Row {row.Number} has {Findings.Quote(Sheet.Text(cell))} there.");
                }
            }
        }
    }

    /// <summary>A title that says "in kW" must not leave the numbers to be taken for MW.</summary>
    private void CheckTitle()
    {
        var unlabelled = header.Headings.FirstOrDefault(heading =>
            heading is { Column.Quantity: Quantity.Power, UnitText: "" });
        var title = Sheet.Rows.Take(header.Position).SelectMany(row => row.Cells).OfType<string>();
        if (unlabelled is not null
            && title.Select(text => OtherPower().Match(text)).FirstOrDefault(match => match.Success) is { } unit)
        {
            HeaderFault(
                unlabelled.Column.Name,
                $"The title mentions {unit.Value}, so the unit is unclear. Put it in the heading: "
                    + $"'{unlabelled.Text} ({unit.Value})' or '{unlabelled.Text} (MW)'.");
        }
    }

    private void CheckLongRow(SheetRow row, char delimiter, int shortest)
    {
        var message =
            $"The row has {row.Cells.Length} cells and the header {HeaderRow.Cells.Length}: {Shown(row)}. "
            + $"Put quotes around a name or a number that holds {(delimiter == '\t' ? "a tab" : $"'{delimiter}'")}.";
        if (row.Cells.Skip(HeaderRow.Cells.Length).Any(cell => cell is not null))
        {
            Origin.Report(Findings, row.Number, null, message);
        }
        else if (row.Cells.Length > shortest)
        {
            Findings.Clue(new InputFault(Sheet.Source, row.Number, null, message).ToString());
        }
    }

    private void HeaderFault(string column, string message)
    {
        Origin.Report(Findings, HeaderRow.Number > 0 ? HeaderRow.Number : null, column, message);
        Origin.Mute(column);
    }

    // "5 GW scenario" is an amount, and says nothing of the columns.
    [GeneratedRegex(@"(?<![0-9][\s-]?)\b(kW|KW|GW)\b")]
    private static partial Regex OtherPower();
}
