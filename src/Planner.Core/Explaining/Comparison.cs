using Planner.Engine.Explaining;

namespace Planner;

/// <summary>In how many of the plans compared something is built.</summary>
public enum Presence
{
    /// <summary>In none.</summary>
    None,

    /// <summary>In some but not all.</summary>
    Some,

    /// <summary>In all.</summary>
    All,
}

/// <summary>What several plans add to one element.</summary>
public sealed record ComparedElement
{
    internal ComparedElement(ElementId element, IEnumerable<double> capacities) =>
        (Element, Capacities) = (element, capacities.Freeze());

    /// <summary>The element.</summary>
    public ElementId Element { get; }

    /// <summary>The MW that each plan adds, over all periods.</summary>
    public IReadOnlyList<double> Capacities { get; }

    /// <summary>Whether all, some or none of the plans extend it.</summary>
    public Presence Presence =>
        Capacities.All(each => each != 0) ? Presence.All
        : Capacities.Any(each => each != 0) ? Presence.Some
        : Presence.None;
}

/// <summary>How to look for plans that are nearly as cheap as one in hand.</summary>
public sealed record AlternativeOptions
{
    /// <summary>The share by which they may cost more. Default: 0.05.</summary>
    public double Within { get; init; } = 0.05;

    /// <summary>The most to find, beside the plan itself. Default: 4.</summary>
    public int Count { get; init; } = 4;

    /// <summary>The time limit of the whole. Default: 60.</summary>
    public double? Seconds { get; init; }

    /// <summary>The seed of the searches.</summary>
    public int Seed { get; init; }

    /// <summary>The most threads to use. Default: one for each core.</summary>
    public int? Threads { get; init; }
}

/// <summary>Several plans side by side.</summary>
public sealed record Comparison
{
    internal Comparison(
        IReadOnlyList<(string Name, Plan Plan)> plans,
        IEnumerable<ElementId> candidates,
        IEnumerable<string> notes
    )
    {
        (Names, Plans, Notes) = (
            plans.Select(each => each.Name).Freeze(),
            plans.Select(each => each.Plan).Freeze(),
            notes.Freeze()
        );
        var builds = Plans.Select(plan => plan.Builds.ToLookup(PlanInHand.IdOf, build => build.Capacity)).ToList();
        Elements = builds
            .SelectMany(own => own.Select(each => each.Key))
            .Union(candidates)
            .Select(element => new ComparedElement(element, builds.Select(own => Words.Tidy(own[element].Sum()))))
            .OrderByDescending(each => each.Presence)
            .Freeze();
    }

    /// <summary>The plans' names.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The plans, in the same order.</summary>
    public IReadOnlyList<Plan> Plans { get; }

    /// <summary>The elements that any of them extends and, among alternatives, those that none does.</summary>
    public IReadOnlyList<ComparedElement> Elements { get; }

    /// <summary>What to bear in mind.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Sets plans side by side, as they state themselves. They may be for different cases.</summary>
    /// <param name="plans">Two or more, with different names.</param>
    public static Comparison Of(IEnumerable<(string Name, Plan Plan)> plans)
    {
        var all = plans.ToList();
        IterationOptions.Require(all.Count >= 2, "A comparison needs two plans or more.");
        foreach (var same in all.GroupBy(each => each.Name))
        {
            IterationOptions.Require(same.Count() == 1, $"Two plans are named '{same.Key}'. Give each its own name.");
        }

        bool Differ<T>(Func<Plan, T> read) =>
            all.Select(each => read(each.Plan)).Where(each => each is not null).Distinct().Count() > 1;
        string?[] notes =
        [
            Differ(plan => plan.CaseFingerprint) ? "The plans were made for different cases." : null,
            Differ(plan => (plan.Physics, plan.NMinusOne, plan.Security, plan.SkipRadial))
                ? "The plans hold under different physics or outage rules."
                : null,
            Differ(plan => plan.Currency) ? "The plans' costs are in different currencies." : null,
            .. all.Where(each => each.Plan.Status is PlanStatus.Infeasible or PlanStatus.Unknown)
                .Select(each => $"'{each.Name}' has no plan."),
        ];
        return new(all, [], notes.OfType<string>());
    }

    /// <summary>
    /// A plan, and others within a share of its cost that have as few steps in common as the search can make them.
    /// </summary>
    /// <param name="system">The case.</param>
    /// <param name="plan">The plan, whose physics and security all of them keep.</param>
    /// <param name="options">Default: four within 5%, in a minute at most.</param>
    /// <param name="cancellationToken">Ends the search early, with the plans found so far.</param>
    /// <exception cref="PlannerException">The options are not valid, or the plan does not hold.</exception>
    public static Comparison OfAlternatives(
        Case system,
        Plan plan,
        AlternativeOptions? options = null,
        CancellationToken cancellationToken = default
    ) => AlternativeSearch.Run(system, plan, options ?? new(), cancellationToken);

    /// <summary>The counts, on one line.</summary>
    public override string ToString() =>
        $"{Words.Count(Plans.Count, "plan")}: {Words.Count(Elements.Count(each => each.Presence == Presence.All), "element")} extended in all, "
        + $"{Elements.Count(each => each.Presence == Presence.Some)} in some";
}
