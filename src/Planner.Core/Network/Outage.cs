namespace Planner.Engine.Network;

/// <summary>
/// The loss of one circuit of a line: a standing one, or else the one that a level of a staircase adds. A listed outage
/// may lose a whole plant instead, and more along with it.
/// </summary>
/// <param name="Line">The element.</param>
/// <param name="Stairs">Null for a standing circuit or a plant.</param>
/// <param name="Level">The level.</param>
internal sealed record Outage(int Line, Stairs? Stairs = null, int Level = 0)
{
    /// <summary>Nothing is lost, but lines have their emergency ratings.</summary>
    public static Outage Emergency { get; } = new(-1) { IsEmergency = true };

    /// <summary>What fails together with it.</summary>
    public Outage? With { get; init; }

    /// <summary>Its name in the case's list.</summary>
    public string? Name { get; init; }

    public bool IsEmergency { get; init; }

    /// <summary>
    /// The levels on which it depends which circuits a listed outage takes; at others it need not hold.
    /// </summary>
    public IReadOnlyList<(Stairs Stairs, int Level)> Premises { get; init; } = ValueList<(Stairs, int)>.Empty;

    public IEnumerable<Outage> Losses()
    {
        for (var loss = this; loss is { Line: >= 0 }; loss = loss.With)
        {
            yield return loss;
        }
    }

    /// <summary>How often it takes a standing circuit of an element, or a level's.</summary>
    public int Count(int element, Stairs? stairs = null, int level = 0) =>
        (Line == element && Stairs == stairs && Level == level ? 1 : 0) + (With?.Count(element, stairs, level) ?? 0);

    public bool TakesPlant(Grid grid) => (Line >= 0 && Line < grid.Plants) || With?.TakesPlant(grid) == true;

    public string NameIn(Grid grid) => Name ?? grid.Elements[Line].Name;
}
