using System.Diagnostics;

namespace Planner.Benchmarks;

/// <summary>Planner's runs, through its public API, from a cold start.</summary>
internal static class Product
{
    public const int Days = 8;
    public const string Failures = "failures";
    public const string ReportMegabytes = "report";
    public const string Builds = "builds";
    public const string Appraised = "appraised";
    public const string NextBest = "next best";
    public const string Proved = "proved";
    public const string AppraisalSeconds = "appraisal";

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
            Work.Explain => Explain(system, options),
            Work.FromFile => FromFile(Solve(system, options), reading),
            Work.TypicalDays => FromFile(Solve(system, options with { Days = Days }), reading),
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

    private static Result FromFile(Result solved, double reading) => solved with { Seconds = reading + solved.Seconds };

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

    /// <summary>The plan has five seconds, which do not count.</summary>
    private static Result Explain(Case system, SolveOptions options)
    {
        var plan = Planning.Solve(system, options with { Seconds = 5 });
        var appraisal = new FirstStage();
        var (found, seconds) = Timed(() =>
            Explanation.Of(system, plan, new() { Seconds = options.Seconds, Threads = 1 }, appraisal)
        );
        return new()
        {
            Cost = plan.Cost,
            Seconds = seconds,
            Figures =
            {
                [Builds] = found.Builds.Count,
                [Appraised] = found.Builds.Count(each =>
                    each is { Needed: true } or { Needed: false, Benefit: not null }
                ),
                [AppraisalSeconds] = appraisal.Seconds,
                [NextBest] = found.Builds.Count(each => each.NextBest.Status != PlanStatus.Unknown),
                [Proved] = found.Builds.Count(each =>
                    each.NextBest.Status is PlanStatus.Optimal or PlanStatus.Infeasible
                ),
            },
        };
    }

    /// <summary>What <c>solve --method iterate --iterations 1 --out</c> does, from reading to the report.</summary>
    private static Result WithReport(Case system, SolveOptions options, double reading)
    {
        var once = options with
        {
            Method = Method.Iterate,
            Iteration = new() { Limit = 1 },
        };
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

    /// <summary>Notes when an explanation turns to the headroom, which follows needed, benefit and failures.</summary>
    private sealed class FirstStage : IProgress<string>
    {
        private readonly Stopwatch clock = Stopwatch.StartNew();

        public double Seconds { get; private set; } = double.PositiveInfinity;

        public void Report(string value) =>
            Seconds = value.Contains("headroom", StringComparison.Ordinal) ? clock.Elapsed.TotalSeconds : Seconds;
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
