namespace Planner.Formats;

/// <summary>A column that a sheet has, with the decimal marks that its numbers show.</summary>
internal sealed record BoundColumn(Heading Heading, Marks Marks);

/// <summary>One of the columns for each period or snapshot, with the place that faults in it name.</summary>
internal sealed record BoundSpread(SpreadColumn Column, BoundColumn Values, Origin Origin);

/// <summary>
/// Finds a table's columns in a sheet, and says what is wrong with its header and the shape of its rows.
/// </summary>
internal sealed class SheetReader
{
    private readonly Dictionary<string, BoundColumn> columns = [];
    private readonly List<BoundSpread> spread = [];
    private readonly SheetLayout layout;

    public SheetReader(SheetLayout layout, Origin origin, Conventions conventions, Findings findings)
    {
        (this.layout, Origin, Conventions, Findings) = (layout, origin, conventions, findings);
        var (sheet, schema, header) = layout;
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

        // A step's cost comes before its unit cost, which takes its unit of money.
        var units = new ColumnUnits(layout, conventions.Ledger, findings);
        foreach (var heading in header.Headings.OrderBy(heading => heading.Column.Quantity))
        {
            var name = heading.Column.Name;
            if (columns.TryGetValue(name, out var earlier))
            {
                HeaderFault(
                    Origin,
                    name,
                    $"{Findings.Quote(heading.Text)} repeats the column {Findings.Quote(earlier.Heading.Text)}. "
                        + "Remove one.");
            }
            else
            {
                columns[name] = Bind(heading, units, Origin);
            }
        }

        foreach (var column in header.Spread)
        {
            var headings = HeadingsOf(header);
            headings[column.Heading.Column.Name] = headings[column.Scope] = column.Heading.Text;
            var own = new Origin(sheet.Source, headings);
            spread.Add(new(column, Bind(column.Heading, units, own), own));
        }

        conventions.Saw(sheet, Marks);
        CheckColumns(schema);
        IsUsable = header.Missing(schema).All(column => column.IsNumber);
    }

    public Sheet Sheet => layout.Sheet;

    public Origin Origin { get; }

    public Conventions Conventions { get; }

    public Findings Findings { get; }

    /// <summary>Whether its rows can be told apart and joined to the other tables.</summary>
    public bool IsUsable { get; }

    /// <summary>Whether another program wrote it, which may spell a blank <c>nan</c>.</summary>
    public bool IsForeign { get; }

    public bool IsProfiles => layout.Schema.Name == Schema.Profiles.Name;

    /// <summary>The decimal marks that its numbers show.</summary>
    public Marks Marks { get; private set; }

    /// <summary>The known columns that it has.</summary>
    public IEnumerable<string> Columns => columns.Keys;

    private SheetRow HeaderRow => layout.HeaderRow;

    private IReadOnlyList<SheetRow> Body => layout.Body;

    /// <summary>Opens a sheet of the case format, whose faults name the columns as its header spells them.</summary>
    public static SheetReader Open(SheetLayout layout, Conventions conventions, Findings findings) =>
        new(layout, new(layout.Sheet.Source, HeadingsOf(layout.Header)), conventions, findings);

    public BoundColumn? Find(string column) => columns.TryGetValue(column, out var found) ? found : null;

    /// <summary>The rows under the header.</summary>
    public IEnumerable<RowReader> Rows()
    {
        var (width, shortest) = (Sheet.Rows.Count == 0 ? 0 : HeaderRow.Cells.Length, (int?)null);
        foreach (var row in Body)
        {
            if (row.Cells.Length > width && Sheet.Delimiter is { } delimiter)
            {
                CheckLongRow(row, delimiter, shortest ??= Body.Min(each => each.Cells.Length));
            }

            if (spread.Count == 0)
            {
                yield return new(this, row);
                continue;
            }

            foreach (var column in Given(row))
            {
                yield return new(this, row, column);
            }
        }
    }

    /// <summary>A blank power is a row left out, unless all are blank, which is a fault.</summary>
    private IEnumerable<BoundSpread> Given(SheetRow row) =>
        spread
            .Where(each => !each.Values.Heading.Column.Required || row[each.Values.Heading.Index] is not null)
            .DefaultIfEmpty(spread[0]);

    private static Dictionary<string, string> HeadingsOf(Header header) =>
        header.Headings.DistinctBy(each => each.Column).ToDictionary(each => each.Column.Name, each => each.Text);

    private static string Shown(SheetRow row) =>
        Findings.Quote(string.Join(", ", row.Cells.Take(20).Select(Sheet.Text)));

    private BoundColumn Bind(Heading heading, ColumnUnits units, Origin origin)
    {
        var marks = Marks.None;
        foreach (var row in heading.Column.IsNumber ? Body : [])
        {
            if (row[heading.Index] is string text && text.AsSpan().ContainsAny(marks == Marks.Point ? "," : ".,"))
            {
                marks |= NumberText.Parse(text).Mark;
            }
        }

        Marks |= marks;
        heading = units.Settle(heading);
        var trouble = heading.Unit is { } unit
            ? Conventions.Ledger.Disagreement(unit, Sheet.Source) ?? units.Doubt(heading)
            : $"The unit {Findings.Quote(heading.UnitText)} cannot be converted. "
                + $"Give {heading.Column.Name} in {Unit.Accepted(heading.Column.Quantity)}.";
        if (trouble is not null)
        {
            HeaderFault(origin, heading.Column.Name, trouble);
        }

        return new(heading, marks);
    }

    private void CheckColumns(Schema schema)
    {
        var others = layout.Unknown().ConvertAll(column => column.Text);
        var missing = layout.Header.Missing(schema).Select(column => column.Name).ToList();
        foreach (var name in missing)
        {
            var hint = Words.Nearest(name, others) is { } near
                ? $"Is {Findings.Quote(near)} meant?"
                : $"The header is {Shown(HeaderRow)}.";
            HeaderFault(Origin, name, $"The required column '{name}' is missing. {hint}");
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
            Findings.Clue(
                $"{Sheet.Source}: the unknown column {Findings.Quote(other)} is ignored. "
                    + (
                        nearest is null
                            ? $"The known columns are {string.Join(", ", known)}."
                            : $"Did you mean '{nearest}'?"));
        }

        HashSet<int> used = [];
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

    private void HeaderFault(Origin origin, string column, string message)
    {
        origin.Report(Findings, HeaderRow.Number > 0 ? HeaderRow.Number : null, column, message);
        origin.Mute(column);
    }
}
