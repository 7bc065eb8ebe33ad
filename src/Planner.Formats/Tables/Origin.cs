namespace Planner.Formats;

/// <summary>Where rows came from, so that a fault found later can point at the user's own cell.</summary>
/// <param name="source">The file, sheet or table.</param>
/// <param name="headings">Its name for each of our columns.</param>
internal sealed class Origin(string source, IReadOnlyDictionary<string, string> headings)
{
    private readonly HashSet<(int? Row, string? Heading)> reported = [];

    /// <summary>Takes the headings as pairs, such as <c>from=bus0 to=bus1</c>.</summary>
    public Origin(string source, string pairs)
        : this(
            source,
            pairs
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => pair.Split('='))
                .ToDictionary(pair => pair[0], pair => pair[1])
        )
    { }

    public string Source => source;

    /// <summary>Reports a fault, unless that cell or its whole column has one already.</summary>
    public void Report(Findings findings, int? row, string? column, string message)
    {
        var heading = column is null ? null : headings.GetValueOrDefault(column, column);
        if (heading is null || (!reported.Contains((null, heading)) && reported.Add((row, heading))))
        {
            findings.Add(new(source, row, heading, message));
        }
    }

    /// <summary>Keeps a column's cells from being reported, when one fault stands for them all.</summary>
    public void Mute(string column) => Mute(null, column);

    /// <summary>The same for some cells of one row.</summary>
    public void Mute(int? row, params string[] columns) =>
        reported.UnionWith(columns.Select(column => (row, (string?)headings.GetValueOrDefault(column, column))));
}

/// <summary>The row of a source that a row of the case was made from.</summary>
internal readonly record struct Place(Origin Origin, int? Row);
