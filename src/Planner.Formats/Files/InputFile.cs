namespace Planner.Formats;

/// <summary>Opens the user's files, within limits that are far above real use and keep memory bounded.</summary>
internal static class InputFile
{
    public const int MostBytes = 256 << 20;
    public const int MostUnpackedBytes = 512 << 20;
    public const int MostColumns = 100_000;
    public const int MostCells = 50_000_000;

    public static byte[] Read(string path) => Guard(path, () =>
    {
        // A spreadsheet keeps its file open, and reading it meanwhile is the usual thing to do.
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        var known = file.CanSeek ? file.Length : 0;
        using var bytes = new MemoryStream((int)WithinLimit(known));
        var block = new byte[1 << 16];
        while (file.Read(block) is > 0 and var count)
        {
            WithinLimit(bytes.Length + count);
            bytes.Write(block, 0, count);
        }

        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();

        long WithinLimit(long length) => length <= MostBytes
            ? length
            : throw new InputException(path, $"The file is larger than the limit of {MostBytes >> 20} MB.");
    });

    /// <summary>The files of a folder in a fixed order, without those that editors and macOS hide there.</summary>
    public static string[] List(string folder) => Guard(folder, () => Directory.GetFiles(folder)
        .Where(path => Path.GetFileName(path)[0] is not ('.' or '~'))
        .Order(StringComparer.Ordinal)
        .ToArray());

    private static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(path, error switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "There is no such file or folder.",
                _ when Directory.Exists(path) && error is UnauthorizedAccessException => "This folder cannot be read as a file.",
                _ => $"It cannot be read. {error.Message}",
            });
        }
    }
}
