using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Planner.Formats;

/// <summary>Reads a case from an Excel workbook with one sheet for each table.</summary>
internal static class WorkbookReader
{
    /// <summary>The instructions in a workbook that Planner wrote to be filled in. They draw no warning.</summary>
    public const string GuideSheet = "how to fill in";

    // ExcelDataReader asks for Windows code pages even where a workbook uses none.
    static WorkbookReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>Whether a file begins like a zip archive (.xlsx) or an OLE document (.xls).</summary>
    public static bool Recognises(byte[] bytes) => bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>Its sheets. Unless all are asked for, only those named like our tables have their cells.</summary>
    public static List<NamedSheet> Sheets(
        string path,
        byte[] bytes,
        Findings findings,
        IReadOnlyList<Schema>? tables = null,
        bool all = false
    )
    {
        try
        {
            var uncalculated = WorkbookPackage.Inspect(path, bytes);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            List<NamedSheet> sheets = [];
            do
            {
                var source = $"{path}, sheet {Findings.Quote(reader.Name)}";
                if (all || Schema.Named(reader.Name, tables) is not null)
                {
                    var sheet = new Sheet(source, Rows(reader, source, uncalculated[reader.Name], findings));
                    if (reader.VisibleState is "hidden" or "veryhidden" && sheet.Rows.Count > 0)
                    {
                        findings.Clue($"{source} is hidden, and is read all the same. Delete it if it is not meant.");
                    }

                    sheets.Add(new(reader.Name, source, _ => sheet));
                }
                else if (reader.FieldCount > 0 && reader.Name != GuideSheet)
                {
                    sheets.Add(new(reader.Name, source, _ => new(source, [])));
                }
            } while (reader.NextResult());
            return sheets;
        }
        catch (ExcelDataReader.Exceptions.InvalidPasswordException)
        {
            throw new InputException(path, "The workbook is protected by a password. Save a copy without one.");
        }
        catch (Exception error) when (error is not PlannerException)
        {
            // The zip, XML and workbook libraries have no one type of error for a damaged file.
            throw new InputException(
                path,
                $"The file is damaged or is not an Excel workbook. Save it as .xlsx. ({error.Message})"
            );
        }
    }

    private static List<SheetRow> Rows(
        IExcelDataReader reader,
        string source,
        IEnumerable<Formula> uncalculated,
        Findings findings
    )
    {
        if ((long)reader.RowCount * reader.FieldCount > InputFile.MostCells)
        {
            throw new InputException(
                source,
                $"It spans {reader.RowCount} rows and {reader.FieldCount} columns; "
                    + $"the limit is {InputFile.MostCells} cells. Delete the rows and columns that are not used."
            );
        }

        var holes = uncalculated.ToLookup(cell => cell.Row);
        Dictionary<int, NumberFormat> formats = [];
        List<int> hidden = [];
        var merges = (reader.MergeCells ?? [])
            .Where(range => range.ToRow > range.FromRow)
            .ToLookup(range => range.FromRow);
        var merged = new (object? Value, int LastRow)[reader.FieldCount];
        List<SheetRow> rows = [];
        var cells = new object?[reader.FieldCount];
        for (var index = 0; reader.Read(); index++)
        {
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = Cell(reader, column, formats);
            }

            foreach (var (_, column, stored) in holes[index].Where(cell => cell.Column < cells.Length))
            {
                const string Advice = "Open the workbook in a spreadsheet, recalculate it and save it.";
                if (stored == StoredValue.Doubtful)
                {
                    findings.Clue($"{source}: a formula that holds 0 may never have been calculated. {Advice}");
                    continue;
                }

                cells[column] = new BadCell(
                    stored == StoredValue.None
                        ? $"The formula has no stored value, since it was never calculated. {Advice}"
                        : $"The formula was never calculated: its stored 0 is a stand-in. {Advice}"
                );
            }

            // A cell merged down a column, such as one period beside several loads, belongs to each of its rows.
            var width = Array.FindLastIndex(cells, cell => cell is not null) + 1;
            foreach (var range in merges[index].Where(range => range.FromColumn < cells.Length))
            {
                merged[range.FromColumn] = (cells[range.FromColumn], range.ToRow);
            }

            if (width > 0)
            {
                object?[] filled =
                [
                    .. cells.Select(
                        (cell, column) => cell ?? (index <= merged[column].LastRow ? merged[column].Value : null)
                    ),
                ];
                rows.Add(new(index + 1, filled[..(Array.FindLastIndex(filled, cell => cell is not null) + 1)]));
                if (reader.RowHeight == 0)
                {
                    hidden.Add(index + 1);
                }
            }
        }

        // A sheet whose default height is 0 reports it for every row.
        WarnOfHidden("row", hidden.Count < rows.Count ? hidden : []);
        WarnOfHidden(
            "column",
            [
                .. Enumerable
                    .Range(0, cells.Length)
                    .Where(column => reader.GetColumnWidth(column) == 0 && rows.Exists(row => row[column] is not null))
                    .Select(column => column + 1),
            ]
        );
        return rows;

        void WarnOfHidden(string kind, List<int> numbers)
        {
            if (numbers.Count > 0)
            {
                findings.Clue($"{source}: what is hidden is read all the same: {kind} {Words.List(numbers)}.");
            }
        }
    }

    private static object? Cell(IExcelDataReader reader, int column, Dictionary<int, NumberFormat> formats)
    {
        return reader.GetValue(column) switch
        {
            null => reader.GetCellError(column) is { } error
                ? new BadCell($"The cell holds the error #{error}. Mend its formula.")
                : null,
            double number when !double.IsNaN(number) => Format().Apply(number),
            int number => Format().Apply(number),
            TimeSpan time => Seconds(time),

            // A time of day is stored as a date at the start of the calendar, which is 1900 or 1904.
            DateTime date when date.Year < 1900 => Seconds(date.TimeOfDay),
            DateTime { Year: 1900 or 1904, DayOfYear: <= 2 } date when !Format().HasDate => Seconds(
                date - (date.Year == 1900 ? new DateTime(1899, 12, 31) : new DateTime(1904, 1, 1))
            ),
            var value => Sheet.Cell(value),
        };

        NumberFormat Format()
        {
            var index = reader.GetNumberFormatIndex(column);
            return formats.TryGetValue(index, out var known)
                ? known
                : formats[index] = new(reader.GetNumberFormatString(column, CultureInfo.InvariantCulture) ?? "");
        }
    }

    private static TimeSpan Seconds(TimeSpan time) => TimeSpan.FromSeconds(Math.Round(time.TotalSeconds));
}
