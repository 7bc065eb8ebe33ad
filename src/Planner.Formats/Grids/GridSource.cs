namespace Planner.Formats;

/// <summary>
/// What a reader knows of a file beyond the case's tables. An overlay uses it to find branches, and an export to write
/// a plan back. A format with more to keep derives from it.
/// </summary>
internal class GridSource(string path)
{
    public string Path => path;

    /// <summary>Each bus's kV, where it is known.</summary>
    public Dictionary<string, double> Voltages { get; } = [];

    /// <summary>Each branch's circuit id, where the file has such ids.</summary>
    public Dictionary<string, string> Circuits { get; } = [];

    /// <summary>Each line as it was read.</summary>
    public Dictionary<string, Line> Lines { get; } = [];

    /// <summary>The MW of each of the file's generators and loads, as they were read.</summary>
    public Dictionary<string, double> Capacities { get; } = [];

    public Dictionary<string, double> Demands { get; } = [];

    /// <summary>The file's generator, for each plant that is a further piece of its cost curve.</summary>
    public Dictionary<string, string> Pieces { get; } = [];

    /// <summary>The file's generator, for each load that is one.</summary>
    public Dictionary<string, string> Consumers { get; } = [];

    /// <summary>The loads that are shunts, losses or a DC line's least flow. They do not grow.</summary>
    public HashSet<string> Equipment { get; } = [];

    /// <summary>The plants that had no limit, and were sized to the load.</summary>
    public HashSet<string> Unlimited { get; } = [];

    public static GridSource Of(Case system) => system.Source as GridSource ?? new("");
}
