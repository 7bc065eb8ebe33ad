using System.CommandLine;
using Planner.Formats;

namespace Planner.Cli;

/// <summary><c>planner convert</c>, <c>template</c>, <c>export</c> and <c>sample</c>.</summary>
internal static class FileCommands
{
    public static Command Convert(Terminal terminal)
    {
        var output = Options.Path("OUT", "A workbook if it ends in .xlsx, and otherwise a folder.");
        var overwrite = Options.Switch("--overwrite", "Replace a different case at OUT.");
        Command command = new("convert", "Write any readable case as a case folder or a workbook.")
        {
            output,
            overwrite,
        };
        var source = new CaseArgument(command, "SOURCE");
        command.SetAction(parsed =>
        {
            var (system, target) = (source.Load(parsed, terminal), parsed.GetRequiredValue(output));
            InputFile.RefuseSource(source.Path(parsed), target);
            CaseFile.Save(system, target, parsed.GetValue(overwrite));
            terminal.Paragraph($"{system}\nWritten to {target}.");
        });
        return command;
    }

    public static Command Template(Terminal terminal)
    {
        var output = Options.Path("OUT", "The workbook to write, ending in .xlsx.");
        Command command = new(
            "template",
            "Write a workbook for a grid's candidates, with the overloaded branches first."
        )
        {
            output,
        };
        var rules = new RuleOptions(command, usualPhysics: "dc");
        var source = new CaseArgument(command, "GRID");
        command.SetAction(parsed =>
        {
            var (grid, target) = (source.Load(parsed, terminal), parsed.GetRequiredValue(output));
            var overloaded = GridFile.Template(grid, target, rules.Read(parsed, new() { Physics = Physics.DC }));
            terminal.Paragraph(
                $"{grid}\nWritten to {target}. {overloaded} {(overloaded == 1 ? "branch is" : "branches are")} overloaded. Give a cost to each step that is on offer, and solve with --with {target}."
            );
        });
        return command;
    }

    public static Command Export(Terminal terminal)
    {
        static Option<string?> Named(string name, string usual) =>
            new($"--{name}") { HelpName = "NAME", Description = $"The {name} to write. Default: {usual}." };

        var (saved, output) = (
            Options.Path("PLAN", "A plan as JSON."),
            Options.Path("OUT", "A MATPOWER .m file, a PSS/E .raw file, or else a PyPSA folder.")
        );
        var (period, snapshot, scenario) = (
            Named("period", "the last"),
            Named("snapshot", "that of the highest load"),
            Named("scenario", "the first")
        );
        Command command = new("export", "Write the planned grid for a power-flow program.")
        {
            saved,
            output,
            period,
            snapshot,
            scenario,
        };
        var source = new CaseArgument(command);
        command.SetAction(parsed =>
        {
            var (system, target) = (source.Load(parsed, terminal), parsed.GetRequiredValue(output));
            var assumed = GridFile.Export(
                system,
                PlanFile.Load(parsed.GetRequiredValue(saved)),
                target,
                parsed.GetValue(period),
                parsed.GetValue(snapshot),
                parsed.GetValue(scenario)
            );
            terminal.Paragraph(
                string.Join(
                    '\n',
                    assumed
                        .Select(each => $"- {each}")
                        .Prepend($"Written to {target}. What the plan builds is marked NEW.")
                )
            );
        });
        return command;
    }

    public static Command Sample(Terminal terminal)
    {
        var (name, folder) = (
            Options.Path("NAME", $"One of {string.Join(", ", Samples.Names)}."),
            Options.Path("DIR", "The folder to write.")
        );
        Command command = new("sample", "Write a sample case, to plan or to edit.") { name, folder };
        command.SetAction(parsed =>
        {
            var (sample, target) = (parsed.GetRequiredValue(name), parsed.GetRequiredValue(folder));
            Samples.Save(sample, target);
            terminal.Paragraph(
                $"{Samples.Load(sample)}\nWritten to {target}. Its README.md says where the figures come from."
            );
        });
        return command;
    }
}
