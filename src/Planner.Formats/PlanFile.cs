namespace Planner.Formats;

/// <summary>Saves and loads plans.</summary>
public static class PlanFile
{
    /// <summary>Reads a plan saved as JSON by this or any earlier release, or written by hand.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="InputException">The file is not a plan, or has a newer format version.</exception>
    public static Plan Load(string path) => PlanJsonReader.Read(path, TextFiles.Decode(path, InputFile.Read(path)));

    /// <summary>Writes a plan as JSON. It replaces a plan that Planner wrote, but no other file.</summary>
    /// <param name="plan">The plan.</param>
    /// <param name="path">The file.</param>
    public static void Save(Plan plan, string path)
    {
        if (Path.GetFileName(path) == PlanFolder.PlanName
            && new PlanFolder(Path.GetDirectoryName(path) ?? "").TryReplacePlan(plan))
        {
            return;
        }

        if (File.Exists(path) && !AtomicFile.IsEmpty(path) && UnrecordedFiles.PlanAt(path) is null)
        {
            throw new PlannerException(
                $"{path} exists and is not a plan as Planner wrote it, so it is left as it is. Choose another name.");
        }

        AtomicFile.WriteText(path, ToJson(plan));
    }

    /// <summary>Whether a path is meant as a plan rather than as a case.</summary>
    internal static bool IsPlan(string path) => CaseFolder.Ending(path) == ".JSON";

    /// <summary>The plan as JSON text.</summary>
    /// <param name="plan">The plan.</param>
    public static string ToJson(Plan plan) => PlanJsonWriter.Text(PlanJsonWriter.Of(plan));

    /// <summary>
    /// Writes <c>builds.csv</c> and, where they have rows, <c>iterations.csv</c>, <c>dispatch.csv</c>,
    /// <c>flows.csv</c>, <c>unserved.csv</c>, <c>prices.csv</c>, <c>loading.csv</c>, <c>stored.csv</c>,
    /// <c>scenario-costs.csv</c>, <c>limit-use.csv</c> and <c>bottlenecks.csv</c>, in place of an earlier plan's. It
    /// never replaces a file that Planner did not write, or one that has been edited.
    /// </summary>
    /// <param name="plan">The plan.</param>
    /// <param name="folder">The folder, which is made if need be.</param>
    /// <returns>The paths of the files.</returns>
    public static IReadOnlyList<string> SaveCsv(Plan plan, string folder) => new PlanFolder(folder).SaveTables(plan);
}
