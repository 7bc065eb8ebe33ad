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
        var physics = Options.Choice<Physics>("--physics", "The laws that power obeys. Default: the plan's own.");
        var outages = Options.Switch(
            "--n-1",
            "Also test the loss of any one circuit, even if the plan does not claim it.");
        Command command = new("verify", "Does a plan hold, and what does it cost?") { saved, json, physics, outages };
        var source = new CaseArgument(command);
        command.SetAction(parsed =>
        {
            var system = source.Load(parsed, terminal);
            var plan = PlanFile.Load(parsed.GetRequiredValue(saved));
            var verdict = Verification.Of(
                system,
                plan,
                parsed.GetValue(physics),
                parsed.GetValue(outages) ? true : null);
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

    private static JsonObject Json(Verification verdict) =>
        Object(
            ("holds", verdict.Holds),
            ("physics", Name(verdict.Physics)),
            ("n1", verdict.NMinusOne),
            ("cost", Number(verdict.Cost)),
            ("costs", Of(verdict.Costs)),
            (
                "failures",
                Array(verdict.Failures, failure =>
                    Object([
                        ("period", failure.Period),
                        ("snapshot", failure.Snapshot),
                        ("outage", failure.Outage),
                        ("shortfall", Number(failure.Shortfall)),
                        .. Site(failure.Buses, failure.Elements),
                        ("message", failure.Message),
                    ]))));

    private static void Print(Case system, Verification verdict, Terminal terminal)
    {
        var model = PlanText.Model(verdict.Physics, verdict.NMinusOne);
        terminal.Paragraph(system.ToString());
        if (verdict.Holds)
        {
            PlanText.PrintCosts(verdict.Costs, terminal);
        }

        terminal.Paragraph(
            verdict.Holds
                ? $"The plan holds under {model}. It costs {Terminal.Figure(verdict.Cost)}."
                : $"The plan fails under {model}.");
        terminal.List([.. verdict.Failures.Select(failure => failure.Message)]);
    }
}
