namespace Planner.Formats;

/// <summary>A case as a folder with one CSV file for each table.</summary>
internal static class CaseFolder
{
    public static CaseDraft Read(
        string folder,
        IReadOnlyCollection<string> harmless,
        Findings findings,
        CaseDraft? grid = null
    )
    {
        var tables = TableFiles(folder, grid is null ? null : Overlay.Tables);
        if (tables.Length == 0 && grid is null)
        {
            var inside = InputFile
                .List(folder)
                .FirstOrDefault(path => Ending(path) is ".XLSX" or ".M" or ".MAT" or ".RAW" or ".NC");
            throw new InputException(
                folder,
                "The folder holds no case, which needs generators.csv, loads.csv and lines.csv."
                    + $"{(inside is null ? "" : $" Did you mean {inside}?")}"
            );
        }

        var strays = InputFile
            .List(folder)
            .Except(tables)
            .Where(path =>
                !harmless.Contains(Path.GetFileName(path))
                && (Ending(path) is ".CSV" or ".TSV" || Schema.Named(Stem(path)) is not null)
            );
        foreach (var stray in strays)
        {
            var hint = Schema.Named(Stem(stray)) is null
                ? Words.Suggestion(Stem(stray), Schema.All.Select(schema => schema.Name))
                : " A folder's tables are its CSV files.";
            findings.Clue($"{stray} is not a table of the case and is ignored.{hint}");
        }

        return Read(folder, tables.Zip(TextFiles.Read(tables, findings)), findings, grid);
    }

    public static CaseDraft Read(
        string folder,
        IEnumerable<(string Path, string Text)> files,
        Findings findings,
        CaseDraft? grid = null
    ) =>
        CaseReader.Read(
            folder,
            [
                .. files.Select(file => new NamedSheet(
                    Stem(file.Path),
                    file.Path,
                    schema => CsvReader.Read(file.Path, file.Text, schema)
                )),
            ],
            table => $"a file {table}.csv",
            findings,
            grid
        );

    /// <summary>Writes the tables, and removes those of an earlier case, which would otherwise join this one.</summary>
    public static void Write(Case written, string folder) =>
        AtomicFile.Write(
            CaseWriter.BriefTables(written).Select(table => CsvWriter.File(folder, table)),
            TableFiles(folder)
        );

    /// <summary>
    /// The files that hold tables. A .txt file, as Excel names tab-separated text, counts where there is no other.
    /// </summary>
    public static string[] TableFiles(string folder, IReadOnlyList<Schema>? among = null) =>
        !Directory.Exists(folder)
            ? []
            :
            [
                .. InputFile
                    .List(folder)
                    .Where(path =>
                        Ending(path) is ".CSV" or ".TSV" or ".TXT" && Schema.Named(Stem(path), among) is not null
                    )
                    .GroupBy(path => Schema.Named(Stem(path), among))
                    .SelectMany(same => same.Where(path => Ending(path) != ".TXT").DefaultIfEmpty(same.First())),
            ];

    public static string Ending(string path) => Path.GetExtension(path).Trim().ToUpperInvariant();

    // Windows hides endings, so that "lines.csv" typed there becomes lines.csv.csv.
    private static string Stem(string path) =>
        Path.GetFileNameWithoutExtension(path) is var stem && Ending(stem) == ".CSV" ? stem[..^4] : stem;
}
