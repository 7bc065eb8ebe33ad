using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>One outage that a grid must withstand; the name is null unless the case lists it.</summary>
internal sealed record RequiredOutage(string? Name, Loss[] Losses);

/// <summary>
/// Lists the outages of a grid for itself, so that one which the engine forgot would show, and tests that a dispatch
/// after each keeps to the security rule.
/// </summary>
internal sealed class SecurityCheck(FeasibilityCheck intact, Security rule, IReadOnlySet<string> skipped)
{
    /// <summary>Whether all of these outages split today's grid.</summary>
    public static bool AreRadial(BuiltGrid grid, IEnumerable<string> names)
    {
        var source = grid.Case;
        var today = source
            .Lines.Where(row => (row.Period ?? source.Periods[0].Name) == source.Periods[0].Name)
            .ToLookup(row => row.Name, row => row.Circuits);
        int[] circuits = [.. source.Corridors.Select(row => today[row.Name].DefaultIfEmpty().Max())];
        var (lines, listed) = (
            source.Corridors.Index().ToDictionary(each => each.Item.Name, each => each.Index),
            source.Outages.ToLookup(row => row.Name, row => row.Element)
        );
        bool IsCutOff(int line, List<int> lost)
        {
            var (reached, open) = (new bool[grid.LinesAt.Length], new Stack<int>([grid.Ends[line].From]));
            while (open.TryPop(out var bus) && !reached[grid.Ends[line].To])
            {
                foreach (var other in reached[bus] ? [] : grid.LinesAt[bus])
                {
                    if (circuits[other] > (lost.Contains(other) ? lost.Count(each => each == other) : 0))
                    {
                        open.Push(grid.Ends[other].From + grid.Ends[other].To - bus);
                    }
                }

                reached[bus] = true;
            }

            return circuits[line] > 0 && !reached[grid.Ends[line].To];
        }

        return names
            .Select(name =>
                (listed.Count > 0 ? listed[name] : [name]).Where(lines.ContainsKey).Select(each => lines[each]).ToList()
            )
            .All(lost => lost.Exists(line => IsCutOff(line, lost)));
    }

    public IEnumerable<RequiredOutage> Required()
    {
        var (source, plants) = (intact.Grid.Case, intact.Plants.Length);
        var elements =
            source.Outages.Count == 0
                ? []
                : intact
                    .Plants.Select(row => row.Name)
                    .Concat(intact.Lines.Select(line => line.Row.Name))
                    .Index()
                    .DistinctBy(each => each.Item)
                    .ToDictionary(each => each.Item, each => each.Index);
        var lists =
            source.Outages.Count == 0
                ? intact
                    .Lines.Index()
                    .Where(each => !skipped.Contains(each.Item.Row.Name))
                    .Select(each => (Name: (string?)null, Elements: new[] { plants + each.Index }))
                : source
                    .Outages.Where(row => !skipped.Contains(row.Name))
                    .GroupBy(
                        row => row.Name,
                        (name, rows) => ((string?)name, rows.Select(row => elements[row.Element]).ToArray())
                    );
        foreach (var (name, named) in lists)
        {
            // Each row takes one more circuit, of any kind that is left.
            List<Loss[]> ways =
            [
                [],
            ];
            foreach (var element in named)
            {
                IEnumerable<Loss> Left(Loss[] way) =>
                    Enumerable
                        .Range(0, element < plants ? 1 : intact.Lines[element - plants].Circuits.Length)
                        .Select(circuit => new Loss(element, circuit))
                        .Except(way)
                        .DistinctBy(KindOf);

                ways =
                [
                    .. ways.SelectMany(way => Left(way).Select(Loss[] (loss) => [.. way, loss]).DefaultIfEmpty(way))
                        .DistinctBy(Kinds),
                ];
            }

            foreach (var way in ways.Where(way => way.Length > 0))
            {
                yield return new(name, way);
            }
        }
    }

    /// <summary>Equal for outages that leave the same grid.</summary>
    public IReadOnlyList<(int, double, double, bool)> Kinds(IEnumerable<Loss> losses) =>
        losses.Select(KindOf).Order().Freeze();

    public bool IsPreventive(RequiredOutage outage) =>
        rule == Security.Preventive && Array.TrueForAll(outage.Losses, loss => loss.Element >= intact.Plants.Length);

    public FeasibilityCheck After(RequiredOutage outage) => intact.After(outage.Losses, rule != Security.None);

    /// <summary>The first thing that has changed after an outage but may not; null if none.</summary>
    public Fault? Examine(RequiredOutage outage, FeasibilityCheck state, OperatingPoint before, OperatingPoint after)
    {
        bool Differ(double one, double other) => !(Math.Abs(one - other) <= intact.Tolerance);

        for (var load = 0; load < intact.Loads.Length && rule != Security.None; load++)
        {
            if (Differ(before.Unserved[load], after.Unserved[load]))
            {
                return new(
                    $"does not serve load {intact.Loads[load].Name} as it did before",
                    new(ElementKind.Bus, intact.Loads[load].Bus)
                );
            }
        }

        var isPreventive = IsPreventive(outage);
        for (var plant = 0; plant < intact.Plants.Length && isPreventive; plant++)
        {
            if (Differ(before.Outputs[plant], after.Outputs[plant]))
            {
                return new("changes its output", intact.Grid.Case.Plants[plant].Id);
            }
        }

        for (var line = 0; line < intact.Lines.Length && isPreventive && intact.IsDC; line++)
        {
            var stiffness = state.Corridors[line].Susceptance;
            if (
                before.IsDetailed
                    ? Differ(before.Forward[line], after.Forward[line])
                        || Differ(before.Backward[line], after.Backward[line])
                        || Differ(stiffness * before.Shifts[line], stiffness * after.Shifts[line])
                    : intact.Corridors[line].Susceptance == 0 && Differ(before.Flows[line], after.Flows[line])
            )
            {
                return new(
                    "changes its link's flow or its phase shift",
                    new(ElementKind.Line, intact.Lines[line].Row.Name)
                );
            }
        }

        return null;
    }

    private (int, double, double, bool) KindOf(Loss loss) =>
        loss.Element - intact.Plants.Length is >= 0 and var line
        && intact.Lines[line].Circuits[loss.Circuit] is var circuit
            ? (
                loss.Element,
                circuit.Capacity,
                circuit.Reactance,
                circuit.Staircase < 0 && intact.Lines[line].Uprating > 0
            )
            : (loss.Element, 0, 0, false);
}
