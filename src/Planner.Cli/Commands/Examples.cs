using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Planner.Cli;

/// <summary>Ends each command's help with an example.</summary>
internal sealed class Examples(HelpAction help) : SynchronousCommandLineAction
{
    /// <summary>Each follows on from those before it.</summary>
    internal static readonly string[] Lines =
    [
        "sample garver my-case",
        "check my-case",
        "solve my-case --physics dc --seconds 30 --gap 0.01 --out results",
        "verify my-case results/plan.json",
        "explain my-case results/plan.json --seconds 2",
        "relax my-case",
        "alternatives my-case results/plan.json --seconds 2 --within 0.5 --out others",
        "compare my-case results/plan.json others/alternative-1.json",
        "regret my-futures results/plan.json",
        "convert my-case my-case.xlsx",
        "template my-case candidates.xlsx",
        "export my-case results/plan.json planned.m",
        "figures slides",
        "exercise sheets --count 3",
        "workbook 1 printed.xlsx",
        "reproduce 1 printed.xlsx",
    ];

    public override bool ClearsParseErrors => true;

    public static void AddTo(RootCommand root)
    {
        var option = root.Options.OfType<HelpOption>().Single();
        option.Action = new Examples((HelpAction)option.Action!);
    }

    public override int Invoke(ParseResult parseResult)
    {
        var status = help.Invoke(parseResult);
        var command = parseResult.CommandResult.Command;
        var shown = command is RootCommand ? Lines.Take(3) : Lines.Where(line => line.Split(' ')[0] == command.Name);
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Example:");
        foreach (var line in shown)
        {
            output.WriteLine($"  planner {line}");
        }

        return status;
    }
}
