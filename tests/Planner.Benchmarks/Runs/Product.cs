using System.Diagnostics;

namespace Planner.Benchmarks;

/// <summary>Planner's runs, through its public API, from a cold start: compiling counts.</summary>
internal static class Product
{
    public const string Failures = "failures";
    public const string ReportMegabytes = "report";

    public static Result Run(Job job)
    {
        var (system, reading) = Timed(() => Catalogue.Load(job.Case));
        var options = new SolveOptions
        {
            Threads = job.Threads,
            Seconds = job.Seconds,
            Physics = job.Rules.Physics,
            NMinusOne = job.Rules.NMinusOne,
            Security = job.Rules.Security,
            SkipRadial = job.Rules.SkipRadial,
        };
        return job.Work switch
        {
            Work.Read => new() { Seconds = reading },
            Work.Relax => Relax(system),
            Work.Iterate => Solve(system, options with { Method = Method.Iterate }),
            Work.CheckOutages => CheckOutages(system, options),
            Work.FirstPlan => FirstPlan(system, options),
            Work.Report => WithReport(system, options, reading),
            _ => Solve(system, options),
        };
    }

    public static (T Value, double Seconds) Timed<T>(Func<T> work)
    {
        var start = Stopwatch.GetTimestamp();
        return (work(), Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    private static Result Solve(
        Case system,
        SolveOptions options,
        IProgress<Progress>? progress = null,
        CancellationToken token = default
    )
    {
        var (plan, seconds) = Timed(() => Planning.Solve(system, options, progress, token));
        return new()
        {
            Status = plan.Status,
            Cost = plan.Cost,
            Bound = plan.LowerBound,
            Seconds = seconds,
            History = plan.History,
        };
    }

    private static Result Relax(Case system)
    {
        var (relaxation, seconds) = Timed(() => Relaxation.Of(system, threads: 1));
        return new() { Bound = relaxation.Cost, Seconds = seconds };
    }

    private static Result CheckOutages(Case system, SolveOptions options)
    {
        var plan = Planning.Solve(system, options with { Method = Method.Iterate });
        var (check, seconds) = Timed(() => Verification.Of(system, plan, nMinusOne: true));
        return new()
        {
            Cost = plan.Cost,
            Seconds = seconds,
            Figures = { [Failures] = check.Failures.Count },
        };
    }

    /// <summary>What <c>solve --method iterate --iterations 1 --out</c> does, from reading to the report.</summary>
    private static Result WithReport(Case system, SolveOptions options, double reading)
    {
        var once = options with { Method = Method.Iterate, Iteration = new() { Limit = 1 } };
        var (plan, solving) = Timed(() => Planning.Solve(system, once));
        var folder = Directory.CreateTempSubdirectory("planner-");
        try
        {
            var (page, saving) = Timed(() => Report.Save(folder.FullName, system, plan));
            return new()
            {
                Cost = plan.Cost,
                Seconds = reading + solving + saving,
                Figures = { [ReportMegabytes] = new FileInfo(page).Length / 1e6 },
            };
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>The default method, cancelled at its first plan; the time includes verifying that.</summary>
    private static Result FirstPlan(Case system, SolveOptions options)
    {
        using var source = new CancellationTokenSource();
        return Solve(system, options, new CancelAtFirstPlan(source), source.Token);
    }

    private sealed class CancelAtFirstPlan(CancellationTokenSource source) : IProgress<Progress>
    {
        public void Report(Progress value)
        {
            if (double.IsFinite(value.Cost))
            {
                source.Cancel();
            }
        }
    }
}
