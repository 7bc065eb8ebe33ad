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
        "PyPSA: one step of an extendable element that has no module size."
    );
    private readonly Option<int?> stepCount = Options.Whole(
        "--step-count",
        "PyPSA: the most steps of such an element."
    );
    private readonly Option<bool> pypsaExact = Options.Switch(
        "--pypsa-exact",
        "PyPSA: solve its very program, in which extendable elements have any size."
    );
    private readonly Option<bool> generatorCosts = Options.Switch(
        "--generator-costs",
        "MATPOWER and pandapower: take the generators' costs, which are per hour."
    );
    private readonly Option<bool> minimumOutputs = Options.Switch(
        "--minimum-outputs",
        "PSS/E, MATPOWER and pandapower: keep every plant in service above its minimum output."
    );
    private readonly Option<int?> rating = Options.Whole(
        "--rating",
        "PSS/E and MATPOWER: which rating is the normal one. Default: 1."
    );
    private readonly Option<int?> emergencyRating = Options.Whole(
        "--emergency-rating",
        "Which is the emergency one. Default: 2."
    );
    private readonly Option<string?> with = new("--with")
    {
        HelpName = "FILE",
        Description = "Tables to lay over the grid: candidates, periods, load growth and so on.",
    };

    /// <summary>Adds it to a command, before the command's other arguments and after its other options.</summary>
    public CaseArgument(Command command, string name = "CASE", string more = "")
    {
        path = Options.Path(
            name,
            "A folder of CSV tables, a workbook, or a PSS/E, MATPOWER, pandapower or PyPSA grid." + more
        );
        command.Arguments.Insert(0, path);
        Array.ForEach<Option>(
            [with, generatorCosts, minimumOutputs, rating, emergencyRating, stepSize, stepCount, pypsaExact],
            command.Add
        );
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
                MinimumOutputs = parsed.GetValue(minimumOutputs),
                Rating = parsed.GetValue(rating),
                EmergencyRating = parsed.GetValue(emergencyRating),
                With = parsed.GetValue(with),
            },
            terminal
        );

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
