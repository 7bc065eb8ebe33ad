using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Operating;

/// <summary>
/// A grid with all that may be built, as a <see cref="PotentialNetwork"/>. Plants, priced loads and links are columns.
/// A line that can have a reactance is a branch, and one more branch grounds each island; its flow must be 0, which is
/// the island's balance. A line whose two directions must be told apart, for a cost, a substation's limit or a link
/// beside it, is metered: a side row equates its flow with the difference of two more columns. A link's loss is a
/// column out of the grid, and a phase shift a column beside the branch, each with a side row. A converter
/// is a column out of the grid, and each of its conversions one into it, with a side row. Under transport every line
/// is a link.
/// </summary>
internal sealed class DcNetwork
{
    public DcNetwork(Problem problem, bool mayShedAll = false)
    {
        var grid = problem.Grid;
        Problem = problem;
        (Grid, Susceptance) = (grid, Math.Sqrt(2) / Circuits.TypicalReactance(grid));
        var (buses, graph, count) = (grid.Case.Buses.Count, grid.Graph, grid.Case.Corridors.Count);
        Ends = [.. grid.Lines.Select(line => (graph.Tail(line), grid.NodeBuses[graph.Head(line)]))];
        List<(int, int)> columns =
        [
            .. Enumerable
                .Range(0, grid.Plants)
                .Select(at => grid.IsConverter(at) ? (BusOf(at), buses) : (buses, BusOf(at))),
        ];
        List<(int, int)> branches = [];
        int Add(List<(int, int)> list, params ReadOnlySpan<(int, int)> items)
        {
            list.AddRange(items);
            return list.Count - items.Length;
        }

        Sheds =
        [
            .. grid.LoadBuses.Select(
                (bus, load) =>
                    mayShedAll || Array.Exists(grid.Conditions, each => each.MayShed(load))
                        ? Add(columns, (buses, bus))
                        : -1
            ),
        ];
        BusLimits = [.. Enumerable.Repeat(-1, buses)];
        var limited = grid.Elements.Length - grid.Plants - count;
        for (var at = 0; at < limited; at++)
        {
            BusLimits[grid.NodeBuses[buses + at]] = at;
        }

        (Branches, Links, Meters) = (new int[count], new int[count], new (int, int)[count]);
        var (islands, metered) = (new DisjointSets(buses), 0);
        var (reactive, linked) = (
            Marks(row => row is { Circuits: > 0, Reactance: not (null or 0) }),
            Marks(row => row is { Circuits: > 0, Reactance: null or 0 })
        );
        HasFlowCost = Marks(row => row.FlowCost > 0);
        foreach (var (at, (from, to)) in Ends.Index())
        {
            var (isReactive, isLink) = (reactive[at], linked[at]);
            foreach (var step in grid.StairsOf[grid.Plants + at].SelectMany(stairs => stairs.Source.Steps))
            {
                (step.Reactance is null or 0 ? ref isLink : ref isReactive) = true;
            }

            (isReactive, isLink) = problem.IsDC ? (isReactive, isLink) : (false, isReactive || isLink);
            Branches[at] = isReactive ? Add(branches, (from, to)) : -1;
            Links[at] = isLink ? Add(columns, (from, to), (to, from)) : -1;
            Meters[at] =
                isReactive && (isLink || HasFlowCost[at] || BusLimits[from] >= 0 || BusLimits[to] >= 0)
                    ? (Add(columns, (buses, buses), (buses, buses)), limited + metered++)
                    : (-1, -1);
            _ = isReactive && islands.Join(from, to);
        }

        var (rows, shifting) = (limited + metered, Marks(row => row.ShiftRange != (0, 0)));
        Shifters =
        [
            .. Ends.Select((ends, at) => shifting[at] && Branches[at] >= 0 ? (Add(columns, ends), rows++) : (-1, -1)),
        ];
        var losses = Ends.Index()
            .Where(each => Links[each.Index] >= 0 && grid.Case.Corridors[each.Index].Efficiency < 1)
            .Select(each => (Line: each.Index, Column: Add(columns, (each.Item.To, buses), (each.Item.From, buses))))
            .ToArray();
        Losses =
        [
            .. losses.SelectMany(each => new[] { each.Column, each.Column + 1 }).Select(column => (column, rows++)),
        ];
        Conversions = [.. grid.Conversions.Select(each => (Add(columns, (buses, each.Bus)), rows++))];
        var cuts = problem.IsCoupled ? (2 * Math.Min(columns.Count, 2500)) + 50 : 0;

        // Each island is grounded at its busiest bus, where the angles lose the fewest digits.
        LinesOfBranches = [.. Enumerable.Range(0, count).Where(at => Branches[at] >= 0)];
        branches.AddRange(
            Enumerable
                .Range(0, buses)
                .GroupBy(islands.Find)
                .Select(island => (island.MaxBy(bus => graph.Leaving(bus).Length), buses))
        );
        Network = new(
            buses,
            columns,
            branches,
            [
                .. SideRows(limited, columns.Count + branches.Count, losses),
                .. Conversions.Select((_, at) => ConversionRow(at, 0)),
                .. Enumerable.Repeat(Array.Empty<(int, double)>(), cuts),
            ]
        );
        FirstCut = Network.Variables - cuts;
        Elements =
        [
            .. Enumerable.Range(0, Network.Variables).Select(variable => variable < grid.Plants ? variable : -1),
        ];
        for (var line = 0; line < count; line++)
        {
            if (Links[line] is >= 0 and var column)
            {
                Elements[column] = Elements[column + 1] = grid.Plants + line;
            }
        }

        foreach (var (branch, line) in LinesOfBranches.Index())
        {
            Elements[Network.FirstBypass + branch] =
                Elements[Network.FirstBranch + branch] =
                Elements[Rated(line)] =
                    grid.Plants + line;
        }

        for (var at = 0; at < limited; at++)
        {
            Elements[Network.FirstSideRow + at] = grid.Plants + count + at;
        }

        Candidates = Array.ConvertAll(
            grid.Stairs,
            stairs =>
                stairs.Element - grid.Plants is var line && grid.IsLine(stairs.Element)
                    ? (
                        Network.Places[Ends[line].From],
                        Network.Places[Ends[line].To],
                        Branches[line],
                        Enumerable
                            .Range(1, stairs.Top)
                            .Select(level => Offered(stairs.Source.Steps[level - 1]))
                            .ToArray()
                    )
                    : (-1, -1, -1, [])
        );
    }

    /// <summary>For each staircase of a line, its nodes, branch and circuits; for others, −1.</summary>
    public (int From, int To, int Branch, Circuits[] Steps)[] Candidates { get; }

    public Problem Problem { get; }

    public Grid Grid { get; }

    /// <summary>The side rows from this variable on are empty, and kept for security cuts.</summary>
    public int FirstCut { get; }

    public bool[] HasFlowCost { get; }

    /// <summary>
    /// Each line's column for the flow that its phase shift drives, and the side row for its whole flow; or −1.
    /// </summary>
    public (int Column, int Row)[] Shifters { get; }

    /// <summary>The columns of links' losses, each with the side row that fixes it.</summary>
    public (int Column, int Row)[] Losses { get; }

    /// <summary>Likewise of the conversions.</summary>
    public (int Column, int Row)[] Conversions { get; }

    public PotentialNetwork Network { get; }

    /// <summary>
    /// For the branches that carry nothing: of a typical size, but one that no negative reactance cancels.
    /// </summary>
    public double Susceptance { get; }

    /// <summary>The buses of each line. Lines are numbered from 0 here.</summary>
    public (int From, int To)[] Ends { get; }

    /// <summary>Each load's column; −1 if it is always firm.</summary>
    public int[] Sheds { get; }

    /// <summary>Each line's branch, or −1.</summary>
    public int[] Branches { get; }

    /// <summary>The line of each branch but the grounds.</summary>
    public int[] LinesOfBranches { get; }

    /// <summary>The forward column of each line's links, which the backward one follows; or −1.</summary>
    public int[] Links { get; }

    /// <summary>The element whose capacity limits each variable, or −1.</summary>
    public int[] Elements { get; }

    /// <summary>Likewise for each line's meter, with its side row.</summary>
    public (int Column, int Row)[] Meters { get; }

    /// <summary>Each bus's side row, or −1.</summary>
    public int[] BusLimits { get; }

    /// <summary>The pair of columns that bears a line's cost and counts at its substations; or −1.</summary>
    public int Directions(int line) => Meters[line].Column >= 0 ? Meters[line].Column : Links[line];

    /// <summary>The variable that the rating of a line's reactive circuits limits.</summary>
    public int Rated(int line) =>
        Shifters[line].Row >= 0 ? Network.FirstSideRow + Shifters[line].Row : Network.FirstBranch + Branches[line];

    /// <summary>The bus that a plant feeds, or that a substation's limit is on.</summary>
    public int BusOf(int element) => Grid.NodeBuses[Grid.Graph.Head(element)];

    public (int, double)[] ConversionRow(int conversion, double efficiency) =>
        [(Conversions[conversion].Column, 1), (Grid.Conversions[conversion].Plant, -efficiency)];

    private Circuits Offered(Stair step) => Circuits.Of(step.Capacity, Problem.IsDC ? step.Reactance : null, 1);

    private bool[] Marks(Func<Line, bool> where)
    {
        var marks = new bool[Ends.Length];
        Array.ForEach(Grid.LinesWhere(where), line => marks[line - Grid.Plants] = true);
        return marks;
    }

    private IEnumerable<(int, double)[]> SideRows(int limited, int firstBranch, (int Line, int Column)[] losses)
    {
        List<List<(int, double)>> rows = [.. Enumerable.Range(0, limited).Select(_ => new List<(int, double)>())];
        void Enter(int bus, int column, double share = 1)
        {
            if (BusLimits[bus] >= 0)
            {
                rows[BusLimits[bus]].Add((column, share));
            }
        }

        foreach (var plant in Enumerable.Range(0, Grid.Plants).Where(plant => !Grid.IsBehindSubstation(plant)))
        {
            Enter(BusOf(plant), plant);
        }

        for (var line = 0; line < Ends.Length; line++)
        {
            if (Directions(line) is >= 0 and var forward)
            {
                Enter(Ends[line].To, forward, Grid.Case.Corridors[line].Efficiency);
                Enter(Ends[line].From, forward + 1, Grid.Case.Corridors[line].Efficiency);
            }

            if (Meters[line].Column is >= 0 and var meter)
            {
                rows.Add([(firstBranch + Branches[line], 1), (meter, -1), (meter + 1, 1)]);
                rows[^1].AddRange(Links[line] is >= 0 and var link ? [(link, 1), (link + 1, -1)] : []);
                rows[^1].AddRange(Shifters[line].Column is >= 0 and var shift ? [(shift, 1)] : []);
            }
        }

        foreach (var (line, (column, _)) in Shifters.Index().Where(each => each.Item.Column >= 0))
        {
            rows.Add([(firstBranch + Branches[line], 1), (column, 1)]);
        }

        foreach (var (line, column) in losses)
        {
            var lost = 1 - Grid.Case.Corridors[line].Efficiency;
            rows.AddRange([(column, 1), (Links[line], -lost)], [(column + 1, 1), (Links[line] + 1, -lost)]);
        }

        return rows.Select(row => row.ToArray());
    }
}
