using Planner.Engine.Checking;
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
        (Bottleneck, Scenario) = (bottleneck, bottleneck.Scenario);
    }

    internal Bottleneck? Bottleneck { get; }

    /// <summary>The period, if the failure has one.</summary>
    public string? Period { get; internal init; }

    /// <summary>The snapshot, if the failure has one.</summary>
    public string? Snapshot { get; internal init; }

    /// <summary>The scenario, if the failure has one.</summary>
    public string? Scenario { get; internal init; }

    /// <summary>The line that has lost a circuit, or the name of a listed outage; null for the intact grid.</summary>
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

    /// <summary>The security rule of the check.</summary>
    public Security Security { get; private init; }

    /// <summary>The outages that were left out because they split today's grid.</summary>
    public IReadOnlyList<string> SkippedOutages { get; private init; } = [];

    /// <summary>The use and the price of each limit that could be worked out.</summary>
    public IReadOnlyList<LimitUse> Limits { get; private init; } = [];

    /// <summary>The dispatch and the flows of each period and snapshot that can be served.</summary>
    public IReadOnlyList<Operation> Operations { get; private init; } = [];

    /// <summary>The cost in each scenario that has a probability above 0.</summary>
    public IReadOnlyList<ScenarioCost> Scenarios { get; private init; } = [];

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
    /// <param name="nMinusOne">
    /// Whether to check outages, by the plan's security rule if it has one. Default: as the plan says.
    /// </param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static Verification Of(
        Case system,
        Plan plan,
        Physics? physics = null,
        bool? nMinusOne = null,
        CancellationToken cancellationToken = default
    ) =>
        Under(
            system,
            plan,
            new()
            {
                Physics = physics ?? plan.Physics,
                NMinusOne = nMinusOne ?? plan.NMinusOne,
                Security = nMinusOne == false ? Security.None : plan.Security,
                SkipRadial = plan.SkipRadial && nMinusOne != false,
            },
            cancellationToken
        );

    /// <summary>The same under other rules than the plan's own.</summary>
    /// <param name="system">The case.</param>
    /// <param name="plan">The plan.</param>
    /// <param name="rules">The physics, the outages and the threads; the other options play no part.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static Verification Under(
        Case system,
        Plan plan,
        SolveOptions rules,
        CancellationToken cancellationToken = default
    )
    {
        (rules with { Method = Method.Search }).Check();
        return Run(Problem.Of(new(system), rules), plan, SolveOptions.ThreadCount(rules.Threads), cancellationToken);
    }

    /// <summary>
    /// Where the grid fails with nothing built, counting all load, priced or not. Rules and limits play no part.
    /// </summary>
    /// <param name="system">The case.</param>
    /// <param name="rules">The physics, the outages and the threads; the other options play no part.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    public static Verification OfStandingGrid(
        Case system,
        SolveOptions rules,
        CancellationToken cancellationToken = default
    ) =>
        Under(
            system
                .WithAllLoadFirm()
                .With(steps: [], study: system.Study.WithLimits([]) with { Rules = Study.None.Rules }),
            new(),
            rules,
            cancellationToken
        );

    /// <summary>The verdict, with the first failure.</summary>
    public override string ToString() =>
        Holds
            ? $"The plan holds, at a cost of {Words.Number(Cost)}."
            : $"The plan fails in {Words.Count(Failures.Count, "way")}. {Failures[0]}";

    internal static Verification Run(Problem problem, Plan plan, int threads, CancellationToken token)
    {
        var grid = problem.Grid;
        var (schedule, failures) = BuildList.Read(grid, plan.Builds);
        var builds = failures.Count == 0 ? plan.Builds : schedule.Builds();
        BuiltGrid[] built = [.. grid.Factors.Select((_, period) => new BuiltGrid(grid.Case, builds, period))];
        failures.AddRange(RuleCheck.Failures(built));
        if (!SecurityCheck.AreRadial(built[0], problem.List.Skipped))
        {
            failures.Add(new("An outage was left out as radial, though it does not split today's grid."));
        }

        // A plan's running costs and flows are those of its own rules.
        var isOwn =
            problem.Physics == plan.Physics
            && (
                problem.Security == plan.Security
                    ? problem.SkipRadial == plan.SkipRadial || !problem.IsCoupled
                    : !problem.IsCoupled && !Problem.Of(grid, plan).IsCoupled
            );
        var stated = (isOwn && !plan.IsAbridged ? plan.Operations : []).ToLookup(each =>
            (each.Period, each.Snapshot, each.Scenario)
        );
        var linked = new LinkedDispatch(problem, schedule, threads, token);
        var limits = new LimitCheck(built, linked.Prices);
        var verdicts = InParallel
            .Map(
                [.. grid.Conditions.Chunk(problem.IsFlow || problem.IsCoupled ? 1 : Batch)],
                threads,
                conditions =>
                {
                    var inspection = new Inspection(problem, schedule, token);
                    return Array.ConvertAll(
                        conditions,
                        each =>
                            inspection.Of(
                                each,
                                built[each.Period],
                                stated[(each.PeriodName, each.SnapshotName, each.ScenarioName)].LastOrDefault(),
                                limits,
                                linked.Take(each, inspection)
                            )
                    );
                }
            )
            .SelectMany(batch => batch)
            .ToList();
        failures.AddRange(verdicts.SelectMany(verdict => verdict.Failures));
        failures.AddRange(linked.Bottlenecks.Select(bottleneck => new Failure(bottleneck)));
        var isRun = verdicts.TrueForAll(verdict => verdict.Operation is not null);
        var storage = new StorageCheck(grid.Case, isRun ? verdicts.Select(verdict => verdict.Stores) : []);
        var (uses, broken) = limits.Examine(isRun ? verdicts.ConvertAll(verdict => verdict.Uses) : null, storage.Falls);
        var costs = CostOf(built[^1], verdicts, 1);
        failures.AddRange([.. broken, .. storage.Examine("the solver's dispatch")]);
        if (
            failures.Count == 0
            && (!isRun || storage.Gap(limits) > 2e-7 * verdicts.Sum(verdict => Math.Abs(verdict.Costs.Total)))
        )
        {
            failures.Add(new("The solver's dispatch of the stores is not shown to be the cheapest."));
        }

        List<string> warnings = [.. Cautions(problem, verdicts, storage)];
        if (failures.Count == 0 && (isOwn || !grid.IsPriced))
        {
            failures.AddRange(Misstated("a cost", plan.Cost, costs.Total, costs));
            List<Failure> details =
            [
                .. verdicts.Select(verdict => verdict.Misstated).OfType<Failure>(),
                .. MisstatedTogether(grid.Case, verdicts, limits),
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
            Physics = problem.Physics,
            NMinusOne = problem is { Outages: true, Security: Security.None },
            Security = problem.Security,
            SkippedOutages = problem.List.Skipped,
            Limits = uses.Freeze(),
            Scenarios = grid
                .Case.Scenarios.Index()
                .Where(each => each.Item.Probability > 0)
                .Select(each => new ScenarioCost(
                    each.Item.Name,
                    each.Item.Probability,
                    CostOf(
                        built[^1],
                        [.. verdicts.Where((_, at) => grid.Conditions[at].When.Scenario == each.Index)],
                        each.Item.Probability
                    )
                ))
                .Freeze(),
            Operations = verdicts.Select(verdict => verdict.Operation).OfType<Operation>().Freeze(),
            Failures = failures.Freeze(),
            Warnings = warnings.Freeze(),
        };
    }

    private static CostParts CostOf(BuiltGrid last, List<Verdict> verdicts, double probability) =>
        new()
        {
            Construction = Words.Tidy(last.Construction),
            Generation = Words.Tidy(verdicts.Sum(verdict => verdict.Costs.Generation) / probability),
            Carriage = Words.Tidy(verdicts.Sum(verdict => verdict.Costs.Carriage) / probability),
            UnservedLoad = Words.Tidy(verdicts.Sum(verdict => verdict.Costs.UnservedLoad) / probability),
        };

    private static IEnumerable<string> Cautions(Problem problem, List<Verdict> verdicts, StorageCheck storage)
    {
        if (storage.Circling() is { Count: > 0 } stores)
        {
            yield return $"To be rid of power, the dispatch charges and discharges a store at once: {Words.List(stores)}. A real one may be unable to.";
        }

        if (
            problem is { Outages: true, Security: Security.None }
            && Array.Exists(problem.Grid.Conditions, each => each.FirmTotal < each.Total)
        )
        {
            yield return "N-1 protects only firm load: after an outage, priced load may be dropped for nothing. The security rules corrective and preventive protect all load that is served.";
        }

        if (verdicts.SelectMany(verdict => verdict.Circling).Distinct().ToList() is { Count: > 0 } circling)
        {
            yield return $"To be rid of power, the dispatch runs links with losses both ways at once: {Words.List(circling)}. Their flows show only the difference.";
        }
    }

    /// <summary>
    /// Stated dispatches that differ from ours must together keep the stores and the limits, and cost no more.
    /// </summary>
    private static List<Failure> MisstatedTogether(Case source, List<Verdict> verdicts, LimitCheck limits)
    {
        if (!verdicts.Exists(verdict => verdict.Stated is not null))
        {
            return [];
        }

        var storage = new StorageCheck(source, verdicts.Select(verdict => verdict.StatedStores ?? verdict.Stores));
        if (storage.Examine("the plan's dispatch").ToList() is { Count: > 0 } unsound)
        {
            return unsound;
        }

        var (stated, least) = (
            verdicts.Sum(verdict => verdict.Stated?.Cost ?? verdict.Costs.Total),
            verdicts.Sum(verdict => verdict.Costs.Total)
        );
        return stated > least + (1e-6 * Math.Abs(least)) + verdicts.Sum(verdict => verdict.Stated?.Noise ?? 0)
            ?
            [
                new(
                    $"The plan's dispatch is not the cheapest: it costs {Words.Number(stated)} to run, where {Words.Number(least)} will do."
                ),
            ]
            : limits
                .Examine(
                    verdicts.ConvertAll(verdict => verdict.Stated?.Uses ?? verdict.Uses),
                    storage.Falls,
                    withPrices: false
                )
                .Failures;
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
