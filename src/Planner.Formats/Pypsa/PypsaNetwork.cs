namespace Planner.Formats;

/// <summary>What a component has become, for the limits that count it.</summary>
/// <param name="Source">The component.</param>
/// <param name="Element">Our element.</param>
/// <param name="Size">Our MW for each of its nominal size; 0 if no limit on sizes counts it.</param>
internal sealed record Mapping(Component Source, ElementId Element, double Size)
{
    /// <summary>Of a generator: its output for each MW of ours.</summary>
    public Series Output { get; init; } = Series.Of(1);

    /// <summary>Of a store that does not cycle: by how much our initial content is above its own, in a run.</summary>
    public Func<Slot[], double>? Excess { get; init; }
}

/// <summary>One reading of a PyPSA network: its tables, what has been made of them, and what is left out.</summary>
internal sealed class PypsaNetwork
{
    private static readonly string[] Frames =
    [
        "network",
        "snapshots",
        "investment_periods",
        "scenarios",
        "sub_networks",
        "shapes",
    ];

    private readonly HashSet<string> read = [.. Frames, .. PypsaAttributes.Components];
    private readonly List<string> unknownColumns = [];

    public PypsaNetwork(PypsaTables tables, ReadOptions options)
    {
        Source = new(tables.Source);
        (Tables, Options, Draft) = (tables, options, new(tables.Source, tables.Findings) { Grid = Source });
        var own = tables.Sheet("network");
        string About(Func<string, bool> column) =>
            own is not null
            && Array.FindIndex(own.Rows[0].Cells, cell => cell is string text && column(text)) is >= 0 and var at
                ? Sheet.Text(own.Rows[1][at])
                : "";

        IsBeforeVersion1 = About(name => name == "pypsa_version").StartsWith("0.", StringComparison.Ordinal);
        LeftOut.Count(
            "the preference for risk",
            own?.Rows[0].Cells.Any(cell => cell is string text && text.Contains("risk", StringComparison.Ordinal))
                == true
        );
        Timeline = new(tables, Draft, About(name => name == "_multi_invest").ToUpperInvariant() is "0" or "FALSE");
        Rows = new(Timeline, Draft);
    }

    public PypsaTables Tables { get; }

    public PypsaSource Source { get; }

    public ReadOptions Options { get; }

    public CaseDraft Draft { get; }

    public Timeline Timeline { get; }

    public RowWriter Rows { get; }

    public LeftOut LeftOut { get; } = new();

    public bool IsBeforeVersion1 { get; }

    public List<Mapping> Mappings { get; } = [];

    /// <summary>Each bus's kV and carrier.</summary>
    public Dictionary<string, (double Voltage, string Carrier)> Buses { get; } = [];

    public void Warn(string message) => Tables.Findings.Warn($"{Tables.Source}: {message}");

    public void MarkRead(string table) => read.Add(table);

    /// <summary>The prefix that all the names of a kind need, if any of them is taken.</summary>
    public static string Prefix(ComponentTable table, HashSet<string> taken)
    {
        var prefix = "";
        while (table.All.Exists(each => taken.Contains(prefix + each.Name)))
        {
            prefix += $"{table.Name[..^1].Replace('_', ' ')} ";
        }

        taken.UnionWith(table.All.Select(each => prefix + each.Name));
        return prefix;
    }

    /// <summary>Notes the columns of a component's table that are used but not mapped.</summary>
    public void Review(string component, Sheet?[] sheets, string[] alsoRead)
    {
        List<string> unknown = [];
        foreach (var (at, cell) in (sheets[0]?.Rows[0].Cells ?? []).Index())
        {
            if (
                cell is not string name
                || PypsaAttributes.IsMapped(component, name)
                || alsoRead.Contains(name)
                || PypsaAttributes.IsIdle(name)
            )
            {
                continue;
            }

            var omission = PypsaAttributes.Omission(name);
            var users = sheets.Max(sheet =>
                sheet!.Rows.Skip(1).Count(row => IsUsed(row[at], omission?.Idle ?? double.NaN))
            );
            unknown.AddRange(omission is null && users > 0 ? [name] : []);
            for (; omission is not null && users > 0; users--)
            {
                LeftOut.Count(omission.Value.What);
            }
        }

        unknownColumns.AddRange(
            unknown.Count > 0
                ?
                [
                    $"of {component}, {Words.List([.. unknown.Order(StringComparer.Ordinal).Select(Findings.Quote)], 20)}",
                ]
                : []
        );
    }

    /// <summary>Says what has been left out, which includes every table that nothing has read.</summary>
    public void Report()
    {
        Mappings.ForEach(each => Source.Components.TryAdd(each.Element, (each.Source.Kind, each.Source.Name)));
        Source.Keep("shunt_impedances", Tables.Sheet("shunt_impedances"));
        List<string> unknown = [];
        foreach (var name in Tables.Names.Except(read).Order(StringComparer.Ordinal))
        {
            var attribute = name.Split('-') is [_, var only] ? only : null;
            var omission = attribute is null ? null : PypsaAttributes.Omission(attribute);
            if (
                (
                    attribute is not null
                    && (
                        PypsaAttributes.IsIdle(attribute)
                        || name.StartsWith("shunt_impedances-", StringComparison.Ordinal)
                    )
                ) || Tables.Sheet(name) is not { } sheet
            )
            {
                continue;
            }

            if (name is "shunt_impedances" or "processes" || name.EndsWith("-pw", StringComparison.Ordinal))
            {
                LeftOut.Add(
                    name.EndsWith("-pw", StringComparison.Ordinal)
                        ? $"the piecewise curves of {Tables.Title(name)}"
                        : name.Replace('_', ' ')
                );
            }
            else if (omission is var (what, idle))
            {
                if (sheet.Rows.Skip(1).Any(row => row.Cells.Skip(1).Any(cell => IsUsed(cell, idle))))
                {
                    LeftOut.Add(what);
                }
            }
            else if (
                attribute is null
                || !PypsaAttributes.IsMapped(name.Split('-')[0], attribute)
                || !SeriesAttributes.Contains(attribute.TrimEnd("0123456789".ToCharArray()))
            )
            {
                unknown.Add(Tables.Title(name));
            }
        }

        LeftOut.Report(Tables.Source, Tables.Findings);
        if (unknown.Count > 0)
        {
            Warn($"these are not known, and are ignored: {Words.List(unknown, 20)}.");
        }

        if (unknownColumns.Count > 0)
        {
            Warn($"columns that are not known are ignored: {string.Join("; ", unknownColumns)}.");
        }
    }

    // One of these goes unread only where it could change nothing, as the efficiency of a plant that emits nothing.
    private static string[] SeriesAttributes =>
        ["efficiency", "p_set", "p_min_pu", "p_max_pu", "s_max_pu", "marginal_cost"];

    private static bool IsUsed(object? cell, double idle) =>
        cell switch
        {
            null or false or "False" or "false" or "FALSE" or "nan" or "NaN" => false,
            double number => number != idle,
            string text => NumberText.Parse(text).Any != idle,
            _ => true,
        };
}
