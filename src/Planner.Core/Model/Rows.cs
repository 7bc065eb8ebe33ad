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

    /// <summary>The period that the row is for; null for all.</summary>
    public string? Period { get; init; }

    /// <summary>The snapshot that the row is for; null for all.</summary>
    public string? Snapshot { get; init; }
}

/// <summary>A row of the <c>loads</c> table: a demand, in some or all periods and snapshots.</summary>
/// <param name="Name">The load's name.</param>
/// <param name="Bus">The bus that it draws from.</param>
/// <param name="Demand">The MW drawn.</param>
public sealed record Load(string Name, string Bus, double Demand) : IScopedRow
{
    /// <summary>The cost of one MWh not served; null if the load must be served.</summary>
    public double? ShedCost { get; init; }

    /// <summary>The period that the row is for; null for all.</summary>
    public string? Period { get; init; }

    /// <summary>The snapshot that the row is for; null for all.</summary>
    public string? Snapshot { get; init; }
}

/// <summary>A row of the <c>lines</c> table: a corridor of equal circuits.</summary>
/// <param name="Name">The line's name.</param>
/// <param name="From">The bus where positive flow leaves.</param>
/// <param name="To">The bus where positive flow arrives.</param>
/// <param name="Capacity">The MW of one circuit; infinity for no limit.</param>
public sealed record Line(string Name, string From, string To, double Capacity)
{
    /// <summary>The circuits standing; 0 for a new corridor.</summary>
    public int Circuits { get; init; } = 1;

    /// <summary>The reactance of one circuit, per unit. Null or 0 makes the line a controllable link.</summary>
    public double? Reactance { get; init; }

    /// <summary>Whether power flows only from <see cref="From"/> to <see cref="To"/>.</summary>
    public bool OneWay { get; init; }

    /// <summary>The cost of carrying one MWh.</summary>
    public double FlowCost { get; init; }
}

/// <summary>A row of the <c>steps</c> table: one or more equal steps of an element's staircase.</summary>
/// <param name="Element">The generator, line or bus that grows.</param>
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

    /// <summary>The one period in which the step's staircase is on offer; null for all.</summary>
    public string? Period { get; init; }
}

/// <summary>A row of the <c>periods</c> table.</summary>
/// <param name="Name">The period's name.</param>
public sealed record Period(string Name)
{
    /// <summary>Multiplies every cost of the period: the discount.</summary>
    public double CostFactor { get; init; } = 1;

    /// <summary>The period's length, which weighs its running costs.</summary>
    public double Years { get; init; } = 1;
}

/// <summary>A row of the <c>snapshots</c> table: an operating condition to be served in every period.</summary>
/// <param name="Name">The snapshot's name.</param>
public sealed record Snapshot(string Name)
{
    /// <summary>The hours a year that it stands for.</summary>
    public double Hours { get; init; } = 1;
}
