namespace Planner;

/// <summary>A row of the <c>buses</c> table: a substation.</summary>
/// <param name="Name">The name that other rows use.</param>
public sealed record Bus(string Name)
{
    /// <summary>The limit in MW on power entering from lines and from the bus's own plants. Default: none.</summary>
    public double Capacity { get; init; } = double.PositiveInfinity;

    /// <summary>The horizontal position in drawings.</summary>
    public double? X { get; init; }

    /// <summary>The vertical position in drawings.</summary>
    public double? Y { get; init; }

    /// <summary>What displays show beside its name, such as the substation behind a number.</summary>
    public string? Label { get; init; }

    /// <summary>Any label by which load growth can pick buses.</summary>
    public string? Area { get; init; }
}

/// <summary>A row of the <c>generators</c> table: a plant, in some or all periods and snapshots.</summary>
/// <param name="Name">The plant's name.</param>
/// <param name="Bus">The bus that it feeds.</param>
/// <param name="Capacity">The MW standing; 0 for a plant that is only proposed.</param>
public sealed record Generator(string Name, string Bus, double Capacity) : IScopedRow
{
    /// <summary>The cost of one MWh.</summary>
    public double MarginalCost { get; init; }

    /// <summary>The share of the capacity, standing and built, that can be used.</summary>
    public double Availability { get; init; } = 1;

    /// <summary>
    /// The share of the capacity that must run, as far as the availability allows. Below 0, it may take power in.
    /// </summary>
    public double Minimum { get; init; }

    /// <summary>
    /// Any label, such as a fuel, by which a limit can pick plants. One row of a plant may give it for all.
    /// </summary>
    public string? Carrier { get; init; }

    /// <summary>The tonnes emitted for each MWh.</summary>
    public double Emissions { get; init; }

    /// <summary>The period that the row is for; null for all.</summary>
    public string? Period { get; init; }

    /// <summary>The snapshot that the row is for; null for all.</summary>
    public string? Snapshot { get; init; }

    /// <summary>The scenario that the row is for; null for all.</summary>
    public string? Scenario { get; init; }

    /// <summary>The profile that multiplies its availability.</summary>
    public string? Profile { get; init; }
}

/// <summary>A row of the <c>loads</c> table: a demand, in some or all periods and snapshots.</summary>
/// <param name="Name">The load's name.</param>
/// <param name="Bus">The bus that it draws from.</param>
/// <param name="Demand">The MW drawn; below 0, a fixed injection.</param>
public sealed record Load(string Name, string Bus, double Demand) : IScopedRow
{
    /// <summary>The cost of one MWh not served; null if the load must be served.</summary>
    public double? ShedCost { get; init; }

    /// <summary>The period that the row is for; null for all.</summary>
    public string? Period { get; init; }

    /// <summary>The snapshot that the row is for; null for all.</summary>
    public string? Snapshot { get; init; }

    /// <summary>The scenario that the row is for; null for all.</summary>
    public string? Scenario { get; init; }

    /// <summary>The profile that multiplies its demand.</summary>
    public string? Profile { get; init; }
}

/// <summary>
/// A row of the <c>lines</c> table: a corridor of equal circuits, in some or all periods and snapshots.
/// </summary>
/// <param name="Name">The line's name.</param>
/// <param name="From">The bus where positive flow leaves.</param>
/// <param name="To">The bus where positive flow arrives.</param>
/// <param name="Capacity">The MW of one circuit; infinity for no limit.</param>
public sealed record Line(string Name, string From, string To, double Capacity) : IScopedRow
{
    /// <summary>The circuits standing; 0 for a new corridor.</summary>
    public int Circuits { get; init; } = 1;

    /// <summary>The reactance of one circuit, per unit. Null or 0 makes the line a controllable link.</summary>
    public double? Reactance { get; init; }

    /// <summary>Whether power flows only from <see cref="From"/> to <see cref="To"/>.</summary>
    public bool OneWay { get; init; }

    /// <summary>The cost of carrying one MWh.</summary>
    public double FlowCost { get; init; }

    /// <summary>
    /// The rating from <see cref="To"/> to <see cref="From"/>, as a share of the rating, steps included.
    /// </summary>
    public double ReverseShare { get; init; } = 1;

    /// <summary>On a controllable link, the share that arrives. The rating is on what enters.</summary>
    public double Efficiency { get; init; } = 1;

    /// <summary>A fixed phase shift in degrees. A positive one lowers the flow from <see cref="From"/>.</summary>
    public double? Shift { get; init; }

    /// <summary>The least phase shift in degrees, where the dispatch may choose it.</summary>
    public double? ShiftMin { get; init; }

    /// <summary>The greatest phase shift in degrees, where the dispatch may choose it.</summary>
    public double? ShiftMax { get; init; }

    /// <summary>
    /// One circuit's MW after an outage, under a <see cref="Security"/> rule. Steps have it in proportion.
    /// </summary>
    public double? EmergencyCapacity { get; init; }

    /// <summary>The first period in which today's circuits are gone.</summary>
    public string? Retires { get; init; }

    /// <summary>The period that the row is for; null for all.</summary>
    public string? Period { get; init; }

    /// <summary>The snapshot that the row is for; null for all.</summary>
    public string? Snapshot { get; init; }

    /// <summary>The scenario that the row is for; null for all.</summary>
    public string? Scenario { get; init; }

    /// <summary>The profile that multiplies its rating, steps included.</summary>
    public string? Profile { get; init; }

    string IScopedRow.Bus => From;

    /// <summary>In a row that a profile has been applied to: the factor, which its steps have too.</summary>
    internal double Derating { get; init; } = 1;

    internal (double Least, double Most) ShiftRange => (Shift ?? ShiftMin ?? 0, Shift ?? ShiftMax ?? 0);
}

/// <summary>A row of the <c>steps</c> table: one or more equal steps of an element's staircase.</summary>
/// <param name="Element">The generator, line, bus or store that grows.</param>
/// <param name="Capacity">The MW that one step adds; infinity counts as the greatest total load.</param>
/// <param name="Cost">The cost of one step.</param>
public sealed record StepRow(string Element, double Capacity, double Cost)
{
    /// <summary>How many equal steps the row stands for.</summary>
    public int Count { get; init; } = 1;

    /// <summary>On a staircase's first row, the cost of one MW in the first approximation.</summary>
    public double? UnitCost { get; init; }

    /// <summary>The element's kind; needed only where two elements share a name.</summary>
    public ElementKind? Kind { get; init; }

    /// <summary>The reactance of the circuit that the step adds. Default: the line's.</summary>
    public double? Reactance { get; init; }

    /// <summary>The first period in which the step can stand.</summary>
    public string? Earliest { get; init; }

    /// <summary>The period by which the step must stand: a committed project.</summary>
    public string? Latest { get; init; }

    /// <summary>The first period in which the step no longer stands.</summary>
    public string? Retires { get; init; }

    /// <summary>
    /// The years over which the cost is spread as an annuity; null if it is charged when the step is built.
    /// </summary>
    public double? Lifetime { get; init; }

    /// <summary>What is paid in every year in which the step stands.</summary>
    public double AnnualCost { get; init; }

    /// <summary>
    /// Whether any share of it may be built. On a line it then raises the rating and leaves the reactance.
    /// </summary>
    public bool Divisible { get; init; }

    /// <summary>On a line, whether a whole step raises the rating and leaves the reactance.</summary>
    public bool Uprating { get; init; }

    /// <summary>The one period in which the step's staircase is on offer; null for all.</summary>
    public string? Period { get; init; }
}

/// <summary>A row of the <c>periods</c> table.</summary>
/// <param name="Name">The period's name.</param>
public sealed record Period(string Name)
{
    /// <summary>Multiplies every cost of the period: the discount.</summary>
    public double CostFactor { get; init; } = 1;

    /// <summary>
    /// The period's length, which weighs its running costs. Unless it is set it reads 1, but under a discount rate the
    /// period then runs up to the next.
    /// </summary>
    public double Years
    {
        get => StatedYears ?? 1;
        init => StatedYears = value;
    }

    /// <summary>The period's first year, for discounting. Default: its name, if that is a year.</summary>
    public int? Year { get; init; }

    internal double? StatedYears { get; init; }

    /// <summary>Whether all four properties are equal.</summary>
    /// <param name="other">The other period.</param>
    public bool Equals(Period? other) =>
        other is not null
        && (Name, CostFactor, Years, Year).Equals((other.Name, other.CostFactor, other.Years, other.Year));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, CostFactor, Years, Year);
}

/// <summary>A row of the <c>snapshots</c> table: an operating condition to be served in every period.</summary>
/// <param name="Name">The snapshot's name.</param>
public sealed record Snapshot(string Name)
{
    /// <summary>The hours a year that it stands for.</summary>
    public double Hours { get; init; } = 1;

    /// <summary>For storage: snapshots with the same label follow one another, in the order of their rows.</summary>
    public string? Sequence { get; init; }

    /// <summary>For storage: the hours that pass in it.</summary>
    public double Duration { get; init; } = 1;
}
