using System.CommandLine;
using System.Text.Json.Nodes;
using Planner.Formats;
using static Planner.Formats.PlanJsonWriter;

namespace Planner.Cli;

/// <summary><c>planner verify</c>.</summary>
internal static class VerifyCommand
{
    public static Command Create(Terminal terminal)
    {
        var (json, saved) = (Options.Json(), Options.Path("PLAN", "A plan as JSON."));
        Command command = new("verify", "Does a plan hold, and what does it cost?") { saved, json };
        var rules = new RuleOptions(command, areThePlansByDefault: true);
        var source = new CaseArgument(command);
        command.SetAction(parsed =>
        {
            var system = source.Load(parsed, terminal);
            var plan = PlanFile.Load(parsed.GetRequiredValue(saved));
            var verdict = Verification.Under(system, plan, rules.Read(parsed, plan));
            foreach (var warning in verdict.Warnings)
            {
                terminal.Tell("warning", warning);
            }

            if (parsed.GetValue(json))
            {
                terminal.Json(Json(verdict));
            }
            else
            {
                Print(system, verdict, terminal);
            }

            return Exit.SuccessIf(verdict.Holds);
        });
        return command;
    }

    /// <summary>The rules of a check, and what fails it.</summary>
    public static (string, JsonNode?)[] Findings(Verification verdict) =>
        [
            ("physics", Name(verdict.Physics)),
            ("n1", verdict.NMinusOne),
            ("security", Of(verdict.Security)),
            ("skippedOutages", verdict.SkippedOutages.Count > 0 ? Array(verdict.SkippedOutages, name => name) : null),
            ("failures", Array(verdict.Failures, Of)),
        ];

    private static JsonObject Json(Verification verdict) =>
        Object([
            ("holds", verdict.Holds),
            ("cost", Number(verdict.Cost)),
            ("costs", Of(verdict.Costs)),
            ("limits", Of(verdict.Limits)),
            ("scenarios", verdict.Holds ? Of(verdict.Scenarios) : null),
            .. Findings(verdict),
        ]);

    private static void Print(Case system, Verification verdict, Terminal terminal)
    {
        var model = PlanText.Model(verdict.Physics, verdict.NMinusOne, verdict.Security);
        terminal.Paragraph(system.ToString());
        if (verdict.Holds)
        {
            PlanText.PrintCosts(verdict.Costs, terminal);
            PlanText.PrintScenarios(verdict.Scenarios, terminal);
            PlanText.PrintLimits(system, verdict.Limits, terminal);
        }

        PlanText.PrintSkipped(verdict.SkippedOutages, terminal);
        terminal.Paragraph(
            verdict.Holds
                ? $"The plan holds under {model}. It costs {PlanText.Money(verdict.Cost, system)}."
                : $"The plan fails under {model}."
        );
        terminal.List([.. verdict.Failures.Select(failure => failure.Message)]);
    }
}
