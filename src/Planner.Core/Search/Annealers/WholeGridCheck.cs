using Planner.Engine.Bounds;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// Follows a schedule on the bottleneck network with flows on the whole grid, and refuses the changes that they fail.
/// </summary>
internal sealed class WholeGridCheck(Schedule start)
{
    private readonly Schedule schedule = start.Copy();
    private ServedFlow[]? flows;

    /// <summary>The cuts behind the refusals.</summary>
    public List<Cut> Cuts { get; } = [];

    public long Work => flows?.Sum(flow => flow.Work) ?? 0;

    public bool Approves(BottleneckNetwork network, WorkingSchedule working)
    {
        flows ??= Array.ConvertAll(schedule.Grid.Conditions, condition => new ServedFlow(schedule, condition));
        List<(Stairs Stairs, int Period, int Was)> changes = [];
        foreach (var small in working.ChangedStairs)
        {
            for (var (stairs, period) = (network.Original(small), 0); period < schedule.Grid.Periods; period++)
            {
                changes.Add((stairs, period, schedule[stairs, period]));
                schedule[stairs, period] = working.Schedule[small, period];
            }
        }

        if (
            ServedFlow.Follow(flows, schedule, [.. changes.Select(change => change.Stairs.Element).Distinct()])
            is not { } cut
        )
        {
            return true;
        }

        changes.ForEach(change => schedule[change.Stairs, change.Period] = change.Was);
        Cuts.Add(cut);
        return false;
    }
}
