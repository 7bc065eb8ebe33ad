using Planner.Engine.Network;
using Planner.Engine.Tracking;

namespace Planner.Engine.Search;

/// <summary>Shifts work from the plan to the master program, by which of them is closing the gap.</summary>
internal sealed class EffortBalance
{
    // Each turn of the other moves: all their work by its end, and the best plan's cost.
    private readonly List<(double Work, double Cost)> planning = [(0, double.PositiveInfinity)];

    // All the work so far, and what it was at the last better plan.
    private double spent;
    private double spentOnPlan;

    // What the master's last turn added to the bound, for each unit of work.
    private double boundRate;

    /// <summary>The factor on the master's share of a round.</summary>
    /// <param name="gap">What is left between the plan and the bound.</param>
    /// <param name="isSmall">Whether the program may yet be proved, though its bound stands still.</param>
    public double ForBound(double gap, bool isSmall)
    {
        var (settled, closing) = (SearchParameters.Settling, SearchParameters.Closing);
        var (work, cost) = planning[^1];
        var halfway = planning.Find(each => each.Work >= work / 2).Cost;

        // It is not a number where neither has gained, or on a thread that only bounds.
        var lead = boundRate / (closing.PlanWorth * (halfway - cost) / (work / 2));
        var (least, idle) = SearchParameters.IdleBound;
        var most = isSmall || boundRate * spent > least * gap ? settled.Most : idle;
        return Math.Max(
            Math.Clamp(settled.Part * spent / (1 + spentOnPlan), 1, most),
            lead > 1 ? Math.Min(Math.Sqrt(lead), closing.Most) : 1
        );
    }

    public void Record(bool isMaster, double work, double costBefore, double cost, double boundGain)
    {
        spent += work;
        spentOnPlan = Incumbent.IsCheaper(cost, costBefore) ? spent : spentOnPlan;
        if (!isMaster)
        {
            planning.Add((planning[^1].Work + work, cost));
        }
        else if (work > 0)
        {
            boundRate = double.IsFinite(boundGain) ? boundGain / work : 0;
        }
    }
}
