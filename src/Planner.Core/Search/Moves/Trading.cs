using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Search;

/// <summary>
/// Buys the steps whose estimated saving is above their price and sells those whose is below, many at a time. A batch
/// grows while it pays and halves when it does not. A single purchase that does not pay is followed by the next few
/// that it calls for, since limits often lie in series.
/// </summary>
internal sealed class Trading(SearchState state) : IMove
{
    private readonly Grid grid = state.Grid;
    private readonly HashSet<(int Stairs, int Level, int Period, bool IsSale)> refused = [];
    private readonly double[] batches = [SearchParameters.FirstBatch, SearchParameters.FirstBatch];
    private double[][] gains = [];
    private double[][] losses = [];

    // Where an evaluation is slow there is no time to let a batch grow.
    private bool isBold = state.Problem.IsCoupled || state.Grid.OperatingLimits.Length > 0;
    private double costAtRest = double.NaN;

    public double Share => SearchParameters.TradingShare;

    private Trial Trial => state.Trial;

    public bool Supports(Problem problem) => problem.Grid.IsPriced;

    public double Run(double due, CancellationToken token)
    {
        if (state.Incumbent.Schedule is not { } best || state.Incumbent.Cost == costAtRest)
        {
            return due;
        }

        double[][] Table() => [.. grid.Factors.Select(_ => new double[grid.Stairs.Length])];
        (var start, gains, losses) = (Trial.Work, Table(), Table());
        Trial.Reset(best, token);
        for (var (turn, idle) = (0, 0); Trial.Work - start < due; turn++)
        {
            idle = Trade(isSale: turn % 2 == 1 && !isBold, token) ? 0 : idle + 1;
            if (!Trial.Publish(isNow: idle == 2, token) || idle == 2)
            {
                refused.Clear();
                costAtRest = state.Incumbent.Cost;
                return due;
            }
        }

        Trial.Publish(isNow: true, token);
        return Trial.Work - start;
    }

    /// <summary>Tries one batch; false if there is nothing left to try.</summary>
    private bool Trade(bool isSale, CancellationToken token)
    {
        Trial.Evaluator.AppraiseRunning(Trial.Working.Schedule, gains, isSale ? losses : null, token);
        ref var size = ref batches[isSale ? 1 : 0];
        var most = (int)size;
        HashSet<int> touched = [];
        bool IsApart(Deal deal) =>
            touched.Add(grid.Graph.Head(deal.Step.Stairs.Element))
            & (deal.Step.Stairs.Element < grid.Plants || touched.Add(grid.Graph.Tail(deal.Step.Stairs.Element)));

        var batch = (isSale ? Sales() : Purchases())
            .Where(deal => !refused.Contains(deal.Key(isSale)))
            .OrderByDescending(deal => deal.Promise)
            .Where(IsApart)
            .TakeWhile((deal, at) => at < most || (isBold && !isSale && deal.Promise > SearchParameters.Bargain))
            .ToList();
        isBold &= batch.Exists(deal => deal.Promise > SearchParameters.Bargain);
        if (batch.Count == 0)
        {
            return false;
        }

        var (cost, running) = (Trial.Cost, Trial.Running);
        foreach (var (step, period, _) in batch)
        {
            (isSale ? (Action<TimedStep, int>)Trial.Delay : Trial.Buy)(step, period);
        }

        var holds = Trial.Evaluate(token);
        for (
            var more = 0;
            more < SearchParameters.InSeries && holds && !isSale && batch.Count == 1 && Trial.Cost >= cost;
            more++
        )
        {
            var spent = Trial.Working.Cost - (cost - running);
            holds = Trial.BuyTowards(running - (Math.Max(batch[0].Promise, 2) * spent), 1, new(), token);
        }

        if (holds && Incumbent.IsCheaper(Trial.Cost, cost))
        {
            Trial.Keep();
            size = isBold ? size : ((batch.Count - 1) * SearchParameters.BatchGrowth) + 2;
            return true;
        }

        Trial.Undo();
        (size, isBold) = (Math.Max(1, batch.Count / 2), false);
        if (batch.Count == 1)
        {
            refused.Add(batch[0].Key(isSale));
        }

        return true;
    }

    private List<Deal> Purchases()
    {
        var (working, deals) = (Trial.Working, new List<Deal>());
        foreach (var stairs in grid.Stairs)
        {
            var gain = 0.0;
            for (var period = grid.Periods - 1; period >= 0; period--)
            {
                var isSame =
                    period + 1 < grid.Periods
                    && working.Schedule[stairs, period + 1] == working.Schedule[stairs, period];
                gain = (isSame ? gain : 0) + gains[period][stairs.Index];
                if (
                    gain > 0
                    && period <= stairs.Last
                    && working.Next(stairs, period) is { } step
                    && gain > working.Price(step, period)
                )
                {
                    deals.Add(new(step, period, gain / Math.Max(working.Price(step, period), 1e-9 * gain)));
                }
            }
        }

        return deals;
    }

    private List<Deal> Sales()
    {
        var (working, deals) = (Trial.Working, new List<Deal>());
        foreach (var step in working.Built.Where(working.IsTop))
        {
            var loss = 0.0;
            for (
                var period = step.Needed;
                period < grid.Periods && working.Schedule[step.Stairs, period] == step.Level;
                period++
            )
            {
                loss += losses[period][step.Stairs.Index];
                var until = period < step.Stairs.Last ? period + 1 : working.Never;
                if (
                    (period < step.Stairs.Last || period == grid.Periods - 1)
                    && -working.Price(step, until) is var saving
                    && loss < 2 * saving
                )
                {
                    deals.Add(new(step, until, (saving - loss) / Math.Max(saving, 1e-100)));
                }
            }
        }

        return deals;
    }

    /// <summary>A step to stand by a period, or to wait until one; the more promising are tried first.</summary>
    private readonly record struct Deal(TimedStep Step, int Period, double Promise)
    {
        public (int, int, int, bool) Key(bool isSale) => (Step.Stairs.Index, Step.Level, Period, isSale);
    }
}
