namespace Planner;

/// <summary>What one iteration makes of one staircase: every number of Eqs. 5–9.</summary>
public sealed record StaircaseUse
{
    internal StaircaseUse(Staircase staircase) =>
        (Kind, Element, Period) = (staircase.Kind, staircase.Element, staircase.Period);

    /// <summary>The element's kind.</summary>
    public ElementKind Kind { get; }

    /// <summary>The element's name.</summary>
    public string Element { get; }

    /// <summary>
    /// The one period in which the staircase is on offer; null for all, and then the numbers are the last period's.
    /// </summary>
    public string? Period { get; }

    /// <summary>a: the cost of one MW in this iteration, before the period's factor.</summary>
    public double UnitCost { get; internal init; }

    /// <summary>C(0): the MW standing before this staircase.</summary>
    public double Standing { get; internal init; }

    /// <summary>f: the MW of capacity in use. For a plant that is its output over its availability.</summary>
    public double Flow { get; internal init; }

    /// <summary>k of Eq. 5: the number of steps after rounding.</summary>
    public int Step { get; internal init; }

    /// <summary>C(k − 1): the MW below the top step; C(0) if no step is built.</summary>
    public double CapacityBelow { get; internal init; }

    /// <summary>C(k): the MW after rounding.</summary>
    public double Capacity { get; internal init; }

    /// <summary>λ of Eq. 6: the share of the top step that is used; 0 if no step is built.</summary>
    public double Utilisation { get; internal init; }

    /// <summary>Eq. 7: whether 0 &lt; λ ≤ β.</summary>
    public bool IsPenalised { get; internal init; }

    /// <summary>a′ of Eq. 9.</summary>
    public double NextUnitCost { get; internal init; }

    /// <summary>What the k steps cost, each with the factor of the period in which it is built.</summary>
    public double Cost { get; internal init; }
}
