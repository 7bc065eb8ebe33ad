namespace Planner.Formats;

/// <summary>Reads and writes cases. Every source passes through the same validation.</summary>
public static class CaseFile
{
    /// <summary>Reads a case folder, a workbook, a MATPOWER file or a PyPSA network, whichever it is.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="options">What MATPOWER and PyPSA files leave open.</param>
    /// <exception cref="InputException">It does not hold a valid case; the error lists the faults.</exception>
    public static LoadedCase Load(string path, ReadOptions? options = null)
    {
        options ??= new();
        options.Check();
        var findings = new Findings();
        return Directory.Exists(path)
            ? ReadFolder(path, options, findings).ToCase(new DirectoryInfo(path).Name)
            : ReadFile(path, options, findings).ToCase(Path.GetFileNameWithoutExtension(path));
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
            CaseFolder.Ending(path) is ".XLS" or ".XLSM" or ".ODS" or ".CSV" or ".M" or ".NC" or ".JSON"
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
        if (pypsa.IsPypsa())
        {
            return PypsaReader.Read(pypsa, options);
        }

        WarnOfSteps(options, findings);
        return CaseFolder.Read(path, PlanFolder.TableNames, findings);
    }

    private static CaseDraft ReadFile(string path, ReadOptions options, Findings findings)
    {
        var bytes = InputFile.Read(path);
        if (PypsaNetcdf.Recognises(bytes) || CaseFolder.Ending(path) == ".NC")
        {
            using var network = new PypsaNetcdf(path, bytes, findings);
            return PypsaReader.Read(network, options);
        }

        var sheets = WorkbookReader.Recognises(bytes) ? WorkbookReader.Sheets(path, bytes, findings) : null;
        if (sheets is not null && new PypsaWorkbook(path, sheets, findings).IsPypsa())
        {
            return PypsaReader.Read(
                new PypsaWorkbook(path, WorkbookReader.Sheets(path, bytes, findings, all: true), findings),
                options
            );
        }

        WarnOfSteps(options, findings);
        return CaseFolder.Ending(path) switch
        {
            _ when sheets is not null => CaseReader.Read(path, sheets, table => $"a sheet named {table}", findings),
            var ending when ending == ".M" || bytes.AsSpan().IndexOf("mpc.baseMVA"u8) >= 0 => MatpowerReader.Read(
                path,
                TextFiles.Decode(path, bytes),
                options,
                findings
            ),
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
                "This is not a case. Give a folder of CSV tables, an Excel workbook, "
                    + "a MATPOWER .m file or a PyPSA network."
            ),
        };
    }

    private static bool IsPypsaWorkbook(string path) =>
        new Findings().Try(() => WorkbookReader.Sheets(path, InputFile.Read(path), new())) is { } sheets
        && new PypsaWorkbook(path, sheets, new()).IsPypsa();

    private static void WarnOfSteps(ReadOptions options, Findings findings)
    {
        if (options.PypsaExact)
        {
            findings.Warn("The option for PyPSA's exact program is ignored: this is not a PyPSA network.");
        }

        if (options.StepSize is not null || options.StepCount is not null)
        {
            findings.Warn(
                "The step size and count are ignored: they are for the extendable elements of a PyPSA network."
            );
        }
    }
}
