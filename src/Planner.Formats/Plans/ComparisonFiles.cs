using System.Text;

namespace Planner.Formats;

/// <summary>Writes a comparison's page and any plans that it found, and never over a file of the user's.</summary>
internal static class ComparisonFiles
{
    // Not the record of a plan's files: a new plan clears all that is on that one.
    private const string RecordName = ".planner-comparison";
    private const string PageName = "comparison.html";

    /// <summary>Refuses, before a search, a folder where the page or so many alternatives could not go.</summary>
    public static void Claim(string folder, int alternatives) =>
        Survey(folder).Require([PageName, .. Enumerable.Range(1, Math.Clamp(alternatives, 0, 1000)).Select(NameOf)]);

    /// <summary>Returns the page's path.</summary>
    public static string Save(string folder, IEnumerable<Plan> alternatives, Func<string> page)
    {
        // The plans go first, as they alone cannot be made again. A comparison of them must not clear them.
        List<(string, byte[])> plans =
        [
            .. alternatives.Select((plan, at) => (NameOf(at + 1), Encoding.UTF8.GetBytes(PlanFile.ToJson(plan)))),
        ];
        if (plans.Count > 0 && Survey(folder) is var earlier)
        {
            earlier.Write(plans, earlier.Own);
        }

        Survey(folder).Write([(PageName, Encoding.UTF8.GetBytes(page()))], []);
        return Path.Combine(folder, PageName);
    }

    private static string NameOf(int number) => $"alternative-{number}.json";

    private static OutputFolder Survey(string folder) => new(folder, [], _ => false, RecordName);
}
