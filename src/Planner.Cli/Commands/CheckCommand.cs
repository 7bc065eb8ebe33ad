using System.CommandLine;
using static Planner.Formats.PlanJsonWriter;

namespace Planner.Cli;

/// <summary><c>planner check</c>: Eqs. 1–2 on the system as it stands, and any physics and outages asked for.</summary>
internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var json = Options.Json();
        Command command = new("check", "Is the system adequate as it stands?") { json };
        var options = new RuleOptions(command);
        var source = new CaseArgument(command);
        command.SetAction(parsed =>
        {
            var system = source.Load(parsed, terminal);
            var (adequacy, rules) = (Adequacy.Of(system), options.Read(parsed, new()));
            var check = rules == new SolveOptions() ? null : Verification.OfStandingGrid(system, rules);
            Row[] periods =
            [
                .. adequacy.Periods.Select(period =>
                    check is null
                        ? new Row(period, period.IsAdequate, period.Bottlenecks)
                        : new(
                            period,
                            check.Failures.All(failure => failure.Period != period.Period),
                            [.. Bottlenecks(check, period.Period)]
                        )
                ),
            ];
            var isAdequate = check?.Holds ?? adequacy.IsAdequate;
            if (parsed.GetValue(json))
            {
                terminal.Json(
                    Object([
                        ("adequate", isAdequate),
                        ("periods", Array(periods, Json)),
                        .. check is null ? [] : VerifyCommand.Findings(check),
                    ])
                );
            }
            else
            {
                Print(system, periods, check, terminal);
            }

            return Exit.SuccessIf(isAdequate);
        });
        return command;
    }

    private static System.Text.Json.Nodes.JsonObject Json(Row row) =>
        Object(
            ("name", row.Period.Period),
            ("snapshot", row.Period.Snapshot),
            ("scenario", row.Period.Scenario),
            ("generation", Number(row.Period.Generation)),
            ("load", Number(row.Period.Load)),
            ("maxFlow", Number(row.Period.MaxFlow)),
            ("adequate", row.IsAdequate),
            ("bottlenecks", Array(row.Bottlenecks, Of))
        );

    private static void Print(Case system, Row[] periods, Verification? check, Terminal terminal)
    {
        terminal.Paragraph(system.ToString());
        terminal.Paragraph("Adequacy");
        terminal.Table(
            periods,
            new("Period", row => row.Period.Period),
            system.Snapshots.Count > 1 ? new("Worst snapshot", row => row.Period.Snapshot) : null,
            system.Scenarios.Count > 1 ? new("In scenario", row => row.Period.Scenario) : null,
            new("Generation (MW)", row => row.Period.Generation),
            new("Load (MW)", row => row.Period.Load),
            new("Maximum flow (MW)", row => row.Period.MaxFlow),
            new("Adequate", row => row.IsAdequate ? "yes" : "no")
        );
        PlanText.PrintSkipped(check?.SkippedOutages ?? [], terminal);
        var model = check is null ? "" : $", under {PlanText.Model(check.Physics, check.NMinusOne, check.Security)}";
        terminal.Paragraph(
            $"The system is {(check?.Holds ?? periods.All(row => row.IsAdequate) ? "" : "not ")}adequate as it stands{model}."
        );
        terminal.List([
            .. check?.Failures.Select(failure => failure.Message)
                ?? periods.SelectMany(row => row.Bottlenecks).Select(each => each.Message),
        ]);
    }

    /// <summary>A period's figures under transport, and its verdict under the rules asked for.</summary>
    private sealed record Row(PeriodAdequacy Period, bool IsAdequate, IReadOnlyList<Bottleneck> Bottlenecks);
}
