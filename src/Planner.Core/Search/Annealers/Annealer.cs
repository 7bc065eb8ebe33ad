using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;
using Planner.Engine.Tracking;

namespace Planner.Engine.Search;

/// <summary>
/// Simulated annealing on the steps built, under transport and without running costs. A move takes steps away, buys
/// others until the load is served again, and drops what that has made needless.
/// </summary>
internal abstract class Annealer
{
    private Schedule best;
    private double least;

    /// <summary>Starts from a schedule that holds.</summary>
    protected Annealer(Schedule start, int seed)
    {
        (Grid, Working, Random, best, least) = (start.Grid, new(start), new(seed), start, start.Cost());
        Flows = Array.ConvertAll(Grid.Conditions, condition => new ServedFlow(start, condition));
    }

    public long Moves { get; private set; }

    /// <summary>Effort so far, in units of a few nanoseconds that do not depend on the machine.</summary>
    public long Work => Effort + Flows.Sum(flow => flow.Work);

    /// <summary>The cuts that show the built steps to be needed.</summary>
    public IEnumerable<Cut> Witnesses => Working.Built.Select(step => step.Witness?.Cut).OfType<Cut>();

    /// <summary>The schedule that the search is at.</summary>
    public Schedule Current => Working.Export();

    protected Grid Grid { get; }

    protected WorkingSchedule Working { get; }

    protected Random Random { get; }

    protected ServedFlow[] Flows { get; }

    protected long Effort { get; set; }

    /// <summary>
    /// Moves until <paramref name="heat"/>, given the work done, returns null instead of a temperature in typical step
    /// costs. Returns the best schedule seen.
    /// </summary>
    public Schedule Run(Func<long, double?> heat, CancellationToken token)
    {
        var typical = Units.Median(Working.Built.Select(step => Working.CostAt(step, step.Needed)), 0);
        while (!token.IsCancellationRequested && Working.Built.Count > 0 && heat(Work) is { } temperature)
        {
            for (var count = 0; count < 8 && Working.Built.Count > 0; count++)
            {
                (Moves, Effort) = (Moves + 1, Effort + 100);
                if (TryMove(Working.Cost - (typical * temperature * Math.Log(1 - Random.NextDouble()))))
                {
                    Settle();
                }
            }
        }

        return best;
    }

    /// <summary>
    /// Tries to do without each step, the dearest first, so that each that stays has a witness. Returns false if it had
    /// to stop early.
    /// </summary>
    public bool Prune(Func<long, bool> mayGoOn)
    {
        var staircases = Working
            .Built.Select(step => step.Stairs)
            .Distinct()
            .OrderByDescending(stairs => stairs.StepCost(1))
            .ToList();
        var done = 0;
        for (; done < staircases.Count && mayGoOn(Work); done++)
        {
            var stairs = staircases[done];
            for (var period = 0; period <= stairs.Last; period++)
            {
                while (
                    Working.Schedule[stairs, period] is > 0 and var level
                    && Working[stairs, level].Needed == period
                    && TrySpare(Working[stairs, level])
                ) { }
            }
        }

        Settle();
        return done == staircases.Count;
    }

    /// <summary>Makes a move, and keeps it if the cost then is no more than the ceiling.</summary>
    protected abstract bool TryMove(double ceiling);

    /// <summary>Tries to have a step wait one more period, and keeps that if it can.</summary>
    protected abstract bool TrySpare(TimedStep step);

    /// <summary>Checks what moves leave unchecked, and mends it. It must if the schedule is the best yet.</summary>
    protected virtual void Confirm(bool isBest) { }

    /// <summary>
    /// Takes away or delays a step, and now and then others that serve the same cut. Returns the first.
    /// </summary>
    protected TimedStep Ruin()
    {
        var step = Working.Built[Random.Next(Working.Built.Count)];
        Working.Delay(step, Random.Next(2) == 0 ? Working.Never : Random.Next(step.Needed, Working.Never) + 1);
        while (step.Witness is { } cut && Random.NextDouble() < SearchParameters.MoreOnCut)
        {
            var elements = cut.Cut.Elements;
            var start = Random.Next(elements.Length);
            for (var at = 0; at < elements.Length; at++)
            {
                var own = Grid.StairsOf[elements[(start + at) % elements.Length]];
                if (
                    own.Length > 0
                    && own[Random.Next(own.Length)] is var other
                    && Working.Schedule.Final(other) is > 0 and var level
                )
                {
                    Working.Delay(Working[other, Random.Next(level) + 1], Working.Never);
                    break;
                }
            }
        }

        return step;
    }

    private void Settle()
    {
        Confirm(Incumbent.IsCheaper(Working.Cost, least));
        if (Incumbent.IsCheaper(Working.Cost, least))
        {
            (best, least) = (Working.Export(), Working.Cost);
            Effort += Grid.Stairs.Length * Grid.Periods / 4;
        }
    }
}
