using System.CommandLine;

namespace Planner.Cli;

/// <summary>The <c>planner</c> command: arguments in, an exit status out, and never a stack trace.</summary>
internal static class CommandLine
{
    public static int Run(string[] arguments, Terminal terminal)
    {
        var root = new RootCommand("Finds the cheapest way to expand a power transmission system.");

        // The quickest start is wanted for a solve, which needs none of the other commands.
        Array.ForEach(arguments is ["solve", ..] ? [SolveCommand.Create(terminal)] : Commands(terminal), root.Add);
        Examples.AddTo(root);

        // A path may begin with @, which would otherwise name a file of arguments.
        var parsed = root.Parse(arguments, new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        if (parsed.Errors.Count > 0)
        {
            return Misuse(parsed, terminal, showHelp: arguments.Length == 0);
        }

        var status = Invoke(parsed, terminal);
        terminal.Output.Flush();
        if (terminal.Output.Failure is { } failure)
        {
            terminal.Tell("error", $"Standard output cannot be written. {failure.GetBaseException().Message}");
            return Exit.BadInput;
        }

        return status;
    }

    private static Command[] Commands(Terminal terminal) =>
        [
            CheckCommand.Create(terminal),
            SolveCommand.Create(terminal),
            RelaxCommand.Create(terminal),
            VerifyCommand.Create(terminal),
            ExplainCommand.Create(terminal),
            RegretCommand.Create(terminal),
            CompareCommands.Alternatives(terminal),
            CompareCommands.Compare(terminal),
            FileCommands.Convert(terminal),
            FileCommands.Template(terminal),
            FileCommands.Export(terminal),
            FileCommands.Sample(terminal),
            TeachingCommands.Figures(terminal),
            TeachingCommands.Exercise(terminal),
            TeachingCommands.Workbook(terminal),
            TeachingCommands.Reproduce(terminal),
        ];

    private static int Invoke(ParseResult parsed, Terminal terminal)
    {
        try
        {
            return parsed.Invoke(
                new()
                {
                    Output = terminal.Output,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                });
        }
        catch (Exception error)
        {
            terminal.Tell(
                "error",
                error switch
                {
                    PlannerException => error.Message,
                    OutOfMemoryException => "The case needs more memory than there is.",
                    _ =>
                        $"Planner itself has failed; please report this. {error.GetBaseException().GetType().Name}: "
                            + $"{error.GetBaseException().Message}",
                });
            return Exit.BadInput;
        }
    }

    private static int Misuse(ParseResult parsed, Terminal terminal, bool showHelp)
    {
        var command = parsed.CommandResult.Command;
        if (showHelp)
        {
            command.Parse("--help").Invoke(new() { Output = terminal.Error });
            return Exit.BadInput;
        }

        foreach (var error in parsed.Errors)
        {
            terminal.Tell("error", error.Message);
        }

        terminal.Error.WriteLine($"See 'planner {(command is RootCommand ? "" : $"{command.Name} ")}--help'.");
        return Exit.BadInput;
    }
}
