using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Search;

/// <summary>
/// A schedule under change, with its evaluation. Outside the core conditions a change is tried only in the
/// contingencies known to bear on it, so a schedule counts only after <see cref="Publish"/> has swept them all.
/// </summary>
internal sealed partial class Trial(Problem problem, Evaluator evaluator, Incumbent incumbent, int seed)
{
    // The evaluator's two depths of saved solutions.
    private const int Kept = 0;
    private const int BeforeSale = 1;

    private readonly Grid grid = problem.Grid;
    private readonly List<Contingency> watched = [];
    private double keptRunning;
    private long effort;
    private long sweepWork;
    private long sweptAt;

    public Evaluator Evaluator { get; } = evaluator;

    public Witnesses Witnesses { get; } = new(problem);

    public Random Random { get; } = new(seed);

    public WorkingSchedule Working { get; private set; } = new(new(problem.Grid));

    /// <summary>The steps bought since <see cref="Keep"/> or <see cref="Undo"/>.</summary>
    public List<TimedStep> Bought { get; } = [];

    /// <summary>Infinite while firm load goes unserved.</summary>
    public double Running { get; private set; }

    public double Cost => Working.Cost + Running;

    public long Work => effort + Evaluator.Work;

    public void Reset(Schedule start, CancellationToken token)
    {
        (Working, sweptAt) = (new(start), Work);
        effort += 40L * grid.Stairs.Length * grid.Periods;
        watched.Clear();
        Evaluate(token);
        Keep();
    }

    public void Keep()
    {
        Working.Keep();
        Evaluator.Save(Kept);
        keptRunning = Running;
        Forget();
    }

    public void Undo()
    {
        Working.Undo();
        Evaluator.Restore(Kept);
        Running = keptRunning;
        Forget();
    }

    /// <summary>Has a step wait until a later period, and watches the contingencies that it may be there for.</summary>
    public void Delay(TimedStep step, int period)
    {
        if (Evaluator.HasOtherContingencies)
        {
            watched.InsertRange(0, [.. Witnesses.Of(step, Working.Schedule, period).Except(watched)]);
            effort += 5000;
        }

        Working.Delay(step, period);
    }

    public void Buy(TimedStep step, int period) => Bought.AddRange(Working.Buy(step, period));

    /// <summary>Runs the core conditions and the watched contingencies; false if one fails.</summary>
    public bool Evaluate(CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        (Running, effort) = (Evaluator.Run(Working.Schedule, token), effort + 5000);
        for (var at = 0; at < watched.Count && double.IsFinite(Running); at++)
        {
            if (!Evaluator.Holds(Working.Schedule, watched[at], token))
            {
                (watched[0], watched[at], Running) = (watched[at], watched[0], double.PositiveInfinity);
            }
        }

        return double.IsFinite(Running);
    }

    /// <summary>
    /// Keeps the schedule, and offers it if it is the best yet. Unless told to do so now, it sweeps the other
    /// contingencies only when a sweep is due, and buys what they need. False if that leads nowhere.
    /// </summary>
    public bool Publish(bool isNow, CancellationToken token)
    {
        Keep();
        if (Evaluator.HasOtherContingencies)
        {
            var isBest = Incumbent.IsCheaper(Cost, incumbent.Cost);
            if (!(isNow && isBest) && Work - sweptAt < SearchParameters.SweepInterval * sweepWork * (isBest ? 1 : 3))
            {
                return true;
            }

            if (!Sweep(token))
            {
                return false;
            }
        }

        if (Incumbent.IsCheaper(Cost, incumbent.Cost))
        {
            // Where later periods are dearer a step is costed in an earlier one, and it may do harm there.
            incumbent.Offer(Working.Schedule, Working.Schedule.Cost() + Running);
            if (Working.Export() is var timed && !timed.SameAs(Working.Schedule))
            {
                incumbent.Offer(timed, Evaluator.Cost(timed, token));
            }

            effort += 20L * grid.Stairs.Length * grid.Periods;
        }

        return true;
    }

    private bool Sweep(CancellationToken token)
    {
        for (var isClean = false; !isClean;)
        {
            var start = Work;
            isClean = true;
            foreach (var failing in Evaluator.Failing(Working.Schedule, token))
            {
                isClean = false;
                watched.Add(failing);
                if (!Repair(new(), token))
                {
                    return false;
                }

                Keep();
            }

            (sweepWork, sweptAt) = (Work - start, Work);
        }

        return true;
    }

    private void Forget()
    {
        watched.Clear();
        Bought.Clear();
    }
}
