using System.CommandLine;
using static Planner.Formats.PlanJsonWriter;

namespace Planner.Cli;

/// <summary><c>planner check</c>: Eqs. 1–2 on the system as it stands.</summary>
internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var json = Options.Json();
        Command command = new("check", "Is the system adequate as it stands?") { json };
        var source = new CaseArgument(command);
        command.SetAction(parsed =>
        {
            var system = source.Load(parsed, terminal);
            var adequacy = Adequacy.Of(system);
            if (parsed.GetValue(json))
            {
                terminal.Json(Object(("adequate", adequacy.IsAdequate), ("periods", Array(adequacy.Periods, Json))));
            }
            else
            {
                Print(system, adequacy, terminal);
            }

            return Exit.SuccessIf(adequacy.IsAdequate);
        });
        return command;
    }

    private static System.Text.Json.Nodes.JsonObject Json(PeriodAdequacy period) =>
        Object(
            ("name", period.Period),
            ("snapshot", period.Snapshot),
            ("generation", Number(period.Generation)),
            ("load", Number(period.Load)),
            ("maxFlow", Number(period.MaxFlow)),
            ("adequate", period.IsAdequate),
            ("bottlenecks", Array(period.Bottlenecks, Of)));

    private static void Print(Case system, Adequacy adequacy, Terminal terminal)
    {
        terminal.Paragraph(system.ToString());
        terminal.Paragraph("Adequacy");
        terminal.Table(
            adequacy.Periods,
            new("Period", period => period.Period),
            system.Snapshots.Count > 1 ? new("Worst snapshot", period => period.Snapshot) : null,
            new("Generation (MW)", period => period.Generation),
            new("Load (MW)", period => period.Load),
            new("Maximum flow (MW)", period => period.MaxFlow),
            new("Adequate", period => period.IsAdequate ? "yes" : "no"));
        terminal.Paragraph($"The system is {(adequacy.IsAdequate ? "" : "not ")}adequate as it stands.");
        terminal.List([
            .. adequacy.Periods.SelectMany(period => period.Bottlenecks).Select(bottleneck => bottleneck.Message),
        ]);
    }
}
