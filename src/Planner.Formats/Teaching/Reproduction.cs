using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>One printed result beside what a reader's case gives.</summary>
internal sealed record ComparedResult(string Result, string Printed, string Found, bool IsReproduced);

/// <summary>Which of an example's printed results a case reproduces.</summary>
/// <param name="Results">Each printed result.</param>
/// <param name="Scaling">The reading of Eq. 9 that reproduces the most, since the paper leaves it open.</param>
/// <param name="IsStandIn">Whether the case is our own, which was fitted to the results.</param>
internal sealed partial record Reproduction(IReadOnlyList<ComparedResult> Results, Scaling Scaling, bool IsStandIn)
{
    private const string NotReached = "not reached";
    private const double ProofSeconds = 60;

    public int Reproduced => Results.Count(result => result.IsReproduced);

    public static Reproduction Of(int number, Case system, CancellationToken token)
    {
        var example = Paper.Example(number);
        var optimum = new Lazy<Plan>(() =>
            Planning.Solve(system, new() { Method = Method.Exact, Seconds = ProofSeconds }, null, token));
        return Enum.GetValues<Scaling>().Select(Under).MaxBy(each => each.Reproduced)!;

        Reproduction Under(Scaling scaling)
        {
            var trace = IterationTrace.Run(system, example.Options() with { Scaling = scaling }, null, token);
            return new(
                [
                    .. Demands(example, system),
                    .. example.Results.SelectMany(printed => Compare(printed, trace, optimum)),
                    Figure("iteration adopted", example.Adopted, trace.Adopted.Number),
                ],
                scaling,
                example.IsStandIn(system));
        }
    }

    private static IEnumerable<ComparedResult> Demands(PrintedExample example, Case system) =>
        (example.Demands ?? []).Select((printed, period) => Names(
            $"demands in year {period + 1}",
            [.. printed.Select(load => $"{load.Key} {Words.Number(load.Value)}")],
            system.Periods.ElementAtOrDefault(period) is { } year
                ? [.. system.LoadsAt(year.Name).Select(load => $"{load.Name} {Words.Number(load.Demand)}")]
                : null));

    private static IEnumerable<ComparedResult> Compare(PrintedIteration printed, IterationTrace trace, Lazy<Plan> best)
    {
        var iterate = trace.Iterates.ElementAtOrDefault(printed.Iteration - 1);
        var isLongTerm = printed.Builds.Length > 1;
        foreach (var (period, elements) in printed.Builds.Index())
        {
            var year = iterate?.Case.Periods.ElementAtOrDefault(period)?.Name;
            yield return Names(
                $"iteration {printed.Iteration} builds{(isLongTerm ? $" in year {period + 1}" : "")}",
                elements,
                iterate?.Builds.Where(build => !isLongTerm || build.Period == year)
                    .Select(build => build.Element)
                    .Distinct()
                    .ToArray());
        }

        yield return Figure($"iteration {printed.Iteration} costs", printed.Cost, iterate?.Cost);
        if (printed.IsOptimal)
        {
            var proved = best.Value.Status == PlanStatus.Optimal ? best.Value.Cost : (double?)null;
            yield return Figure("the optimum costs", printed.Cost, proved);
        }
    }

    // The paper prints whole numbers.
    private static ComparedResult Figure(string result, double printed, double? found) =>
        new(
            result,
            Words.Number(printed),
            found is { } value ? Words.Number(value) : NotReached,
            found - printed is >= -0.5 and <= 0.5);

    private static ComparedResult Names(string result, string[] printed, string[]? found) =>
        new(
            result,
            string.Join(", ", printed),
            found switch
            {
                null => NotReached,
                [] => "nothing",
                _ => Words.List(found, 12),
            },
            found is not null && printed.Select(Key).ToHashSet().SetEquals(found.Select(Key)));

    /// <summary>G₃ is g3, and (3, 6) is 3-6.</summary>
    private static string Key(string name) =>
        string.Join(' ', Token().Matches(string.Concat(name.Select(Plain))).Select(token => token.Value));

    private static char Plain(char letter) =>
        letter is >= '₀' and <= '₉' ? (char)('0' + letter - '₀') : char.ToUpperInvariant(letter);

    [GeneratedRegex(@"\p{L}+|\p{N}+")]
    private static partial Regex Token();
}
