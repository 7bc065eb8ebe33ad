namespace Planner.Formats;

/// <summary>Reads and writes cases. Every source passes through the same validation.</summary>
public static class CaseFile
{
    /// <summary>
    /// Reads a case folder, a workbook, or a PSS/E, MATPOWER, pandapower or PyPSA grid, whichever it is.
    /// </summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="options">What other programs' files leave open, and tables to lay over it.</param>
    /// <exception cref="InputException">It does not hold a valid case; the error lists the faults.</exception>
    public static LoadedCase Load(string path, ReadOptions? options = null)
    {
        options ??= new();
        options.Check();
        var findings = new Findings();
        var isFolder = Directory.Exists(path);
        var draft = isFolder ? ReadFolder(path, options, findings) : ReadFile(path, options, findings);
        return (options.With is { } overlay ? LayOver(draft, overlay) : draft).ToCase(
            isFolder ? new DirectoryInfo(path).Name : Path.GetFileNameWithoutExtension(path)
        );
    }

    /// <summary>
    /// Writes a case as a workbook if the path ends in <c>.xlsx</c>, and otherwise as a folder of CSV files.
    /// </summary>
    /// <param name="case">The case.</param>
    /// <param name="path">The file or folder.</param>
    /// <param name="overwrite">Whether a different case that is already there may be replaced.</param>
    public static void Save(Case @case, string path, bool overwrite = false)
    {
        var isWorkbook = CaseFolder.Ending(path) == ".XLSX";
        if (
            CaseFolder.Ending(path)
                is ".XLS"
                    or ".XLSM"
                    or ".ODS"
                    or ".CSV"
                    or ".M"
                    or ".MAT"
                    or ".RAW"
                    or ".NC"
                    or ".JSON"
            || (File.Exists(path) && !isWorkbook)
        )
        {
            throw new PlannerException(
                $"{path} cannot be written: a case is saved as a folder, or as a workbook that ends in .xlsx."
            );
        }

        if (
            Directory.Exists(path) ? new PypsaFolder(path, new()).IsPypsa() : File.Exists(path) && IsPypsaWorkbook(path)
        )
        {
            throw new PlannerException(
                $"{path} holds a PyPSA network, which is never overwritten. Choose another {(isWorkbook ? "name" : "folder")}."
            );
        }

        var taken = (File.Exists(path) && new FileInfo(path).Length > 0) || CaseFolder.TableFiles(path).Length > 0;
        if (taken && !overwrite)
        {
            if (@case.Equals(new Findings().Try(() => Load(path))?.Case))
            {
                return;
            }

            throw new PlannerException(
                $"{path} already holds something else, so it is left as it is. Choose another name, "
                    + "or ask to overwrite it."
            );
        }

        if (isWorkbook)
        {
            WorkbookWriter.Write(@case, path);
        }
        else
        {
            CaseFolder.Write(@case, path);
        }
    }

    /// <summary>
    /// The tables of a case, each with all its columns. Those beyond the paper's model come only if it has any rows.
    /// </summary>
    /// <param name="case">The case.</param>
    public static IReadOnlyList<Table> ToTables(Case @case) => CaseWriter.Tables(@case);

    /// <summary>Makes a case from tables with the names and columns of the case format.</summary>
    /// <param name="tables">At least <c>generators</c>, <c>loads</c> and <c>lines</c>.</param>
    /// <param name="name">A title for displays.</param>
    /// <exception cref="InputException">The tables have faults; it lists them, with rows counted from 1.</exception>
    public static LoadedCase FromTables(IEnumerable<Table> tables, string name = "case") =>
        CaseReader
            .Read(
                name,
                [.. tables.Select(table => new NamedSheet(table.Name, table.Name, _ => Sheet.Of(table)))],
                table => $"a table named {table}",
                new()
            )
            .ToCase(name);

    private static CaseDraft ReadFolder(string path, ReadOptions options, Findings findings)
    {
        var pypsa = new PypsaFolder(path, findings);
        var isPypsa = pypsa.IsPypsa();
        options.WarnOfIgnored(isPypsa ? GridFormat.Pypsa : GridFormat.Tables, findings);
        return isPypsa ? PypsaReader.Read(pypsa, options) : CaseFolder.Read(path, PlanFolder.TableNames, findings);
    }

    private static CaseDraft ReadFile(string path, ReadOptions options, Findings findings)
    {
        var (bytes, ending) = (InputFile.Read(path), CaseFolder.Ending(path));
        var sheets = WorkbookReader.Recognises(bytes) ? WorkbookReader.Sheets(path, bytes, findings) : null;

        // What a file holds counts for more than its ending.
        var format =
            sheets is not null
                ? (new PypsaWorkbook(path, sheets, findings).IsPypsa() ? GridFormat.Pypsa : GridFormat.Tables)
            : PypsaNetcdf.Recognises(bytes) && ending != ".MAT" ? GridFormat.Pypsa
            : MatFile.Recognises(bytes) || bytes.AsSpan().IndexOf("mpc.baseMVA"u8) >= 0 ? GridFormat.Matpower
            : PandapowerFile.Recognises(bytes) ? GridFormat.Pandapower
            : RawFile.Recognises(bytes) ? GridFormat.Raw
            : ending switch
            {
                ".NC" => GridFormat.Pypsa,
                ".M" or ".MAT" => GridFormat.Matpower,
                ".JSON" => GridFormat.Pandapower,
                ".RAW" => GridFormat.Raw,
                ".CSV" or ".TSV" => throw new InputException(
                    path,
                    "A CSV file is one table of a case. Give the folder that holds them all."
                ),
                ".XLSX" or ".XLSM" or ".XLS" => throw new InputException(
                    path,
                    "The file is damaged or is not an Excel workbook. Save it as .xlsx."
                ),
                _ => throw new InputException(
                    path,
                    "This is not a case. Give a folder of CSV tables, an Excel workbook, a PSS/E RAW file, or a MATPOWER, pandapower or PyPSA network."
                ),
            };
        options.WarnOfIgnored(format, findings);
        using var netcdf = format == GridFormat.Pypsa && sheets is null ? new PypsaNetcdf(path, bytes, findings) : null;
        return format switch
        {
            GridFormat.Pypsa => PypsaReader.Read(
                netcdf as PypsaTables
                    ?? new PypsaWorkbook(path, WorkbookReader.Sheets(path, bytes, findings, all: true), findings),
                options
            ),
            GridFormat.Matpower
                when MatFile.Recognises(bytes) || (ending == ".MAT" && bytes.AsSpan().IndexOf("mpc.baseMVA"u8) < 0) =>
                MatpowerReader.Read(MatFile.Read(path, bytes), options, findings),
            GridFormat.Matpower => MatpowerReader.Read(path, TextFiles.Decode(path, bytes), options, findings),
            GridFormat.Pandapower => PandapowerReader.Read(path, TextFiles.Decode(path, bytes), options, findings),
            GridFormat.Raw => RawReader.Read(path, bytes, options, findings),
            _ => CaseReader.Read(path, sheets!, table => $"a sheet named {table}", findings),
        };
    }

    /// <summary>A lone CSV file is the table that it is named for, or else the steps.</summary>
    private static CaseDraft LayOver(CaseDraft grid, string path)
    {
        var findings = grid.Findings;
        findings.ThrowIfFaulty();
        grid.ListBuses();
        if (Directory.Exists(path))
        {
            return CaseFolder.Read(path, PlanFolder.TableNames, findings, grid);
        }

        var (bytes, stem) = (InputFile.Read(path), Path.GetFileNameWithoutExtension(path));
        var sheets =
            WorkbookReader.Recognises(bytes) ? WorkbookReader.Sheets(path, bytes, findings, Overlay.Tables)
            : CaseFolder.Ending(path) is ".CSV" or ".TSV"
                ?
                [
                    new(
                        Schema.Named(stem, Overlay.Tables)?.Name ?? Schema.Steps.Name,
                        path,
                        schema => CsvReader.Read(path, TextFiles.Read([path], findings)[0], schema)
                    ),
                ]
            : throw new InputException(
                path,
                "Tables to lay over a grid are an Excel workbook, a folder of CSV files or one CSV file."
            );
        return CaseReader.Read(path, sheets, table => $"a table named {table}", findings, grid);
    }

    private static bool IsPypsaWorkbook(string path) =>
        new Findings().Try(() => WorkbookReader.Sheets(path, InputFile.Read(path), new())) is { } sheets
        && new PypsaWorkbook(path, sheets, new()).IsPypsa();
}
