namespace Planner.Engine.Checking;

/// <summary>Tests what is built in each period against the committed steps and the rules between projects.</summary>
internal static class RuleCheck
{
    private const double Whole = 1 - 1e-7;

    public static IEnumerable<Failure> Failures(BuiltGrid[] periods)
    {
        var source = periods[0].Case;
        foreach (var (index, staircase) in source.Staircases.Index())
        {
            foreach (var (at, step) in staircase.Steps.Index().Where(each => each.Item.Latest is not null))
            {
                var element = new ElementId(staircase.Kind, staircase.Element);
                if (
                    periods[source.PeriodIndex(step.Latest)]
                        .Standing(element)
                        .Where(each => (each.Staircase, each.Level) == (index, at + 1))
                        .Sum(each => each.Share) < Whole
                )
                {
                    yield return new($"Step {at + 1} of {element} must stand by period {step.Latest}, and does not.")
                    {
                        Period = step.Latest,
                        Elements = new[] { element }.Freeze(),
                    };
                }
            }
        }

        foreach (var rule in source.Rules)
        {
            var (element, other) = (source.Names.InRule(rule.Element)!, source.Names.InRule(rule.Other)!);
            bool Breaks(BuiltGrid grid) =>
                rule.Kind == RuleKind.Requires
                    ? grid.Standing(element).Any()
                        && !grid.Standing(other)
                            .GroupBy(each => (each.Staircase, each.Level))
                            .Any(step => step.Sum(each => each.Share) >= Whole)
                    : rule.Kind == RuleKind.Excludes
                        && Array.Exists(grid.Steps, each => each.Element == element)
                        && Array.Exists(grid.Steps, each => each.Element == other);

            if (Array.Find(periods, Breaks) is { } first)
            {
                yield return new($"The rule '{rule}' is broken in period {first.Period.Name}.")
                {
                    Period = first.Period.Name,
                    Elements = new[] { element, other }.Freeze(),
                };
            }
        }
    }
}
