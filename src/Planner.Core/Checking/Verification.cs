using Planner.Engine.Checking;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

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
    public string? Snapshot { get; internal init; }

    /// <summary>The line that has lost a circuit; null for the intact grid.</summary>
    public string? Outage { get; internal init; }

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

/// <summary>
/// A check of any plan, which owes nothing to the method that made it. Solvers only propose each dispatch; its
/// balances, ratings, voltage law, cost and duality gap are then worked out from the case's own rows.
/// </summary>
public sealed record Verification
{
    // Under DC so many conditions are solved in a row, each from the last, whatever the number of threads.
    private const int Batch = 16;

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

    /// <summary>What was not checked, or not held against the plan.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>
    /// Checks that a plan's steps exist, that it costs what it says, and that it serves all firm load. Any dispatch and
    /// flows that it states for this case and physics must hold too, and be the cheapest.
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
        var builds = failures.Count == 0 ? plan.Builds : schedule.Builds();
        BuiltGrid[] built = [.. grid.Factors.Select((_, period) => new BuiltGrid(grid.Case, builds, period))];
        var network = physics == Physics.DC ? new DcNetwork(grid) : null;
        var stated = (physics == plan.Physics ? plan.Operations : []).ToLookup(each => (each.Period, each.Snapshot));
        var verdicts = InParallel
            .Map(
                [.. grid.Conditions.Chunk(physics == Physics.DC ? Batch : 1)],
                threads,
                conditions =>
                {
                    var inspection = new Inspection(schedule, network, outages, token);
                    return Array.ConvertAll(
                        conditions,
                        each =>
                            inspection.Of(
                                each,
                                built[each.Period],
                                stated[(each.PeriodName, each.SnapshotName)].LastOrDefault()
                            )
                    );
                }
            )
            .SelectMany(batch => batch)
            .ToList();
        failures.AddRange(verdicts.SelectMany(verdict => verdict.Failures));
        var costs = new CostParts
        {
            Construction = Words.Tidy(built[^1].Construction),
            Generation = Words.Tidy(verdicts.Sum(verdict => verdict.Costs.Generation)),
            Carriage = Words.Tidy(verdicts.Sum(verdict => verdict.Costs.Carriage)),
            UnservedLoad = Words.Tidy(verdicts.Sum(verdict => verdict.Costs.UnservedLoad)),
        };

        List<string> warnings = [];
        if (failures.Count == 0 && (physics == plan.Physics || !grid.IsPriced))
        {
            failures.AddRange(Misstated("a cost", plan.Cost, costs.Total, costs));
            List<Failure> details =
            [
                .. verdicts.Select(verdict => verdict.Misstated).OfType<Failure>(),
                .. failures.Count == 0 && plan.Operations.Count > 0 ? MisstatedParts(plan.Costs, costs) : [],
            ];

            // A plan may be tried on another case than its own, where its flows cannot be expected to fit. The plans
            // that release 0.1.0 solved do not say which case was theirs.
            if (
                details.Count == 0
                || (plan.CaseFingerprint is { } own ? own == grid.Case.Fingerprint : plan.History.Count == 0)
            )
            {
                failures.AddRange(details);
            }
            else
            {
                warnings.Add(
                    $"The plan's own flows seem to be for another case, so only its builds were held to this one. {details[0]}"
                );
            }
        }

        return new()
        {
            Costs = costs,
            Physics = physics,
            NMinusOne = outages,
            Operations = verdicts.Select(verdict => verdict.Operation).OfType<Operation>().Freeze(),
            Failures = failures.Freeze(),
            Warnings = warnings.Freeze(),
        };
    }

    /// <summary>Equally cheap dispatches may split their cost differently, so the running parts count as one.</summary>
    private static IEnumerable<Failure> MisstatedParts(CostParts stated, CostParts actual) =>
        stated == new CostParts()
            ? []
            : Misstated("a construction cost", stated.Construction, actual.Construction, actual)
                .Concat(
                    Misstated(
                        "running costs",
                        stated.Total - stated.Construction,
                        actual.Total - actual.Construction,
                        actual
                    )
                );

    private static IEnumerable<Failure> Misstated(string what, double stated, double actual, CostParts costs) =>
        BuildList.Misstates(stated, actual, costs.Total - costs.Generation + Math.Abs(costs.Generation))
            ? [new($"The plan states {what} of {Words.Number(stated)}, but it costs {Words.Number(actual)}.")]
            : [];
}
