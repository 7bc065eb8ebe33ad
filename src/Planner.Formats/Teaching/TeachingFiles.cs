using System.Text;

namespace Planner.Formats;

/// <summary>Writes a teacher's pages and workbooks, and never over a file of theirs.</summary>
internal static class TeachingFiles
{
    // Not the record of a plan's files: a new plan clears all that is on that one.
    private const string RecordName = ".planner-pages";

    /// <summary>Writes all the pages or none, and returns their paths.</summary>
    public static string[] SavePages(string folder, IEnumerable<(string Name, string Html)> pages)
    {
        var files = pages.Select(page => (page.Name, Encoding.UTF8.GetBytes(page.Html))).ToList();
        new OutputFolder(folder, files.Select(file => file.Name), _ => false, RecordName).Write(files, []);
        return [.. files.Select(file => Path.Combine(folder, file.Name))];
    }

    /// <summary>Writes the workbook into which a reader types an example's figures.</summary>
    public static void SaveWorkbook(int number, string path)
    {
        var example = Paper.Example(number);
        if (CaseFolder.Ending(path) != ".XLSX")
        {
            throw new PlannerException($"{path} cannot be written: a workbook's name ends in .xlsx.");
        }

        if (!AtomicFile.IsEmpty(path))
        {
            throw new PlannerException(
                $"{path} exists and may hold your figures, so it is left as it is. Choose another name.");
        }

        string[] guide =
        [
            "Type the figures of the printed paper into the other sheets. Only what its text gives is filled in.",
            "Power is in MW, and costs are in millions of yen. An element that is only proposed has capacity 0.",
            .. example.Guide,
            "A step's capacity is the MW that it adds, and its cost is that of the one step.",
            $"Then run: planner reproduce {number} {Path.GetFileName(path)}",
        ];
        Table notes = new(
            WorkbookReader.GuideSheet,
            [$"Example {number} of Okada and Kawai (1969)"],
            [.. guide.Select(line => new[] { line })]);
        AtomicFile.Write([(path, stream => WorkbookWriter.Write([notes, .. Paper.Tables(example.Workbook)], stream))]);
    }
}
