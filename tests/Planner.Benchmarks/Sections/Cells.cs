namespace Planner.Benchmarks;

/// <summary>Figures as the page shows them.</summary>
internal static class Cells
{
    private const string Missing = "–";

    public static string Number(double? value) =>
        value is not { } number ? Missing
        : double.IsFinite(number) ? $"{number:#,0.###}"
        : "none";

    public static string Time(double? value) =>
        value is not { } seconds || !double.IsFinite(seconds) ? Missing
        : seconds < 1 ? $"{seconds:0.00} s"
        : $"{seconds:0.0} s";

    public static string Time(Result? result) =>
        Time(result?.Seconds) + (result?.Trouble is { } trouble ? $", {trouble}" : "");

    public static string Memory(double? megabytes) => megabytes > 0 ? $"{megabytes:#,0} MB" : Missing;

    public static string Gap(Result? result) =>
        result switch
        {
            { Status: PlanStatus.Infeasible } => "no plan exists",
            { IsProved: true } => "proved",
            { Gap: < double.PositiveInfinity and var gap } => $"{100 * gap:0.00}%",
            _ => Missing,
        };

    /// <summary>The cost, bound, gap, time and memory of a run.</summary>
    public static string[] Outcome(Result? result) =>
        [Number(result?.Cost), Number(result?.Bound), Gap(result), Time(result), Memory(result?.Megabytes)];

    /// <summary>A Markdown table whose first columns hold words and the rest figures.</summary>
    public static string Table(int wordColumns, string[] headings, IEnumerable<string[]> rows) =>
        string.Join(
            '\n',
            rows.Prepend([.. headings.Select((_, column) => column < wordColumns ? "---" : "---:")])
                .Prepend(headings)
                .Select(cells => $"| {string.Join(" | ", cells)} |")
        );
}
