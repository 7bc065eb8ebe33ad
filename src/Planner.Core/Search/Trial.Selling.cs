using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

// Selling where that pays.
internal sealed partial class Trial
{
    /// <summary>The built steps whose job those just bought seem to do.</summary>
    public List<TimedStep> Displaced()
    {
        effort += 15 * Working.Built.Count;
        return Working.Built.FindAll(step =>
            Witnesses.Cover(step.Stairs, Bought) >= SearchParameters.Cover
            && Working.IsTop(step)
            && !Bought.Contains(step)
        );
    }

    /// <summary>Has a top step wait one more period, if that holds and costs no more.</summary>
    public bool TrySell(TimedStep step, CancellationToken token)
    {
        var (mark, cost, running) = (Working.Changes.Length, Cost, Running);
        List<Contingency> others = [.. watched];
        Evaluator.Save(BeforeSale);
        watched.Clear();
        Delay(step, step.Needed + 1);
        var isSold = Evaluate(token) && Cost <= cost + (1e-13 * Math.Abs(cost));
        if (!isSold)
        {
            if (Evaluator.Violation is { } violation)
            {
                Witnesses.Learn(step.Stairs, violation);
            }

            Witnesses.Doubt(step.Stairs, Bought);
            Working.Undo(mark);
            Evaluator.Restore(BeforeSale);
            Running = running;
            watched.Clear();
        }

        watched.InsertRange(0, [.. others.Except(watched)]);
        return isSold;
    }

    /// <summary>Sells from the top of a staircase for as long as that pays, in every period.</summary>
    public void Strip(Stairs stairs, CancellationToken token)
    {
        for (var period = 0; period <= stairs.Last; period++)
        {
            while (
                Working.Schedule[stairs, period] is > 0 and var level
                && Working[stairs, level].Needed == period
                && TrySell(Working[stairs, level], token)
            ) { }
        }
    }
}
