namespace Planner.Engine.Model;

/// <summary>A case's tables beyond the paper's model.</summary>
internal sealed record Study(
    CaseSettings Settings,
    IReadOnlyList<ProjectRule> Rules,
    IReadOnlyList<SystemLimit> Limits,
    IReadOnlyList<OutageRow> Outages
)
{
    public IReadOnlyList<Store> Storage { get; init; } = ValueList<Store>.Empty;

    public IReadOnlyList<Profile> Profiles { get; init; } = ValueList<Profile>.Empty;

    public IReadOnlyList<Scenario> Scenarios { get; init; } = ValueList<Scenario>.Empty;

    public IReadOnlyList<Conversion> Conversions { get; init; } = ValueList<Conversion>.Empty;

    public IReadOnlyList<LimitTerm> Terms { get; init; } = ValueList<LimitTerm>.Empty;

    public static Study None { get; } =
        new(new(), ValueList<ProjectRule>.Empty, ValueList<SystemLimit>.Empty, ValueList<OutageRow>.Empty);

    /// <summary>With these limits, and only their terms.</summary>
    public Study WithLimits(IEnumerable<SystemLimit> limits)
    {
        var kept = limits.Freeze();
        var names = kept.Select(limit => limit.Name).ToHashSet();
        return this with { Limits = kept, Terms = Terms.Where(term => names.Contains(term.Limit)).Freeze() };
    }
}
