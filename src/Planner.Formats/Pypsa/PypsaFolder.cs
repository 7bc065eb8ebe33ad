namespace Planner.Formats;

/// <summary>The CSV files of a PyPSA network, opened when they are asked for.</summary>
internal sealed class PypsaFolder
{
    private static readonly string[] Telling =
    [
        "network", "lines", "links", "transformers", "generators", "loads", "buses",
    ];
    private static readonly string[] Telltales = ["bus0", "p_nom", "p_set", "s_nom", "v_nom", "pypsa_version"];

    private readonly Dictionary<string, string> paths;
    private readonly Conventions conventions = new();

    public PypsaFolder(string folder, Findings findings)
    {
        (Source, Findings) = (folder, findings);
        paths = InputFile
            .List(folder)
            .Where(path => CaseFolder.Ending(path) == ".CSV")
            .DistinctBy(Path.GetFileNameWithoutExtension, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(path => Path.GetFileNameWithoutExtension(path), StringComparer.OrdinalIgnoreCase);
    }

    public string Source { get; }

    public Findings Findings { get; }

    /// <summary>Whether it is PyPSA's. The two formats share file names, so the headers tell.</summary>
    public bool IsPypsa()
    {
        var ours =
            FirstLine("lines").Contains("from", StringComparer.OrdinalIgnoreCase)
            && !FirstLine("lines").Contains("bus0");
        return !ours
            && !FirstLine("loads").Contains("demand", StringComparer.OrdinalIgnoreCase)
            && Telling.SelectMany(FirstLine).Intersect(Telltales).Any();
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

    public bool Has(string name) => paths.ContainsKey(name);

    /// <summary>A file's cells; null if it is absent or has no rows under its header.</summary>
    public Sheet? Sheet(string name)
    {
        if (!paths.TryGetValue(name, out var path))
        {
            return null;
        }

        var sheet = CsvReader.Read(path, TextFiles.Read([path], Findings)[0]);
        return sheet.Rows.Count > 1 ? sheet : null;
    }

    /// <summary>The rows of a component's file, whose first column holds the names whatever its heading.</summary>
    /// <param name="name">The file.</param>
    /// <param name="texts">The columns of names and flags that are read; those that begin with <c>bus</c> are
    /// required.</param>
    /// <param name="numbers">The columns of numbers that are read.</param>
    /// <param name="headings">Which of them each of our columns is made from.</param>
    public List<RowReader> Rows(string name, string[] texts, string[] numbers, string headings = "")
    {
        if (Sheet(name) is not { } sheet)
        {
            return [];
        }

        // A hand-made file may have its names further right.
        var header = Attributes(sheet);
        header[0] = header.Contains("name") ? header[0] : "name";
        Column[] columns =
        [
            new("name", Quantity.Name, true),
            .. texts.Select(text => new Column(text, Quantity.Name, text is "bus" or "bus0" or "bus1")),
            .. numbers.Select(number => new Column(number, Quantity.Plain)),
        ];
        return Rows(sheet, columns, headings);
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
                                : null)
                    .OfType<Heading>(),
            ]);
        var reader = new SheetReader(
            new(sheet, new(sheet.Source, columns) { IsForeign = true }, header),
            new(sheet.Source, headings),
            conventions,
            Findings);
        if (!reader.IsUsable)
        {
            Findings.ThrowIfFaulty();
        }

        return [.. reader.Rows()];
    }

    private string[] FirstLine(string name) =>
        paths.TryGetValue(name, out var path)
            ? InputFile.FirstLine(path).Split([',', ';', '\t', '"'], StringSplitOptions.TrimEntries)
            : [];
}
