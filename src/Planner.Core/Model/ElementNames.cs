namespace Planner.Engine.Model;

/// <summary>Resolves a name, with or without its kind, to an element.</summary>
internal sealed class ElementNames(
    IEnumerable<Generator> generators,
    IEnumerable<Line> lines,
    IEnumerable<Bus> buses,
    IEnumerable<Store> storage,
    IEnumerable<StepRow> steps
)
{
    private static readonly ElementKind[] Kinds = Enum.GetValues<ElementKind>();

    private readonly HashSet<string>[] names =
    [
        [.. generators.Select(row => row.Name)],
        [.. lines.Select(row => row.Name)],
        [.. buses.Select(row => row.Name)],
        [.. storage.Select(row => row.Name)],
    ];

    public bool Contains(ElementKind kind, string name) => names[(int)kind].Contains(name);

    /// <summary>The one element meant; null if there is none or more than one.</summary>
    public ElementId? Find(string name, ElementKind? kind)
    {
        var (found, count) = (default(ElementKind), 0);
        foreach (var each in Kinds)
        {
            if (Fits(each, name, kind))
            {
                (found, count) = (each, count + 1);
            }
        }

        return count == 1 ? new(found, name) : null;
    }

    public ElementId Get(string name, ElementKind? kind) =>
        Find(name, kind) ?? throw new PlannerException(WhyNot(name, kind));

    public ILookup<ElementId?, StepRow> StepsOf =>
        field ??= steps.Where(row => row.Count > 0).ToLookup(row => Find(row.Element, row.Kind));

    /// <summary>
    /// The element that a rule means. Of several with the name it is the one that has steps, and else not the bus.
    /// </summary>
    public ElementId? InRule(string name) =>
        Find(name, null) ?? Only(name, each => StepsOf.Contains(each)) ?? InOutage(name);

    /// <summary>The one plant, store or line of a name.</summary>
    public ElementId? InOutage(string name) => Only(name, each => each.Kind != ElementKind.Bus);

    public string WhyNot(string name, ElementKind? kind)
    {
        if (Array.FindAll(Kinds, each => Fits(each, name, kind)) is { Length: > 1 } matches)
        {
            return $"'{name}' names a {string.Join(" and a ", matches.Select(Words.Of))}. Give its kind.";
        }

        var (what, known) =
            kind is { } given && Kinds.Contains(given)
                ? (Words.Of(given), names[(int)given])
                : (
                    names[^1].Count > 0 ? "generator, line, bus or store" : "generator, line or bus",
                    names.SelectMany(set => set)
                );
        return $"There is no {what} named '{name}'.{Words.Suggestion(name, known.OfType<string>())}";
    }

    private ElementId? Only(string name, Func<ElementId, bool> where) =>
        Kinds.Where(kind => Contains(kind, name)).Select(kind => new ElementId(kind, name)).Where(where).ToList()
            is [var only]
            ? only
            : null;

    private bool Fits(ElementKind each, string name, ElementKind? kind) =>
        (kind is null || kind == each) && Contains(each, name);
}
