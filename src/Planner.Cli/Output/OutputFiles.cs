using System.Runtime.CompilerServices;
using Planner.Formats;

namespace Planner.Cli;

/// <summary>
/// The files of <c>--out</c>. They are kept apart so that the chart and frame libraries load only for them.
/// </summary>
internal static class OutputFiles
{
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string CompleteReport(PlanFolder target, Case system, Plan plan, Explanation? explanation) =>
        Report.Complete(target, system, plan, explanation);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static string SaveComparison(
        string folder,
        Case? system,
        Comparison comparison,
        IEnumerable<Plan> alternatives
    ) =>
        ComparisonFiles.Save(
            folder,
            alternatives,
            () => Pages.ComparisonPage.write(system is null ? null : new(system), comparison)
        );

    /// <summary>The folder of a plan's files, if one is asked for and can take them.</summary>
    public static PlanFolder? Claim(string? folder, bool isExplained)
    {
        var target = folder is null ? null : new PlanFolder(folder);
        if (target is not null)
        {
            CheckFolder(target.Location);
            target.Claim(isExplained);
        }

        return target;
    }

    /// <summary>Refuses, before a long run, a folder that could not be made after it.</summary>
    public static void CheckFolder(string folder)
    {
        for (
            var path = folder.Length == 0 ? null : Path.GetFullPath(folder);
            !Directory.Exists(path);
            path = Path.GetDirectoryName(path)
        )
        {
            if (path is null || File.Exists(path))
            {
                throw new PlannerException($"--out needs a folder, and '{path ?? folder}' is not one.");
            }
        }
    }
}
