namespace Planner.Engine.Checking;

/// <summary>One circuit of a line; a reactance of 0 makes it a controllable link.</summary>
/// <param name="Capacity">Its MW.</param>
/// <param name="Reactance">Its reactance.</param>
/// <param name="Staircase">The index of the staircase that added it; −1 for one of today's.</param>
/// <param name="Level">Its level there.</param>
internal readonly record struct Circuit(double Capacity, double Reactance, int Staircase = -1, int Level = 0);

/// <summary>A step, or a share of one, that a plan builds in a period.</summary>
internal sealed record BuiltStep(ElementId Element, int Staircase, int Level, Stair Step, int Period, double Share);

/// <summary>
/// What stands in one period after a list of builds, and what they cost, worked out from the case's own rows. The
/// checks use this and nothing of the engine's, so that a fault there cannot hide itself.
/// </summary>
internal sealed class BuiltGrid
{
    private readonly ILookup<ElementId, BuiltStep> standing;
    private readonly HashSet<ElementId> replaced;
    private LineCircuits[]? constant;

    /// <summary>The builds must be ones that can be made.</summary>
    public BuiltGrid(Case source, IEnumerable<Build> builds, int period)
    {
        (Case, Period, Index, Money) = (source, source.Periods[period], period, new(source));
        var buses = source.Buses.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        Steps = [.. StepsOf(source, builds).Where(each => each.Period <= period)];
        Construction = Steps.Sum(each => each.Share * Money.Price(each.Step, each.Period));
        standing = Steps
            .Where(each => each.Step.Retires is null || source.PeriodIndex(each.Step.Retires) > period)
            .ToLookup(each => each.Element);
        var begun = Steps.Select(each => each.Element).ToHashSet();
        replaced =
        [
            .. source
                .Rules.Where(rule =>
                    rule.Kind == RuleKind.Replaces && begun.Contains(source.Names.InRule(rule.Element)!)
                )
                .Select(rule => source.Names.InRule(rule.Other)!),
        ];
        BusLimits = [.. source.Buses.Select(row => Installed(new(ElementKind.Bus, row.Name), row.Capacity))];
        Ends = [.. source.Corridors.Select(row => (buses[row.From], buses[row.To]))];
        PlantBuses = [.. source.Plants.Select(row => buses[row.Bus])];
        var plants = source.GeneratorRows.First.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        Conversions = [.. source.ConversionRows.First.Select(row => (plants[row.Generator], buses[row.Bus]))];
        ConversionsAt = ByBus(Conversions.Select((each, at) => (at, each.Bus)));
        var byPlant = Conversions.Index().ToLookup(each => each.Item.Plant, each => each.Index);
        ConversionsOf = [.. PlantBuses.Select((_, plant) => byPlant[plant].ToArray())];
        Additions = [.. source.Plants.Select(row => (!replaced.Contains(row.Id), Installed(row.Id, 0)))];
        LoadBuses = [.. source.LoadRows.First.Select(row => buses[row.Bus])];
        PlantsAt = ByBus(PlantBuses.Index());
        LoadsAt = ByBus(LoadBuses.Index());
        LinesAt = ByBus(
            Ends.Index().SelectMany(each => new[] { (each.Index, each.Item.From), (each.Index, each.Item.To) })
        );
    }

    public Case Case { get; }

    public Period Period { get; }

    /// <summary>The period's place in time.</summary>
    public int Index { get; }

    public PresentValues Money { get; }

    /// <summary>All that has been built by this period, retired or not.</summary>
    public BuiltStep[] Steps { get; }

    /// <summary>Its cost.</summary>
    public double Construction { get; }

    public double[] BusLimits { get; }

    public (int From, int To)[] Ends { get; }

    public int[] PlantBuses { get; }

    /// <summary>For each plant and store: whether what it has today still stands, and the MW built.</summary>
    public (bool Stays, double Built)[] Additions { get; }

    public (int Plant, int Bus)[] Conversions { get; }

    public int[][] ConversionsAt { get; }

    public int[][] ConversionsOf { get; }

    public int[] LoadBuses { get; }

    public int[][] PlantsAt { get; }

    public int[][] LoadsAt { get; }

    public int[][] LinesAt { get; }

    public IEnumerable<BuiltStep> Standing(ElementId element) => standing[element];

    /// <summary>The MW of a plant or a substation that has so many today.</summary>
    public double Installed(ElementId element, double today) =>
        (replaced.Contains(element) ? 0 : today) + standing[element].Sum(each => each.Share * each.Step.Capacity);

    /// <summary>The circuits of every line.</summary>
    public LineCircuits[] CircuitsAt(Moment when) =>
        Case.LinesVary ? [.. Case.LinesAt(when).Select(CircuitsOf)] : constant ??= [.. Case.Lines.Select(CircuitsOf)];

    /// <summary>The circuits of a line whose row applies.</summary>
    private LineCircuits CircuitsOf(Line row)
    {
        var element = new ElementId(ElementKind.Line, row.Name);
        var divisible = standing[element].Where(each => !each.Step.IsCircuit).ToList();
        return new(
            row,
            [
                .. Enumerable.Repeat(
                    new Circuit(row.Capacity, row.Reactance ?? 0),
                    replaced.Contains(element) ? 0 : row.Circuits
                ),
                .. standing[element]
                    .Where(each => each.Step.IsCircuit)
                    .Select(each => new Circuit(
                        each.Step.Capacity * row.Derating,
                        each.Step.Reactance ?? 0,
                        each.Staircase,
                        each.Level
                    )),
                .. row.Circuits == 0 ? divisible.Take(1).Select(_ => new Circuit(0, 0)) : [],
            ],
            row.Derating * divisible.Sum(each => each.Share * each.Step.Capacity),
            divisible.FirstOrDefault()?.Step.Reactance ?? 0
        );
    }

    /// <summary>A build that ends in a divisible step has as much of it as its MW leave over.</summary>
    private static IEnumerable<BuiltStep> StepsOf(Case source, IEnumerable<Build> builds)
    {
        var staircases = source
            .Staircases.Index()
            .ToDictionary(each => (each.Item.Kind, each.Item.Element, each.Item.Period));
        Dictionary<int, (int Level, double Share)> reached = [];
        foreach (var build in builds.OrderBy(each => source.PeriodIndex(each.Period)))
        {
            var (index, staircase) = staircases.TryGetValue((build.Kind, build.Element, build.Period), out var own)
                ? own
                : staircases[(build.Kind, build.Element, null)];
            var (start, had) = reached.GetValueOrDefault(index, (0, 1));
            var (top, megawatts) = (start + build.Steps, build.Capacity);
            for (var level = had < 1 ? start : start + 1; level <= top; level++)
            {
                var (step, before) = (staircase.Steps[level - 1], level == start ? had : 0);
                var share =
                    level == top && step.Divisible && double.IsFinite(megawatts)
                        ? Math.Clamp(megawatts / step.Capacity, 0, 1 - before)
                        : 1 - before;
                (megawatts, reached[index]) = (megawatts - (share * step.Capacity), (level, before + share));
                yield return new(
                    new(build.Kind, build.Element),
                    index,
                    level,
                    step,
                    source.PeriodIndex(build.Period),
                    share
                );
            }
        }
    }

    private int[][] ByBus(IEnumerable<(int Item, int Bus)> items)
    {
        var lookup = items.ToLookup(each => each.Bus, each => each.Item);
        return [.. Case.Buses.Select((_, bus) => lookup[bus].ToArray())];
    }
}

/// <summary>What stands on one line.</summary>
/// <param name="Row">The line's row that applies.</param>
/// <param name="Circuits">
/// Today's first. Divisible steps in a corridor that has none today are one more, of no MW.
/// </param>
/// <param name="Uprating">The MW of divisible steps, which go with today's circuits.</param>
/// <param name="Reactance">The reactance that they give a corridor with no other; 0 if they add to a link.</param>
internal sealed record LineCircuits(Line Row, Circuit[] Circuits, double Uprating, double Reactance);
