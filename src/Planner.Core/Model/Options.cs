namespace Planner;

/// <summary>The two readings of Eq. 9.</summary>
public enum Scaling
{
    /// <summary>The factor multiplies the last iteration's unit cost.</summary>
    Cumulative,

    /// <summary>The factor multiplies the first iteration's unit cost.</summary>
    Original,
}

/// <summary>What must hold after an outage. Under either rule, lines have their emergency ratings then.</summary>
public enum Security
{
    /// <summary>No rule, unless <see cref="SolveOptions.NMinusOne"/> asks for one.</summary>
    None,

    /// <summary>
    /// Plants, links and phase shifters may be redispatched. All load that was served is still served.
    /// </summary>
    Corrective,

    /// <summary>
    /// No injection changes, and under DC no link or phase shifter. The loss of a plant is always corrective.
    /// </summary>
    Preventive,
}

/// <summary>The settings of the paper's iteration.</summary>
public sealed record IterationOptions
{
    /// <summary>An element is penalised when its top step is used to this share or less (Eq. 7). From 0 to 1.</summary>
    public double Beta { get; init; } = 0.6;

    /// <summary>The most iterations to run.</summary>
    public int Limit { get; init; } = 20;

    /// <summary>The reading of Eq. 9.</summary>
    public Scaling Scaling { get; init; }

    /// <summary>
    /// First unit costs, per MW, in place of the case's. One applies to all of an element's staircases.
    /// </summary>
    public IReadOnlyDictionary<ElementId, double>? UnitCosts
    {
        get;
        init => field = value?.ToDictionary().AsReadOnly();
    }

    internal void Check()
    {
        Require(Beta is >= 0 and <= 1, $"β (beta) is {Words.Number(Beta)}; it must be from 0 to 1.");
        Require(Limit >= 1, $"The iteration limit is {Limit}; it must be at least 1.");
        Require(Enum.IsDefined(Scaling), "The scaling must be cumulative or original.");
        foreach (var (element, cost) in UnitCosts ?? new Dictionary<ElementId, double>())
        {
            Require(
                cost >= 0 && double.IsFinite(cost),
                $"The unit cost of the {element} is {Words.Number(cost)}; it must be 0 or more."
            );
        }
    }

    internal static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new PlannerException(message);
        }
    }
}

/// <summary>How to plan a case.</summary>
public sealed record SolveOptions
{
    /// <summary>The method. Default: the search.</summary>
    public Method Method { get; init; }

    /// <summary>The settings of the iteration, with which every method starts.</summary>
    public IterationOptions Iteration { get; init; } = new();

    /// <summary>
    /// The time limit. Without one, the search does a fixed amount of work, so that a seed always gives the same plan,
    /// and the exact method runs until it has a proof.
    /// </summary>
    public double? Seconds { get; init; }

    /// <summary>
    /// Stops the run once the cost is proved to be within this share of the optimum, such as 0.05. With no time limit
    /// it goes on until then.
    /// </summary>
    public double? Gap { get; init; }

    /// <summary>The seed of the search's random choices.</summary>
    public int Seed { get; init; }

    /// <summary>The most threads to use. Default: one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>The physics under which the plan must hold.</summary>
    public Physics Physics { get; init; }

    /// <summary>
    /// Whether the firm load must be served after each outage. Priced load may then be dropped for nothing.
    /// </summary>
    public bool NMinusOne { get; init; }

    /// <summary>
    /// A rule for outages that protects priced load too. It takes the place of <see cref="NMinusOne"/>.
    /// </summary>
    public Security Security { get; init; }

    /// <summary>Whether to leave out the outages that split today's grid.</summary>
    public bool SkipRadial { get; init; }

    /// <summary>
    /// Plans on so many typical days. The plan is then checked and costed in every snapshot, and the days on which it
    /// fails are added until it holds. It has no lower bound.
    /// </summary>
    public int? Days { get; init; }

    /// <summary>For tests: an optimal plan, which no cut or bound may then exclude.</summary>
    internal Plan? KnownOptimum { get; init; }

    /// <summary>For a variant of a plan: the builds from which the search starts.</summary>
    internal IReadOnlyList<Build>? Start { get; init; }

    internal static int ThreadCount(int? threads)
    {
        IterationOptions.Require(threads is null or >= 1, $"The thread count is {threads}; it must be at least 1.");
        return Math.Min(threads ?? Environment.ProcessorCount, 256);
    }

    internal void Check()
    {
        Iteration.Check();
        _ = ThreadCount(Threads);
        IterationOptions.Require(Days is null or >= 1, $"The number of days is {Days}; it must be at least 1.");
        IterationOptions.Require(
            Gap is null or (>= 0 and < 1),
            $"The gap is {Words.Number(Gap ?? 0)}; it must be a share from 0 to below 1, such as 0.05 for 5%."
        );
        IterationOptions.Require(Enum.IsDefined(Method), "The method must be iterate, search or exact.");
        IterationOptions.Require(Enum.IsDefined(Physics), "The physics must be transport or dc.");
        IterationOptions.Require(Enum.IsDefined(Security), "The security must be none, corrective or preventive.");
        IterationOptions.Require(
            !SkipRadial || NMinusOne || Security != Security.None,
            "Radial outages can be skipped only where outages are tested. Choose N-1 or a security rule too."
        );
        IterationOptions.Require(
            Seconds is null or > 0,
            $"The time limit is {Words.Number(Seconds ?? 0)} s; it must be above 0."
        );
        IterationOptions.Require(
            Method != Method.Iterate || (Physics == Physics.Transport && !NMinusOne && Security == Security.None),
            "The paper's method covers neither DC power flow nor outages. Use the method search or exact for those."
        );
    }
}
