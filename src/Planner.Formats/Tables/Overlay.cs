namespace Planner.Formats;

/// <summary>
/// Our tables as they are laid over a grid. A row may name a branch by its buses, and one that names an element of the
/// grid need give only what changes. With no grid, none of this applies.
/// </summary>
internal sealed class Overlay(CaseDraft draft)
{
    private static readonly Column[] ByBuses =
    [
        new("from", Quantity.Name),
        new("to", Quantity.Name),
        new("circuit", Quantity.Name),
    ];

    private readonly Dictionary<string, Bus> buses = First(draft.Buses, row => row.Name);
    private readonly Dictionary<string, Generator> plants = First(draft.Generators, row => row.Name);
    private readonly Dictionary<string, Load> loads = First(draft.Loads, row => row.Name);
    private readonly Dictionary<string, Line> lines = First(draft.Lines, row => row.Name);
    private readonly ILookup<string?, string> labels = draft.Buses.Rows.ToLookup(
        row => row.Label,
        row => row.Name,
        StringComparer.OrdinalIgnoreCase
    );
    private readonly int[] counts =
    [
        draft.Buses.Rows.Count,
        draft.Generators.Rows.Count,
        draft.Loads.Rows.Count,
        draft.Lines.Rows.Count,
        draft.Storage.Rows.Count,
        draft.Periods.Rows.Count,
        draft.Snapshots.Rows.Count,
        draft.SystemLimits.Rows.Count,
    ];
    private readonly List<Place> unpriced = [];
    private ILookup<(string, string), (Line Line, string Circuit)>? branches;
    private int indexed;

    /// <summary>Each table that it may have, with the further columns that only an overlay takes.</summary>
    public static IReadOnlyList<Schema> Tables { get; } =
    [
        .. Schema.All.Select(table =>
            table == Schema.Steps ? table with { Columns = [.. table.Columns, .. ByBuses, new("note", Quantity.Name)] }
            : table == Schema.Outages ? table with { Columns = [.. table.Columns, .. ByBuses] }
            : table == Schema.Lines ? table with { Columns = [.. table.Columns, ByBuses[^1]] }
            : table
        ),
        Growth.Table,
    ];

    /// <summary>Once its header is found: which columns a row needs now depends on the row.</summary>
    public static SheetLayout Relaxed(SheetLayout layout) =>
        new[] { Schema.Generators, Schema.Loads, Schema.Lines, Schema.Steps, Schema.Outages }.Any(table =>
            table.Name == layout.Schema.Name
        )
            ? layout with
            {
                Schema = layout.Schema with
                {
                    Columns =
                    [
                        .. layout.Schema.Columns.Select(column =>
                            column with
                            {
                                Required =
                                    column.Required
                                    && (
                                        column.Name == "cost"
                                        || (column.Name == "name" && layout.Schema.Name != Schema.Lines.Name)
                                    ),
                            }
                        ),
                    ],
                },
            }
            : layout;

    /// <summary>
    /// Each line with its circuit id: the file's, or else its place among those between the same two buses.
    /// </summary>
    public static IEnumerable<(Line Line, string Circuit)> WithCircuits(IEnumerable<Line> all, GridSource source) =>
        all.DistinctBy(line => line.Name)
            .GroupBy(line => Corridor(line.From, line.To))
            .SelectMany(same =>
                same.Select((line, at) => (line, source.Circuits.GetValueOrDefault(line.Name) ?? Words.Number(at + 1)))
            );

    public Bus? Bus(string name) => buses.GetValueOrDefault(name);

    public Generator? Plant(string name) => plants.GetValueOrDefault(name);

    public Load? Load(string name) => loads.GetValueOrDefault(name);

    /// <summary>The one bus that has a text as its label.</summary>
    public string? Labelled(string text) => labels[text].Take(2).ToList() is [var only] ? only : null;

    /// <summary>
    /// The grid's line that a row names, by its name or else by its buses; null if the row is a new one.
    /// </summary>
    public Line? Line(RowReader row, References names)
    {
        if (row.Text("name") is not { } name)
        {
            return Branch(row, names, counts[3], "A new line needs a name.");
        }

        if (!lines.ContainsKey(name) && row.Number("circuits") is null)
        {
            draft.Findings.Warn(
                $"{row.Place.Origin.Source}, row {row.Place.Row}: the new line {Findings.Quote(name)} is taken to stand today. If it is only a candidate, give it 0 circuits."
            );
        }

        return lines.GetValueOrDefault(name);
    }

    /// <summary>The element that a row names, itself or by its buses.</summary>
    public string Element(RowReader row, References names, NameList elements) =>
        elements.Read(row, "element")
        ?? (
            row.Text("from") is null && row.Text("to") is null
                ? null
                : Branch(
                    row,
                    names,
                    draft.Lines.Rows.Count,
                    "List a new corridor among the lines, with 0 circuits."
                )?.Name
        )
        ?? "";

    /// <summary>A line as a text like 101-102-1 names it: its two buses and, if need be, its circuit.</summary>
    public string? Spelt(string text) =>
        text.Split(['-', ' ', ','], StringSplitOptions.RemoveEmptyEntries)
            is [var from, var to, .. { Length: <= 1 } rest]
        && Between(from, to, rest.FirstOrDefault(), draft.Lines.Rows.Count) is [var only]
            ? only.Line.Name
            : null;

    /// <summary>What a step with no capacity adds: one more circuit like those of its line.</summary>
    public double? Circuit(string element) =>
        (
            lines.GetValueOrDefault(element) is { } own && !IsRedrawn(element)
                ? own
                : draft.Lines.Rows.FindLast(line => line.Name == element)
        )?.Capacity;

    /// <summary>A template's rows wait for their costs.</summary>
    public bool IsOnOffer(RowReader step)
    {
        unpriced.AddRange(step.Text("cost") is null ? [step.Place] : []);
        return step.Text("cost") is not null;
    }

    /// <summary>Each row takes the place of the grid's with the same name and scope.</summary>
    public void Finish(SheetReader? growth, References names)
    {
        static (string, string?, string?, string?) Key(IScopedRow row) =>
            (row.Name, row.Period, row.Snapshot, row.Scenario);

        var stated = draft
            .Loads.Rows.Skip(counts[2])
            .Where(row => row.Period is not null || !loads.ContainsKey(row.Name))
            .Select(Key)
            .ToHashSet();
        var resized = draft
            .Generators.Rows.Skip(counts[1])
            .Where(row => row.Capacity != Plant(row.Name)?.Capacity)
            .Select(row => row.Name)
            .ToList();
        draft.Grid.Unlimited.ExceptWith(resized);
        draft.Buses.Supersede(counts[0], row => row.Name);
        draft.Generators.Supersede(counts[1], Key);
        draft.Loads.Supersede(counts[2], Key);
        draft.Lines.Supersede(counts[3], Key);
        draft.Storage.Supersede(counts[4], Key);
        draft.Periods.Supersede(counts[5], row => row.Name);
        draft.Snapshots.Supersede(counts[6], row => row.Name);
        draft.SystemLimits.Supersede(counts[7], row => row.Name);
        TimeChecks.Order(draft.Periods, draft.Findings);
        Growth.Apply(growth, names, draft, row => !stated.Contains(Key(row)));
        if (unpriced is [var first, ..])
        {
            draft.Findings.Warn(
                $"{first.Origin.Source}: {Words.Count(unpriced.Count, "row has", "rows have")} no cost, and so {(unpriced.Count == 1 ? "is" : "are")} not on offer, from row {first.Row} on."
            );
        }
    }

    private static Dictionary<string, T> First<T>(DraftTable<T> table, Func<T, string> name) =>
        table.Rows.DistinctBy(name).ToDictionary(name);

    private static (string, string) Corridor(string from, string to) =>
        string.CompareOrdinal(from, to) < 0 ? (from, to) : (to, from);

    private bool IsRedrawn(string name) => draft.Lines.Rows.FindIndex(counts[3], line => line.Name == name) >= 0;

    /// <summary>Among the first so many rows of lines.</summary>
    private List<(Line Line, string Circuit)> Between(string from, string to, string? circuit, int count)
    {
        if (branches is null || indexed != count)
        {
            (branches, indexed) = (
                WithCircuits(draft.Lines.Rows.Take(count), draft.Grid)
                    .ToLookup(each => Corridor(each.Line.From, each.Line.To)),
                count
            );
        }

        return
        [
            .. branches[Corridor(from, to)]
                .Where(each => circuit is null || each.Circuit.Equals(circuit, StringComparison.OrdinalIgnoreCase)),
        ];
    }

    private Line? Branch(RowReader row, References names, int count, string hint)
    {
        var (from, to, circuit) = (names.Bus(row, "from"), names.Bus(row, "to"), row.Text("circuit"));
        var (all, found) = (Between(from, to, null, count), Between(from, to, circuit, count));
        if (found is not [_])
        {
            var ends = $"buses {Findings.Quote(from)} and {Findings.Quote(to)}";
            row.Fault(
                all.Count == 0 ? "to" : "circuit",
                all.Count == 0
                    ? $"No branch in service joins {ends}. {hint}"
                    : $"Give one of the circuits between {ends}: {Words.List([.. all.Select(each => $"{Findings.Quote(each.Circuit)} ({each.Line.Name})")], 20)}."
            );
            row.Place.Origin.Mute(row.Place.Row, "element", "name", "capacity");
        }

        return found is [var only] ? only.Line : null;
    }
}
