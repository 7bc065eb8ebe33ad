namespace Planner.Engine.Checking;

/// <summary>One circuit of a line; a reactance of 0 makes it a controllable link.</summary>
internal readonly record struct Circuit(double Capacity, double Reactance);

/// <summary>
/// What stands in one period after a list of builds, and what they cost, worked out from the case's own rows. The
/// checks use this and nothing of the engine's, so that a fault there cannot hide itself.
/// </summary>
internal sealed class BuiltGrid
{
    /// <summary>The builds must be ones that can be made.</summary>
    public BuiltGrid(Case source, IEnumerable<Build> builds, int period)
    {
        (Case, Period) = (source, source.Periods[period]);
        var buses = source.Buses.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        var periods = source.Periods.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        var staircases = source.Staircases.ToDictionary(each => (each.Kind, each.Element, each.Period));
        Dictionary<(ElementKind, string, string?), int> taken = [];
        List<(ElementKind Kind, string Name, Stair Step)> standing = [];
        foreach (
            var build in builds.Where(each => periods[each.Period] <= period).OrderBy(each => periods[each.Period])
        )
        {
            (ElementKind, string, string?) key = (build.Kind, build.Element, build.Period);
            key = staircases.ContainsKey(key) ? key : (build.Kind, build.Element, null);
            foreach (var step in staircases[key].Steps.Skip(taken.GetValueOrDefault(key)).Take(build.Steps))
            {
                standing.Add((build.Kind, build.Element, step));
                Construction += step.Cost * source.Periods[periods[build.Period]].CostFactor;
            }

            taken[key] = taken.GetValueOrDefault(key) + build.Steps;
        }

        var added = standing.ToLookup(each => (each.Kind, each.Name), each => each.Step);
        double Added(ElementKind kind, string name) => added[(kind, name)].Sum(step => step.Capacity);

        PlantsAdded = [.. source.GeneratorRows.First.Select(row => Added(ElementKind.Generator, row.Name))];
        BusLimits = [.. source.Buses.Select(row => row.Capacity + Added(ElementKind.Bus, row.Name))];
        Circuits =
        [
            .. source.Lines.Select(row =>
                (Circuit[])
                    [
                        .. Enumerable.Repeat(new Circuit(row.Capacity, row.Reactance ?? 0), row.Circuits),
                        .. added[(ElementKind.Line, row.Name)]
                            .Select(step => new Circuit(step.Capacity, step.Reactance ?? 0)),
                    ]
            ),
        ];
        Ends = [.. source.Lines.Select(row => (buses[row.From], buses[row.To]))];
        PlantBuses = [.. source.GeneratorRows.First.Select(row => buses[row.Bus])];
        LoadBuses = [.. source.LoadRows.First.Select(row => buses[row.Bus])];
        PlantsAt = ByBus(PlantBuses.Index());
        LoadsAt = ByBus(LoadBuses.Index());
        LinesAt = ByBus(
            Ends.Index().SelectMany(each => new[] { (each.Index, each.Item.From), (each.Index, each.Item.To) })
        );
    }

    public Case Case { get; }

    public Period Period { get; }

    /// <summary>The cost of all that has been built by this period.</summary>
    public double Construction { get; }

    public double[] PlantsAdded { get; }

    public double[] BusLimits { get; }

    public Circuit[][] Circuits { get; }

    public (int From, int To)[] Ends { get; }

    public int[] PlantBuses { get; }

    public int[] LoadBuses { get; }

    public int[][] PlantsAt { get; }

    public int[][] LoadsAt { get; }

    public int[][] LinesAt { get; }

    private int[][] ByBus(IEnumerable<(int Item, int Bus)> items)
    {
        var lookup = items.ToLookup(each => each.Bus, each => each.Item);
        return [.. Case.Buses.Select((_, bus) => lookup[bus].ToArray())];
    }
}
