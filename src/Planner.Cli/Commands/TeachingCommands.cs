using System.CommandLine;
using Planner.Formats;

namespace Planner.Cli;

/// <summary><c>planner figures</c>, <c>exercise</c>, <c>workbook</c> and <c>reproduce</c>.</summary>
internal static class TeachingCommands
{
    public static Command Figures(Terminal terminal)
    {
        var folder = Options.Path("DIR", "The folder for figures.html.");
        var (first, second) = (OwnCase(1, "Figs. 6–8"), OwnCase(2, "Figs. 9–10 and Tables 1–2"));
        Command command = new("figures", "Write our counterparts of the paper's figures and tables, on one page.")
        {
            folder,
            first,
            second,
        };
        command.SetAction(parsed =>
        {
            var page = Teaching.FiguresWith(
                Load(1, parsed.GetValue(first)),
                Load(2, parsed.GetValue(second)),
                parsed.GetRequiredValue(folder));
            terminal.Paragraph($"Written to {page}.");
        });
        return command;

        Case Load(int example, string? path) =>
            path is null ? Paper.Example(example).StandIn() : CaseArgument.Load(path, new(), terminal);
    }

    public static Command Exercise(Terminal terminal)
    {
        var folder = Options.Path("DIR", "The folder for the sheets and, in a file of their own, the answers.");
        var seed = Options.Whole("--seed", "The number of the first exercise. Default: 1.");
        var count = Options.Whole("--count", "How many exercises, one for each student. Default: 1.");
        Command command = new("exercise", "Write exercises for pencil and paper, and their worked answers.")
        {
            folder,
            seed,
            count,
        };
        command.SetAction(parsed =>
        {
            var (sheets, answers) = Teaching.Exercises(
                parsed.GetValue(seed) ?? 1,
                parsed.GetValue(count) ?? 1,
                parsed.GetRequiredValue(folder));
            terminal.Paragraph($"For the students: {sheets}\nFor you: {answers}");
        });
        return command;
    }

    public static Command Workbook(Terminal terminal)
    {
        var (example, file) = (Example(), Options.Path("FILE", "The workbook to write, ending in .xlsx."));
        Command command = new("workbook", "Write a workbook to type an example of the printed paper into.")
        {
            example,
            file,
        };
        command.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(file);
            TeachingFiles.SaveWorkbook(Number(parsed, example), path);
            terminal.Paragraph($"Written to {path}. Its first sheet says which figure goes where.");
        });
        return command;
    }

    public static Command Reproduce(Terminal terminal)
    {
        var (example, source) = (Example(), Options.Path("CASE", "The filled workbook, or any other case."));
        Command command = new("reproduce", "Which of the paper's printed results does a case reproduce?")
        {
            example,
            source,
        };
        command.SetAction(parsed =>
        {
            var system = CaseArgument.Load(parsed.GetRequiredValue(source), new(), terminal);
            var found = Reproduction.Of(Number(parsed, example), system, CancellationToken.None);
            terminal.Paragraph(system.ToString());
            terminal.Paragraph("The paper's results");
            terminal.Table(
                found.Results,
                new("Result", each => each.Result),
                new("Printed", each => each.Printed),
                new("Yours", each => each.Found),
                new("Reproduced", each => each.IsReproduced ? "yes" : "no"));
            terminal.Paragraph(
                $"Reproduced: {found.Reproduced} of {found.Results.Count}, "
                    + $"with the {PlanJsonWriter.Name(found.Scaling)} reading of Eq. 9.");
            terminal.Paragraph(
                "This case is Planner's stand-in. It was fitted to these results, so the match validates nothing.",
                found.IsStandIn);
            return Exit.SuccessIf(found.Reproduced == found.Results.Count);
        });
        return command;
    }

    private static Option<string> OwnCase(int example, string figures) =>
        new($"--example-{example}")
        {
            Description = $"Your own case for {figures}. Default: the stand-in.",
            HelpName = "CASE",
        };

    private static Argument<string> Example() =>
        new Argument<string>("EXAMPLE") { Description = "The paper's example: 1 or 2.", HelpName = "EXAMPLE" }
            .AcceptOnlyFromAmong("1", "2");

    private static int Number(ParseResult parsed, Argument<string> example) =>
        int.Parse(parsed.GetRequiredValue(example), System.Globalization.CultureInfo.InvariantCulture);
}
