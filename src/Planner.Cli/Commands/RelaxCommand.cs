using System.CommandLine;
using System.Text.Json.Nodes;
using static Planner.Formats.PlanJsonWriter;

namespace Planner.Cli;

/// <summary><c>planner relax</c>: the linear program of Eqs. 10–28.</summary>
internal static class RelaxCommand
{
    public static Command Create(Terminal terminal)
    {
        var (json, threads) = (Options.Json(), Options.Threads());
        Command command = new(
            "relax",
            "The cost if capacity could be bought in any amount: a lower bound, by decomposition.")
        {
            json,
            threads,
        };
        var source = new CaseArgument(command);
        command.SetAction(parsed =>
            Run(source.Load(parsed, terminal), parsed.GetValue(threads), parsed.GetValue(json), terminal));
        return command;
    }

    private static int Run(Case system, int? threads, bool json, Terminal terminal)
    {
        try
        {
            var relaxation = Relax(system, threads, terminal);
            if (json)
            {
                terminal.Json(Json(relaxation));
            }
            else
            {
                Print(system, relaxation, terminal);
            }

            return Exit.Success;
        }
        catch (NoPlanException none)
        {
            if (json)
            {
                terminal.Json(
                    Object(("status", Name(PlanStatus.Infeasible)), ("bottlenecks", Array(none.Bottlenecks, Of))));
            }
            else
            {
                PlanText.Print(
                    system,
                    new() { Status = PlanStatus.Infeasible, Bottlenecks = none.Bottlenecks },
                    terminal);
            }

            return Exit.Negative;
        }
    }

    private static Relaxation Relax(Case system, int? threads, Terminal terminal)
    {
        using var progress = new ProgressLine<DecompositionRound>(terminal, round =>
            $"round {round.Number}, master value {Terminal.Figure(round.MasterValue)}");
        return Relaxation.Of(system, threads, progress);
    }

    private static double Unserved(DecompositionRound round) => round.Shortfalls.Sum(shortfall => shortfall.Unserved);

    private static JsonObject Json(Relaxation relaxation) =>
        Object(
            ("status", Name(PlanStatus.Optimal)),
            ("cost", Number(relaxation.Cost)),
            (
                "purchases",
                Array(relaxation.Purchases, each =>
                    Object(
                        ("kind", Name(each.Kind)),
                        ("element", each.Element),
                        ("period", each.Period),
                        ("capacity", Number(each.Capacity))))),
            (
                "rounds",
                Array(relaxation.Rounds, round =>
                    Object(
                        ("number", round.Number),
                        ("masterValue", Number(round.MasterValue)),
                        ("unserved", Number(Unserved(round))),
                        ("cuts", round.Cuts.Count)))));

    private static void Print(Case system, Relaxation relaxation, Terminal terminal)
    {
        const int AtEachEnd = 5;
        var rounds = relaxation.Rounds;
        terminal.Paragraph(system.ToString());
        terminal.Paragraph(
            "Rounds of the "
                + $"decomposition{(rounds.Count > 2 * AtEachEnd ? $": the first and last of {rounds.Count}" : "")}",
            rounds.Count > 0);
        terminal.Table(
            [.. rounds.Where((_, index) => index < AtEachEnd || index >= rounds.Count - AtEachEnd)],
            new("Round", round => round.Number),
            new("Master value", round => round.MasterValue),
            new("Unserved (MW)", round => Unserved(round)),
            new("Cuts added", round => round.Cuts.Count));
        terminal.Paragraph("Capacity bought", relaxation.Purchases.Count > 0);
        terminal.Table(
            relaxation.Purchases,
            system.Periods.Count > 1 ? new("Period", each => each.Period) : null,
            new("Kind", each => Name(each.Kind)),
            new("Element", each => each.Element),
            new("MW", each => each.Capacity));
        terminal.Paragraph($"The relaxation costs {Terminal.Figure(relaxation.Cost)}. No plan costs less.");
    }
}
