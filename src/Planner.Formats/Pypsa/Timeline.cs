using System.Globalization;

namespace Planner.Formats;

/// <summary>One of PyPSA's snapshots as a period and a snapshot of ours; null stands for all.</summary>
internal readonly record struct Slot(string? Period, string? Snapshot);

/// <summary>
/// An attribute's values in time, by component, with one value for each slot; null where the static one holds.
/// </summary>
internal sealed record Series(IReadOnlyDictionary<string, double?[]> Values)
{
    public double?[]? this[string name] => Values.GetValueOrDefault(name);
}

/// <summary>A PyPSA network's snapshots and investment periods, and the time series over them.</summary>
internal sealed class Timeline
{
    private static readonly string[] Weights = ["objective", "weightings", "stores", "generators"];

    private readonly PypsaFolder folder;
    private readonly Dictionary<string, int> slotsByLabel = [];
    private readonly Dictionary<string, double> objectives = [];

    public Timeline(PypsaFolder folder, CaseDraft draft)
    {
        this.folder = folder;
        var moments = ReadMoments();
        ReadPeriods(moments, draft);
        Periods = draft.Periods.Rows;

        // Our periods share their snapshots. If PyPSA's differ in number or weight, each period has load only in its
        // own.
        var byPeriod = moments.GroupBy(moment => moment.Period).Select(period => period.ToList()).ToList();
        IsShared = byPeriod.TrueForAll(period =>
            period.Select(moment => moment.Hours).SequenceEqual(byPeriod[0].Select(moment => moment.Hours))
        );
        var sameNames = byPeriod.TrueForAll(period =>
            period.Select(moment => moment.Name).SequenceEqual(byPeriod[0].Select(moment => moment.Name))
        );
        Dictionary<string, int> seen = [];
        List<Slot> slots = [];
        foreach (var moment in moments)
        {
            var position = seen[moment.Period ?? ""] = seen.GetValueOrDefault(moment.Period ?? "") + 1;
            var name =
                !IsShared ? $"{moment.Period} {moment.Name}"
                : sameNames ? moment.Name
                : position.ToString(CultureInfo.InvariantCulture);
            slots.Add(new(moment.Period, name));
            if (!IsShared || moment.Period == moments[0].Period)
            {
                draft.Snapshots.Add(new(name) { Hours = moment.Hours }, moment.Place);
            }
        }

        if (draft.Snapshots.Rows.Count > Limits.Snapshots)
        {
            throw new InputException(
                moments[0].Place.Origin.Source,
                $"There are {draft.Snapshots.Rows.Count} snapshots; the limit is {Limits.Snapshots}."
            );
        }

        Slots = slots.Count > 0 ? slots : [default];
    }

    public IReadOnlyList<Slot> Slots { get; }

    public IReadOnlyList<Period> Periods { get; }

    /// <summary>Whether every period has the same snapshots, so that one row can serve them all.</summary>
    public bool IsShared { get; }

    /// <summary>
    /// The periods in which a component stands, by its build year and lifetime; null if there are no periods.
    /// </summary>
    public List<Period>? Standing(RowReader row)
    {
        var (built, lifetime) = (row.Number("build_year") ?? 0, row.Number("lifetime") ?? double.PositiveInfinity);
        return Periods.Count == 0
            ? null
            :
            [
                .. Periods.Where(period =>
                    !double.TryParse(period.Name, CultureInfo.InvariantCulture, out var year)
                    || (built <= year && year < built + lifetime)
                ),
            ];
    }

    /// <summary>
    /// What turns PyPSA's capital cost, paid in every period that an asset stands, into ours, paid when it is built.
    /// </summary>
    public double CapitalWeight(List<Period>? standing) =>
        standing is [{ CostFactor: > 0 } first, ..]
            ? standing.Sum(period => objectives[period.Name]) / first.CostFactor
            : 1;

    public Series Read(string component, string attribute, IEnumerable<RowReader> components)
    {
        if (folder.Sheet($"{component}-{attribute}") is not { } sheet)
        {
            return new(new Dictionary<string, double?[]>());
        }

        var header = sheet.Rows[0].Cells;
        var labels = header is ["period", "timestep" or "snapshot", ..] ? 2 : 1;
        Array.Clear(header, 0, labels);
        var known = components.Select(row => row.Name("name")).ToHashSet();
        var names = header.OfType<string>().Distinct().ToLookup(known.Contains);
        if (names[false].ToList() is [_, ..] unknown)
        {
            var message =
                $"{component}.csv does not name {Words.List([.. unknown.Select(Findings.Quote)])}."
                + $"{Words.Suggestion(unknown[0], known)}";
            if (names[true].Any())
            {
                folder.Findings.Warn($"{sheet.Source}: columns are ignored, since {message}");
            }
            else
            {
                folder.Findings.Add(
                    new(sheet.Source, sheet.Rows[0].Number, null, $"No column can be used, since {message}")
                );
            }
        }

        if ((long)names[true].Count() * Slots.Count > Limits.Rows)
        {
            throw new InputException(
                sheet.Source,
                $"It makes a table of more than {Limits.Rows} rows, which is the limit. Use fewer snapshots."
            );
        }

        var values = names[true].ToDictionary(name => name, _ => new double?[Slots.Count]);
        var rows =
            values.Count == 0
                ? []
                : folder.Rows(sheet, [.. values.Keys.Select(name => new Column(name, Quantity.Plain))]);
        var given = new bool[Slots.Count];
        foreach (var (row, cells) in rows.Zip(sheet.Rows.Skip(1)))
        {
            if (!slotsByLabel.TryGetValue(Label(cells.Cells.Take(labels)), out var slot) || given[slot])
            {
                var label = Findings.Quote(Sheet.Text(cells[labels - 1]));
                folder.Findings.Add(
                    new(
                        sheet.Source,
                        cells.Number,
                        null,
                        $"The snapshot {label} is repeated or is not in snapshots.csv."
                    )
                );
                continue;
            }

            given[slot] = true;
            foreach (var (name, series) in values)
            {
                series[slot] = row.Number(name);
            }
        }

        if (rows.Count > 0 && given.Count(each => !each) is > 0 and var missing)
        {
            folder.Findings.Warn(
                $"{sheet.Source}: no row for {Words.Count(missing, "snapshot")}, "
                    + $"where the value in {component}.csv holds."
            );
        }

        return new(values);
    }

    /// <summary>A snapshot's label, the same for 2030-01-01 and 2030-01-01 00:00:00.</summary>
    private static string Label(IEnumerable<object?> cells) =>
        string.Join(
            '\n',
            cells
                .Select(Sheet.Text)
                .Select(text =>
                    text is [_, _, _, _, '-', ..]
                    && DateTime.TryParse(
                        text,
                        CultureInfo.InvariantCulture,
                        DateTimeStyles.AdjustToUniversal,
                        out var time
                    )
                        ? Sheet.Text(time)
                        : text
                )
        );

    /// <summary>
    /// Series name a snapshot by its label or, in later versions of PyPSA, by the number before that.
    /// </summary>
    private List<Moment> ReadMoments()
    {
        // With no list of snapshots, a series shows them.
        var listed = folder.Sheet("snapshots");
        if ((listed ?? folder.Sheet("loads-p_set") ?? folder.Sheet("generators-p_max_pu")) is not { } sheet)
        {
            return [];
        }

        var header = PypsaFolder.Attributes(sheet);
        if (listed is null)
        {
            var labels = header is ["period", "timestep" or "snapshot", ..] ? 2 : 1;
            Array.Clear(header, labels, header.Length - labels);
        }

        var label = Array.FindLastIndex(header, cell => cell is "timestep" or "snapshot" or "name");
        header[Math.Max(label, 0)] = "label";
        Column[] columns =
        [
            new("label", Quantity.Time, true),
            new("period", Quantity.Time),
            .. Weights.Select(name => new Column(name, Quantity.Plain)),
        ];
        List<Moment> moments = [];
        foreach (
            var (row, cells) in folder.Rows(sheet, columns, "name=snapshot hours=objective").Zip(sheet.Rows.Skip(1))
        )
        {
            var moment = new Moment(
                row.Text("period"),
                row.Name("label"),
                row.Number("objective") ?? row.Number("weightings") ?? 1,
                row.Place
            );
            slotsByLabel.TryAdd(
                Label(moment.Period is null ? [moment.Name] : [moment.Period, moment.Name]),
                moments.Count
            );
            if (header[0] is not ("label" or "period"))
            {
                slotsByLabel[Label([cells[0]])] = moments.Count;
            }

            moments.Add(moment);
        }

        return moments;
    }

    /// <summary>PyPSA weighs a period's running costs by its objective; we weigh them by years × cost factor.</summary>
    private void ReadPeriods(List<Moment> moments, CaseDraft draft)
    {
        foreach (var row in folder.Rows("investment_periods", [], ["objective", "years"], "cost_factor=objective"))
        {
            var (objective, years) = (
                row.Number("objective") ?? 1,
                row.Number("years") is { } given and not 0 ? given : 1
            );
            Add(new(row.Name("name")) { CostFactor = objective / years, Years = years }, objective, row.Place);
        }

        foreach (
            var moment in moments.Where(moment => moment.Period is not null && !objectives.ContainsKey(moment.Period))
        )
        {
            Add(new(moment.Period!), 1, moment.Place);
        }

        void Add(Period period, double objective, Place place)
        {
            if (draft.Periods.Rows.Count == Limits.Periods)
            {
                throw new InputException(
                    place.Origin.Source,
                    $"There are more than {Limits.Periods} periods, which is the limit."
                );
            }

            objectives[period.Name] = objective;
            draft.Periods.Add(period, place);
        }
    }

    private sealed record Moment(string? Period, string Name, double Hours, Place Place);
}
