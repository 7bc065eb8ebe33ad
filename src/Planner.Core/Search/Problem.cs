namespace Planner;

/// <summary>What a search is asked, and the best that it has so far.</summary>
internal sealed record Problem(Grid Grid, Physics Physics, bool Outages, int Seed, int Threads, Incumbent Incumbent)
{
    public Units Units { get; } = Units.Of(Grid);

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
