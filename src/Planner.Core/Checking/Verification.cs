namespace Planner;

/// <summary>One way in which a plan fails: load that cannot be served, or a build or a cost that is wrong.</summary>
public sealed record Failure
{
    internal Failure(string message) => Message = message;

    internal Failure(Bottleneck bottleneck)
        : this(bottleneck.Message)
    {
        (Period, Snapshot, Outage) = (bottleneck.Period, bottleneck.Snapshot, bottleneck.Outage);
        (Elements, Buses, Shortfall) = (bottleneck.Elements, bottleneck.Buses, bottleneck.Shortfall);
    }

    /// <summary>The period, if the failure has one.</summary>
    public string? Period { get; internal init; }

    /// <summary>The snapshot, if the failure has one.</summary>
    public string? Snapshot { get; }

    /// <summary>The line that has lost a circuit; null for the intact grid.</summary>
    public string? Outage { get; }

    /// <summary>The elements at fault.</summary>
    public IReadOnlyList<ElementId> Elements { get; internal init; } = ValueList<ElementId>.Empty;

    /// <summary>The buses that go short.</summary>
    public IReadOnlyList<string> Buses { get; } = ValueList<string>.Empty;

    /// <summary>The MW that cannot be served, even with the plants redispatched.</summary>
    public double Shortfall { get; }

    /// <summary>All of this in a sentence or two.</summary>
    public string Message { get; }

    /// <summary>The message.</summary>
    public override string ToString() => Message;
}

/// <summary>A check of any plan from its list of builds alone, which owes nothing to the method that made it.</summary>
public sealed record Verification
{
    private Verification() { }

    /// <summary>Whether nothing fails.</summary>
    public bool Holds => Failures.Count == 0;

    /// <summary>The plan's cost, worked out afresh.</summary>
    public double Cost => Words.Tidy(Costs.Total);

    /// <summary>The cost in parts. A period and snapshot that cannot be served adds no running cost.</summary>
    public CostParts Costs { get; private init; } = new();

    /// <summary>The physics of the check.</summary>
    public Physics Physics { get; private init; }

    /// <summary>
    /// Whether the loss of each circuit was checked. Where the intact grid fails, that alone is listed.
    /// </summary>
    public bool NMinusOne { get; private init; }

    /// <summary>The dispatch and the flows of each period and snapshot that can be served.</summary>
    public IReadOnlyList<Operation> Operations { get; private init; } = [];

    /// <summary>What fails.</summary>
    public IReadOnlyList<Failure> Failures { get; private init; } = [];

    /// <summary>
    /// Checks that a plan's steps exist, that it costs what it says, and that it serves all firm load.
    /// </summary>
    /// <param name="system">The case.</param>
    /// <param name="plan">The plan.</param>
    /// <param name="physics">
    /// Default: the plan's own. Under other physics the stated total is not checked, as running costs differ.
    /// </param>
    /// <param name="nMinusOne">Whether to check the loss of each circuit. Default: as the plan says.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static Verification Of(
        Case system,
        Plan plan,
        Physics? physics = null,
        bool? nMinusOne = null,
        CancellationToken cancellationToken = default
    ) =>
        Run(
            new(system),
            plan,
            physics ?? plan.Physics,
            nMinusOne ?? plan.NMinusOne,
            Environment.ProcessorCount,
            cancellationToken
        );

    /// <summary>The verdict, with the first failure.</summary>
    public override string ToString() =>
        Holds
            ? $"The plan holds, at a cost of {Words.Number(Cost)}."
            : $"The plan fails in {Words.Count(Failures.Count, "way")}. {Failures[0]}";

    internal static Verification Run(
        Grid grid,
        Plan plan,
        Physics physics,
        bool outages,
        int threads,
        CancellationToken token
    )
    {
        var (schedule, failures) = BuildList.Read(grid, plan.Builds);
        var inspections = InParallel.Map(
            grid.Conditions,
            threads,
            condition => Inspection.Of(schedule, condition, physics, outages, token)
        );
        failures.AddRange(inspections.SelectMany(each => each.Failures).Select(bottleneck => new Failure(bottleneck)));

        var dispatches = inspections.Select(each => each.Dispatch).OfType<Dispatch>().ToList();
        var running = dispatches.ConvertAll(dispatch => dispatch.Costs());
        var costs = new CostParts
        {
            Construction = Words.Tidy(schedule.Cost()),
            Generation = Words.Tidy(running.Sum(parts => parts.Generation)),
            Carriage = Words.Tidy(running.Sum(parts => parts.Carriage)),
            UnservedLoad = Words.Tidy(running.Sum(parts => parts.UnservedLoad)),
        };
        var size = costs.Total - costs.Generation + Math.Abs(costs.Generation);
        if (
            failures.Count == 0
            && (physics == plan.Physics || !grid.IsPriced)
            && BuildList.Misstates(plan.Cost, costs.Total, size)
        )
        {
            failures.Add(
                new($"The plan states a cost of {Words.Number(plan.Cost)}, but it costs {Words.Number(costs.Total)}.")
            );
        }

        return new()
        {
            Costs = costs,
            Physics = physics,
            NMinusOne = outages,
            Operations = dispatches.Select(dispatch => dispatch.Describe()).Freeze(),
            Failures = failures.Freeze(),
        };
    }
}
