namespace Planner.Formats;

/// <summary>
/// A PyPSA network as the tables of its CSV export, whatever holds it: one for each kind of component, such as
/// <c>generators</c>, and one for each time series, such as <c>generators-p_max_pu</c>.
/// </summary>
internal abstract class PypsaTables(string source, Findings findings)
{
    private static readonly string[] Telling =
    [
        "network",
        "lines",
        "links",
        "transformers",
        "generators",
        "loads",
        "buses",
    ];
    private static readonly string[] Telltales = ["bus0", "p_nom", "p_set", "s_nom", "v_nom", "pypsa_version"];

    private readonly Conventions conventions = new();

    public string Source => source;

    public Findings Findings => findings;

    /// <summary>The names of its tables, in lower case.</summary>
    public abstract IEnumerable<string> Names { get; }

    /// <summary>Whether it is PyPSA's. The two formats share table names, so the headers tell.</summary>
    public bool IsPypsa()
    {
        var ours =
            FirstRow("lines").Contains("from", StringComparer.OrdinalIgnoreCase) && !FirstRow("lines").Contains("bus0");
        return !ours
            && !FirstRow("loads").Contains("demand", StringComparer.OrdinalIgnoreCase)
            && Telling.SelectMany(FirstRow).Intersect(Telltales).Any();
    }

    /// <summary>
    /// A sheet's header, respelt in place as PyPSA's attributes are: a "P nom" must not leave every p_nom 0.
    /// </summary>
    public static object?[] Attributes(Sheet sheet)
    {
        var header = sheet.Rows[0].Cells;
        for (var index = 0; index < header.Length; index++)
        {
            header[index] = (header[index] as string)?.ToLowerInvariant().Replace(' ', '_').Replace('-', '_');
        }

        return header;
    }

    /// <summary>A table's cells in a scenario; null if it is absent or has no rows under its header.</summary>
    public Sheet? Sheet(string name, int scenario = 0) =>
        Read(name, scenario) is { Rows.Count: > 1 } sheet ? sheet : null;

    /// <summary>What a message calls a table.</summary>
    public virtual string Title(string name) => $"the table {name}";

    /// <summary>The rows of a component's table, whose first column holds the names whatever its heading.</summary>
    /// <param name="sheet">The table.</param>
    /// <param name="texts">
    /// The columns of names and flags; <c>bus</c>, <c>bus0</c> and <c>bus1</c> are required.
    /// </param>
    /// <param name="numbers">The columns of numbers.</param>
    /// <param name="headings">Which of them each of our columns is made from.</param>
    public List<RowReader> Rows(
        Sheet? sheet,
        IEnumerable<string> texts,
        IEnumerable<string> numbers,
        string headings = ""
    )
    {
        if (sheet is null)
        {
            return [];
        }

        // A hand-made file may have its names further right.
        var header = Attributes(sheet);
        header[0] = header.Contains("name") ? header[0] : "name";
        Column[] columns =
        [
            new("name", Quantity.Name, true),
            .. texts.Select(text => new Column(
                text,
                Quantity.Name,
                text is "bus" or "bus0" or "bus1" && !header.Contains("constant")
            )),
            .. numbers.Select(number => new Column(number, Quantity.Plain)),
        ];
        return Rows(sheet, [.. columns.DistinctBy(column => column.Name)], headings);
    }

    /// <summary>The rows of a sheet whose first row is its header. Headings must match exactly.</summary>
    public List<RowReader> Rows(Sheet sheet, Column[] columns, string headings = "")
    {
        var byName = columns.ToDictionary(column => column.Name);
        Header header = new(
            0,
            [
                .. sheet
                    .Rows[0]
                    .Cells.Select(
                        (cell, index) =>
                            cell is string text && byName.TryGetValue(text, out var column)
                                ? new Heading(column, index, text, "")
                                : null
                    )
                    .OfType<Heading>(),
            ]
        );
        var reader = new SheetReader(
            new(sheet, new(sheet.Source, columns) { IsForeign = true }, header),
            new(sheet.Source, headings),
            conventions,
            Findings
        );
        if (!reader.IsUsable)
        {
            Findings.ThrowIfFaulty();
        }

        return [.. reader.Rows()];
    }

    protected abstract Sheet? Read(string name, int scenario);

    protected virtual string[] FirstRow(string name) =>
        Read(name, 0) is { Rows: [var first, ..] } ? [.. first.Cells.OfType<string>()] : [];
}

/// <summary>The CSV files of a PyPSA network, opened when they are asked for.</summary>
internal sealed class PypsaFolder(string folder, Findings findings) : PypsaTables(folder, findings)
{
    private readonly Dictionary<string, string> paths = InputFile
        .List(folder)
        .Where(path => CaseFolder.Ending(path) == ".CSV")
        .DistinctBy(Path.GetFileNameWithoutExtension, StringComparer.OrdinalIgnoreCase)
        .ToDictionary(path => Path.GetFileNameWithoutExtension(path).ToLowerInvariant());

    public override IEnumerable<string> Names =>
        paths.Keys.Where(name => !PlanFolder.TableNames.Contains($"{name}.csv"));

    public override string Title(string name) => $"{name}.csv";

    protected override Sheet? Read(string name, int scenario) =>
        paths.TryGetValue(name, out var path) ? CsvReader.Read(path, TextFiles.Read([path], Findings)[0]) : null;

    protected override string[] FirstRow(string name) =>
        paths.TryGetValue(name, out var path)
            ? InputFile.FirstLine(path).Split([',', ';', '\t', '"'], StringSplitOptions.TrimEntries)
            : [];
}

/// <summary>PyPSA's tables as the sheets of a workbook.</summary>
internal sealed class PypsaWorkbook(string path, List<NamedSheet> sheets, Findings findings)
    : PypsaTables(path, findings)
{
    private readonly Dictionary<string, NamedSheet> byName = sheets.DistinctBy(FullName).ToDictionary(FullName);

    public override IEnumerable<string> Names => byName.Keys;

    public override string Title(string name) => $"the sheet {name}";

    // A copy, since readers respell the header in place.
    protected override Sheet? Read(string name, int scenario) =>
        byName.GetValueOrDefault(name)?.Read(Schema.Buses) is { Rows: [var first, ..] } sheet
            ? sheet with
            {
                Rows = [first with { Cells = [.. first.Cells] }, .. sheet.Rows.Skip(1)],
            }
            : null;

    /// <summary>A sheet's name has at most 31 characters, so PyPSA shortens some.</summary>
    private static string FullName(NamedSheet sheet) =>
        sheet.Name.Trim().ToLowerInvariant() switch
        {
            "storage_units-soc_set" => "storage_units-state_of_charge_set",
            "storage_units-eff_dispatch" => "storage_units-efficiency_dispatch",
            var name => name,
        };
}
