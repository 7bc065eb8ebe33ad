using Planner.Engine.Numerics;

namespace Planner.Engine.Network;

/// <summary>
/// The extended network of Figs. 1–2, by index. Elements are the plants and stores, then the lines, then the
/// substations with a
/// limit; arc e is element e's own. After those come the ways back along two-way lines, and then one arc to the sink
/// for each load. Node b is bus b; a limited bus also has an entry node, through which all its power must pass.
/// </summary>
internal sealed class Grid
{
    private readonly Dictionary<ElementId, int> indices;

    private readonly Dictionary<(string Limit, int Element), int> terms;
    private readonly HashSet<string> withTerms;

    /// <param name="source">The case.</param>
    /// <param name="storeShares">
    /// If given, no store links the conditions: in each it gives this share of its capacity.
    /// </param>
    public Grid(Case source, double[][]? storeShares = null)
    {
        (Case, StoreShares) = (source, storeShares);
        var buses = source.Buses.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        var plants = source.Plants;
        var growing = source
            .Staircases.Where(each => each.Kind == ElementKind.Bus)
            .Select(each => each.Element)
            .ToHashSet();
        var limited = source.Buses.Where(bus => double.IsFinite(bus.Capacity) || growing.Contains(bus.Name)).ToList();
        (Plants, Generators) = (plants.Length, source.GeneratorRows.First.Count);
        Elements =
        [
            .. plants.Select(row => row.Id),
            .. source.Corridors.Select(row => new ElementId(ElementKind.Line, row.Name)),
            .. limited.Select(row => new ElementId(ElementKind.Bus, row.Name)),
        ];
        Standing =
        [
            .. new long[Plants],
            .. source.Corridors.Select(row => Watts.Times(Watts.Capacity(row.Capacity), row.Circuits)),
            .. limited.Select(row => Watts.Capacity(row.Capacity)),
        ];
        indices = Elements.Index().ToDictionary(each => each.Item, each => each.Index);

        NodeBuses = [.. Enumerable.Range(0, buses.Count), .. limited.Select(bus => buses[bus.Name])];
        (Source, Sink) = (NodeBuses.Length, NodeBuses.Length + 1);
        var entries = NodeBuses[..buses.Count];
        for (var node = buses.Count; node < NodeBuses.Length; node++)
        {
            entries[NodeBuses[node]] = node;
        }

        Conversions =
        [
            .. source.ConversionRows.First.Select(row =>
                (indices[new(ElementKind.Generator, row.Generator)], buses[row.Bus])
            ),
        ];
        ConversionsOf = Conversions.Index().ToLookup(each => each.Item.Plant, each => each.Index);
        terms = source
            .TermRows.First.Index()
            .ToDictionary(
                each =>
                    (each.Item.Limit, IndexOf(source.Names.Get(each.Item.Element, each.Item.Kind)))
                        is (var limit, >= 0 and var element)
                        ? (limit, element)
                        : (each.Item.Limit, ~each.Index),
                each => each.Index
            );
        withTerms = [.. terms.Keys.Select(key => key.Limit)];
        LoadBuses = [.. source.LoadRows.First.Select(row => buses[row.Bus])];
        var twoWay = source.Corridors.Index().Where(each => !each.Item.OneWay).ToList();
        (int Tail, int Head)[] arcs =
        [
            .. plants.Select((row, at) => (Source, IsBehindSubstation(at) ? buses[row.Bus] : entries[buses[row.Bus]])),
            .. source.Corridors.Select(row => (buses[row.From], entries[buses[row.To]])),
            .. limited.Select(row => (entries[buses[row.Name]], buses[row.Name])),
            .. twoWay.Select(each => (buses[each.Item.To], entries[buses[each.Item.From]])),
            .. LoadBuses.Select(bus => (bus, Sink)),
        ];
        Graph = new(Sink + 1, Array.ConvertAll(arcs, arc => arc.Tail), Array.ConvertAll(arcs, arc => arc.Head));
        ArcElements = [.. Enumerable.Range(0, Elements.Length), .. twoWay.Select(each => Plants + each.Index)];
        BackArcs = [.. Enumerable.Repeat(-1, Elements.Length)];
        for (var arc = Elements.Length; arc < ArcElements.Length; arc++)
        {
            BackArcs[ArcElements[arc]] = arc;
        }

        HasPlainOperation = BeyondPaper.InOperation(source).Count == 0;
        IsPlain = HasPlainOperation && BeyondPaper.InPlanning(source).Count == 0;
        HasShifts = source.Lines.Any(row => row.ShiftRange != (0, 0));
        HasDivisibleSteps = source.Steps.Any(row => row.Divisible);
        HasUpratings = HasDivisibleSteps || source.Steps.Any(row => row.Uprating);
        EmergencyLines = LinesWhere(row => row.EmergencyCapacity > row.Capacity);
        OperatingLimits =
        [
            .. from limit in source.Limits
            where limit.IsOnOperation
            from scenario in source.Scenarios.Select(string? (each) => each.Name).DefaultIfEmpty()
            where (limit.Scenario ?? scenario) == scenario
            select limit with
            {
                Scenario = scenario,
            },
        ];
        Factors = [.. source.Times.Select(period => period.Discount)];
        Stairs =
        [
            .. source.Staircases.Select(
                (each, index) => new Stairs(index, indices[new(each.Kind, each.Element)], each, source, Factors)
            ),
        ];
        var byElement = Stairs.OrderBy(stairs => stairs.Last).ToLookup(stairs => stairs.Element);
        StairsOf = [.. Enumerable.Range(0, Elements.Length).Select(element => byElement[element].ToArray())];
        var replacing = source
            .Rules.Where(rule => rule.Kind == RuleKind.Replaces)
            .ToLookup(rule => InRule(rule.Other), rule => InRule(rule.Element));
        Replacers =
        [
            .. StairsOf.Select(
                (_, element) =>
                    replacing[element]
                        .Distinct()
                        .SelectMany(by => StairsOf[by])
                        .Where(stairs => stairs.Top > 0)
                        .ToArray()
            ),
        ];
        Replaceable =
        [
            .. replacing.Select(each => each.Key).Where(element => element >= 0 && Replacers[element].Length > 0),
        ];
        Varying =
            HasPlainOperation && !HasShifts
                ? []
                :
                [
                    .. LinesWhere(row => row.Varies() || row.Retires is not null)
                        .Union(
                            Stairs
                                .Where(stairs =>
                                    stairs.Element >= Plants
                                    && stairs.Source.Steps.Any(step => step.Retires is not null)
                                )
                                .Select(stairs => stairs.Element)
                        ),
                ];
        Condition? previous = null;
        Conditions = [.. source.Moments.Select(when => previous = new(this, when, previous))];
        IsPriced = Conditions.Any(condition => condition.IsPriced);
    }

    public Case Case { get; }

    /// <summary>Whether the paper's model can express all of the case.</summary>
    public bool IsPlain { get; }

    /// <summary>Whether running it under transport is a plain flow, through capacities that only grow.</summary>
    public bool HasPlainOperation { get; }

    public bool HasShifts { get; }

    public bool HasDivisibleSteps { get; }

    /// <summary>Whether any step could raise a line's rating without adding a circuit.</summary>
    public bool HasUpratings { get; }

    /// <summary>Whether stores link each condition to the next.</summary>
    public bool IsChronological => Plants > Generators && StoreShares is null;

    /// <summary>By condition and store, where their outputs are given.</summary>
    public double[][]? StoreShares { get; }

    /// <summary>The plant of each conversion, and the bus that it gives to.</summary>
    public (int Plant, int Bus)[] Conversions { get; }

    public ILookup<int, int> ConversionsOf { get; }

    /// <summary>The lines whose rating rises after an outage.</summary>
    public int[] EmergencyLines { get; }

    /// <summary>The lines and substations that differ between conditions, whatever is built.</summary>
    public int[] Varying { get; }

    /// <summary>For each element, the staircases whose first step takes what it has today out of service.</summary>
    public Stairs[][] Replacers { get; }

    /// <summary>The elements that have any.</summary>
    public int[] Replaceable { get; }

    /// <summary>The limits on emissions and energy, which link conditions: each once for each scenario.</summary>
    public SystemLimit[] OperatingLimits { get; }

    public Incidence Graph { get; }

    public Conduits Conduits => field ??= new(this);

    public int Source { get; }

    public int Sink { get; }

    /// <summary>The bus of each node but the source and the sink.</summary>
    public int[] NodeBuses { get; }

    public int[] LoadBuses { get; }

    /// <summary>The generators and the stores, which follow them.</summary>
    public int Plants { get; }

    public int Generators { get; }

    public ElementId[] Elements { get; }

    /// <summary>The element of each arc but the loads'.</summary>
    public int[] ArcElements { get; }

    /// <summary>The second arc of each two-way line; −1 for other elements.</summary>
    public int[] BackArcs { get; }

    /// <summary>
    /// C(0) of substations, and of lines by their first rows. The rest depends on the <see cref="Condition"/>.
    /// </summary>
    public long[] Standing { get; }

    public Stairs[] Stairs { get; }

    /// <summary>Each element's staircases: none, one for all periods, or one for each period in order.</summary>
    public Stairs[][] StairsOf { get; }

    /// <summary>The present value of a payment in each period.</summary>
    public double[] Factors { get; }

    public int Periods => Factors.Length;

    /// <summary>Every period, scenario and snapshot, in that order.</summary>
    public Condition[] Conditions { get; }

    public bool IsPriced { get; }

    public IEnumerable<int> Lines => Enumerable.Range(Plants, Case.Corridors.Count);

    public bool IsLine(int element) => element >= Plants && element < Plants + Case.Corridors.Count;

    public bool IsStore(int element) => element >= Generators && element < Plants;

    public bool IsConverter(int element) => Conversions.Length > 0 && ConversionsOf.Contains(element);

    /// <summary>Stores and converters take power too, so a substation's limit does not count them.</summary>
    public bool IsBehindSubstation(int plant) => IsStore(plant) || IsConverter(plant);

    /// <summary>Whether an element is a two-way line with no limited bus at either end.</summary>
    public bool IsPlainTwoWay(int element) =>
        BackArcs[element] is >= 0 and var back
        && Graph.Head(element) == Graph.Tail(back)
        && Graph.Tail(element) == Graph.Head(back);

    /// <summary>A line's first row.</summary>
    public Line LineAt(int element) => Case.Corridors[element - Plants];

    public int IndexOf(ElementId element) => indices.GetValueOrDefault(element, -1);

    public int InRule(string name) => IndexOf(Case.Names.InRule(name)!);

    /// <summary>The lines that have such a row.</summary>
    public int[] LinesWhere(Func<Line, bool> where) =>
        [.. Case.Lines.Where(where).Select(row => indices[new(ElementKind.Line, row.Name)]).Distinct()];

    public bool HasTerms(SystemLimit limit) => withTerms.Contains(limit.Name);

    /// <summary>The factor with which a limit counts an element, given those of the terms; 0 if it does not.</summary>
    public double Factor(SystemLimit limit, int element, double[] ofTerms) =>
        HasTerms(limit)
            ? terms.TryGetValue((limit.Name, element), out var term)
                ? ofTerms[term]
                : 0
            : limit.Carrier is not null
                ? element < Plants && Case.Carriers[element] == limit.Carrier
                    ? 1
                    : 0
                : limit.Kind == LimitKind.Budget || element < Generators
                    ? 1
                    : 0;

    public Condition ConditionAt(string? period, string? snapshot) =>
        Conditions[Case.IndexOf(Case.MomentOf(period, snapshot, null))];

    public string NodeName(int node) =>
        node == Source ? "source"
        : node == Sink ? "sink"
        : Case.Buses[NodeBuses[node]].Name + (node < Case.Buses.Count ? "" : " (entry)");

    /// <summary>The maximum flow at these element capacities, to the load that must be served.</summary>
    public MaximumFlow MaximumFlow(Condition condition, long[] capacities)
    {
        var arcs = new long[Graph.Arcs];
        for (var arc = 0; arc < ArcElements.Length; arc++)
        {
            arcs[arc] = capacities[ArcElements[arc]];
        }

        for (var load = 0; load < LoadBuses.Length; load++)
        {
            arcs[ArcElements.Length + load] = condition.Firm(load);
        }

        return new(Graph, arcs, Source, Sink);
    }

    /// <summary>Each element's flow, negative against a line's direction, from the flows on the arcs.</summary>
    public long[] NetFlows(long[] arcFlows)
    {
        Circulations.Remove(Graph, arcFlows);
        return [.. BackArcs.Select((back, element) => arcFlows[element] - (back < 0 ? 0 : arcFlows[back]))];
    }
}
