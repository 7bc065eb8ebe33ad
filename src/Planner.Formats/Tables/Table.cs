namespace Planner.Formats;

/// <summary>One table of a case, in memory.</summary>
/// <param name="Name">The table's name, such as <c>lines</c>.</param>
/// <param name="Columns">The headers.</param>
/// <param name="Rows">The cells of each row: text, a number or a boolean, and null or NaN for a blank.</param>
public sealed record Table(string Name, IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<object?>> Rows)
{
    /// <summary>The name and the size.</summary>
    public override string ToString() => $"{Name}: {Words.Count(Rows.Count, "row")} of {string.Join(", ", Columns)}";
}
