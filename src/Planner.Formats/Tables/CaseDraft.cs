namespace Planner.Formats;

/// <summary>The rows of one table, each with the place that it came from.</summary>
internal sealed class DraftTable<T>
{
    public List<T> Rows { get; } = [];

    public List<Place> Places { get; } = [];

    /// <summary>The file or sheet of its first row.</summary>
    public string Source => Places is [var first, ..] ? first.Origin.Source : "";

    /// <summary>Of rows with the same key, one after the first so many takes the place of one among those.</summary>
    public void Supersede<TKey>(int count, Func<T, TKey> key)
        where TKey : notnull
    {
        var earlier = Rows.Take(count)
            .Index()
            .DistinctBy(each => key(each.Item))
            .ToDictionary(each => key(each.Item), each => each.Index);
        var kept = count;
        for (var at = count; at < Rows.Count; at++)
        {
            var place = earlier.Remove(key(Rows[at]), out var index) ? index : kept++;
            (Rows[place], Places[place]) = (Rows[at], Places[at]);
        }

        Places.RemoveRange(kept, Rows.Count - kept);
        Rows.RemoveRange(kept, Rows.Count - kept);
    }

    public void Reorder(int[] order)
    {
        var (rows, places) = (Rows.ToArray(), Places.ToArray());
        for (var index = 0; index < order.Length; index++)
        {
            (Rows[index], Places[index]) = (rows[order[index]], places[order[index]]);
        }
    }

    public void Add(T row, Place place)
    {
        if (Rows.Count == Limits.Rows)
        {
            throw new InputException(
                place.Origin.Source,
                $"It makes a table of more than {Limits.Rows} rows, which is the limit."
            );
        }

        Rows.Add(row);
        Places.Add(place);
    }
}

/// <summary>The tables that every source becomes, and the one path from them to a case.</summary>
internal sealed class CaseDraft(string source, Findings findings)
{
    private readonly HashSet<string> unreadable = [];

    public Findings Findings => findings;

    /// <summary>What is known of the file beyond the tables.</summary>
    public GridSource Grid { get; init; } = new(source);

    public DraftTable<Bus> Buses { get; } = new();

    public DraftTable<Generator> Generators { get; } = new();

    public DraftTable<Load> Loads { get; } = new();

    public DraftTable<Line> Lines { get; } = new();

    public DraftTable<StepRow> Steps { get; } = new();

    public DraftTable<Period> Periods { get; } = new();

    public DraftTable<Snapshot> Snapshots { get; } = new();

    public CaseSettings Settings { get; set; } = new();

    public Dictionary<string, Place> SettingPlaces { get; } = [];

    public DraftTable<ProjectRule> Rules { get; } = new();

    public DraftTable<SystemLimit> SystemLimits { get; } = new();

    public DraftTable<OutageRow> Outages { get; } = new();

    public DraftTable<Store> Storage { get; } = new();

    public List<Profile> Profiles { get; } = [];

    /// <summary>The row of the profiles for each snapshot, if they come from a table.</summary>
    public List<Place> ProfilePlaces { get; } = [];

    public DraftTable<Scenario> Scenarios { get; } = new();

    public DraftTable<Conversion> Conversions { get; } = new();

    public DraftTable<LimitTerm> Terms { get; } = new();

    /// <summary>Checks that only read the rows and warn. They run beside validation.</summary>
    public Action? Review { get; set; }

    /// <summary>
    /// Notes that a table's fault has been reported, so that names which refer to it are not reported too.
    /// </summary>
    public void MarkUnreadable(Schema table) => unreadable.Add(table.Name);

    public bool IsUnreadable(Schema table) => unreadable.Contains(table.Name);

    /// <summary>Lists the buses that the rows name, if no table does.</summary>
    public void ListBuses()
    {
        var named = Generators
            .Rows.Select(row => row.Bus)
            .Zip(Generators.Places)
            .Concat(
                Lines
                    .Rows.Zip(Lines.Places)
                    .SelectMany(each => new[] { (each.First.From, each.Second), (each.First.To, each.Second) })
            )
            .Concat(Loads.Rows.Select(row => row.Bus).Zip(Loads.Places))
            .Concat(Storage.Rows.Select(row => row.Bus).Zip(Storage.Places));
        foreach (var (name, place) in Buses.Rows.Count == 0 ? named.DistinctBy(each => each.Item1) : [])
        {
            Buses.Add(new(name), place);
        }
    }

    /// <summary>Validates the rows, and reports what that finds together with the faults found in reading.</summary>
    public LoadedCase ToCase(string name)
    {
        Case? made = null;
        IEnumerable<CaseFault> faults = [];
        var review = Review is null ? Task.CompletedTask : Task.Run(Review);
        try
        {
            var buses = Buses.Rows.Count > 0 ? Buses.Rows : null;
            var study = new Study(Settings, Rules.Rows.Freeze(), SystemLimits.Rows.Freeze(), Outages.Rows.Freeze())
            {
                Storage = Storage.Rows.Freeze(),
                Profiles = Profiles.Freeze(),
                Scenarios = Scenarios.Rows.Freeze(),
                Conversions = Conversions.Rows.Freeze(),
                Terms = Terms.Rows.Freeze(),
            };
            made = new(
                study,
                Generators.Rows,
                Loads.Rows,
                Lines.Rows,
                Steps.Rows,
                buses,
                Periods.Rows,
                Snapshots.Rows,
                name
            );
        }
        catch (CaseException error)
        {
            faults = error.Faults;
        }

        review.GetAwaiter().GetResult();
        foreach (var fault in faults.Where(fault => !IsConsequence(fault)))
        {
            Report(fault);
        }

        findings.ThrowIfFaulty();
        made!.Source = Grid;
        return new(made, findings.Warnings);
    }

    private bool IsConsequence(CaseFault fault) =>
        fault.Column switch
        {
            _ when fault.Table == "profiles" => unreadable.Contains("snapshots"),
            "element" or "other" or "carrier" or "generator" => unreadable.Overlaps([
                "buses",
                "generators",
                "lines",
                "storage",
            ]) || (fault.Table == "rules" && unreadable.Contains("steps")),
            "period" or "earliest" or "latest" or "retires" => unreadable.Contains("periods"),
            "snapshot" => unreadable.Contains("snapshots"),
            "scenario" => unreadable.Contains("scenarios"),
            "profile" => unreadable.Contains("profiles"),
            "limit" => unreadable.Contains("limits"),
            _ => false,
        };

    private void Report(CaseFault fault)
    {
        if (fault.Table == "settings")
        {
            var setting = SettingPlaces[fault.Column!];
            setting.Origin.Report(
                findings,
                setting.Row,
                "value",
                fault.Message.Contains("discount", StringComparison.Ordinal)
                    ? fault.Message
                    : $"{fault.Column}: {fault.Message}"
            );
            return;
        }

        var places = fault.Table switch
        {
            "buses" => Buses.Places,
            "generators" => Generators.Places,
            "loads" => Loads.Places,
            "lines" => Lines.Places,
            "steps" => Steps.Places,
            "periods" => Periods.Places,
            "rules" => Rules.Places,
            "limits" => SystemLimits.Places,
            "outages" => Outages.Places,
            "storage" => Storage.Places,
            "profiles" => ProfilePlaces,
            "scenarios" => Scenarios.Places,
            "conversions" => Conversions.Places,
            "terms" => Terms.Places,
            _ => Snapshots.Places,
        };
        if (places.Count == 0)
        {
            findings.Add(new(source, null, null, fault.ToString()));
            return;
        }

        var place = fault.Row is { } index ? places[index] : places[0] with { Row = null };
        place.Origin.Report(findings, place.Row, fault.Column, fault.Message + Spelling.Invisible(fault.Message));
    }
}
