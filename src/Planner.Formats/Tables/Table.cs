namespace Planner.Formats;

/// <summary>One table of a case, in memory.</summary>
/// <param name="name">The table's name, such as <c>lines</c>.</param>
/// <param name="columns">The headers.</param>
/// <param name="rows">The cells of each row.</param>
public sealed class Table(string name, IReadOnlyList<string> columns, IReadOnlyList<IReadOnlyList<object?>> rows)
{
    /// <summary>The table's name, such as <c>lines</c>.</summary>
    public string Name => name;

    /// <summary>The headers.</summary>
    public IReadOnlyList<string> Columns => columns;

    /// <summary>The cells of each row: text, a number or a boolean, and null or NaN for a blank.</summary>
    public IReadOnlyList<IReadOnlyList<object?>> Rows => rows;

    /// <summary>The name and the size.</summary>
    public override string ToString() => $"{Name}: {Words.Count(Rows.Count, "row")} of {string.Join(", ", Columns)}";
}
