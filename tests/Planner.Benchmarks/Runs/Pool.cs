using System.Collections.Concurrent;

namespace Planner.Benchmarks;

/// <summary>Runs what has no result yet, so many children at a time.</summary>
internal static class Pool
{
    /// <summary>Returns how many runs failed. One with several threads has the machine to itself.</summary>
    public static int Run(List<Job> wanted, Results results, int jobs)
    {
        bool IsDue(Job job) => results[job] is null or { Trouble: Child.Failed };

        var open = wanted.Distinct().Where(IsDue).ToList();
        open.Select(job => job.Case).Distinct().ToList().ForEach(Catalogue.Prepare);
        Console.WriteLine("run: cost | bound | gap | time | memory");
        var (failures, done) = (0, 0);
        foreach (var alike in open.GroupBy(job => job.Threads))
        {
            Parallel.ForEach(
                Partitioner.Create(alike, EnumerablePartitionerOptions.NoBuffering),
                new() { MaxDegreeOfParallelism = alike.Key == 1 ? jobs : 1 },
                job =>
                {
                    var (result, log) = Child.Run(job with { Seconds = job.Seconds * results.Scale });
                    results.Keep(job, result with { Jobs = jobs }, log);
                    Console.WriteLine(
                        $"[{Interlocked.Increment(ref done)}/{open.Count}] {job}: {string.Join(" | ", Cells.Outcome(result))}"
                    );
                    if (result.Trouble == Child.Failed)
                    {
                        Interlocked.Increment(ref failures);
                        Console.Error.WriteLine(string.Join('\n', log.TakeLast(15)));
                    }
                }
            );
        }

        return failures;
    }
}
