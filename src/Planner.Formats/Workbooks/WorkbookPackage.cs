using System.IO.Compression;
using System.Xml;
using DocumentFormat.OpenXml.Packaging;

namespace Planner.Formats;

/// <summary>Looks inside an .xlsx file for what its cell reader does not tell.</summary>
internal static class WorkbookPackage
{
    /// <summary>
    /// Refuses a workbook that unpacks to more than the limit, and finds each sheet's formulas that were never
    /// calculated, which would otherwise pass for blank cells. Rows and columns count from 0.
    /// </summary>
    public static ILookup<string, (int Row, int Column)> Inspect(string path, byte[] bytes)
    {
        Dictionary<string, List<(int, int)>> byPart = [];
        if (bytes[0] == 'P')
        {
            // An entry's stream ends at its declared length, so the declared lengths bound all later work.
            using var archive = new ZipArchive(new MemoryStream(bytes));
            if (IsTooLarge(archive))
            {
                throw new InputException(
                    path,
                    $"The workbook unpacks to more than the limit of {InputFile.MostUnpackedBytes >> 20} MB.");
            }

            foreach (var entry in archive.Entries.Where(entry =>
                    entry.FullName.StartsWith("xl/worksheets/", StringComparison.Ordinal)))
            {
                if (entry.FullName.EndsWith(".xml", StringComparison.Ordinal) && Uncalculated(entry) is [_, ..] cells)
                {
                    byPart[$"/{entry.FullName}"] = cells;
                }
            }
        }

        return (byPart.Count == 0 ? [] : SheetParts(bytes))
            .SelectMany(sheet => byPart.GetValueOrDefault(sheet.Part) ?? [], (sheet, cell) => (sheet.Name, cell))
            .ToLookup(each => each.Name, each => each.cell);
    }

    public static bool IsTooLarge(ZipArchive archive) =>
        archive.Entries.Sum(entry => (double)entry.Length) > InputFile.MostUnpackedBytes;

    private static List<(string Name, string Part)> SheetParts(byte[] bytes)
    {
        using var document = SpreadsheetDocument.Open(new MemoryStream(bytes), isEditable: false);
        var book = document.WorkbookPart!;
        return
        [
            .. book.Workbook!.Descendants<DocumentFormat.OpenXml.Spreadsheet.Sheet>()
                .Select(sheet => (sheet.Name!.Value!, book.GetPartById(sheet.Id!.Value!).Uri.OriginalString)),
        ];
    }

    private static List<(int, int)> Uncalculated(ZipArchiveEntry sheet)
    {
        using var xml = XmlReader.Create(sheet.Open(), new() { CloseInput = true });
        List<(int, int)> cells = [];
        var (reference, isText, pending, parent) = ((string?)null, false, false, "");
        while (xml.Read() && cells.Count < Limits.Faults)
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "c"):
                    (reference, isText, pending) = (xml.GetAttribute("r"), xml.GetAttribute("t") == "str", false);
                    break;
                case (XmlNodeType.Element, var name):
                    // A formula may well come to empty text.
                    (parent, pending) = (name, name == "f" || (pending && !(name == "v" && isText)));
                    break;
                case (XmlNodeType.Text, _) when parent != "f":
                    pending = false;
                    break;
                case (XmlNodeType.EndElement, "c") when pending && reference is not null:
                    cells.Add(Position(reference));
                    break;
            }
        }

        return cells;
    }

    private static (int Row, int Column) Position(string reference) =>
        (
            reference.SkipWhile(char.IsAsciiLetter).Aggregate(0, (row, digit) => (row * 10) + digit - '0') - 1,
            reference.TakeWhile(char.IsAsciiLetter).Aggregate(0, (column, letter) => (column * 26) + letter - 'A' + 1)
                - 1);
}
