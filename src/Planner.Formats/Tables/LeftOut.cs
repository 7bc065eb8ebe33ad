namespace Planner.Formats;

/// <summary>Counts what another program's file has and our model has not, so that it is said once.</summary>
internal sealed class LeftOut
{
    private readonly OrderedDictionary<string, int> counts = [];

    public void Count(string what, bool present = true)
    {
        if (present)
        {
            counts[what] = counts.GetValueOrDefault(what) + 1;
        }
    }

    /// <summary>Notes something that needs no count.</summary>
    public void Add(string what) => counts.TryAdd(what, 0);

    public void Report(string source, Findings findings)
    {
        if (counts.Count > 0)
        {
            findings.Warn(
                $"{source}: left out: "
                    + $"{string.Join("; ", counts.Select(each => each.Value == 0 ? each.Key : $"{each.Key} ({each.Value})"))}."
            );
        }
    }
}
