using System.CommandLine;
using System.Diagnostics;
using Planner.Formats;
using static Planner.Formats.PlanJsonWriter;

namespace Planner.Cli;

/// <summary><c>planner regret</c>.</summary>
internal static class RegretCommand
{
    public static Command Create(Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        var (saved, json, days) = (Options.Path("PLAN", "A plan as JSON."), Options.Json(), Options.Days());
        var (seed, threads, seconds) = (
            Options.Seed(),
            Options.Threads(),
            Options.Number("--seconds", "S", "The time limit of the whole.")
        );
        Command command = new("regret", "What would each scenario's own plan have been, and what would it have saved?")
        {
            saved,
            json,
            seconds,
            days,
            seed,
            threads,
        };
        var source = new CaseArgument(command);
        command.SetAction(parsed =>
        {
            var (system, plan) = (source.Load(parsed, terminal), PlanFile.Load(parsed.GetRequiredValue(saved)));
            SolveOptions effort = new()
            {
                Seconds = Options.Left(parsed.GetValue(seconds), clock),
                Days = parsed.GetValue(days),
                Seed = parsed.GetValue(seed) ?? 0,
                Threads = parsed.GetValue(threads),
            };
            var regrets = Regret.Of(system, plan, effort);
            var expected = regrets.Sum(each => each.Probability * each.Amount);
            if (parsed.GetValue(json))
            {
                terminal.Json(Object(("expectedRegret", Number(expected)), ("scenarios", Array(regrets, Json))));
            }
            else
            {
                Print(system, regrets, expected, terminal);
            }

            return Exit.SuccessIf(true);
        });
        return command;
    }

    private static System.Text.Json.Nodes.JsonObject Json(Regret row) =>
        Object(
            ("name", row.Scenario),
            ("probability", Number(row.Probability)),
            ("cost", Number(row.Cost)),
            ("regret", Number(row.Amount)),
            (
                "own",
                Object(
                    ("status", Name(row.Own.Status)),
                    ("cost", Number(row.Own.Cost)),
                    ("lowerBound", Number(row.Own.LowerBound)),
                    ("builds", Array(row.Own.Builds, Of))
                )
            )
        );

    private static void Print(Case system, IReadOnlyList<Regret> regrets, double expected, Terminal terminal)
    {
        terminal.Paragraph(system.ToString());
        terminal.Table(
            regrets,
            new("Scenario", row => row.Scenario),
            new("Probability", row => row.Probability),
            new("This plan", row => row.Cost),
            new("Its own", row => row.Own.Cost),
            new("Regret", row => row.Amount),
            new("Its own builds", row => PlanText.Named([.. row.Own.Builds]))
        );
        terminal.Paragraph(
            $"Knowing the future would save {(regrets.All(row => row.Own.Status == PlanStatus.Optimal) ? "" : "at least ")}{PlanText.Money(expected, system)} on average."
        );
    }
}
