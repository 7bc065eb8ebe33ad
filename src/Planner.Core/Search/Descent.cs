using Change = System.Action<Planner.Schedule>;

namespace Planner;

/// <summary>
/// Improves a plan with running costs over many conditions, where every trial is dear. The flows say which steps lie
/// idle, and their prices which new ones could earn their cost; those are tried in groups that halve on failure. When
/// that gains nothing more, each built step is tried for dropping.
/// </summary>
internal sealed class Descent(Problem problem, double work, CancellationToken token) : IDisposable
{
    private readonly Grid grid = problem.Grid;
    private readonly Referee referee = new(problem);
    private Schedule current = problem.Incumbent.Schedule!;
    private double cost = problem.Incumbent.Cost;

    public void Run()
    {
        for (var before = double.PositiveInfinity; Incumbent.IsCheaper(cost, before) && referee.Work < work;)
        {
            before = cost;
            var (rents, idle) = Survey();
            if (!TryGroups([.. Idle(idle)]) && !TryGroups([.. Earners(rents)]))
            {
                DropSingly();
            }
        }
    }

    public void Dispose() => referee.Dispose();

    /// <summary>
    /// For each element: the worth of one more MW from each period on, and the watts that it never uses.
    /// </summary>
    private (double[][] Rents, long[] Idle) Survey()
    {
        double[][] rents = [.. grid.Factors.Select(_ => new double[grid.Elements.Length])];
        var idle = Array.ConvertAll(grid.Elements, _ => long.MaxValue);
        referee.Cost(
            current,
            token,
            (dispatch, prices) =>
            {
                var condition = dispatch.Condition;
                foreach (var (element, rent) in DualSolution.TauOf(grid, condition, prices).Index())
                {
                    for (var period = 0; period <= condition.Period; period++)
                    {
                        rents[period][element] += rent * condition.Share(element);
                    }

                    idle[element] = Math.Min(
                        idle[element],
                        current.Capacity(condition, element) - Math.Abs(dispatch.Flows[element])
                    );
                }
            }
        );
        return (rents, idle);
    }

    /// <summary>Drops each top step that no flow reaches into, those with the most room to spare first.</summary>
    private IEnumerable<Change> Idle(long[] idle) =>
        from stairs in grid.Stairs
        let top = current.Final(stairs)
        where top > 0 && idle[stairs.Element] >= stairs.StepCapacity(top)
        orderby (double)idle[stairs.Element] / stairs.StepCapacity(top) descending
        select (Change)(schedule => schedule.Lower(stairs, grid.Periods - 1, top - 1));

    /// <summary>Builds each next step that could save more than it costs, in its best period, the best first.</summary>
    private IEnumerable<Change> Earners(double[][] rents)
    {
        var steps =
            from stairs in grid.Stairs
            from period in Enumerable.Range(0, stairs.Last + 1)
            let level = current[stairs, period] + 1
            where level <= stairs.TopAt(period)
            let saving = rents[period][stairs.Element] * Watts.InMegawatts(stairs.StepCapacity(level))
            let gain = saving - (stairs.StepCost(level) * grid.Factors[period])
            where gain > 0
            orderby gain descending
            select (stairs, period, level);
        return steps
            .DistinctBy(step => step.stairs)
            .Select(Change (step) => schedule => schedule.Raise(step.stairs, step.period, step.level));
    }

    private void DropSingly()
    {
        foreach (
            var stairs in grid
                .Stairs.Where(stairs => current.Final(stairs) > 0)
                .OrderByDescending(current.Cost)
                .ToList()
        )
        {
            for (var period = grid.Periods - 1; period >= 0; period--)
            {
                while (
                    current[stairs, period] is > 0 and var level
                    && Try([schedule => schedule.Lower(stairs, period, level - 1)])
                ) { }
            }
        }
    }

    /// <summary>
    /// Tries the changes together, or else each half in the same way, until some group is an improvement.
    /// </summary>
    private bool TryGroups(Change[] changes)
    {
        var half = changes.Length / 2;
        return changes.Length > 0
            && (Try(changes) || (half > 0 && (TryGroups(changes[..half]) || TryGroups(changes[half..]))));
    }

    private bool Try(Change[] changes)
    {
        if (referee.Work >= work)
        {
            return false;
        }

        var trial = current.Copy();
        Array.ForEach(changes, change => change(trial));
        var trialCost = referee.Cost(trial, token);
        if (!Incumbent.IsCheaper(trialCost, cost) || referee.Breaches(trial, token).Any())
        {
            return false;
        }

        (current, cost) = (trial, trialCost);
        problem.Incumbent.Offer(current, cost);
        return true;
    }
}
