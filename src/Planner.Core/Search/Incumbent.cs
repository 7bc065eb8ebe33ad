namespace Planner;

/// <summary>The best plan and the best bound of a run so far, and their history. Any thread may use it.</summary>
internal sealed class Incumbent(Budget budget, IProgress<Progress>? progress)
{
    /// <summary>A plan within this share of its bound counts as proved.</summary>
    public const double Tolerance = 1e-6;

    private readonly Lock gate = new();
    private readonly List<Progress> history = [];
    private int holder;
    private bool isClosed;

    /// <summary>The best schedule; never changed once it is here.</summary>
    public Schedule? Schedule { get; private set; }

    public double Cost { get; private set; } = double.PositiveInfinity;

    /// <summary>Infinite once it is proved that there is no plan.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    public KnownOptimum? Known { get; init; }

    /// <summary>Told of the first schedule, on the thread that found it.</summary>
    public Action<Schedule>? FoundFirst { get; init; }

    public IReadOnlyList<string> Warnings { get; private set; } = [];

    public double Elapsed => budget.Elapsed;

    public bool IsProved => Proves(Bound, Cost);

    public static bool Proves(double bound, double cost) =>
        bound >= cost || (double.IsFinite(cost) && cost - bound <= Tolerance * Math.Abs(cost));

    public static bool IsCheaper(double cost, double than) => cost < than - (1e-11 * Math.Abs(cost));

    /// <summary>
    /// Takes a schedule that is known to hold, if it is the cheapest yet. Of threads that tie, the one with the lower
    /// rank wins, so that the order in which they come does not matter.
    /// </summary>
    public bool Offer(Schedule schedule, double cost, int rank = int.MinValue)
    {
        bool isFirst;
        lock (gate)
        {
            if (isClosed || !double.IsFinite(cost) || (Words.Tidy(cost), rank).CompareTo((Cost, holder)) >= 0)
            {
                return false;
            }

            (isFirst, Schedule, Cost, holder) = (Schedule is null, schedule.Copy(), Words.Tidy(cost), rank);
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
    }
}
