using Planner.Engine.Explaining;

namespace Planner;

/// <summary>What to explain, and for how long.</summary>
public sealed record ExplainOptions
{
    /// <summary>The time limit of the whole. Default: 60. It ends sooner if all is proved.</summary>
    public double? Seconds { get; init; }

    /// <summary>The one plant, line or bus to ask about, built or not. Default: all that are built.</summary>
    public string? Element { get; init; }

    /// <summary>The seed of the searches.</summary>
    public int Seed { get; init; }

    /// <summary>The most threads to use. Default: one for each core.</summary>
    public int? Threads { get; init; }
}

/// <summary>The best plan found under one more condition, set against the plan in hand.</summary>
public sealed record PlanVariant
{
    internal PlanVariant() { }

    /// <summary>Optimal or infeasible if that is proved under the condition; unknown if no plan was found.</summary>
    public PlanStatus Status { get; internal init; }

    /// <summary>Infinity if there is no plan.</summary>
    public double Cost { get; internal init; } = double.PositiveInfinity;

    /// <summary>No plan that meets the condition costs less; minus infinity if no bound is known.</summary>
    public double LowerBound { get; internal init; } = double.NegativeInfinity;

    /// <summary>What it builds beyond the plan in hand, by element and period.</summary>
    public IReadOnlyList<Build> Added { get; internal init; } = ValueList<Build>.Empty;

    /// <summary>What it leaves out of the plan in hand.</summary>
    public IReadOnlyList<Build> Removed { get; internal init; } = ValueList<Build>.Empty;

    /// <summary>The limit or rule that leaves no plan, if one alone does.</summary>
    internal string? Obstacle { get; init; }

    internal static PlanVariant Barred(string why) => new() { Status = PlanStatus.Infeasible, Obstacle = why };

    internal static PlanVariant Of(Plan found, Plan inHand) =>
        new()
        {
            Status = found.Status,
            Cost = found.Cost,
            LowerBound = found.LowerBound,
            Added = double.IsFinite(found.Cost) ? Beyond(found, inHand) : ValueList<Build>.Empty,
            Removed = double.IsFinite(found.Cost) ? Beyond(inHand, found) : ValueList<Build>.Empty,
            Obstacle = found.Bottlenecks is [{ Cause: BottleneckCause.Limit or BottleneckCause.Rule } only]
                ? only.Message
                : null,
        };

    private static IReadOnlyList<Build> Beyond(Plan one, Plan other)
    {
        var others = other.Builds.ToDictionary(build => (build.Kind, build.Element, build.Period));
        return one
            .Builds.Select(build =>
                others.GetValueOrDefault((build.Kind, build.Element, build.Period)) is not { } same ? build
                : build.Capacity - same.Capacity <= 1e-6 * build.Capacity ? null
                : build with
                {
                    Steps = Math.Max(0, build.Steps - same.Steps),
                    Capacity = Words.Tidy(build.Capacity - same.Capacity),
                    Cost = Words.Tidy(build.Cost - same.Cost),
                    Outlay = build.Outlay - same.Outlay,
                }
            )
            .OfType<Build>()
            .Freeze();
    }
}

/// <summary>Why one build is in a plan.</summary>
public sealed record BuildReason
{
    internal BuildReason(Build build) => Build = build;

    /// <summary>The build.</summary>
    public Build Build { get; }

    /// <summary>Whether the plan fails with this build taken out and the others kept; null if time ran out.</summary>
    public bool? Needed { get; internal init; }

    /// <summary>How it then fails: the twenty largest shortfalls at most.</summary>
    public IReadOnlyList<Failure> Failures { get; internal init; } = ValueList<Failure>.Empty;

    /// <summary>
    /// The running cost that the build saves, at present value. Null if the grid cannot be run without it.
    /// </summary>
    public CostParts? Benefit { get; internal init; }

    /// <summary>The benefit over the build's cost; null if it has no benefit or no cost.</summary>
    public double? BenefitCostRatio =>
        Build.Cost > 0 && Benefit is { } saved ? Words.Tidy(saved.Total / Build.Cost) : null;

    /// <summary>The best plan found in which the element is not extended at all.</summary>
    public PlanVariant NextBest { get; internal init; } = new();

    /// <summary>All of this in a sentence or two.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>The message.</summary>
    public override string ToString() => Message;
}

/// <summary>Why an element that might have been extended is not.</summary>
public sealed record CandidateReason
{
    internal CandidateReason(ElementId element, double price) => (Element, Price) = (element, price);

    /// <summary>The element.</summary>
    public ElementId Element { get; }

    /// <summary>The outlay on its first step.</summary>
    public double Price { get; }

    /// <summary>The best plan found that has that step.</summary>
    public PlanVariant Forced { get; internal init; } = new();

    /// <summary>
    /// Below this price, with its other costs cut in proportion, a plan that has it is cheaper than the plan in hand.
    /// Null if none was found that would be, even for nothing.
    /// </summary>
    public double? BreakEvenPrice { get; internal init; }

    /// <summary>All of this in a sentence or two.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>The message.</summary>
    public override string ToString() => Message;
}

/// <summary>Why a plan builds what it does, what else would do, and how firm it is.</summary>
public sealed record Explanation
{
    internal Explanation(Verification verification) => Verification = verification;

    /// <summary>The plan's own check. One that fails is not explained.</summary>
    public Verification Verification { get; }

    /// <summary>A reason for each build that was asked about, in the plan's order.</summary>
    public IReadOnlyList<BuildReason> Builds { get; internal init; } = ValueList<BuildReason>.Empty;

    /// <summary>Likewise for an element that was asked about and is not built.</summary>
    public IReadOnlyList<CandidateReason> Candidates { get; internal init; } = ValueList<CandidateReason>.Empty;

    /// <summary>How far the load can grow; null if one element was asked about, or time ran out.</summary>
    public Headroom? Headroom { get; internal init; }

    /// <summary>As <see cref="Plan.HoldsUnderDC"/>, whichever method made the plan.</summary>
    public bool? HoldsUnderDC { get; internal init; }

    /// <summary>The cheapest plan that came up, verified, if it is cheaper than the one explained.</summary>
    public Plan? CheaperPlan { get; internal init; }

    /// <summary>What time did not allow, and that there is a cheaper plan.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = ValueList<string>.Empty;

    /// <summary>Explains a plan under its own physics and security.</summary>
    /// <param name="system">The case.</param>
    /// <param name="plan">The plan, which may be written by hand.</param>
    /// <param name="options">Default: every build, within a minute.</param>
    /// <param name="progress">Told what is being worked on.</param>
    /// <param name="cancellationToken">Ends the work early, with what is known so far.</param>
    /// <exception cref="PlannerException">The options are not valid, or name nothing that can be built.</exception>
    public static Explanation Of(
        Case system,
        Plan plan,
        ExplainOptions? options = null,
        IProgress<string>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        using var run = new ExplainingRun(system, plan, options ?? new(), progress, cancellationToken);
        return run.Finish();
    }

    /// <summary>The messages, one a line.</summary>
    public override string ToString() =>
        Verification.Holds
            ? string.Join(
                '\n',
                [.. Builds, .. Candidates, .. Headroom is null ? [] : new object[] { Headroom }, .. Warnings]
            )
            : Verification.ToString();
}
