namespace Planner;

/// <summary>The <c>settings</c> table: what holds for the whole case.</summary>
public sealed record CaseSettings
{
    /// <summary>The yearly discount rate as a share, such as 0.05; null for none. It excludes cost factors.</summary>
    public double? DiscountRate { get; init; }

    /// <summary>A label for money in outputs.</summary>
    public string? Currency { get; init; }

    /// <summary>The base of the reactances, which turns a phase shift into MW.</summary>
    public double BaseMva { get; init; } = 100;
}

/// <summary>How one project depends on another.</summary>
public enum RuleKind
{
    /// <summary>In no period does a step of the element stand without a whole one of the other.</summary>
    Requires,

    /// <summary>Steps of the two are never both built.</summary>
    Excludes,

    /// <summary>Once a step of the element stands, what the other has today is out of service.</summary>
    Replaces,
}

/// <summary>A row of the <c>rules</c> table.</summary>
/// <param name="Element">The plant, line or bus whose steps the rule is about.</param>
/// <param name="Kind">The rule.</param>
/// <param name="Other">The other plant, line or bus.</param>
public sealed record ProjectRule(string Element, RuleKind Kind, string Other)
{
    /// <summary>The rule in three words.</summary>
    public override string ToString() => $"{Element} {Kind.ToString().ToLowerInvariant()} {Other}";
}

/// <summary>What a limit on the whole system counts.</summary>
public enum LimitKind
{
    /// <summary>The outlay on steps built in a period, or in all.</summary>
    Budget,

    /// <summary>Tonnes in one year of a period, or over all years.</summary>
    Emissions,

    /// <summary>MWh generated in one year of a period, or over all years.</summary>
    Energy,

    /// <summary>MW of plant standing in a period, or in every period.</summary>
    Capacity,
}

/// <summary>A row of the <c>limits</c> table.</summary>
/// <param name="Name">The limit's name.</param>
/// <param name="Kind">What it counts.</param>
public sealed record SystemLimit(string Name, LimitKind Kind)
{
    /// <summary>The least allowed; null for no least.</summary>
    public double? Min { get; init; }

    /// <summary>The most allowed; null for no most.</summary>
    public double? Max { get; init; }

    /// <summary>The period that it is for; null for the whole horizon.</summary>
    public string? Period { get; init; }

    /// <summary>Narrows it to the plants of one carrier.</summary>
    public string? Carrier { get; init; }

    /// <summary>The one scenario in which a limit on emissions or energy holds; null for each.</summary>
    public string? Scenario { get; init; }

    /// <summary>
    /// What tolerances are relative to: the smaller of its bounds that is not 0, since the other may mean "never".
    /// </summary>
    internal double Size =>
        new[] { Min, Max }.Where(each => each is not (null or 0)).Min(each => Math.Abs(each!.Value) as double?) ?? 0;

    internal bool IsOnOperation => Kind is LimitKind.Emissions or LimitKind.Energy;
}

/// <summary>A row of the <c>outages</c> table. Rows with one name fail together.</summary>
/// <param name="Name">The outage's name.</param>
/// <param name="Element">A plant, which is lost whole, or a line, which loses one circuit for each row.</param>
public sealed record OutageRow(string Name, string Element);

/// <summary>A row of the <c>scenarios</c> table: one future that the plan must serve.</summary>
/// <param name="Name">The scenario's name.</param>
/// <param name="Probability">Its weight in the running cost. They sum to 1.</param>
public sealed record Scenario(string Name, double Probability);

/// <summary>
/// A row of the <c>conversions</c> table. A plant with such rows draws its MW from its own bus, and gives a share of
/// them to each row's.
/// </summary>
internal sealed record Conversion(string Generator, string Bus, double Efficiency) : IScopedRow
{
    public string? Profile { get; init; }

    public string? Period { get; init; }

    public string? Snapshot { get; init; }

    public string? Scenario { get; init; }

    string IScopedRow.Name => $"{Generator} to {Bus}";
}

/// <summary>
/// A row of the <c>terms</c> table. A limit with such rows counts only their elements, each times its factor.
/// </summary>
internal sealed record LimitTerm(string Limit, string Element, double Factor) : IScopedRow
{
    public ElementKind? Kind { get; init; }

    public string? Profile { get; init; }

    public string? Period { get; init; }

    public string? Snapshot { get; init; }

    public string? Scenario { get; init; }

    string IScopedRow.Name => Kind is { } kind ? $"{Words.Of(kind)} {Element} in {Limit}" : $"{Element} in {Limit}";

    string IScopedRow.Bus => "";
}
