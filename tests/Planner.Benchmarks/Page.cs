using System.Runtime.InteropServices;
using Google.OrTools.Init;

namespace Planner.Benchmarks;

/// <summary>
/// Writes each table between its markers on the performance page, and leaves the prose around them alone.
/// </summary>
internal static class Page
{
    public static void Write(Section[] sections, Results results)
    {
        var path =
            results.Scale == 1
                ? Path.Combine(Catalogue.Root, "docs", "performance.md")
                : Path.Combine(results.Folder, "performance.md");
        var jobs = sections.SelectMany(section => section.Runs()).Distinct().ToList();
        var targets = Cells.Table(
            2,
            ["Target", "Result"],
            sections
                .SelectMany(section => section.Targets(results))
                .Append(LimitsKept(jobs, results))
                .Select(string[] (target) => [target.Claim, Verdict([.. target.Trials])])
        );

        var summary = Summary.Of(results);
        var page = File.Exists(path) ? File.ReadAllText(path) : "# Performance\n";
        page = Fill(page, "summary", summary);
        page = Fill(page, "machine", Machine(jobs.Max(job => results[job]?.Jobs) ?? 1));
        page = Fill(page, "targets", targets);
        Replace(path, sections.Aggregate(page, (text, section) => Fill(text, section.Name, section.Tables(results))));
        if (results.Scale == 1)
        {
            var readme = Path.Combine(Catalogue.Root, "README.md");
            Replace(readme, Fill(File.ReadAllText(readme), "summary", summary));
        }

        var chart = Path.Combine(Path.GetDirectoryName(path)!, "images", "cost-against-time.svg");
        Directory.CreateDirectory(Path.GetDirectoryName(chart)!);
        File.WriteAllText(chart, CostChart.Of(sections.SelectMany(section => section.Curves(results))));
        Console.WriteLine($"\n{targets}\n\nThe tables are in {path}.");
    }

    private static void Replace(string path, string text)
    {
        File.WriteAllText(path + ".part", text);
        File.Move(path + ".part", path, overwrite: true);
    }

    private static Target LimitsKept(List<Job> jobs, Results results) =>
        new(
            "Every time limit is kept to within 10% or one second",
            jobs.Where(job => job is { IsPeer: false, Seconds: not null } && results[job] is not null)
                .Select(job =>
                {
                    var limit = job.Seconds!.Value * results.Scale;
                    return new Trial(
                        $"{job.Case} ({job.Rules}, {job.Seconds} s)",
                        results[job]!.Seconds <= limit + Math.Max(1, 0.1 * limit)
                    );
                })
        );

    private static string Verdict(List<Trial> trials)
    {
        var (missed, measured) = (
            trials.FindAll(trial => trial.IsMet == false),
            trials.Count(trial => trial.IsMet is not null)
        );
        var rest = measured < trials.Count ? $"; {trials.Count - measured} of {trials.Count} not measured" : "";
        return measured == 0 ? "not measured"
            : missed.Count > 0 ? $"**missed**: {string.Join(", ", missed.Select(trial => trial.Name))}{rest}"
            : rest.Length > 0 ? $"met so far{rest}"
            : trials is [var only] ? $"met: {only.Name}"
            : $"met in all {trials.Count}";
    }

    private static string Machine(int jobs)
    {
        var processor = File.Exists("/proc/cpuinfo")
            ? File.ReadLines("/proc/cpuinfo")
                .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
                ?.Split(':')[1]
                .Trim()
            : Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER");
        return $"Measured on {processor ?? $"{RuntimeInformation.ProcessArchitecture}"} with {Environment.ProcessorCount} logical cores and "
            + $"{GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9:0} GB, under {RuntimeInformation.OSDescription}, "
            + $"{RuntimeInformation.FrameworkDescription} and OR-Tools {OrToolsVersion.VersionString()}.\n"
            + $"Each run is a new process with one solver thread, {jobs} at a time; one with two threads runs alone.\n"
            + "Unless a section says so, no clock counts reading the case, and a peer's does not count writing its program.\n"
            + "Proved means a gap under 0.0001% for Planner, and under their default of 0.01% for the peers.";
    }

    /// <summary>A table whose markers the page lacks goes at its end.</summary>
    private static string Fill(string page, string name, string content)
    {
        var (open, close) = ($"<!-- bench:{name} -->", $"<!-- /bench:{name} -->");
        var (start, end) = (
            page.IndexOf(open, StringComparison.Ordinal),
            page.IndexOf(close, StringComparison.Ordinal)
        );
        return start < 0 || end < start
            ? $"{page}\n{open}\n\n{content}\n\n{close}\n"
            : $"{page[..start]}{open}\n\n{content}\n\n{page[end..]}";
    }
}
