namespace Planner.Engine.Model;

/// <summary>A case's tables beyond the paper's model.</summary>
internal sealed record Study(
    CaseSettings Settings,
    IReadOnlyList<ProjectRule> Rules,
    IReadOnlyList<SystemLimit> Limits,
    IReadOnlyList<OutageRow> Outages
)
{
    public static Study None { get; } =
        new(new(), ValueList<ProjectRule>.Empty, ValueList<SystemLimit>.Empty, ValueList<OutageRow>.Empty);
}
