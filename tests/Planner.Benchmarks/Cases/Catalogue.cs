using Planner.Formats;

namespace Planner.Benchmarks;

/// <summary>A row of reference.csv or reference-dc.csv: the cheapest plan known for a case.</summary>
internal sealed record Reference(string Case, Rules Rules, double Relaxation, double Best, bool IsProved);

/// <summary>Where the cases come from: the public data if it is there, the samples, and the generator.</summary>
internal static class Catalogue
{
    public const string Scigrid = "scigrid-de";
    public const string Limited = "study300-3p-limits";
    private const string Made = "made-";
    private const string Hours = "hours-";
    private const string Year = "-for-";

    public static string Root { get; } = FindRoot(new(AppContext.BaseDirectory));

    /// <summary>The folder that PLANNER_DATA names, or else ../shared; null if it holds no reference cases.</summary>
    public static string? Data { get; } =
        (Environment.GetEnvironmentVariable("PLANNER_DATA") ?? Path.Combine(Root, "..", "shared")) is var folder
        && File.Exists(Path.Combine(folder, "cases", "reference.csv"))
            ? folder
            : null;

    public static IReadOnlyList<Reference> References { get; } =
        Data is null ? [] : [.. ReadReferences(Data, "reference.csv")];

    /// <summary>The real grids under DC power flow.</summary>
    public static IReadOnlyList<Reference> DcReferences { get; } =
        Data is null ? [] : [.. ReadReferences(Data, "reference-dc.csv")];

    public static Reference? ReferenceOf(string name, Rules rules) =>
        References.FirstOrDefault(row => row.Case == name && row.Rules == rules);

    /// <summary>The name of a generated case.</summary>
    public static string Generated(int buses, int periods = 1) =>
        $"{Made}{buses}" + (periods > 1 ? $"-{periods}p" : "");

    /// <summary>The public grid of this size or, without the data, a generated one.</summary>
    public static string Grid(int buses, int periods = 1) =>
        Data is null
            ? Generated(buses, periods)
            : Generated(buses, periods).Replace(Made, "grid", StringComparison.Ordinal);

    /// <summary>The name of a small grid with a row for each load and hour.</summary>
    public static string Hourly(int hours) => $"{Hours}{hours}";

    /// <summary>
    /// The name of a study with profiles: as it stands, with its steps, or with batteries and futures too.
    /// </summary>
    public static string WithProfiles(string study, int hours, string form) => $"{study}{Year}{hours}h-{form}";

    /// <summary>Writes a generated case to its folder, so that making it is no part of any run.</summary>
    public static void Prepare(string name)
    {
        if (name.StartsWith(Made, StringComparison.Ordinal) && name.EndsWith(".raw", StringComparison.Ordinal))
        {
            var grid = SyntheticGrid.Generate(
                int.Parse(name[Made.Length..^4], System.Globalization.CultureInfo.InvariantCulture),
                1,
                seed: 1
            );
            GridFile.Export(
                grid,
                Planning.Solve(
                    grid,
                    new()
                    {
                        Method = Method.Iterate,
                        Iteration = new() { Limit = 1 },
                    }
                ),
                PathOf(name)
            );
        }
        else if (name.StartsWith(Made, StringComparison.Ordinal))
        {
            int[] sizes = [.. name[Made.Length..].TrimEnd('p').Split('-').Select(int.Parse), 1];
            CaseFile.Save(SyntheticGrid.Generate(sizes[0], sizes[1], seed: 1), PathOf(name), overwrite: true);
        }
        else if (name.Split(Year) is [var study, var rest] && rest.Split("h-") is [var length, var form])
        {
            var hours = int.Parse(length, System.Globalization.CultureInfo.InvariantCulture);
            CaseFile.Save(
                HourlyStudy.Of(Load(study), hours, withSteps: form != "standing", withStorage: form == "storage"),
                PathOf(name),
                overwrite: true
            );
        }
        else if (name.StartsWith(Hours, StringComparison.Ordinal))
        {
            var grid = Load(Data is null ? "garver" : "ieee24");
            var hours = int.Parse(name[Hours.Length..], System.Globalization.CultureInfo.InvariantCulture);
            CaseFile.Save(HourlyLoads.Of(grid, hours, seed: 1), PathOf(name), overwrite: true);
        }
    }

    public static Case Load(string name)
    {
        if (name == Limited)
        {
            return LimitedStudy.Of(Load("study300-3p"));
        }

        var system = Samples.Names.Contains(name)
            ? Samples.Load(name)
            : CaseFile.Load(PathOf(name), new() { PypsaExact = name.EndsWith(".nc", StringComparison.Ordinal) }).Case;

        // Its snapshots make one day, so a circuit is priced for one day.
        return name == Scigrid
            ? system.ScaleLoad(1.3).WithParallelCircuits(2, line => 10 * line.Capacity).WithShedCost(1000)
            : system;
    }

    public static string PathOf(string name) =>
        name.StartsWith(Made, StringComparison.Ordinal)
        || name.StartsWith(Hours, StringComparison.Ordinal)
        || name.Contains(Year, StringComparison.Ordinal)
            ? Path.Combine(Root, "artifacts", "bench", "cases", name)
        : name.EndsWith(".nc", StringComparison.Ordinal) ? Path.Combine(Data!, "files", "pypsa-nc", name)
        : name == Scigrid ? Path.Combine(Data!, "files", "pypsa", name)
        : Path.Combine(Data!, "cases", name);

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Planner.sln"))
            ? folder.FullName
            : FindRoot(
                folder.Parent ?? throw new InvalidOperationException("The benchmark must run inside its checkout.")
            );

    private static IEnumerable<Reference> ReadReferences(string data, string file)
    {
        var rows = File.ReadLines(Path.Combine(data, "cases", file)).Select(line => line.Split(',')).ToList();
        string Cell(string[] row, string column) => row.ElementAtOrDefault(Array.IndexOf(rows[0], column)) ?? "";
        double Number(string[] row, string column) =>
            double.TryParse(Cell(row, column), out var value) ? value : double.NaN;

        return rows.Skip(1)
            .Select(row => new Reference(
                Cell(row, "case"),
                Rules.Parse(Cell(row, "physics")),
                Number(row, "relaxation"),
                Number(row, "best"),
                Cell(row, "proved") == "yes"
            ));
    }
}
