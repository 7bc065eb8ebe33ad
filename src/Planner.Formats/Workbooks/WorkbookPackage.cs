using System.IO.Compression;
using System.Xml;
using DocumentFormat.OpenXml.Packaging;

namespace Planner.Formats;

/// <summary>A formula whose stored value is missing, or may be a stand-in. Rows and columns count from 0.</summary>
/// <param name="Row">Its row.</param>
/// <param name="Column">Its column.</param>
/// <param name="Value">What is stored for it.</param>
internal readonly record struct Formula(int Row, int Column, StoredValue Value);

internal enum StoredValue
{
    None,

    /// <summary>0, like every formula of a workbook that asks to be calculated when it is opened.</summary>
    StandIn,

    /// <summary>0, in such a workbook where other formulas do have values.</summary>
    Doubtful,
}

/// <summary>Looks inside an .xlsx file for what its cell reader does not tell.</summary>
internal static class WorkbookPackage
{
    /// <summary>
    /// Refuses a workbook that unpacks to more than the limit, and finds each sheet's formulas that were never
    /// calculated, which would otherwise pass for blank cells or for 0.
    /// </summary>
    public static ILookup<string, Formula> Inspect(string path, byte[] bytes)
    {
        Dictionary<string, List<Formula>> byPart = [];
        var hasValues = false;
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

            var isStale = archive.GetEntry("xl/workbook.xml") is { } book && AsksForCalculation(book);
            foreach (var entry in archive.Entries.Where(entry =>
                    entry.FullName.StartsWith("xl/worksheets/", StringComparison.Ordinal)))
            {
                if (entry.FullName.EndsWith(".xml", StringComparison.Ordinal)
                    && Uncalculated(entry, isStale, ref hasValues) is [_, ..] cells)
                {
                    byPart[$"/{entry.FullName}"] = cells;
                }
            }
        }

        return (byPart.Count == 0 ? [] : SheetParts(bytes))
            .SelectMany(sheet => byPart.GetValueOrDefault(sheet.Part) ?? [], (sheet, cell) => (sheet.Name, cell))
            .ToLookup(each => each.Name, each => Judge(each.cell));

        Formula Judge(Formula cell) =>
            hasValues && cell.Value == StoredValue.StandIn ? cell with { Value = StoredValue.Doubtful } : cell;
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

    private static bool AsksForCalculation(ZipArchiveEntry workbook)
    {
        using var xml = XmlReader.Create(workbook.Open(), new() { CloseInput = true });
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "calcPr" })
            {
                return xml.GetAttribute("fullCalcOnLoad") is "1" or "true"
                    || xml.GetAttribute("calcCompleted") is "0" or "false"
                    || (xml.GetAttribute("calcMode") == "manual" && xml.GetAttribute("calcOnSave") is "0" or "false");
            }
        }

        return false;
    }

    private static List<Formula> Uncalculated(ZipArchiveEntry sheet, bool isStale, ref bool hasValues)
    {
        using var xml = XmlReader.Create(sheet.Open(), new() { CloseInput = true });
        List<Formula> cells = [];
        var (reference, isText, isFormula, value, parent) = ((string?)null, false, false, (string?)null, "");
        while (xml.Read())
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "c"):
                    (reference, isText) = (xml.GetAttribute("r"), xml.GetAttribute("t") == "str");
                    (isFormula, value) = (false, null);
                    break;
                case (XmlNodeType.Element, var name):
                    // A formula may well come to empty text.
                    (parent, isFormula, value) = (name, isFormula || name == "f", name == "v" && isText ? "" : value);
                    break;
                case (XmlNodeType.Text, _) when isFormula && parent != "f":
                    value = xml.Value;
                    break;
                case (XmlNodeType.EndElement, "c") when isFormula && reference is not null:
                    var isZero = value is "0" or "0.0";
                    hasValues |= !isZero && !string.IsNullOrEmpty(value);
                    if (value is null || (isStale && isZero))
                    {
                        var (row, column) = Position(reference);
                        cells.Add(new(row, column, isZero ? StoredValue.StandIn : StoredValue.None));
                    }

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
