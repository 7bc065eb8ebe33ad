namespace Planner.Benchmarks;

/// <summary>
/// How a run ended. Its clock starts after the case is read and, for a peer, after its program is written.
/// </summary>
internal sealed record Result
{
    public PlanStatus Status { get; init; }

    public double Cost { get; init; } = double.PositiveInfinity;

    public double Bound { get; init; } = double.NegativeInfinity;

    public double Seconds { get; init; }

    /// <summary>The peak working set of the whole process.</summary>
    public double Megabytes { get; init; }

    public IReadOnlyList<Progress> History { get; init; } = [];

    /// <summary>Further measurements, by name.</summary>
    public Dictionary<string, double> Figures { get; init; } = [];

    /// <summary>"stopped" if it ran far past its limit, "failed" if it ended in an error, else null.</summary>
    public string? Trouble { get; init; }

    /// <summary>How many runs shared the machine.</summary>
    public int Jobs { get; init; }

    public bool IsProved => Status is PlanStatus.Optimal or PlanStatus.Infeasible;

    public bool HasPlan => double.IsFinite(Cost);

    public double Gap =>
        IsProved ? 0
        : double.IsFinite(Cost - Bound) ? (Cost - Bound) / Math.Abs(Cost)
        : double.PositiveInfinity;

    /// <summary>Within a part in a million, or the four decimals of the reference values.</summary>
    public static bool IsNoDearer(double cost, double than) =>
        double.IsFinite(cost) && cost <= than + Math.Max(5e-5, 1e-6 * Math.Abs(than));

    public double CostAt(double seconds) =>
        Seconds <= seconds
            ? Cost
            : History
                .Where(point => point.Seconds <= seconds)
                .Select(point => point.Cost)
                .Append(double.PositiveInfinity)
                .Min();

    /// <summary>When it first had a plan this cheap; infinity if never.</summary>
    public double SecondsTo(double cost) =>
        History
            .Append(new(Seconds, Cost, Bound))
            .Where(point => IsNoDearer(point.Cost, cost))
            .Select(point => point.Seconds)
            .Append(double.PositiveInfinity)
            .Min();
}
