namespace Planner;

/// <summary>What is known of a case after solving it.</summary>
public enum PlanStatus
{
    /// <summary>Stopped with no plan, and no proof that there is none.</summary>
    Unknown,

    /// <summary>The plan holds, and its bound proves that none is cheaper by more than one part in a million.</summary>
    Optimal,

    /// <summary>The plan holds; a cheaper one may exist.</summary>
    Feasible,

    /// <summary>It is proved that no plan exists.</summary>
    Infeasible,
}

/// <summary>The ways to find a plan.</summary>
public enum Method
{
    /// <summary>Starts from the iteration, improves the plan and tightens the bound.</summary>
    Search,

    /// <summary>The paper's iteration, Eqs. 3–9, and nothing more.</summary>
    Iterate,

    /// <summary>The paper's 0-1 program, started from the search's plan and run until it is proved.</summary>
    Exact,
}

/// <summary>The laws that power obeys.</summary>
public enum Physics
{
    /// <summary>Power takes any route that has room, as in the paper.</summary>
    Transport,

    /// <summary>Each circuit carries the angle difference over its reactance.</summary>
    DC,
}

/// <summary>Why the paper's iteration ended.</summary>
public enum StopReason
{
    /// <summary>Eq. 9 changed no unit cost.</summary>
    NoCostChanged,

    /// <summary>The next unit costs are those of an earlier iteration.</summary>
    CostsRepeat,

    /// <summary>The iteration limit was reached.</summary>
    Limit,
}

/// <summary>What a plan adds to one element in one period.</summary>
/// <param name="Kind">The element's kind.</param>
/// <param name="Element">The element's name.</param>
/// <param name="Period">The period from which it stands.</param>
/// <param name="Steps">How many more steps of the staircase are built.</param>
/// <param name="Capacity">The MW that they add.</param>
/// <param name="Cost">Their present cost: discounted, with annuities and yearly costs.</param>
public sealed record Build(ElementKind Kind, string Element, string Period, int Steps, double Capacity, double Cost)
{
    /// <summary>The price paid, undiscounted; null in a plan that does not state it.</summary>
    public double? Outlay { get; init; }

    /// <summary>A line's first bus.</summary>
    public string? From { get; init; }

    /// <summary>A line's second bus.</summary>
    public string? To { get; init; }

    /// <summary>Compares the constructor's six values; the other properties follow from them and the case.</summary>
    /// <param name="other">The other build.</param>
    public bool Equals(Build? other) =>
        other is not null
        && (Kind, Element, Period, Steps, Capacity, Cost).Equals(
            (other.Kind, other.Element, other.Period, other.Steps, other.Capacity, other.Cost)
        );

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Kind, Element, Period, Steps, Capacity, Cost);
}

/// <summary>How a plan stands against one limit on the whole system.</summary>
/// <param name="Name">The limit.</param>
/// <param name="Value">
/// What the plan uses. For a capacity limit on every period, in the period nearest to the limit;
/// and likewise of the scenarios.
/// </param>
/// <param name="Price">
/// What easing the limit by one unit would save with the whole steps held: in its period's money, or at present value
/// if it has none.
/// </param>
public sealed record LimitUse(string Name, double Value, double Price);

/// <summary>A plan's cost in parts, each weighted over all periods and snapshots.</summary>
public sealed record CostParts
{
    /// <summary>The sum of the builds.</summary>
    public double Construction { get; init; }

    /// <summary>The running cost of the plants and stores.</summary>
    public double Generation { get; init; }

    /// <summary>The lines' running cost.</summary>
    public double Carriage { get; init; }

    /// <summary>The price of the load left unserved.</summary>
    public double UnservedLoad { get; init; }

    /// <summary>The sum of the parts.</summary>
    public double Total => Construction + Generation + Carriage + UnservedLoad;

    internal static CostParts Sum(IEnumerable<CostParts> all) =>
        all.Aggregate(new CostParts(), (sum, each) => sum.Combine(each, (one, other) => one + other));

    internal CostParts Combine(CostParts other, Func<double, double, double> by) =>
        new()
        {
            Construction = by(Construction, other.Construction),
            Generation = by(Generation, other.Generation),
            Carriage = by(Carriage, other.Carriage),
            UnservedLoad = by(UnservedLoad, other.UnservedLoad),
        };
}

/// <summary>What a plan costs if one scenario comes true.</summary>
/// <param name="Name">The scenario.</param>
/// <param name="Probability">Its probability.</param>
/// <param name="Costs">The builds, and the running costs of that future alone.</param>
public sealed record ScenarioCost(string Name, double Probability, CostParts Costs);

/// <summary>One row of the paper's Table 2.</summary>
/// <param name="Number">The iteration, from 1.</param>
/// <param name="Cost">The cost of its rounded plan.</param>
public sealed record IterationSummary(int Number, double Cost)
{
    /// <summary>What its rounded plan builds.</summary>
    public IReadOnlyList<Build> Builds
    {
        get;
        init => field = value.Freeze();
    } = ValueList<Build>.Empty;
}

/// <summary>The best cost and bound at one moment of a run.</summary>
/// <param name="Seconds">The time since the run began.</param>
/// <param name="Cost">The cost of the best plan; infinity before the first.</param>
/// <param name="LowerBound">No plan costs less; minus infinity before the first bound.</param>
public sealed record Progress(double Seconds, double Cost, double LowerBound);

/// <summary>
/// The result of planning a case: what to build and when, and how good that is. Plain, immutable data.
/// </summary>
public sealed record Plan
{
    /// <summary>Whether there is a plan, and whether it is proved.</summary>
    public PlanStatus Status { get; init; }

    /// <summary>The method that made it.</summary>
    public Method Method { get; init; }

    /// <summary>The physics under which it holds.</summary>
    public Physics Physics { get; init; }

    /// <summary>Whether it serves the firm load after each outage. False under a <see cref="Security"/> rule.</summary>
    public bool NMinusOne { get; init; }

    /// <summary>The security rule under which it holds.</summary>
    public Security Security { get; init; }

    /// <summary>Whether the outages that split today's grid were left out.</summary>
    public bool SkipRadial { get; init; }

    /// <summary>The outages that were left out for that reason.</summary>
    public IReadOnlyList<string> SkippedOutages
    {
        get;
        init => field = value.Freeze();
    } = ValueList<string>.Empty;

    /// <summary>The use and the price of each of the case's limits.</summary>
    public IReadOnlyList<LimitUse> Limits
    {
        get;
        init => field = value.Freeze();
    } = ValueList<LimitUse>.Empty;

    /// <summary>Its cost in each of the case's scenarios.</summary>
    public IReadOnlyList<ScenarioCost> Scenarios
    {
        get;
        init => field = value.Freeze();
    } = ValueList<ScenarioCost>.Empty;

    /// <summary>The label of its money, from the case's settings.</summary>
    public string? Currency { get; init; }

    /// <summary>Construction and running costs together; infinity if there is no plan.</summary>
    public double Cost { get; init; } = double.PositiveInfinity;

    /// <summary>No plan costs less; minus infinity if no bound is known.</summary>
    public double LowerBound { get; init; } = double.NegativeInfinity;

    /// <summary>The cost less the bound, as a share of the cost; infinity if either is missing.</summary>
    public double Gap =>
        !double.IsFinite(Cost - LowerBound) ? double.PositiveInfinity
        : Cost <= LowerBound ? 0
        : (Cost - LowerBound) / Math.Max(Math.Abs(Cost), Math.Abs(LowerBound));

    /// <summary>The cost in parts.</summary>
    public CostParts Costs { get; init; } = new();

    /// <summary>What to build, by period.</summary>
    public IReadOnlyList<Build> Builds
    {
        get;
        init => field = value.Freeze();
    } = ValueList<Build>.Empty;

    /// <summary>
    /// The trace of the paper's iteration, which always uses the transport model and the intact grid.
    /// </summary>
    public IReadOnlyList<IterationSummary> Iterations
    {
        get;
        init => field = value.Freeze();
    } = ValueList<IterationSummary>.Empty;

    /// <summary>Why the iteration ended; null if it was cut short or did not run.</summary>
    public StopReason? Stop { get; init; }

    /// <summary>The cost and the bound over time.</summary>
    public IReadOnlyList<Progress> History
    {
        get;
        init => field = value.Freeze();
    } = ValueList<Progress>.Empty;

    /// <summary>The dispatch and the flows of each period and snapshot.</summary>
    public IReadOnlyList<Operation> Operations
    {
        get;
        init => field = value.Freeze();
    } = ValueList<Operation>.Empty;

    /// <summary>Why no plan exists, if the status is <see cref="PlanStatus.Infeasible"/>.</summary>
    public IReadOnlyList<Bottleneck> Bottlenecks
    {
        get;
        init => field = value.Freeze();
    } = ValueList<Bottleneck>.Empty;

    /// <summary>Why the result is weaker than it might be: numbers that a solver could not resolve, for one.</summary>
    public IReadOnlyList<string> Warnings
    {
        get;
        init => field = value.Freeze();
    } = ValueList<string>.Empty;

    /// <summary>
    /// For a plan made under transport: whether its builds also hold under DC power flow. Null if the case has no
    /// reactances, if the paper's method made it, or if the test would have held up the run.
    /// </summary>
    public bool? HoldsUnderDC { get; init; }

    /// <summary>How it was made; null for a plan written by hand or saved by release 0.1.0.</summary>
    internal RunSettings? Run { get; init; }

    /// <summary>The case that it was made for; null for a plan written by hand or saved by release 0.1.0.</summary>
    internal string? CaseFingerprint { get; init; }

    /// <summary>
    /// Whether it means more than release 0.1.0 could read in it: listed outages, shares of steps, storage or
    /// scenarios.
    /// </summary>
    internal bool IsBeyondFirstFormat { get; init; }

    /// <summary>Whether its operations were saved without their dispatch, flows, prices and loading.</summary>
    internal bool IsAbridged { get; init; }

    /// <summary>The status, cost and bound, on one line.</summary>
    public override string ToString() =>
        Status switch
        {
            PlanStatus.Infeasible => string.Join(
                ' ',
                Bottlenecks.Take(1).Select(each => each.Message).Prepend("No plan exists.")
            ),
            PlanStatus.Unknown => "Stopped before any plan was found.",
            _ =>
                $"{Status} plan: {Words.Count(Builds.Count, "build")}, cost {Words.Number(Cost)}, lower bound {Words.Number(LowerBound)}",
        };
}
