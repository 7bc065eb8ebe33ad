using System.Text;

namespace Planner.Formats;

/// <summary>Knows Planner's files by their content where no record has them, as in a folder of release 0.1.0.</summary>
internal sealed class UnrecordedFiles(string folder)
{
    private readonly Lazy<Plan?> plan = new(() => PlanAt(Path.Combine(folder, PlanFolder.PlanName)));

    private static ReadOnlySpan<byte> PageStart =>
        """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        <title>Expansion plan for
        """u8;

    /// <summary>The plan in a file, if saving it gives that very file again; a hand-written one never does.</summary>
    public static Plan? PlanAt(string path) =>
        Read(path) is [(byte)'{', ..] bytes
        && Encoding.UTF8.GetString(bytes) is var text
        && new Findings().Try(() => PlanJsonReader.Read(path, text)) is { } plan
        && PlanFile.ToJson(plan) == text
            ? plan
            : null;

    /// <summary>A table must be, byte for byte, that of the plan beside it.</summary>
    public bool IsOurs(string name) =>
        name switch
        {
            PlanFolder.PlanName => plan.Value is not null,
            PlanFolder.PageName => Read(Path.Combine(folder, name)) is { } page
                && page.AsSpan().StartsWith(PageStart)
                && page.AsSpan().EndsWith("\n</main></body>\n</html>\n"u8),
            _ => plan.Value is { } saved
                && PlanTables.Saved(saved).FirstOrDefault(table => PlanTables.FileName(table) == name) is { } table
                && CsvWriter.Bytes(table).AsSpan().SequenceEqual(Read(Path.Combine(folder, name))),
        };

    private static byte[]? Read(string path) =>
        AtomicFile.IsEmpty(path) ? null : new Findings().Try(() => InputFile.Read(path));
}
