using System.CommandLine;
using Planner.Formats;

namespace Planner.Cli;

/// <summary><c>planner convert</c> and <c>planner sample</c>.</summary>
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
            if (string.Equals(
                    RealPath(source.Path(parsed)),
                    RealPath(target),
                    OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase))
            {
                throw new PlannerException($"{target} is the source, which is never overwritten. Choose another name.");
            }

            CaseFile.Save(system, target, parsed.GetValue(overwrite));
            terminal.Paragraph($"{system}\nWritten to {target}.");
        });
        return command;
    }

    public static Command Sample(Terminal terminal)
    {
        var (name, folder) = (
            Options.Path("NAME", $"One of {string.Join(", ", Samples.Names)}."),
            Options.Path("DIR", "The folder to write."));
        Command command = new("sample", "Write a sample case, to plan or to edit.") { name, folder };
        command.SetAction(parsed =>
        {
            var (sample, target) = (parsed.GetRequiredValue(name), parsed.GetRequiredValue(folder));
            Samples.Save(sample, target);
            terminal.Paragraph(
                $"{Samples.Load(sample)}\nWritten to {target}. Its README.md says where the figures come from.");
        });
        return command;
    }

    /// <summary>The full path with every symbolic link followed.</summary>
    private static string RealPath(string path)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        var entry = new FileInfo(Path.Combine(RealPath(parent), Path.GetFileName(full)));
        return
            entry.LinkTarget is not null
            && (entry.Exists || Directory.Exists(entry.FullName))
            && entry.ResolveLinkTarget(returnFinalTarget: true) is { } target
            ? RealPath(target.FullName)
            : entry.FullName;
    }
}
