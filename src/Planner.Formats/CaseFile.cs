namespace Planner.Formats;

/// <summary>Reads and writes cases. Every source passes through the same validation.</summary>
public static class CaseFile
{
    /// <summary>Reads a case folder, a workbook, a MATPOWER file or a PyPSA folder, whichever the path holds.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="options">What MATPOWER and PyPSA files leave open.</param>
    /// <exception cref="InputException">It does not hold a valid case; the error lists the faults.</exception>
    public static LoadedCase Load(string path, ReadOptions? options = null)
    {
        options ??= new();
        options.Check();
        var findings = new Findings();
        var draft = CaseFolder.Read(path, PlanTables.FileNames, findings);
        return draft.ToCase(Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))));
    }

    /// <summary>Writes a case as a workbook if the path ends in <c>.xlsx</c>, and otherwise as a folder of CSV files.</summary>
    /// <param name="case">The case.</param>
    /// <param name="path">The file or folder.</param>
    /// <param name="overwrite">Whether a different case that is already there may be replaced.</param>
    public static void Save(Case @case, string path, bool overwrite = false)
    {
        var taken = File.Exists(path) || CaseFolder.TableFiles(path).Length > 0;
        if (taken && !overwrite)
        {
            if (@case.Equals(new Findings().Try(() => Load(path))?.Case))
            {
                return;
            }

            throw new PlannerException($"{path} already holds something else, so it is left as it is. Choose another name, or ask to overwrite it.");
        }

        CaseFolder.Write(@case, path);
    }

    /// <summary>The seven tables of a case, each with all its columns.</summary>
    /// <param name="case">The case.</param>
    public static IReadOnlyList<Table> ToTables(Case @case) => CaseWriter.Tables(@case);

    /// <summary>Makes a case from tables with the names and columns of the case format.</summary>
    /// <param name="tables">At least <c>generators</c>, <c>loads</c> and <c>lines</c>.</param>
    /// <param name="name">A title for displays.</param>
    /// <exception cref="InputException">The tables have faults; it lists them, with rows counted from 1.</exception>
    public static LoadedCase FromTables(IEnumerable<Table> tables, string name = "case") => CaseReader
        .Read(name, [.. tables.Select(table => new NamedSheet(table.Name, table.Name, _ => Sheet.Of(table)))], table => $"a table named {table}", new())
        .ToCase(name);
}
