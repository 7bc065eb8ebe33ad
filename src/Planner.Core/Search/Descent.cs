namespace Planner;

/// <summary>
/// Improves a plan with running costs over many conditions, where every trial is dear. The flows' prices say which steps
/// could earn their cost, and those are tried in groups that halve on failure; then each built step is tried for dropping.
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
            var rents = Rents();
            TryGroups([.. Gains(rents).Where(each => each.Gain > 0).OrderByDescending(each => each.Gain).Select(each => each.Change)]);
            foreach (var stairs in grid.Stairs.Where(stairs => current.Final(stairs) > 0).OrderByDescending(current.Cost).ToList())
            {
                for (var period = grid.Periods - 1; period >= 0; period--)
                {
                    while (current[stairs, period] is > 0 and var level && Try([schedule => schedule.Lower(stairs, period, level - 1)]))
                    {
                    }
                }
            }
        }
    }

    public void Dispose() => referee.Dispose();

    /// <summary>The worth of one more MW on each element, from each period on.</summary>
    private double[][] Rents()
    {
        double[][] rents = [.. grid.Factors.Select(_ => new double[grid.Elements.Length])];
        referee.Cost(current, token, (condition, prices) =>
        {
            foreach (var (element, rent) in DualSolution.TauOf(grid, condition, prices).Index())
            {
                for (var period = 0; period <= condition.Period; period++)
                {
                    rents[period][element] += rent * condition.Share(element);
                }
            }
        });
        return rents;
    }

    /// <summary>For each staircase, the next step in its best period, and the most that it could save.</summary>
    private IEnumerable<(double Gain, Action<Schedule> Change)> Gains(double[][] rents) => grid.Stairs.Select(stairs => Enumerable.Range(0, stairs.Last + 1)
        .Select(period => (Period: period, Level: current[stairs, period] + 1))
        .Where(step => step.Level <= stairs.TopAt(step.Period))
        .Select(step => (
            Gain: (rents[step.Period][stairs.Element] * Watts.InMegawatts(stairs.StepCapacity(step.Level))) - (stairs.StepCost(step.Level) * grid.Factors[step.Period]),
            Change: (Action<Schedule>)(schedule => schedule.Raise(stairs, step.Period, step.Level))))
        .DefaultIfEmpty()
        .MaxBy(step => step.Gain));

    private void TryGroups(Action<Schedule>[] changes)
    {
        if (changes.Length > 0 && !Try(changes) && changes.Length > 1 && referee.Work < work)
        {
            TryGroups(changes[..(changes.Length / 2)]);
            TryGroups(changes[(changes.Length / 2)..]);
        }
    }

    private bool Try(Action<Schedule>[] changes)
    {
        var trial = current.Copy();
        Array.ForEach(changes, change => change(trial));
        var trialCost = referee.Work < work ? referee.Cost(trial, token) : cost;
        if (!Incumbent.IsCheaper(trialCost, cost) || referee.Breaches(trial, token).Any())
        {
            return false;
        }

        (current, cost) = (trial, trialCost);
        problem.Incumbent.Offer(current, cost);
        return true;
    }
}
