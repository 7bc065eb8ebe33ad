using System.Text;

namespace Planner.Formats;

/// <summary>
/// The files of one run. The plan is written first, as it alone cannot be made again. To add an output, list its name
/// in <see cref="Names"/> and write it with <see cref="Save"/>.
/// </summary>
internal sealed class PlanFolder(string location)
{
    public const string PlanName = "plan.json";
    public const string PageName = "report.html";

    public const string CheaperName = "cheaper-plan.json";
    private const string CongestionName = "congestion.csv";
    private const string WorkbookName = "plan.xlsx";
    private const string ExplanationName = "explanation.json";

    public static readonly string[] TableNames = [.. PlanTables.FileNames, CongestionName];
    private static readonly string[] Names = [PlanName, .. TableNames, WorkbookName, PageName];
    private static readonly string[] ExplainedNames = [ExplanationName, CheaperName];

    public string Location => location;

    /// <summary>Refuses, before there is a plan, a folder where any output would replace a user's file.</summary>
    public void Claim(bool isExplained) => Survey().Require([.. Names, .. isExplained ? ExplainedNames : []]);

    /// <summary>Refuses a folder where an output of this plan would replace a file of the user's.</summary>
    public void Claim(Plan plan, bool isExplained) =>
        Survey()
            .Require([
                .. Names.Except(PlanTables.FileNames),
                .. PlanTables.Saved(plan).Select(PlanTables.FileName),
                .. isExplained ? ExplainedNames : [],
            ]);

    /// <summary>Writes the plan and removes all else of an earlier run, so that the folder never mixes two.</summary>
    public void Begin(Plan plan)
    {
        var folder = Survey();
        folder.Write([Json(plan)], folder.Own);
    }

    /// <summary>Writes the plan alone, if the folder holds other outputs whose record must stay true.</summary>
    public bool TryReplacePlan(Plan plan)
    {
        var folder = Survey();
        var isShared = folder.HasRecord || folder.Own.Any(name => name != PlanName);
        if (isShared)
        {
            folder.Write([Json(plan)], []);
        }

        return isShared;
    }

    public IReadOnlyList<string> SaveTables(Plan plan) =>
        Save(
            [.. PlanTables.Saved(plan).Select(table => (PlanTables.FileName(table), CsvWriter.Bytes(table)))],
            PlanTables.FileNames
        );

    /// <summary>Writes what takes the case to work out: the congestion, any explanation, and the workbook.</summary>
    public void SaveFindings(PlanReport report)
    {
        (string Name, byte[]? Bytes)[] files =
        [
            (
                CongestionName,
                report.Congestion.Count > 0 ? CsvWriter.Bytes(ResultTables.Congestion(report.Congestion)) : null
            ),
            (
                ExplanationName,
                report.Explanation is { } why
                    ? Encoding.UTF8.GetBytes(PlanJsonWriter.Text(ExplanationJson.Of(why)))
                    : null
            ),
            (CheaperName, report.Explanation?.CheaperPlan is { } cheaper ? Json(cheaper).Item2 : null),
            (WorkbookName, PlanWorkbook.Bytes(report)),
        ];
        Save([.. files.Where(file => file.Bytes is not null).Select(file => (file.Name, file.Bytes!))], []);
    }

    public string SavePage(string html) => Save([(PageName, Encoding.UTF8.GetBytes(html))], [])[0];

    private static (string, byte[]) Json(Plan plan) => (PlanName, Encoding.UTF8.GetBytes(PlanFile.ToJson(plan)));

    private string[] Save(IReadOnlyList<(string Name, byte[] Bytes)> files, IEnumerable<string> stale)
    {
        Survey().Write(files, stale);
        return [.. files.Select(file => Path.Combine(location, file.Name))];
    }

    // Anew for each step: the user may have edited a file during a long run.
    private OutputFolder Survey() => new(location, Names, new UnrecordedFiles(location).IsOurs);
}
