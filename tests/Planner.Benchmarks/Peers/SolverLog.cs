using System.Text.RegularExpressions;

namespace Planner.Benchmarks;

/// <summary>
/// Reads a peer's costs and bounds over time from its log. Through OR-Tools, HiGHS gives no plan when its time runs
/// out, and a solver that had to be stopped gives none either; both are credited with what they logged.
/// </summary>
internal static partial class SolverLog
{
    public static Result Complete(Result result, IEnumerable<string> log)
    {
        List<Progress> history = [];
        foreach (var line in log)
        {
            if (
                new[] { HighsRow(), ScipRow() }.Select(row => row.Match(line)).FirstOrDefault(row => row.Success) is
                { } row
            )
            {
                history.Add(Point(row, 0));
            }
            else if (HighsReport().Match(line) is { Success: true } report)
            {
                history.Add(Point(report, result.Seconds));
            }
        }

        var cost =
            result.HasPlan || result.IsProved
                ? result.Cost
                : history.Select(point => point.Cost).Append(result.Cost).Min();
        return result with
        {
            Status =
                result.IsProved ? result.Status
                : double.IsFinite(cost) ? PlanStatus.Feasible
                : PlanStatus.Unknown,
            Cost = cost,
            Bound = result.IsProved ? cost : history.Select(point => point.LowerBound).Append(result.Bound).Max(),
            History = history,
        };
    }

    private static Progress Point(Match row, double offset)
    {
        double Read(string name, double otherwise) =>
            double.TryParse(row.Groups[name].Value, out var value) && Math.Abs(value) < 1e19 ? value : otherwise;
        return new(
            offset + Read("time", 0),
            Read("cost", double.PositiveInfinity),
            Read("bound", double.NegativeInfinity)
        );
    }

    [GeneratedRegex(@"^ .\s+(?:\S+\s+){3}[\d.]+%\s+(?<bound>\S+)\s+(?<cost>[^\s*]+).*\s(?<time>[\d.]+)s$")]
    private static partial Regex HighsRow();

    [GeneratedRegex(@"^\s+(?:Primal bound\s+(?<cost>\S+)|Dual bound\s+(?<bound>\S+))$")]
    private static partial Regex HighsReport();

    [GeneratedRegex(@"^.\s*(?<time>[\d.]+)s\|.*\|\s*(?<bound>[^\s|]+)\s*\|\s*(?<cost>[^\s|*]+)[\s*]*\|[^|]*\|[^|]*$")]
    private static partial Regex ScipRow();
}
