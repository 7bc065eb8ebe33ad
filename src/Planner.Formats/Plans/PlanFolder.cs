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

    private static readonly string[] Names = [PlanName, .. PlanTables.FileNames, PageName];

    public string Location => location;

    /// <summary>Refuses, before there is a plan, a folder where any output would replace a user's file.</summary>
    public void Claim() => Survey().Require(Names);

    /// <summary>Refuses a folder where an output of this plan would replace a file of the user's.</summary>
    public void Claim(Plan plan) =>
        Survey().Require(Names.Except(PlanTables.FileNames).Concat(PlanTables.Saved(plan).Select(PlanTables.FileName)));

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
            PlanTables.FileNames);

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
