using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Planner.Formats;

/// <summary>Reads a case from an Excel workbook with one sheet for each table.</summary>
internal static class WorkbookReader
{
    // ExcelDataReader asks for Windows code pages even where a workbook uses none.
    static WorkbookReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>Whether a file begins like a zip archive (.xlsx) or an OLE document (.xls).</summary>
    public static bool Recognises(byte[] bytes) => bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static CaseDraft Read(string path, byte[] bytes, Findings findings) =>
        CaseReader.Read(path, Sheets(path, bytes), table => $"a sheet named {table}", findings);

    private static List<NamedSheet> Sheets(string path, byte[] bytes)
    {
        try
        {
            var uncalculated = WorkbookPackage.Inspect(path, bytes);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
            List<NamedSheet> sheets = [];
            do
            {
                var source = $"{path}, sheet {Findings.Quote(reader.Name)}";
                if (Schema.Named(reader.Name) is not null)
                {
                    var sheet = new Sheet(source, Rows(reader, source, uncalculated[reader.Name]));
                    sheets.Add(new(reader.Name, source, _ => sheet));
                }
                else if (reader.FieldCount > 0)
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
                $"The file is damaged or is not an Excel workbook. Save it as .xlsx. ({error.Message})");
        }
    }

    private static List<SheetRow> Rows(
        IExcelDataReader reader,
        string source,
        IEnumerable<(int Row, int Column)> uncalculated)
    {
        if ((long)reader.RowCount * reader.FieldCount > InputFile.MostCells)
        {
            throw new InputException(
                source,
                $"It spans {reader.RowCount} rows and {reader.FieldCount} columns; "
                    + $"the limit is {InputFile.MostCells} cells. Delete the rows and columns that are not used.");
        }

        var holes = uncalculated.ToLookup(cell => cell.Row, cell => cell.Column);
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
                cells[column] = Cell(reader, column);
            }

            foreach (var column in holes[index].Where(column => column < cells.Length))
            {
                cells[column] = new BadCell(
                    "The formula has no stored value. Open the workbook in a spreadsheet and save it.");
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
                        (cell, column) => cell ?? (index <= merged[column].LastRow ? merged[column].Value : null)),
                ];
                rows.Add(new(index + 1, filled[..(Array.FindLastIndex(filled, cell => cell is not null) + 1)]));
            }
        }

        return rows;
    }

    private static object? Cell(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => reader.GetCellError(column) is { } error
                ? new BadCell($"The cell holds the error #{error}. Mend its formula.")
                : null,
            double share when reader.GetNumberFormatString(column, CultureInfo.InvariantCulture) is [.., '%'] =>
                new Percentage(share),
            var value => Sheet.Cell(value),
        };
}
