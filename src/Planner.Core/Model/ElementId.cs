namespace Planner;

/// <summary>The kinds of element that have a capacity and can grow.</summary>
public enum ElementKind
{
    /// <summary>A plant.</summary>
    Generator,

    /// <summary>A transmission corridor.</summary>
    Line,

    /// <summary>A substation.</summary>
    Bus,

    /// <summary>A battery, a reservoir or another store of energy.</summary>
    Storage,
}

/// <summary>Names one element of a case.</summary>
/// <param name="Kind">The element's table.</param>
/// <param name="Name">Its name in that table.</param>
public sealed record ElementId(ElementKind Kind, string Name)
{
    /// <summary>The kind and the name, such as <c>line 2-6</c>.</summary>
    public override string ToString() => $"{Words.Of(Kind)} {Name}";
}
