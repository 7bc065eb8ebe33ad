namespace Planner.Formats;

/// <summary>Opens the user's files, within limits that are far above real use and keep memory bounded.</summary>
internal static class InputFile
{
    public const int MostBytes = 256 << 20;
    public const int MostUnpackedBytes = 256 << 20;
    public const int MostColumns = 100_000;
    public const int MostCells = 50_000_000;

    public static byte[] Read(string path) =>
        Guard(
            path,
            () =>
            {
                using var file = Open(path);
                var known = file.CanSeek ? file.Length : 0;
                using var bytes = new MemoryStream((int)WithinLimit(known));
                var block = new byte[1 << 16];
                while (file.Read(block) is > 0 and var count)
                {
                    WithinLimit(bytes.Length + count);
                    bytes.Write(block, 0, count);
                }

                return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();

                long WithinLimit(long length) =>
                    length <= MostBytes
                        ? length
                        : throw new InputException(path, $"The file is larger than the limit of {MostBytes >> 20} MB.");
            }
        );

    /// <summary>Enough of a text file to tell its format by.</summary>
    public static string FirstLine(string path) =>
        Guard(
            path,
            () =>
            {
                using var reader = new StreamReader(Open(path));
                var start = new char[4096];
                return new string(start, 0, reader.ReadBlock(start)).TrimStart('\r', '\n').Split('\r', '\n')[0];
            }
        );

    /// <summary>The files of a folder in a fixed order, without those that editors and macOS hide there.</summary>
    public static string[] List(string folder) =>
        Guard(
            folder,
            () =>
                Directory
                    .GetFiles(folder)
                    .Where(path => Path.GetFileName(path)[0] is not ('.' or '~'))
                    .Order(StringComparer.Ordinal)
                    .ToArray()
        );

    public static void RefuseSource(string source, string target)
    {
        if (
            source.Length > 0
            && string.Equals(
                RealPath(source),
                RealPath(target),
                OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase
            )
        )
        {
            throw new PlannerException($"{target} is the source, which is never overwritten. Choose another name.");
        }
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

    // A spreadsheet keeps its file open, and reading it meanwhile is the usual thing to do.
    private static FileStream Open(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                path,
                error switch
                {
                    FileNotFoundException or DirectoryNotFoundException or ArgumentException =>
                        "There is no such file or folder.",
                    _ when Directory.Exists(path) && error is UnauthorizedAccessException =>
                        "This folder cannot be read as a file.",
                    _ => $"It cannot be read. {error.Message}",
                }
            );
        }
    }
}
