namespace Planner.Engine.Model;

/// <summary>What a case uses that the paper's model cannot express, in the user's words.</summary>
internal static class BeyondPaper
{
    /// <summary>What makes running the grid more than a flow through capacities that only grow.</summary>
    public static List<string> InOperation(Case source) =>
        Used(
            ("minimum outputs", source.Generators.Any(row => row.Minimum != 0)),
            ("fixed injections", source.HasInjections),
            ("seasonal ratings", source.Lines.Any(row => row.Varies())),
            ("one-sided ratings", source.Lines.Any(row => row.ReverseShare != 1)),
            ("link losses", source.Lines.Any(row => row.Efficiency != 1)),
            (
                "retirement",
                source.Lines.Any(row => row.Retires is not null) || source.Steps.Any(row => row.Retires is not null)
            ),
            ("divisible steps", source.Steps.Any(row => row.Divisible)),
            ("upratings", source.Steps.Any(row => row.Uprating)),
            ("storage", source.Storage.Count > 0),
            ("conversions", source.Study.Conversions.Count > 0),
            ("the rule replaces", source.Rules.Any(row => row.Kind == RuleKind.Replaces))
        );

    public static List<string> InPlanning(Case source) =>
        Used(
            ("committed steps (latest)", source.Steps.Any(row => row.Latest is not null)),
            ("the rule requires", source.Rules.Any(row => row.Kind == RuleKind.Requires)),
            ("the rule excludes", source.Rules.Any(row => row.Kind == RuleKind.Excludes)),
            ("limits", source.Limits.Count > 0)
        );

    /// <summary>The case, if the paper's model can express all of it, or at least how it runs.</summary>
    public static Case Refuse(Case source, bool inOperationOnly = false) =>
        (List<string>)
            [
                .. InOperation(source),
                .. inOperationOnly ? [] : InPlanning(source),
                .. Used(("scenarios", source.Scenarios.Count > 1)),
            ]
            is { Count: > 0 } used
            ? throw new PlannerException(
                $"The paper's model cannot express what this case uses: {Words.List(used, used.Count)}. Use the method search or exact."
            )
            : source;

    private static List<string> Used(params (string Name, bool IsUsed)[] features) =>
        [.. features.Where(each => each.IsUsed).Select(each => each.Name)];
}
