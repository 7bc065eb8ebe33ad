using System.Globalization;

namespace Planner.Formats;

/// <summary>One of PyPSA's snapshots in one of its scenarios.</summary>
/// <param name="Period">Our period's index.</param>
/// <param name="Scenario">Our scenario's.</param>
/// <param name="Snapshot">Our snapshot's.</param>
/// <param name="Row">Its place in PyPSA's time series.</param>
internal readonly record struct Slot(int Period, int Scenario, int Snapshot, int Row);

/// <summary>A PyPSA network's snapshots, investment periods and scenarios, and the time series over them.</summary>
internal sealed class Timeline
{
    private static readonly string[] Weights = ["objective", "weightings", "stores", "generators"];

    private readonly PypsaTables tables;
    private readonly CaseDraft draft;
    private readonly Dictionary<string, int> rowsByLabel = [];
    private readonly List<double> objectives = [];
    private readonly List<Step> steps;

    public Timeline(PypsaTables tables, CaseDraft draft, bool isSinglePeriod)
    {
        (this.tables, this.draft) = (tables, draft);
        steps = ReadSteps() is { Count: > 0 } listed
            ? listed
            : [new(null, "1", 1, 1, 1, new(new(tables.Source, ""), null))];
        var byPeriod = ReadPeriods(isSinglePeriod);
        foreach (var row in tables.Rows(tables.Sheet("scenarios"), [], ["weight"], "probability=weight"))
        {
            draft.Scenarios.Add(new(row.Name("name"), row.Required("weight")), row.Place);
        }

        // Our periods share their snapshots. If PyPSA's differ in number or weight, each period runs only its own.
        bool Agree<T>(Func<Step, T> by) =>
            byPeriod.TrueForAll(own =>
                own.Select(row => by(steps[row])).SequenceEqual(byPeriod[0].Select(row => by(steps[row])))
            );

        IsShared = Agree(step => (step.Hours, step.Duration));
        var (hasSameNames, firsts) = (Agree(step => step.Name), new List<int>());
        foreach (var own in IsShared ? byPeriod[..1] : byPeriod)
        {
            firsts.Add(draft.Snapshots.Rows.Count);
            foreach (var (position, step) in own.Select(row => steps[row]).Index())
            {
                var name =
                    !IsShared ? $"{step.Period} {step.Name}"
                    : hasSameNames ? step.Name
                    : Words.Number(position + 1);
                draft.Snapshots.Add(new(name) { Hours = step.Hours, Duration = step.Duration }, step.Place);
            }
        }

        var count = draft.Snapshots.Rows.Count;
        if (count > Limits.Snapshots || (long)count * byPeriod.Count * Futures > Limits.Conditions)
        {
            throw new InputException(
                steps[0].Place.Origin.Source,
                $"There are {count} snapshots; the limit is {Limits.Snapshots}, and {Limits.Conditions} in all periods and scenarios."
            );
        }

        Runs =
        [
            .. from period in byPeriod.Index()
            from scenario in Enumerable.Range(0, Futures)
            select period
                .Item.Select(
                    (row, at) => new Slot(period.Index, scenario, (IsShared ? 0 : firsts[period.Index]) + at, row)
                )
                .ToArray(),
        ];
    }

    /// <summary>The slots of each period and scenario, in that order.</summary>
    public Slot[][] Runs { get; }

    /// <summary>None if the network has no investment periods.</summary>
    public IReadOnlyList<Period> Periods => draft.Periods.Rows;

    public int Futures => Math.Max(1, draft.Scenarios.Rows.Count);

    /// <summary>Whether every period has the same snapshots, so that one row can serve them all.</summary>
    public bool IsShared { get; }

    /// <summary>Whether energy and emissions are weighted as the costs are.</summary>
    public bool HasOneWeight => steps.TrueForAll(step => step.Hours == step.Generators);

    /// <summary>The years that a period's snapshots stand for.</summary>
    public double Years => Runs[0].Sum(slot => steps[slot.Row].Hours) / 8760;

    public double Duration(Slot slot) => steps[slot.Row].Duration;

    /// <summary>A snapshot's weight for energy, over that for costs.</summary>
    public double EnergyRatio(Slot slot) => steps[slot.Row] is { Hours: > 0 } step ? step.Generators / step.Hours : 0;

    public double Objective(int period) => objectives.Count == 0 ? 1 : objectives[period];

    public double YearsOf(int period) => Periods.Count == 0 ? 1 : Periods[period].Years;

    public double Probability(int scenario) =>
        draft.Scenarios.Rows.Count == 0 ? 1 : draft.Scenarios.Rows[scenario].Probability;

    /// <summary>The periods in which a component stands, by its build year and lifetime.</summary>
    public int[] Standing(RowReader row)
    {
        var (built, lifetime) = (row.Number("build_year") ?? 0, row.Number("lifetime") ?? double.PositiveInfinity);
        return Periods.Count == 0
            ? [0]
            :
            [
                .. Enumerable
                    .Range(0, Periods.Count)
                    .Where(at =>
                        !double.TryParse(Periods[at].Name, CultureInfo.InvariantCulture, out var year)
                        || (built <= year && year < built + lifetime)
                    ),
            ];
    }

    /// <summary>An attribute's series by component, each with a value for every row; NaN where there is none.</summary>
    public Dictionary<string, double[]> Read(
        string component,
        string attribute,
        int scenario,
        IReadOnlySet<string> known
    )
    {
        if (tables.Sheet($"{component}-{attribute}", scenario) is not { } sheet)
        {
            return [];
        }

        var header = sheet.Rows[0].Cells;
        var labels = header is ["period", "timestep" or "snapshot", ..] ? 2 : 1;
        for (var at = 0; at < header.Length; at++)
        {
            header[at] = at < labels ? null : RowReader.NameIn(header[at]);
        }

        var names = header.OfType<string>().Distinct().ToLookup(known.Contains);
        if (names[false].ToList() is [_, ..] unknown)
        {
            var message =
                $"{tables.Title(component)} does not name {Words.List([.. unknown.Select(Findings.Quote)])}.{Words.Suggestion(unknown[0], known)}";
            if (names[true].Any())
            {
                tables.Findings.Warn($"{sheet.Source}: columns are ignored, since {message}");
            }
            else
            {
                tables.Findings.Add(
                    new(sheet.Source, sheet.Rows[0].Number, null, $"No column can be used, since {message}")
                );
            }
        }

        if ((long)names[true].Count() * steps.Count > Limits.OperatingValues)
        {
            throw new InputException(
                sheet.Source,
                $"It makes more than {Limits.OperatingValues} values, which is the limit. Use fewer snapshots."
            );
        }

        var values = names[true].ToDictionary(name => name, _ => Enumerable.Repeat(double.NaN, steps.Count).ToArray());
        var rows =
            values.Count == 0
                ? []
                : tables.Rows(sheet, [.. values.Keys.Select(name => new Column(name, Quantity.Plain))]);
        foreach (
            var (row, place) in rows.Zip(rows.Count == 0 ? [] : Places(sheet, labels, component))
                .Where(each => each.Second >= 0)
        )
        {
            foreach (var (name, series) in values)
            {
                series[place] = row.Number(name) ?? double.NaN;
            }
        }

        return values;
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

    /// <summary>The snapshot of each row of a series; −1 after a fault.</summary>
    private int[] Places(Sheet sheet, int labels, string component)
    {
        int[] places =
        [
            .. sheet.Rows.Skip(1).Select(row => rowsByLabel.GetValueOrDefault(Label(row.Cells.Take(labels)), -1)),
        ];
        if (places.Length == steps.Count && Array.TrueForAll(places, place => place < 0))
        {
            tables.Findings.Warn(
                $"{sheet.Source}: its rows are not labelled like the snapshots, so they are taken in order, as PyPSA does."
            );
            return [.. Enumerable.Range(0, places.Length)];
        }

        HashSet<int> given = [];
        foreach (
            var (at, row) in sheet
                .Rows.Skip(1)
                .Index()
                .Where(each => places[each.Index] < 0 || !given.Add(places[each.Index]))
        )
        {
            var why =
                places[at] < 0
                    ? $"is not in {tables.Title("snapshots")}."
                    : "is repeated. At a clock change, give the times in UTC.";
            tables.Findings.Add(
                new(sheet.Source, row.Number, null, $"The snapshot {Findings.Quote(Sheet.Text(row[labels - 1]))} {why}")
            );
            places[at] = -1;
        }

        if (steps.Count - given.Count is > 0 and var missing)
        {
            tables.Findings.Warn(
                $"{sheet.Source}: no row for {Words.Count(missing, "snapshot")}, where the value in {tables.Title(component)} holds."
            );
        }

        return places;
    }

    /// <summary>
    /// Series name a snapshot by its label or, in later versions of PyPSA, by the number before that.
    /// </summary>
    private List<Step> ReadSteps()
    {
        // With no list of snapshots, a series shows them.
        var listed = tables.Sheet("snapshots");
        if ((listed ?? tables.Sheet("loads-p_set") ?? tables.Sheet("generators-p_max_pu")) is not { } sheet)
        {
            return [];
        }

        var header = PypsaTables.Attributes(sheet);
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
        List<Step> found = [];
        foreach (
            var (row, cells) in tables
                .Rows(sheet, columns, "name=snapshot hours=objective duration=stores")
                .Zip(sheet.Rows.Skip(1))
        )
        {
            double Weight(string name) => row.Number(name) ?? row.Number("weightings") ?? 1;

            var step = new Step(
                row.Text("period"),
                row.Name("label"),
                Weight("objective"),
                Weight("stores"),
                Weight("generators"),
                row.Place
            );
            rowsByLabel.TryAdd(Label(step.Period is null ? [step.Name] : [step.Period, step.Name]), found.Count);
            if (header[0] is not ("label" or "period"))
            {
                rowsByLabel[Label([cells[0]])] = found.Count;
            }

            found.Add(step with { Time = cells[Math.Max(label, 0)] as DateTime? });
        }

        // As PyPSA writes them to CSV: with the hour, unless all are midnight.
        var hasHours = found.Exists(step => step.Time?.TimeOfDay > TimeSpan.Zero);
        return found.ConvertAll(step =>
            hasHours && step.Time is { } time
                ? step with
                {
                    Name = time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
                }
                : step
        );
    }

    /// <summary>
    /// Returns the rows of each. PyPSA weighs a period's running costs by its objective, and we by years × cost factor.
    /// </summary>
    private List<List<int>> ReadPeriods(bool isSinglePeriod)
    {
        var listed = tables
            .Rows(tables.Sheet("investment_periods"), [], ["objective", "years"], "cost_factor=objective")
            .DistinctBy(row => row.Name("name"))
            .ToDictionary(row => row.Name("name"));
        var named = Enumerable
            .Range(0, steps.Count)
            .GroupBy(row => steps[row].Period, (period, rows) => (Name: period, Rows: rows.ToList()))
            .ToList();
        if (named is [(null, var all)])
        {
            if (listed.Count == 0 || isSinglePeriod)
            {
                return [all];
            }

            tables.Findings.Warn(
                $"{tables.Source}: no snapshot names an investment period, so each period has them all."
            );
            named = [.. listed.Keys.Select(name => ((string?)name, all))];
        }

        if (named.Count > Limits.Periods)
        {
            throw new InputException(
                steps[0].Place.Origin.Source,
                $"There are more than {Limits.Periods} periods, which is the limit."
            );
        }

        foreach (var (name, rows) in named)
        {
            RowReader? row = listed.TryGetValue(name ?? "", out var own) ? own : null;
            var (objective, years) = (
                row?.Number("objective") ?? 1,
                row?.Number("years") is { } given and not 0 ? given : 1
            );
            objectives.Add(objective);
            draft.Periods.Add(
                new(name ?? "") { CostFactor = objective / years, Years = years },
                row?.Place ?? steps[rows[0]].Place
            );
        }

        if (listed.Keys.Except(named.Select(each => each.Name)).ToList() is [_, ..] empty)
        {
            tables.Findings.Warn($"{tables.Source}: periods with no snapshots are left out: {Words.List(empty)}.");
        }

        return named.ConvertAll(each => each.Rows);
    }

    private sealed record Step(
        string? Period,
        string Name,
        double Hours,
        double Duration,
        double Generators,
        Place Place
    )
    {
        public DateTime? Time { get; init; }
    }
}
