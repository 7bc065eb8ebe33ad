using Planner.Engine.Investment;

namespace Planner.Engine.Tracking;

/// <summary>The best plan and the best bound of a run so far, and their history. Any thread may use it.</summary>
internal sealed class Incumbent(Budget budget, IProgress<Progress>? progress)
{
    /// <summary>A plan within this share of its bound counts as proved.</summary>
    public const double Tolerance = 1e-6;

    private readonly Lock gate = new();
    private readonly List<Progress> history = [];
    private bool isClosed;

    /// <summary>The best schedule; never changed once it is here.</summary>
    public Schedule? Schedule { get; private set; }

    public double Cost { get; private set; } = double.PositiveInfinity;

    /// <summary>Infinite once it is proved that there is no plan.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    /// <summary>The run ends at the first plan and bound that are as close as this share of the cost.</summary>
    public double? Gap { get; init; }

    public KnownOptimum? Known { get; init; }

    /// <summary>Told of the first schedule, on the thread that found it.</summary>
    public Action<Schedule>? FoundFirst { get; init; }

    /// <summary>Once it is proved that there is no plan: finds the limits and rules to blame.</summary>
    public Func<IReadOnlyList<Bottleneck>>? Obstacles { get; set; }

    public IReadOnlyList<string> Warnings { get; private set; } = [];

    public IterationLog Trace { get; private init; } = new();

    public double Remaining => budget.Remaining;

    public bool IsProved => Proves(Bound, Cost);

    private Incumbent? Bounded { get; init; }

    public static bool Proves(double bound, double cost) =>
        bound >= cost || (double.IsFinite(cost) && cost - bound <= Tolerance * Math.Abs(cost));

    public static bool IsCheaper(double cost, double than) => cost < than - (1e-11 * Math.Abs(cost));

    /// <summary>
    /// For a relaxation of this problem: its bounds are this one's too, and its iteration may be the record.
    /// </summary>
    public Incumbent ForRelaxation(bool keepsIteration) =>
        new(budget, null)
        {
            Trace = keepsIteration ? Trace : new(),
            Bounded = this,
            Bound = Bound,
        };

    /// <summary>For a narrower problem, of whose results nothing carries over by itself.</summary>
    public Incumbent ForRestriction() => new(budget, null) { Bound = Bound };

    /// <summary>For a problem whose costs are not this one's.</summary>
    public Incumbent ForOtherCosts() => new(budget, null);

    /// <summary>Takes a schedule that is known to hold, if it is the cheapest yet.</summary>
    public bool Offer(Schedule schedule, double cost)
    {
        bool isFirst;
        lock (gate)
        {
            if (isClosed || !double.IsFinite(cost) || Words.Tidy(cost) >= Cost)
            {
                return false;
            }

            (isFirst, Schedule, Cost) = (Schedule is null, schedule.Copy(), Words.Tidy(cost));
            Record();
        }

        if (isFirst)
        {
            FoundFirst?.Invoke(schedule.Copy());
        }

        return true;
    }

    public void Warn(string message)
    {
        lock (gate)
        {
            Warnings = Warnings.Append(message).Distinct().Freeze();
        }
    }

    public void Raise(double bound, [System.Runtime.CompilerServices.CallerMemberName] string origin = "")
    {
        Known?.CheckBound(Math.Min(bound, Cost), origin);
        Bounded?.Raise(Math.Min(bound, Cost), origin);
        lock (gate)
        {
            if (!isClosed && bound > Bound)
            {
                Bound = bound;
                Record();
            }
        }
    }

    /// <summary>Ends the run: work that is still winding down can change nothing more.</summary>
    public IReadOnlyList<Progress> Close()
    {
        lock (gate)
        {
            Record();
            isClosed = true;
            return history.Freeze();
        }
    }

    private void Record()
    {
        var now = new Progress(Math.Round(budget.Elapsed, 4), Words.Tidy(Cost), Words.Tidy(Math.Min(Bound, Cost)));

        // A burst of small gains would swell the history, so points less than 1% apart in time are merged.
        if (history.Count > 2 && now.Seconds < 1.01 * history[^2].Seconds)
        {
            history.RemoveAt(history.Count - 1);
        }

        history.Add(now);
        progress?.Report(now);
        if (!isClosed && Schedule is not null && !IsProved && Cost - Bound <= Gap * Math.Abs(Cost))
        {
            isClosed = true;
            budget.Stop();
        }
    }
}
