using System.Collections.Concurrent;

namespace Planner.Benchmarks;

/// <summary>Runs what has no result yet, so many children at a time.</summary>
internal static class Pool
{
    /// <summary>
    /// Each series is the same work with rising time limits, and ends at its first proof. Returns how many runs failed.
    /// </summary>
    public static int Run(List<Job[]> wanted, Results results, int jobs)
    {
        bool IsDue(Job job) => results[job] is null or { Trouble: Child.Failed };
        IEnumerable<Job> Due(Job[] series) =>
            series
                .TakeWhile((_, index) => index == 0 || results[series[index - 1]] is not { IsProved: true })
                .Where(IsDue);

        var open = wanted.DistinctBy(series => series[0]).Where(series => Due(series).Any()).ToList();
        open.Select(series => series[0].Case).Distinct().ToList().ForEach(Catalogue.Prepare);
        Console.WriteLine("run: cost | bound | gap | time | memory");
        var (failures, done) = (0, 0);
        Parallel.ForEach(
            Partitioner.Create(open, EnumerablePartitionerOptions.NoBuffering),
            new() { MaxDegreeOfParallelism = jobs },
            series =>
            {
                foreach (var job in Due(series))
                {
                    var (result, log) = Child.Run(job with { Seconds = job.Seconds * results.Scale });
                    results.Keep(job, result with { Jobs = jobs }, log);
                    Console.WriteLine($"[{done}/{open.Count}] {job}: {string.Join(" | ", Cells.Outcome(result))}");
                    if (result.Trouble == Child.Failed)
                    {
                        Interlocked.Increment(ref failures);
                        Console.Error.WriteLine(string.Join('\n', log.TakeLast(15)));
                    }
                }

                Interlocked.Increment(ref done);
            }
        );
        return failures;
    }
}
