using System.CommandLine;
using Planner.Formats;

namespace Planner.Cli;

/// <summary>The case that a command reads, and the options for reading it.</summary>
internal sealed class CaseArgument
{
    private readonly Argument<string> path;
    private readonly Option<double?> stepSize = Options.Number(
        "--step-size",
        "MW",
        "PyPSA: one step of an extendable element that has no module size.");
    private readonly Option<int?> stepCount = Options.Whole(
        "--step-count",
        "PyPSA: the most steps of such an element.");
    private readonly Option<bool> pypsaExact = Options.Switch(
        "--pypsa-exact",
        "PyPSA: solve its very program, in which extendable elements have any size.");
    private readonly Option<bool> generatorCosts = Options.Switch(
        "--generator-costs",
        "MATPOWER: take the generators' costs, which are per hour.");

    /// <summary>Adds it to a command, before the command's other arguments and after its other options.</summary>
    public CaseArgument(Command command, string name = "CASE", string more = "")
    {
        path = Options.Path(name, "A folder of CSV tables, a workbook, a MATPOWER .m file or a PyPSA network." + more);
        command.Arguments.Insert(0, path);
        command.Add(stepSize);
        command.Add(stepCount);
        command.Add(pypsaExact);
        command.Add(generatorCosts);
    }

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(path);

    public Case Load(ParseResult parsed, Terminal terminal) =>
        Load(
            Path(parsed),
            new()
            {
                StepSize = parsed.GetValue(stepSize),
                StepCount = parsed.GetValue(stepCount),
                PypsaExact = parsed.GetValue(pypsaExact),
                GeneratorCosts = parsed.GetValue(generatorCosts),
            },
            terminal);

    public static Case Load(string path, ReadOptions options, Terminal terminal)
    {
        var loaded = CaseFile.Load(path, options);
        foreach (var warning in loaded.Warnings)
        {
            terminal.Tell("warning", warning);
        }

        return loaded.Case;
    }
}
