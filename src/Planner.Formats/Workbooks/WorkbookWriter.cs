using System.IO.Compression;
using System.Text.RegularExpressions;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using Excel = DocumentFormat.OpenXml.Spreadsheet;

namespace Planner.Formats;

/// <summary>
/// Writes tables as an Excel workbook, row by row. Names are cells of text and numbers keep every digit.
/// </summary>
internal static partial class WorkbookWriter
{
    private const int MostRows = 1_048_575;
    private const int MostColumns = 16_384;

    // Indices into the cell formats of Styles.
    private const uint General = 0;
    private const uint AsText = 1;
    private const uint Bold = 2;
    private const uint Grouped = 3;

    public static void Write(Case written, string path)
    {
        var tables = CaseWriter.BriefTables(written);
        if (tables.FirstOrDefault(table => table.Rows.Count > MostRows) is { } tall)
        {
            throw new PlannerException(
                $"The table '{tall.Name}' has {tall.Rows.Count} rows and a sheet holds {MostRows}. "
                    + "Write a case folder instead."
            );
        }

        if (written.Profiles.Count >= MostColumns)
        {
            throw new PlannerException(
                $"There are {written.Profiles.Count} profiles and a sheet holds {MostColumns - 1}. Write a case folder instead."
            );
        }

        AtomicFile.Write([(path, WriteReadable)]);

        void WriteReadable(Stream stream)
        {
            Write(tables, stream);
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            if (WorkbookPackage.IsTooLarge(archive))
            {
                throw new PlannerException(
                    "The workbook would be too large to read back. Write a case folder instead."
                );
            }
        }
    }

    /// <summary>In a report, large numbers show in thousands and the columns can be filtered.</summary>
    public static void Write(IReadOnlyList<Table> tables, Stream stream, bool isReport = false)
    {
        using var document = SpreadsheetDocument.Create(stream, SpreadsheetDocumentType.Workbook);
        var book = document.AddWorkbookPart();
        book.AddNewPart<WorkbookStylesPart>().Stylesheet = Styles();
        var sheets = new Excel.Sheets();
        foreach (var (index, table) in tables.Index())
        {
            var part = book.AddNewPart<WorksheetPart>();
            WriteSheet(table, part, isReport);
            sheets.AppendChild(
                new Excel.Sheet
                {
                    Id = book.GetIdOfPart(part),
                    SheetId = (uint)index + 1,
                    Name = table.Name,
                }
            );
        }

        book.Workbook = new(sheets);
    }

    private static string Letters(int column) =>
        $"{(column < 26 ? "" : Letters((column / 26) - 1))}{(char)('A' + (column % 26))}";

    private static void WriteSheet(Table table, WorksheetPart part, bool isReport)
    {
        using var writer = OpenXmlWriter.Create(part);
        writer.WriteStartElement(new Excel.Worksheet());
        var frozen = new Excel.Pane
        {
            VerticalSplit = 1,
            TopLeftCell = "A2",
            ActivePane = Excel.PaneValues.BottomLeft,
            State = Excel.PaneStateValues.Frozen,
        };
        writer.WriteElement(new Excel.SheetViews(new Excel.SheetView(frozen) { WorkbookViewId = 0 }));
        writer.WriteElement(new Excel.Columns(table.Columns.Select((_, index) => Layout(table, index))));
        writer.WriteStartElement(new Excel.SheetData());
        foreach (var (index, row) in table.Rows.Prepend(table.Columns).Index())
        {
            var cells = row.Select(
                (value, column) =>
                    value is null or double.NaN
                        ? null
                        : Cell(value, $"{Letters(column)}{index + 1}", index == 0, isReport)
            );
            writer.WriteElement(new Excel.Row(cells.OfType<Excel.Cell>()) { RowIndex = (uint)index + 1 });
        }

        writer.WriteEndElement();
        if (isReport && table.Rows.Count > 1)
        {
            writer.WriteElement(
                new Excel.AutoFilter { Reference = $"A1:{Letters(table.Columns.Count - 1)}{table.Rows.Count + 1}" }
            );
        }

        writer.WriteEndElement();
    }

    /// <summary>
    /// A column of names is formatted as text, so that a 1-2 typed into it later does not become a date.
    /// </summary>
    private static Excel.Column Layout(Table table, int index)
    {
        var name = table.Columns[index];
        var widest = table
            .Rows.Take(table.Columns.Count > 50 ? 3 : 1000)
            .Select(row => Sheet.Text(row[index]).Length)
            .Append(name.Length)
            .Max();
        var isText =
            Schema
                .Named(table.Name, Overlay.Tables)
                ?.Columns.Any(column => column.Name == name && column.Quantity <= Quantity.Time) == true;
        return new()
        {
            Min = (uint)index + 1,
            Max = (uint)index + 1,
            Width = Math.Clamp(widest + 3, 10, 40),
            CustomWidth = true,
            Style = isText ? AsText : General,
        };
    }

    private static Excel.Cell Cell(object value, string reference, bool isHeading, bool isReport)
    {
        Excel.Cell cell = value switch
        {
            bool flag => new() { DataType = Excel.CellValues.Boolean, CellValue = new(flag ? "1" : "0") },
            double number when isReport && double.IsFinite(number) && Math.Abs(number) >= 1e4 => new()
            {
                CellValue = new(Sheet.Text(value)),
                StyleIndex = Grouped,
            },
            int or double and not double.PositiveInfinity => new() { CellValue = new(Sheet.Text(value)) },
            _ => new(
                new Excel.InlineString(
                    new Excel.Text(Unwritable().Replace(Sheet.Text(value), letter => $"_x{(int)letter.Value[0]:X4}_"))
                )
            )
            {
                DataType = Excel.CellValues.InlineString,
                StyleIndex =
                    isHeading ? Bold
                    : value is string ? AsText
                    : General,
            },
        };
        cell.CellReference = reference;
        return cell;
    }

    private static Excel.Stylesheet Styles() =>
        new(
            new Excel.Fonts(Font(), Font(new Excel.Bold())),
            new Excel.Fills(Fill(Excel.PatternValues.None), Fill(Excel.PatternValues.Gray125)),
            new Excel.Borders(new Excel.Border()),
            new Excel.CellStyleFormats(new Excel.CellFormat()),
            new Excel.CellFormats(
                new Excel.CellFormat(),
                new Excel.CellFormat
                {
                    NumberFormatId = 49,
                    ApplyNumberFormat = true,
                    QuotePrefix = true,
                },
                new Excel.CellFormat { FontId = 1, ApplyFont = true },
                new Excel.CellFormat { NumberFormatId = 3, ApplyNumberFormat = true }
            ),
            new Excel.CellStyles(
                new Excel.CellStyle
                {
                    Name = "Normal",
                    FormatId = 0,
                    BuiltinId = 0,
                }
            )
        );

    private static Excel.Font Font(Excel.Bold? bold = null) =>
        new()
        {
            Bold = bold,
            FontSize = new() { Val = 11 },
            FontName = new() { Val = "Calibri" },
        };

    private static Excel.Fill Fill(Excel.PatternValues pattern) =>
        new() { PatternFill = new() { PatternType = pattern } };

    // What XML cannot hold or would change, and text that looks like the escape for it.
    [GeneratedRegex(
        @"[\x00-\x1F\uFFFE\uFFFF]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]|_(?=x[0-9A-Fa-f]{4})"
    )]
    private static partial Regex Unwritable();
}
