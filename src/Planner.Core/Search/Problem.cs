namespace Planner;

/// <summary>What a search is asked, and the best that it has so far.</summary>
internal sealed record Problem(Grid Grid, Physics Physics, bool Outages, int Seed, int Threads, Incumbent Incumbent)
{
    private readonly Units typical = Units.Of(Grid);

    /// <summary>The running cost with everything built, below which none lies.</summary>
    public double LeastRunningCost { get; init; }

    /// <summary>Units that suit the best plan so far.</summary>
    public Units Units => typical.For(Math.Abs(Incumbent.Cost) + (2 * Math.Max(0, -LeastRunningCost)));

    /// <summary>No plan as cheap as the best so far spends more than this on building.</summary>
    public double Affordable => (Incumbent.Cost - LeastRunningCost) + (1e-9 * (Math.Abs(Incumbent.Cost) + Math.Abs(LeastRunningCost)));

    public DcNetwork Network => field ??= new(Grid);

    public bool IsDC => Physics == Physics.DC;

    /// <summary>
    /// The conditions that a program starts with: all that have running costs, and each period's heaviest.
    /// </summary>
    public static Condition[] CoreConditions(Grid grid) =>
        [
            .. grid
                .Conditions.GroupBy(condition => condition.Period)
                .SelectMany(period =>
                    period
                        .Where(condition => condition.IsPriced)
                        .Append(period.MaxBy(condition => condition.FirmTotal)!)
                        .Distinct()
                ),
        ];
}
