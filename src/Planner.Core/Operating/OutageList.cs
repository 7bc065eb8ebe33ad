using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// The outages that a problem tests: the case's list, or else one circuit of each line, less any radial ones.
/// </summary>
internal sealed class OutageList
{
    private readonly Grid grid;
    private readonly bool isEmergency;
    private readonly HashSet<int> radialLines = [];
    private readonly List<Listed> listed = [];
    private readonly ILookup<int, Listed> listedWith;

    public OutageList(Grid grid, bool isEmergency, bool skipRadial)
    {
        (this.grid, this.isEmergency) = (grid, isEmergency);
        listed.AddRange(
            grid.Case.Outages.GroupBy(row => row.Name, row => grid.IndexOf(grid.Case.Names.InOutage(row.Element)!))
                .Select(rows => new Listed(
                    rows.Key,
                    [.. rows.CountBy(element => element).Select(each => (each.Key, each.Value))]
                ))
        );
        if (skipRadial)
        {
            var (today, names) = (grid.Conditions[0], new List<string>());
            var standing = grid
                .Case.Lines.Where(row => row.Circuits > 0 && (row.Period ?? today.PeriodName) == today.PeriodName)
                .GroupBy(row => grid.IndexOf(new(ElementKind.Line, row.Name)))
                .Select(rows =>
                    (
                        Line: rows.Key,
                        Circuits: rows.Max(row => row.Circuits),
                        From: grid.Graph.Tail(rows.Key),
                        To: grid.NodeBuses[grid.Graph.Head(rows.Key)]
                    )
                )
                .ToArray();
            int Joins(params (int Element, int Count)[] lost)
            {
                var (islands, joins) = (new DisjointSets(grid.Case.Buses.Count), 0);
                foreach (var (line, circuits, from, to) in standing)
                {
                    var left = circuits;
                    foreach (var (element, count) in lost)
                    {
                        left -= element == line ? count : 0;
                    }

                    joins += left > 0 && islands.Join(from, to) ? 1 : 0;
                }

                return joins;
            }

            var intact = Joins();
            radialLines.UnionWith(
                listed.Count > 0
                    ? []
                    : standing
                        .Where(each => each.Circuits == 1 && Joins((each.Line, 1)) < intact)
                        .Select(each => each.Line)
            );
            var splitting = listed.Where(each => Joins(each.Losses) < intact).ToHashSet();
            Skipped = radialLines
                .Order()
                .Select(line => grid.Elements[line].Name)
                .Concat(listed.Where(splitting.Contains).Select(each => each.Name))
                .Freeze();
            listed.RemoveAll(splitting.Contains);
        }

        listedWith = listed
            .SelectMany(each => each.Losses, (each, loss) => (loss.Element, each))
            .ToLookup(each => each.Element, each => each.each);
    }

    public IReadOnlyList<string> Skipped { get; } = ValueList<string>.Empty;

    /// <summary>Whether it is the loss of each circuit, at the usual ratings.</summary>
    public bool IsEveryCircuit => grid.Case.Outages.Count == 0 && Skipped.Count == 0 && !isEmergency;

    public IEnumerable<Outage> All(Schedule schedule, Condition condition, bool largestOnly) =>
        grid.Case.Outages.Count > 0
            ? listed.SelectMany(each => Ways(schedule, condition, each))
            : grid.Lines.SelectMany(line => Of(schedule, condition, line, largestOnly).ToList());

    public IEnumerable<Outage> Of(Schedule schedule, Condition condition, int line, bool largestOnly) =>
        grid.Case.Outages.Count > 0 ? listedWith[line].SelectMany(each => Ways(schedule, condition, each))
        : radialLines.Contains(line) ? []
        : largestOnly
            ? Outages.Largest(schedule, condition, line) is { } largest ? [largest]
                : []
        : isEmergency ? Outages.Distinct(schedule, condition, line).Select(each => each with { IsEmergency = true })
        : Outages.Distinct(schedule, condition, line);

    /// <summary>Every way to take so many circuits that differs in their kinds.</summary>
    private static IEnumerable<Outage[]> Choices(List<Outage[]> kinds, int count) =>
        count == 0
            ?
            [
                [],
            ]
        : kinds.Count == 0 ? []
        : from taken in Enumerable.Range(0, Math.Min(count, kinds[0].Length) + 1).Reverse()
          from rest in Choices(kinds[1..], count - taken)
          select (Outage[])[.. kinds[0][..taken], .. rest];

    /// <summary>A listed outage must be withstood whichever of a line's circuits it takes.</summary>
    private List<Outage> Ways(Schedule schedule, Condition condition, Listed outage)
    {
        List<Outage[]> ways =
        [
            [],
        ];
        foreach (var (element, count) in outage.Losses)
        {
            var kinds = grid.IsLine(element)
                ? Outages
                    .Circuits(schedule, condition, element)
                    .GroupBy(
                        each => (each.Capacity, each.Reactance),
                        (_, alike) => alike.Select(each => each.Outage).ToArray()
                    )
                    .ToList()
                :
                [
                    [new(element)],
                ];

            // A corridor loses its divisible steps even if none is begun, so that beginning one changes no outage.
            if (
                grid.IsLine(element)
                && kinds.Sum(kind => kind.Length) < count
                && grid.HasUpratings
                && condition.LineAt(element).Circuits == 0
                && kinds.TrueForAll(kind => kind[0].Stairs is not null)
            )
            {
                kinds.Add([new(element)]);
            }

            ways =
            [
                .. ways.SelectMany(
                    way => Choices(kinds, Math.Min(count, kinds.Sum(kind => kind.Length))),
                    Outage[] (way, more) => [.. way, .. more]
                ),
            ];
        }

        IEnumerable<(Stairs, int)> Premises(Outage[] way) =>
            from loss in outage.Losses.Sum(each => each.Count) > 1 ? outage.Losses : []
            where
                grid.IsLine(loss.Element)
                && (
                    grid.Replacers[loss.Element].Length > 0
                    || condition.LineAt(loss.Element).Circuits < loss.Count
                    || Array.Exists(way, each => each.Line == loss.Element && each.Stairs is not null)
                )
            from stairs in grid.StairsOf[loss.Element].Union(grid.Replacers[loss.Element])
            select (stairs, schedule[stairs, condition.Period]);

        return
        [
            .. ways.Where(way => way.Length > 0)
                .Select(way =>
                    way.Aggregate((rest, loss) => loss with { With = rest }) with
                    {
                        Name = outage.Name,
                        IsEmergency = isEmergency,
                        Premises = Premises(way).Distinct().Freeze(),
                    }
                ),
        ];
    }

    private sealed record Listed(string Name, (int Element, int Count)[] Losses);
}
