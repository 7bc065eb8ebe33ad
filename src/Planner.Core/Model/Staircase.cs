namespace Planner;

/// <summary>One step of a staircase.</summary>
/// <param name="Capacity">The MW that it adds; always finite.</param>
/// <param name="Cost">Its cost, before the period's factor.</param>
/// <param name="Reactance">The reactance of the circuit that it adds; null for a plant, a bus or a link.</param>
/// <param name="Earliest">The first period in which it can stand; null if it has no lead time.</param>
public sealed record Stair(double Capacity, double Cost, double? Reactance, string? Earliest)
{
    /// <summary>The period by which it must stand; null unless it is committed.</summary>
    public string? Latest { get; init; }

    /// <summary>The first period in which it no longer stands; null if it stays.</summary>
    public string? Retires { get; init; }

    /// <summary>The years over which its cost is spread; null if it is charged when built.</summary>
    public double? Lifetime { get; init; }

    /// <summary>What is paid in every year in which it stands.</summary>
    public double AnnualCost { get; init; }

    /// <summary>Whether any share of it may be built.</summary>
    public bool Divisible { get; init; }

    /// <summary>Whether it is a whole step of a line that raises the rating and leaves the reactance.</summary>
    public bool Uprating { get; init; }

    /// <summary>On a line, whether it adds a circuit of its own.</summary>
    internal bool IsCircuit => !Divisible && !Uprating;
}

/// <summary>The steps by which one element can grow, in the order in which they must be built.</summary>
public sealed record Staircase
{
    internal Staircase(ElementId element, string? period, double? unitCost, IEnumerable<Stair> steps)
    {
        (Kind, Element, Period, Steps) = (element.Kind, element.Name, period, steps.Freeze());
        UnitCost = unitCost ?? Steps.Sum(step => step.Cost) / Steps.Sum(step => step.Capacity);
    }

    /// <summary>The element's kind.</summary>
    public ElementKind Kind { get; }

    /// <summary>The element's name.</summary>
    public string Element { get; }

    /// <summary>The one period in which it is on offer; null for all.</summary>
    public string? Period { get; }

    /// <summary>The cost of one MW in the first approximation: the slope of the straight line of Fig. 4.</summary>
    public double UnitCost { get; }

    /// <summary>The steps, one item for each.</summary>
    public IReadOnlyList<Stair> Steps { get; }
}
