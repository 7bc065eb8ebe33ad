using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Operating;

/// <summary>
/// What a plan must withstand. Its properties never choose an algorithm; moves say which they support.
/// </summary>
internal sealed record Problem(Grid Grid, Physics Physics, bool Outages)
{
    private readonly Lazy<DcNetwork> network = new(() => new(Grid));

    public bool IsDC => Physics == Physics.DC;

    /// <summary>The running cost under transport with everything built, below which none lies.</summary>
    public double LeastRunningCost { get; init; }

    /// <summary>
    /// The conditions that every trial is run in: all that have running costs, and each period's heaviest.
    /// </summary>
    public static Condition[] CoreConditions(Grid grid) =>
        [
            .. grid
                .Conditions.GroupBy(condition => condition.Period)
                .SelectMany(period =>
                    period
                        .Where(condition => condition.IsPriced)
                        .Append(period.MaxBy(condition => condition.FirmTotal)!)
                        .Distinct()),
        ];

    public IOperator NewOperator() => IsDC ? new DcOperator(network.Value) : new TransportOperator(Grid);

    /// <summary>The losses of a line's circuits that must be tried. Under transport the largest is the worst.</summary>
    public IEnumerable<Outage> OutagesOf(Schedule schedule, int period, int line) =>
        !Outages ? []
        : IsDC ? Operating.Outages.Distinct(schedule, period, line)
        : Operating.Outages.Largest(schedule, period, line) is { } largest ? [largest]
        : [];
}

/// <summary>
/// A state of the grid in which the firm load must be served: a condition, intact or with a circuit out.
/// </summary>
internal sealed record Contingency(Condition Condition, Outage? Outage);
