using System.CommandLine;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Planner.Formats;

namespace Planner.Cli;

/// <summary><c>planner solve</c>.</summary>
internal sealed class SolveCommand
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Option<bool> json = Options.Json();
    private readonly Option<string?> folder = new("--out")
    {
        HelpName = "DIR",
        Description = "Write the plan there as JSON and CSV, with a report page.",
    };
    private readonly Option<Method?> method = Options.Choice<Method>(
        "--method",
        "Improve on the paper's iteration (the default), run it alone, or go on to a proof."
    );
    private readonly Option<double?> beta = Options.Number(
        "--beta",
        "B",
        "Penalise an element used to this share or less, from 0 to 1. Default: 0.6."
    );
    private readonly Option<int?> iterations = Options.Whole("--iterations", "The most iterations. Default: 20.");
    private readonly Option<Scaling?> scaling = Options.Choice<Scaling>(
        "--scaling",
        "Whether a penalty multiplies the last unit cost (the default) or the first."
    );
    private readonly Option<double?> seconds = Options.Number(
        "--seconds",
        "S",
        "The time limit. Without one, a seed always gives the same plan."
    );
    private readonly Option<int?> seed = Options.Whole("--seed", "The seed of the search. Default: 0.");
    private readonly Option<int?> threads = Options.Threads();

    public static Command Create(Terminal terminal)
    {
        var solve = new SolveCommand();
        Command command = new("solve", "Find the cheapest plan. Ctrl+C stops with the best so far.")
        {
            solve.json,
            solve.folder,
            solve.method,
            solve.beta,
            solve.iterations,
            solve.scaling,
            solve.seconds,
            solve.seed,
            solve.threads,
        };
        var rules = new RuleOptions(command);
        var source = new CaseArgument(command);
        command.SetAction(parsed =>
            solve.Run(source.Load(parsed, terminal), rules.Read(parsed, new()), parsed, terminal)
        );
        return command;
    }

    // Kept apart so that the chart and frame libraries load only when a report is asked for.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string CompleteReport(PlanFolder target, Case system, Plan plan) =>
        Report.Complete(target, system, plan);

    /// <summary>Refuses, before a long run, a folder that could not be made after it.</summary>
    private static void CheckFolder(string folder)
    {
        for (
            var path = folder.Length == 0 ? null : Path.GetFullPath(folder);
            !Directory.Exists(path);
            path = Path.GetDirectoryName(path)
        )
        {
            if (path is null || File.Exists(path))
            {
                throw new PlannerException($"--out needs a folder, and '{path ?? folder}' is not one.");
            }
        }
    }

    private int Run(Case system, SolveOptions rules, ParseResult parsed, Terminal terminal)
    {
        var target = parsed.GetValue(folder) is { } path ? new PlanFolder(path) : null;
        if (target is not null)
        {
            CheckFolder(target.Location);
            target.Claim();
        }

        using var interrupt = new Interrupt();
        var plan = Solve(system, Settings(parsed, rules), terminal, interrupt.Token);
        interrupt.Forgive();
        try
        {
            target?.Begin(plan);
        }
        finally
        {
            // Whatever becomes of the folder, the plan reaches standard output.
            Print(system, plan, parsed.GetValue(json), terminal);
        }

        foreach (var warning in plan.Warnings)
        {
            terminal.Tell("warning", warning);
        }

        if (target is not null)
        {
            terminal.Tell("report", CompleteReport(target, system, plan));
        }

        return Exit.SuccessIf(plan.Status is PlanStatus.Optimal or PlanStatus.Feasible);
    }

    private static void Print(Case system, Plan plan, bool json, Terminal terminal)
    {
        if (json)
        {
            terminal.Output.Write(PlanFile.ToJson(plan));
        }
        else
        {
            PlanText.Print(system, plan, terminal);
        }

        terminal.Output.Flush();
    }

    private static Plan Solve(Case system, SolveOptions settings, Terminal terminal, CancellationToken token)
    {
        using var progress = new ProgressLine<Progress>(terminal, PlanText.Describe);
        return Planning.Solve(system, settings, progress, token);
    }

    private SolveOptions Settings(ParseResult parsed, SolveOptions rules)
    {
        var usual = new SolveOptions();
        var limit = parsed.GetValue(seconds);
        return rules with
        {
            Method = parsed.GetValue(method) ?? usual.Method,
            Iteration = new()
            {
                Beta = parsed.GetValue(beta) ?? usual.Iteration.Beta,
                Limit = parsed.GetValue(iterations) ?? usual.Iteration.Limit,
                Scaling = parsed.GetValue(scaling) ?? usual.Iteration.Scaling,
            },

            // Reading the case counts against the limit, though it never takes more than half.
            Seconds = limit is > 0 and var all ? Math.Max(all - clock.Elapsed.TotalSeconds, all / 2) : limit,
            Seed = parsed.GetValue(seed) ?? usual.Seed,
            Threads = parsed.GetValue(threads),
        };
    }
}
