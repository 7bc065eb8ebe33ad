using System.Diagnostics;

namespace Planner.Benchmarks;

/// <summary>
/// PyPSA on HiGHS with one thread, from a file to its cost. Starting Python and importing do not count.
/// </summary>
internal static class PypsaPeer
{
    private const string Script = """
        import resource, sys, time, pypsa
        start = time.perf_counter()
        n = pypsa.Network(sys.argv[1])
        n.optimize(multi_investment_periods=n.has_periods, include_objective_constant=False,
                   solver_options={"threads": 1, "output_flag": False})
        print("\n", n.objective, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3)
        """;

    /// <summary>A Python that has PyPSA; null if there is none.</summary>
    public static string? Python { get; } =
        (
            Environment.GetEnvironmentVariable("PLANNER_PYTHON")
            ?? Path.Combine(Catalogue.Root, "artifacts", "pypsa", "bin", "python")
        )
            is var path
        && File.Exists(path)
            ? path
            : null;

    public static Result Run(Job job)
    {
        using var python = Process.Start(
            new ProcessStartInfo(Python!, ["-c", Script, Catalogue.PathOf(job.Case)]) { RedirectStandardOutput = true }
        )!;
        var last = python.StandardOutput.ReadToEnd().TrimEnd().Split('\n')[^1].Trim();
        var figures = Array.ConvertAll(last.Split(' '), double.Parse);
        return new()
        {
            Status = PlanStatus.Optimal,
            Cost = figures[0],
            Seconds = figures[1],
            Megabytes = figures[2],
        };
    }
}
