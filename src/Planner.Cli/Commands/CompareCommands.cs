using System.CommandLine;
using System.Diagnostics;
using Planner.Formats;

namespace Planner.Cli;

/// <summary><c>planner compare</c> and <c>planner alternatives</c>.</summary>
internal static class CompareCommands
{
    private const int MostFlows = 10;

    public static Command Compare(Terminal terminal)
    {
        var (json, folder) = (Options.Json(), Options.Folder("Write comparison.html there."));
        Argument<string[]> saved = new("PLANS") { Description = "Plans as JSON.", Arity = ArgumentArity.OneOrMore };
        Command command = new("compare", "Set two or more plans side by side: builds, costs and flows.")
        {
            saved,
            json,
            folder,
        };
        var source = new CaseArgument(command, more: " Leave it out to do without the diagram.");
        command.SetAction(parsed =>
        {
            var (paths, first) = (parsed.GetRequiredValue(saved), source.Path(parsed));
            var system = PlanFile.IsPlan(first) ? null : source.Load(parsed, terminal);
            paths = system is null ? [first, .. paths] : paths;
            if (Array.Find(paths, path => path.StartsWith("--", StringComparison.Ordinal)) is { } unknown)
            {
                throw new PlannerException($"There is no option '{unknown}'.");
            }

            var comparison = Comparison.Of(
                Names(paths).Zip(paths, (name, path) => (name, Completed(system, PlanFile.Load(path), path, terminal)))
            );
            return Show(system, comparison, [], parsed.GetValue(json), parsed.GetValue(folder), terminal);
        });
        return command;
    }

    public static Command Alternatives(Terminal terminal)
    {
        var clock = Stopwatch.StartNew();
        var (saved, json, seed, threads) = (
            Options.Path("PLAN", "A plan as JSON."),
            Options.Json(),
            Options.Seed(),
            Options.Threads()
        );
        var folder = Options.Folder("Write the plans found there, with comparison.html.");
        var within = Options.Number("--within", "SHARE", "The share by which they may cost more. Default: 0.05.");
        var count = Options.Whole("--count", "The most to find. Default: 4.");
        var seconds = Options.Number("--seconds", "S", "The time limit of the whole. Default: 60.");
        Command command = new("alternatives", "Find plans that cost nearly as little as one, and differ from it.")
        {
            saved,
            json,
            folder,
            within,
            count,
            seconds,
            seed,
            threads,
        };
        var source = new CaseArgument(command);
        command.SetAction(parsed =>
        {
            var (system, plan, usual) = (
                source.Load(parsed, terminal),
                PlanFile.Load(parsed.GetRequiredValue(saved)),
                new AlternativeOptions()
            );
            AlternativeOptions options = new()
            {
                Within = parsed.GetValue(within) ?? usual.Within,
                Count = parsed.GetValue(count) ?? usual.Count,
                Seconds = Options.Left(parsed.GetValue(seconds), clock),
                Seed = parsed.GetValue(seed) ?? usual.Seed,
                Threads = parsed.GetValue(threads),
            };
            if (parsed.GetValue(folder) is { } target)
            {
                OutputFiles.CheckFolder(target);
                ComparisonFiles.Claim(target, options.Count);
            }

            using var interrupt = new Interrupt();
            var comparison = Comparison.OfAlternatives(system, plan, options, interrupt.Token);
            interrupt.Forgive();
            return Show(
                system,
                comparison,
                comparison.Plans.Skip(1),
                parsed.GetValue(json),
                parsed.GetValue(folder),
                terminal
            );
        });
        return command;
    }

    /// <summary>
    /// The files' names, or their folders', or else their paths: the first of these that tell them apart.
    /// </summary>
    private static string[] Names(string[] paths)
    {
        Func<string, int, string>[] ways =
        [
            (path, _) => Path.GetFileNameWithoutExtension(path),
            (path, _) => Path.GetFileName(Path.GetDirectoryName(Path.GetFullPath(path))) ?? "",
            (path, _) => path,
            (path, at) => $"{at + 1}: {path}",
        ];
        return ways.Select(way => paths.Select(way).ToArray()).First(names => names.Distinct().Count() == names.Length);
    }

    /// <summary>A plan written by hand states no costs or flows, which the case can give.</summary>
    private static Plan Completed(Case? system, Plan plan, string path, Terminal terminal)
    {
        if (plan.Operations.Count > 0 || plan.Status is PlanStatus.Infeasible or PlanStatus.Unknown)
        {
            return plan;
        }

        var report = system is null ? null : PlanReport.Verified(system, plan);
        if (report is null)
        {
            terminal.Tell(
                "warning",
                $"{path} states no flows, and {(system is null ? "no case is given" : "does not hold for the case")}: only what it states is compared."
            );
        }

        return report ?? plan;
    }

    private static int Show(
        Case? system,
        Comparison comparison,
        IEnumerable<Plan> found,
        bool json,
        string? folder,
        Terminal terminal
    )
    {
        void Print(string title, Table table, Func<IReadOnlyList<object?>, int, bool> where)
        {
            List<IReadOnlyList<object?>> rows = [.. table.Rows.Where(where)];
            terminal.Paragraph(title, rows.Count > 0);
            terminal.Table(
                rows,
                [
                    .. table.Columns.Select(
                        (name, at) =>
                            new Field<IReadOnlyList<object?>>(
                                name.Replace('_', ' '),
                                row => row[at] is double.NaN ? "?" : row[at]
                            )
                    ),
                ]
            );
        }

        if (json)
        {
            terminal.Json(ExplanationJson.Of(comparison));
        }
        else
        {
            var unused = comparison.Elements.Count(each => each.Presence == Presence.None);
            terminal.Paragraph($"{comparison}{(unused > 0 ? $", {unused} in none" : "")}.");
            Print("Costs", ComparisonTables.Costs(comparison), (_, _) => true);
            Print("Builds, in MW", ComparisonTables.Builds(comparison), (row, _) => row[2] is not "none");
            Print(
                "The greatest flows in MW, on the lines that differ most",
                ComparisonTables.Flows(comparison),
                (row, at) => at < MostFlows && row[1] is > 0.0
            );
            comparison.Notes.ToList().ForEach(note => terminal.Paragraph(note));
        }

        if (folder is not null)
        {
            OutputFiles.CheckFolder(folder);
            terminal.Tell("report", OutputFiles.SaveComparison(folder, system, comparison, found));
        }

        return Exit.Success;
    }
}
