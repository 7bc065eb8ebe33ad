namespace Planner;

/// <summary>One thing wrong with the rows of a case.</summary>
/// <param name="Table">The table's name, such as <c>lines</c>.</param>
/// <param name="Row">The row's index from 0; null if the whole table is at fault.</param>
/// <param name="Column">The column's name, such as <c>flow_cost</c>; null if no one column is at fault.</param>
/// <param name="Message">The value, and what would be right.</param>
public sealed record CaseFault(string Table, int? Row, string? Column, string Message)
{
    /// <summary>The place, with rows counted from 1, and the message.</summary>
    public override string ToString() =>
        $"{Table}{(Row is null ? "" : $", row {Row + 1}")}{(Column is null ? "" : $", column {Column}")}: {Message}";
}

/// <summary>The rows given do not make a case.</summary>
public sealed class CaseException : PlannerException
{
    internal CaseException(IEnumerable<CaseFault> faults)
        : base(string.Join('\n', faults)) => Faults = faults.Freeze();

    /// <summary>The faults, up to fifty.</summary>
    public IReadOnlyList<CaseFault> Faults { get; }
}
