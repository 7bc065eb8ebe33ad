namespace Planner.Formats;

/// <summary>One thing wrong with a file or a table.</summary>
/// <param name="Source">The file, the sheet or the table.</param>
/// <param name="Row">The row as a spreadsheet counts it, or the line of a MATPOWER or JSON file; null for the
/// whole.</param>
/// <param name="Column">The column or field; null if no one is at fault.</param>
/// <param name="Message">The value, and what would be right.</param>
public sealed record InputFault(string Source, int? Row, string? Column, string Message)
{
    /// <summary>The place and the message.</summary>
    public override string ToString()
    {
        var (row, column) = Path.GetExtension(Source).ToUpperInvariant() switch
        {
            ".M" => ("line", "column"),
            ".JSON" or ".RAW" => ("line", "field"),
            _ => ("row", "column"),
        };
        return $"{Source}{(Row is null ? "" : $", {row} {Row}")}{(Column is null ? "" : $", {column} {Column}")}: "
            + $"{Message}";
    }
}

/// <summary>A case or a plan cannot be read. The message has one line for each fault.</summary>
public sealed class InputException : PlannerException
{
    internal InputException(IReadOnlyList<InputFault> faults, IEnumerable<string> remarks)
        : base(string.Join('\n', faults.Select(fault => fault.ToString()).Concat(remarks))) => Faults = faults.Freeze();

    internal InputException(string source, string message, int? row = null, string? column = null)
        : this([new(source, row, column, message)], []) { }

    /// <summary>The faults, up to fifty.</summary>
    public IReadOnlyList<InputFault> Faults { get; }
}
