namespace Planner.Engine.Explaining;

/// <summary>Reasons in plain sentences.</summary>
internal static class Reasons
{
    private const int MostNamed = 4;

    public static bool IsCheaper(double cost, double than) =>
        double.IsFinite(cost) && cost < than - (Tracking.Incumbent.Tolerance * Math.Abs(cost));

    public static string Of(BuildReason reason, PlanInHand held)
    {
        var (build, saved) = (reason.Build, reason.Benefit?.Total ?? 0);
        var subject = Subject(PlanInHand.IdOf(build)) + (held.Case.Periods.Count > 1 ? $" ({build.Period})" : "");
        var saving =
            saved == 0 ? null
            : saved < 0 ? $"adds {held.Money(-saved)} to the running cost"
            : $"saves {held.Money(saved)} in running costs"
                + (
                    reason.BenefitCostRatio is { } ratio
                        ? $", {Words.Amount(Words.Round(ratio, 3))} times its cost"
                        : ""
                );
        var role = reason.Needed switch
        {
            null => $"{subject} was not tested in the time allowed.",
            false => saving is null
                ? $"{subject} is not needed, and saves no running cost."
                : $"{subject} is not needed, {(saved < 0 ? "and" : "but")} {saving}.",
            true => $"{subject} {(saved > 0 ? $"{saving}, and " : "")}is needed"
                + (reason.Failures.Count > 0 ? $": without it, {Clause(reason.Failures[0], held.Case)}." : "."),
        };
        return $"{role} {Sentence(reason.NextBest, "without", PlanInHand.IdOf(build), held)}";
    }

    public static string Of(CandidateReason reason, PlanInHand held)
    {
        var forced = Sentence(reason.Forced, "with", reason.Element, held, reason.Element.ToString());
        var price = $"its price of {held.Money(reason.Price)}";
        return !double.IsFinite(reason.Forced.Cost) ? forced
            : reason.BreakEvenPrice is not { } even
                ? $"{forced} No plan was found in which it would pay, even if it were free."
            : even < reason.Price
                ? $"{forced} It would be chosen below {held.Money(even)}, {Words.Percent(1 - (even / reason.Price))} under {price}."
            : $"{forced} It pays for itself at {price}.";
    }

    /// <summary>A failure, to follow a comma.</summary>
    public static string Clause(Failure failure, Case source, bool withAmount = true)
    {
        if (failure.Bottleneck is null or { Cause: BottleneckCause.Surplus or BottleneckCause.Storage })
        {
            return Lower(failure.Message);
        }

        string?[] when =
        [
            source.Periods.Count > 1 ? $"period {failure.Period}" : null,
            source.Scenarios.Count > 1 ? $"scenario {failure.Scenario}" : null,
            source.Snapshots.Count > 1 ? $"snapshot {failure.Snapshot}" : null,
        ];
        List<string> full =
        [
            .. failure
                .Elements.Where(each => each.Kind is ElementKind.Line or ElementKind.Bus)
                .Select(each => each.Name),
        ];
        return (withAmount ? $"{Words.Amount(failure.Shortfall, "MW")} cannot be served" : "load goes unserved")
            + (when.Any(each => each is not null) ? $" in {string.Join(", ", when.OfType<string>())}" : "")
            + (failure.Outage is null ? "" : $" after the outage of {failure.Outage}")
            + (
                full.Count > 0
                    ? $", with {Words.List(full, MostNamed)} at the limit"
                    : ", for want of plant that can reach it"
            );
    }

    private static string Sentence(
        PlanVariant variant,
        string preposition,
        ElementId element,
        PlanInHand held,
        string name = "it"
    )
    {
        if (!double.IsFinite(variant.Cost))
        {
            return variant.Status != PlanStatus.Infeasible
                ? $"No plan {preposition} {name} was found in the time allowed."
                : $"No plan exists {preposition} {name}" + (variant.Obstacle is { } why ? $": {Lower(why)}." : ".");
        }

        var (cost, plan) = (variant.Cost, held.Plan.Cost);
        var price =
            IsCheaper(cost, plan) ? $"is cheaper than this one, by {held.Money(plan - cost)}"
            : IsCheaper(plan, cost) ? $"costs {held.Money(cost - plan)} more"
            : "costs the same";
        List<string> Others(IEnumerable<Build> builds) =>
            [
                .. builds
                    .Where(each => PlanInHand.IdOf(each) != element)
                    .OrderByDescending(each => each.Cost)
                    .Select(each => each.Element)
                    .Distinct(),
            ];

        var (added, removed) = (Others(variant.Added), Others(variant.Removed));
        List<string> changes =
        [
            .. new (string Verb, List<string> Names)[]
            {
                ("adds", [.. added.Except(removed)]),
                ("drops", [.. removed.Except(added)]),
                ("reschedules", [.. added.Intersect(removed)]),
            }
                .Where(each => each.Names.Count > 0)
                .Select(each => $"{each.Verb} {Words.List(each.Names, MostNamed)}"),
        ];
        return $"The best plan {(variant.Status == PlanStatus.Optimal ? "" : "found ")}{preposition} {name} {price}"
            + (changes.Count > 0 ? $": it {string.Join("; it ", changes)}." : ".");
    }

    private static string Subject(ElementId element) => Operating.Bottlenecks.Sentence(element.ToString());

    private static string Lower(string sentence) =>
        (char.ToLowerInvariant(sentence[0]) + sentence[1..]).TrimEnd('.').Replace(". ", "; ", StringComparison.Ordinal);
}
