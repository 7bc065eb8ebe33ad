using System.CommandLine;
using System.Diagnostics;
using Planner.Formats;

namespace Planner.Cli;

/// <summary><c>planner explain</c>.</summary>
internal static class ExplainCommand
{
    public static Command Create(Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        var (saved, json, seed, threads) = (
            Options.Path("PLAN", "A plan as JSON."),
            Options.Json(),
            Options.Seed(),
            Options.Threads()
        );
        var folder = Options.Folder("Write the plan's files there, with the reasons and any cheaper plan.");
        var seconds = Options.Number("--seconds", "S", "The time limit of the whole. Default: 60.");
        Option<string?> element = new("--element")
        {
            HelpName = "NAME",
            Description = "Ask about one plant, line or bus, built or not.",
        };
        Command command = new("explain", "Why is each build there, and what else would do?")
        {
            saved,
            json,
            folder,
            element,
            seconds,
            seed,
            threads,
        };
        var source = new CaseArgument(command);
        command.SetAction(parsed =>
        {
            var (system, plan) = (source.Load(parsed, terminal), PlanFile.Load(parsed.GetRequiredValue(saved)));
            var target = OutputFiles.Claim(parsed.GetValue(folder), isExplained: true);
            ExplainOptions options = new()
            {
                Seconds = Options.Left(parsed.GetValue(seconds), clock),
                Element = parsed.GetValue(element),
                Seed = parsed.GetValue(seed) ?? 0,
                Threads = parsed.GetValue(threads),
            };
            using var interrupt = new Interrupt();
            var explanation = Explain(system, plan, options, terminal, interrupt);
            var check = explanation.Verification;
            if (parsed.GetValue(json))
            {
                terminal.Json(ExplanationJson.Of(explanation));
            }
            else
            {
                var model = PlanText.Model(check.Physics, check.NMinusOne, check.Security);
                terminal.Paragraph(system.ToString());
                terminal.Paragraph(
                    check.Holds
                        ? $"The plan holds under {model}. It costs {PlanText.Money(check.Cost, system)}."
                        : $"The plan fails under {model}, so it is not explained."
                );
                terminal.List([.. check.Failures.Select(failure => failure.Message)]);
                PlanText.PrintUnderDC(explanation.HoldsUnderDC, terminal);
                Print(explanation, terminal);
            }

            Warn(explanation, target, terminal);
            if (target is not null && check.Holds)
            {
                target.Begin(plan);
                terminal.Tell("report", OutputFiles.CompleteReport(target, system, plan, explanation));
            }

            return Exit.SuccessIf(check.Holds);
        });
        return command;
    }

    public static Explanation Explain(
        Case system,
        Plan plan,
        ExplainOptions options,
        Terminal terminal,
        Interrupt interrupt
    )
    {
        using var progress = new ProgressLine<string>(
            terminal,
            news => string.Concat(news.Where(letter => !char.IsControl(letter)))
        );
        var explanation = Explanation.Of(system, plan, options, progress, interrupt.Token);
        interrupt.Forgive();
        return explanation;
    }

    public static void Print(Explanation? explanation, Terminal terminal)
    {
        foreach (
            var reason in explanation is null
                ? []
                : explanation.Builds.Concat<object?>(explanation.Candidates).Append(explanation.Headroom)
        )
        {
            terminal.Paragraph($"{reason}", reason is not null);
        }
    }

    public static void Warn(Explanation? explanation, PlanFolder? target, Terminal terminal)
    {
        foreach (var warning in explanation?.Warnings ?? [])
        {
            terminal.Tell("warning", warning);
        }

        if (explanation?.CheaperPlan is not null)
        {
            terminal.Tell(
                "cheaper plan",
                target is null
                    ? $"--out saves it as {PlanFolder.CheaperName}, and --json has it as cheaperPlan."
                    : Path.Combine(target.Location, PlanFolder.CheaperName)
            );
        }
    }
}
