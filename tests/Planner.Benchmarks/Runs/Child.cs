using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace Planner.Benchmarks;

/// <summary>
/// Each run has a process of its own, so that its memory is its own, its log can be read and it can be stopped.
/// </summary>
internal static class Child
{
    public const string Flag = "--child";
    public const string Failed = "failed";
    private const string Stopped = "stopped";
    private const string Answer = "result ";

    /// <summary>The child's side.</summary>
    public static void Work(string json)
    {
        var job = JsonSerializer.Deserialize<Job>(json, Results.Json)!;
        var result =
            job.Work == Benchmarks.Work.RoundingUp ? SuccessivePrograms.Run(job)
            : job.Work == Benchmarks.Work.Pypsa ? PypsaPeer.Run(job)
            : job.IsPeer ? Peer.Run(job)
            : job.Work == Benchmarks.Work.Evaluation ? EvaluationRace.Run(Catalogue.Load(job.Case))
            : job.Work == Benchmarks.Work.Flows ? FlowRace.Run(Catalogue.Load(job.Case))
            : Starting.Takes(job.Work) ? Starting.Run(job)
            : Product.Run(job);
        using var self = Process.GetCurrentProcess();
        Console.WriteLine(
            $"\n{Answer}{JsonSerializer.Serialize(result with { Megabytes = Math.Max(result.Megabytes, self.PeakWorkingSet64 / 1e6) }, Results.Json)}"
        );
    }

    /// <summary>The parent's side.</summary>
    public static (Result Result, List<string> Log) Run(Job job)
    {
        ConcurrentQueue<string> lines = [];
        using var child = new Process();
        child.StartInfo = new(
            "dotnet",
            [typeof(Child).Assembly.Location, Flag, JsonSerializer.Serialize(job, Results.Json)]
        )
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        child.OutputDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        child.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        var clock = Stopwatch.StartNew();
        child.Start();
        child.BeginOutputReadLine();
        child.BeginErrorReadLine();

        var result = new Result { Trouble = Failed };
        if (!child.WaitForExit(TimeSpan.FromSeconds((1.25 * job.Seconds) + 20 ?? 330)))
        {
            result = new() { Trouble = Stopped, Megabytes = child.PeakWorkingSet64 / 1e6 };
            child.Kill(entireProcessTree: true);
        }

        child.WaitForExit();
        List<string> log = [.. lines];
        result = log.Find(line => line.StartsWith(Answer, StringComparison.Ordinal)) is { } answer
            ? JsonSerializer.Deserialize<Result>(answer[Answer.Length..], Results.Json)!
            : result with
            {
                Seconds = clock.Elapsed.TotalSeconds,
            };
        return (
            job.Work is Benchmarks.Work.Highs or Benchmarks.Work.Scip ? SolverLog.Complete(result, log) : result,
            log
        );
    }
}
