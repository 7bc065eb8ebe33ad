namespace Planner.Formats;

/// <summary>A sheet taken apart into its header, its rows of data and the text around them.</summary>
/// <param name="Sheet">All its cells.</param>
/// <param name="Schema">The table that it stands for.</param>
/// <param name="Header">Where its columns are.</param>
internal sealed record SheetLayout(Sheet Sheet, Schema Schema, Header Header)
{
    /// <summary>The rows of data.</summary>
    public IReadOnlyList<SheetRow> Body { get; init; } = [.. Sheet.Rows.Skip(Header.Position + 1)];

    /// <summary>The text of the title and the footnotes.</summary>
    public IReadOnlyList<string> Notes { get; init; } =
        [.. Sheet.Rows.Take(Header.Position).SelectMany(row => row.Cells).OfType<string>()];

    public SheetRow HeaderRow => Sheet.Rows[Header.Position];

    /// <summary>The headings that name no column of the table.</summary>
    public List<(int Index, string Text)> Unknown()
    {
        var used = Header.All.Select(heading => heading.Index).ToHashSet();
        return
        [
            .. HeaderRow
                .Cells.Index()
                .Where(cell => cell.Item is not null && !used.Contains(cell.Index))
                .Select(cell => (cell.Index, Sheet.Text(cell.Item))),
        ];
    }

    /// <summary>Takes an unknown column for one of the table's.</summary>
    public SheetLayout With(string column, int index) =>
        this with
        {
            Header = Header with
            {
                Headings = [.. Header.Headings, new(Schema[column], index, Sheet.Text(HeaderRow[index]), "")],
            },
        };

    /// <summary>Takes a row under the header that holds only units as part of the header.</summary>
    public SheetLayout WithUnitRow()
    {
        if (Body is not [var row, ..] || Header.Headings.Count == 0)
        {
            return this;
        }

        // A dash stands for no unit.
        object? UnitOf(Heading heading) => row[heading.Index] is "-" or "–" or "[-]" ? null : row[heading.Index];
        var areUnits = Header.Headings.All(heading =>
            UnitOf(heading) is null
            || (heading is { Column.IsNumber: true, UnitText: "" }
                && UnitOf(heading) is string text
                && NumberText.Parse(text).Any is null));
        return !areUnits || Header.Headings.All(heading => row[heading.Index] is null)
            ? this
            : this with
            {
                Body = [.. Body.Skip(1)],
                Header = Header with
                {
                    Headings =
                    [
                        .. Header.Headings.Select(heading =>
                            UnitOf(heading) is string unit
                                ? new(heading.Column, heading.Index, heading.Text, unit.Trim('(', ')', '[', ']'))
                                : heading),
                    ],
                },
            };
    }
}
