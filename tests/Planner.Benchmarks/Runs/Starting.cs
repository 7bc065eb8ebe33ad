using System.Diagnostics;

namespace Planner.Benchmarks;

/// <summary>Whole processes that plan Garver's system, from what build.fsx has published and packed.</summary>
internal static class Starting
{
    public const string Host = "host";
    public const string Loaded = "loaded";

    private static readonly string Packages = Path.Combine(Catalogue.Root, "artifacts", "packages");

    public static bool Takes(Work work) => work is Work.Command or Work.Tool or Work.Script or Work.Notebook;

    public static Result Run(Job job)
    {
        var folder = Directory.CreateTempSubdirectory("planner-").FullName;
        try
        {
            return job.Work switch
            {
                Work.Command => Solve(Path.Combine(AppContext.BaseDirectory, "..", "Planner.Cli"), folder, job.Case),
                Work.Tool => Solve(Install(folder), folder, job.Case),
                Work.Script => InStages("TransmissionPlanner", job.Case, cells => Script(folder, cells)),
                _ => InStages("TransmissionPlanner.Interactive", job.Case, cells => Notebook(folder, cells)),
            };
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static string Install(string folder)
    {
        string[] options = ["--tool-path", "tool", "--source", Packages];
        Execute(folder, "dotnet", ["tool", "install", "TransmissionPlanner.Tool", .. options]);
        return Path.Combine(folder, "tool");
    }

    private static Result Solve(string home, string folder, string sample)
    {
        var program = Path.Combine(home, "planner");
        Execute(folder, program, ["sample", sample, sample]);
        return new() { Seconds = Median(15, folder, program, ["solve", sample]) };
    }

    /// <summary>The host alone, then with the package, then with a plan too.</summary>
    private static Result InStages(string package, string sample, Func<string[], double> time)
    {
        string[] cells =
        [
            "printfn \"started\"",
            $"#i \"nuget: {Packages.Replace('\\', '/')}\"\n#r \"nuget: {package}\"",
            $"open Planner\nprintfn \"%g\" (Plan.solve (Case.sample \"{sample}\")).Cost",
        ];
        return new() { Figures = { [Host] = time(cells[..1]), [Loaded] = time(cells[..2]) }, Seconds = time(cells) };
    }

    private static double Script(string folder, string[] cells)
    {
        File.WriteAllLines(Path.Combine(folder, "first.fsx"), cells);
        return Median(3, folder, "dotnet", ["fsi", "first.fsx"]);
    }

    private static double Notebook(string folder, string[] cells)
    {
        // The manifest names the headless runner.
        var manifest = Path.Combine(Catalogue.Root, ".config", "dotnet-tools.json");
        File.Copy(manifest, Path.Combine(folder, "dotnet-tools.json"), overwrite: true);
        File.WriteAllLines(Path.Combine(folder, "first.dib"), cells.Select(cell => $"#!fsharp\n\n{cell}\n"));
        string[] options = ["--default-kernel", "fsharp", "--exit-after-run"];
        return Median(3, folder, "dotnet", ["repl", "--run", "first.dib", .. options]);
    }

    /// <summary>A first run, which fills the caches, does not count.</summary>
    private static double Median(int runs, string folder, string program, string[] arguments)
    {
        Execute(folder, program, arguments);
        return Enumerable.Range(0, runs).Select(_ => Execute(folder, program, arguments)).Order().ElementAt(runs / 2);
    }

    private static double Execute(string folder, string program, string[] arguments)
    {
        var start = Stopwatch.GetTimestamp();
        using var child = Process.Start(
            new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true }
        )!;
        var output = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        return child.ExitCode == 0
            ? Stopwatch.GetElapsedTime(start).TotalSeconds
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed: {output}");
    }
}
