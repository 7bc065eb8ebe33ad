using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// Simulated annealing under any physics. A trial takes a few neighbouring steps away, buys at noisy prices until the
/// grid holds and more would not pay, and sells the steps whose job the new ones seem to do.
/// </summary>
internal sealed class RuinAndRecreate(SearchState state) : IMove
{
    private double workPerTrial = double.PositiveInfinity;
    private int coolings;

    public double Share => 1;

    public bool IsSpent => state.Incumbent.Schedule?.Steps() == 0 && !state.Grid.IsPriced;

    private Trial Trial => state.Trial;

    private Random Random => state.Trial.Random;

    public bool Supports(Problem problem) => !problem.IsPlainTransport || problem.Grid.IsPriced;

    public double Run(double due, CancellationToken token)
    {
        var start = Trial.Work;
        for (
            var isFirst = true;
            state.Incumbent.Schedule is { } best && best.Steps() > 0 && Trial.Work - start < 0.8 * due;
            isFirst = false
        )
        {
            // A cooling that ends early has frozen, so every other one after it starts afresh.
            Trial.Reset(isFirst || coolings++ % 2 == 0 || state.Grid.IsPriced ? best : new(state.Grid), token);
            if (Trial.Repair(Buying.Noisy(Random), token))
            {
                Trial.Keep();
                Cool(due - (Trial.Work - start), token);
            }
        }

        state.Hints.Contingencies = Trial.Witnesses.Behind(Trial.Working.Built);
        return Math.Max(Trial.Work - start, due);
    }

    private void Cool(double work, CancellationToken token)
    {
        var (start, built, count) = (Trial.Work, Trial.Working.Built, 0);
        var typical = Units.Median(built.Select(step => Trial.Working.CostAt(step, step.Needed)), 0);
        var length = 20 + (SearchParameters.TrialsPerPair * built.Count * built.Count);

        // A short cooling cannot undo what a hot start would do.
        var (cold, trials) = (SearchParameters.Cooling.Cold, work / workPerTrial);
        var warmth =
            trials > length ? 1 : Math.Min(1, Math.Sqrt(trials / built.Count / SearchParameters.TrialsPerStep));
        var hot = Math.Max(cold, warmth * SearchParameters.Cooling.Hot);
        for (
            var done = 0.0;
            done < 1 && built.Count > 0 && work > 0;
            done = Math.Max(++count / length, (Trial.Work - start) / work)
        )
        {
            if (
                !Try(
                    Trial.Cost - (typical * hot * Math.Pow(cold / hot, done) * Math.Log(1 - Random.NextDouble())),
                    typical,
                    token
                )
            )
            {
                Trial.Undo();
            }
            else if (!Trial.Publish(isNow: false, token))
            {
                return;
            }
        }

        Trial.Publish(isNow: true, token);
        workPerTrial = (Trial.Work - start + 1.0) / Math.Max(1, count);
    }

    private bool Try(double ceiling, double typical, CancellationToken token)
    {
        var (working, running, building) = (Trial.Working, Trial.Running, Trial.Working.Cost);
        var first = Ruin();
        var how = Buying.Noisy(Random) with
        {
            WithBypasses = Random.NextDouble() < SearchParameters.WithBypasses,
            ByAppraisal = Random.NextDouble() < SearchParameters.ByAppraisal,
            Need = Watts.InMegawatts(first.Stairs.StepCapacity(first.Level)) * Math.Pow(16, Random.NextDouble()) / 8,
            Barred = Random.NextDouble() < (state.Grid.IsPriced ? 0.5 : SearchParameters.Barring) ? first.Stairs : null,
            Missing = working.Changes.Length == 1 ? first.Stairs : null,
            Ceiling = ceiling - running + (SearchParameters.Slack * (building - working.Cost + typical)),
        };
        if (!Trial.Repair(how, token))
        {
            return false;
        }

        // Aiming a little lower than before lets new steps in that the old plan had no use for.
        var aim =
            running
            - (state.Grid.IsPriced ? typical * (Math.Pow(SearchParameters.Ambition, Random.NextDouble()) - 1) : 0);
        while (
            Trial.Bought.Count < SearchParameters.MostPurchases
            && Trial.BuyTowards(aim, SearchParameters.Margin, how, token)
        ) { }

        return double.IsFinite(Trial.Running)
            && !working
                .Changes.ToArray()
                .DistinctBy(change => change.Step)
                .All(change => change.Step.Needed == change.Was)
            && Trim(ceiling, token)
            && (!Trial.Evaluator.HasOtherContingencies || Trial.Evaluate(token));
    }

    /// <summary>Takes away or delays a step, and now and then its neighbours. Returns the first.</summary>
    private TimedStep Ruin()
    {
        var working = Trial.Working;
        void Take(TimedStep step) =>
            Trial.Delay(step, Random.Next(2) == 0 ? working.Never : Random.Next(step.Needed, working.Never) + 1);

        var first = working.Built[Random.Next(working.Built.Count)];
        Take(first = Random.Next(2) == 0 ? Top(first.Stairs) : first);
        using var near = BuiltNear(first).Where(step => step.Stairs != first.Stairs).GetEnumerator();
        while (Random.NextDouble() < SearchParameters.More && near.MoveNext())
        {
            Take(near.Current);
        }

        return first;
    }

    private TimedStep Top(Stairs stairs) => Trial.Working[stairs, Trial.Working.Schedule.Final(stairs)];

    private IEnumerable<TimedStep> BuiltNear(TimedStep step) =>
        Nearby
            .Staircases(state.Grid, step.Stairs.Element, Random)
            .Take(SearchParameters.Reach)
            .Where(stairs => Trial.Working.Schedule.Final(stairs) > 0)
            .Select(Top);

    /// <summary>Sells what it can, the dearer mostly first, for as long as the ceiling is within reach.</summary>
    private bool Trim(double ceiling, CancellationToken token)
    {
        var (working, bought) = (Trial.Working, Trial.Bought);
        List<TimedStep> loose =
            bought.Count == 0
                ? []
                :
                [
                    .. Trial
                        .Displaced()
                        .Union(bought.SkipLast(state.Grid.IsPriced ? 0 : 1).Where(working.IsTop))
                        .Union(
                            BuiltNear(bought[Random.Next(bought.Count)])
                                .Except(bought)
                                .Take(SearchParameters.Neighbours)
                        )
                        .OrderByDescending(step => step.Cost * (1 + Random.NextDouble())),
                ];
        var reach = loose.Sum(working.Saving);
        foreach (var step in loose.TakeWhile(_ => Trial.Cost - reach <= ceiling))
        {
            reach -= working.Saving(step);
            for (var top = step; working.IsTop(top) && Trial.TrySell(top, token);)
            {
                top = top.Needed == working.Never && top.Level > 1 ? working[top.Stairs, top.Level - 1] : top;
            }
        }

        return Trial.Cost <= ceiling;
    }
}
