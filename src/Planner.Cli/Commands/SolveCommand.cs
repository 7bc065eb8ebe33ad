using System.CommandLine;
using System.Diagnostics;
using Planner.Formats;

namespace Planner.Cli;

/// <summary><c>planner solve</c>.</summary>
internal sealed class SolveCommand
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Option<bool> json = Options.Json();
    private readonly Option<string?> folder = Options.Folder(
        "Write the plan there as JSON, CSV and a workbook, with a report page."
    );
    private readonly Option<bool> explain = Options.Switch(
        "--explain",
        "Then say why each build is there, in as many seconds again or else 60."
    );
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
    private readonly Option<double?> gap = Options.Number(
        "--gap",
        "G",
        "Stop once the proved gap is this small: 0.01 is 1%."
    );
    private readonly Option<int?> days = Options.Days();
    private readonly Option<int?> seed = Options.Seed();
    private readonly Option<int?> threads = Options.Threads();

    public static Command Create(Terminal terminal)
    {
        var solve = new SolveCommand();
        Command command = new("solve", "Find the cheapest plan. Ctrl+C stops with the best so far.")
        {
            solve.json,
            solve.folder,
            solve.explain,
            solve.method,
            solve.beta,
            solve.iterations,
            solve.scaling,
            solve.seconds,
            solve.gap,
            solve.days,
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

    private int Run(Case system, SolveOptions rules, ParseResult parsed, Terminal terminal)
    {
        var (isJson, isExplained) = (parsed.GetValue(json), parsed.GetValue(explain));
        var target = OutputFiles.Claim(parsed.GetValue(folder), isExplained);
        using var interrupt = new Interrupt();
        var plan = Solve(system, Settings(parsed, rules), terminal, interrupt.Token);
        var hasPlan = plan.Status is PlanStatus.Optimal or PlanStatus.Feasible;
        Explanation? explanation = null;
        interrupt.Forgive();
        try
        {
            target?.Begin(plan);
            if (isExplained && hasPlan)
            {
                ExplainOptions asked = new()
                {
                    Seconds = parsed.GetValue(seconds),
                    Seed = parsed.GetValue(seed) ?? 0,
                    Threads = parsed.GetValue(threads),
                };
                explanation = ExplainCommand.Explain(system, plan, asked, terminal, interrupt);
            }
        }
        finally
        {
            // Whatever becomes of the folder, the plan reaches standard output.
            Print(system, plan, explanation, isJson, terminal);
        }

        foreach (
            var warning in plan
                .Warnings.Append(isJson || target is not null ? PlanTables.Abridgement(plan) : null)
                .OfType<string>()
        )
        {
            terminal.Tell("warning", warning);
        }

        ExplainCommand.Warn(explanation, target, terminal);
        if (target is not null)
        {
            terminal.Tell("report", OutputFiles.CompleteReport(target, system, plan, explanation));
        }

        return Exit.SuccessIf(hasPlan);
    }

    private static void Print(Case system, Plan plan, Explanation? explanation, bool json, Terminal terminal)
    {
        if (json)
        {
            var node = PlanJsonWriter.Of(plan);
            _ = explanation is not null && node.TryAdd("explanation", ExplanationJson.Of(explanation));
            terminal.Json(node);
        }
        else
        {
            PlanText.Print(system, plan, terminal);
            ExplainCommand.Print(explanation, terminal);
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
        return rules with
        {
            Method = parsed.GetValue(method) ?? usual.Method,
            Iteration = new()
            {
                Beta = parsed.GetValue(beta) ?? usual.Iteration.Beta,
                Limit = parsed.GetValue(iterations) ?? usual.Iteration.Limit,
                Scaling = parsed.GetValue(scaling) ?? usual.Iteration.Scaling,
            },
            Seconds = Options.Left(parsed.GetValue(seconds), clock),
            Gap = parsed.GetValue(gap),
            Days = parsed.GetValue(days),
            Seed = parsed.GetValue(seed) ?? usual.Seed,
            Threads = parsed.GetValue(threads),
        };
    }
}
