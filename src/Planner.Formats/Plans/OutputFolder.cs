using System.Security.Cryptography;
using System.Text;

namespace Planner.Formats;

/// <summary>
/// A folder shared with the user, where Planner replaces and removes only what it wrote and nobody has changed since.
/// It knows those files by the checksums in a hidden record.
/// </summary>
internal sealed class OutputFolder
{
    public const string RecordName = ".planner-outputs";
    private const string Heading = "# The SHA-256 of each file that Planner wrote here, and may replace.";

    private readonly string folder;
    private readonly string recordName;
    private readonly ILookup<string, string> recorded;
    private readonly Dictionary<string, string> own = [];

    /// <summary>Looks at the folder as it is now.</summary>
    /// <param name="folder">It need not exist.</param>
    /// <param name="names">Files to look for beside those on record.</param>
    /// <param name="recognises">Whether a file that is not on record is Planner's all the same.</param>
    /// <param name="recordName">The hidden record. Outputs that must not clear each other have one each.</param>
    public OutputFolder(
        string folder,
        IEnumerable<string> names,
        Func<string, bool> recognises,
        string recordName = RecordName)
    {
        (this.folder, this.recordName) = (folder, recordName);
        recorded = ReadRecord(PathOf(recordName));
        foreach (var name in names.Union(recorded.Select(each => each.Key)))
        {
            if (Checksum(name) is { } sum
                && (recorded.Contains(name) ? recorded[name].Contains(sum) : recognises(name)))
            {
                own[name] = sum;
            }
        }
    }

    /// <summary>The names of the files that are Planner's.</summary>
    public IReadOnlyCollection<string> Own => own.Keys;

    public bool HasRecord => recorded.Count > 0;

    /// <summary>Refuses if writing any of these would destroy something of the user's.</summary>
    public void Require(IEnumerable<string> names)
    {
        if (names.Where(name => !own.ContainsKey(name) && !IsVacant(name)).ToList() is [var first, .. var others])
        {
            throw new PlannerException(
                $"{PathOf(first)} "
                    + (recorded.Contains(first) ? "has changed since Planner wrote it" : "is not as Planner wrote it")
                    + $", so it is left as it is{(others.Count > 0 ? $", like {string.Join(", ", others)}" : "")}. "
                    + $"Move {(others.Count > 0 ? "them" : "it")}, or choose another folder.");
        }
    }

    /// <summary>Writes the files, and removes those of the stale ones that are Planner's.</summary>
    public void Write(IReadOnlyList<(string Name, byte[] Bytes)> files, IEnumerable<string> stale)
    {
        var sums = files
            .Select(file => (file.Name, Sum: Convert.ToHexStringLower(SHA256.HashData(file.Bytes))))
            .ToList();

        // Whoever wrote it, a file loses nothing to the same bytes.
        Require(
            sums.Where(file => !own.ContainsKey(file.Name) && Checksum(file.Name) != file.Sum)
                .Select(file => file.Name));
        var gone = stale.Intersect(Own).Except(files.Select(file => file.Name)).ToList();

        // The record goes first and holds the old checksums too, so that it is true wherever the run is cut off.
        var record = recorded
            .Where(each => !own.ContainsKey(each.Key) && Path.Exists(PathOf(each.Key)))
            .Select(each => (Name: each.Key, Sum: each.Last()))
            .Concat(own.ExceptBy(gone, each => each.Key).Select(each => (Name: each.Key, Sum: each.Value)))
            .Union(sums)
            .Select(each => $"{each.Sum}  {each.Name}\n");
        AtomicFile.Write(
            files
                .Prepend((Name: recordName, Bytes: Encoding.UTF8.GetBytes($"{Heading}\n{string.Concat(record)}")))
                .Select(file => (PathOf(file.Name), (Action<Stream>)(stream => stream.Write(file.Bytes)))),
            gone.Select(PathOf));
    }

    private static ILookup<string, string> ReadRecord(string path)
    {
        var lines = new FileInfo(path) is { Exists: true, Length: > 0 }
            ? Encoding.UTF8.GetString(InputFile.Read(path)).ReplaceLineEndings("\n").Split('\n')
            : [Heading];
        if (lines[0] != Heading)
        {
            throw new PlannerException(
                $"{path} is not Planner's record of its files. Move it, or choose another folder.");
        }

        // A record may come from anywhere, so it has no say outside its folder.
        return lines[1..]
            .Select(line => line.Split("  ", 2))
            .Where(parts => parts is [_, [_, ..] name] && name == Path.GetFileName(name) && !name.Contains('\0'))
            .ToLookup(parts => parts[1], parts => parts[0]);
    }

    private string PathOf(string name) => Path.Combine(folder, name);

    private bool IsVacant(string name) =>
        new FileInfo(PathOf(name)) is { LinkTarget: null } file
        && (file.Exists ? file.Length == 0 : !Directory.Exists(file.FullName));

    /// <summary>Null for what Planner never writes: an empty file, a link, a folder or a device.</summary>
    private string? Checksum(string name)
    {
        if (new FileInfo(PathOf(name)) is not { Exists: true, LinkTarget: null, Length: > 0 } file)
        {
            return null;
        }

        try
        {
            using var stream = file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return Convert.ToHexStringLower(SHA256.HashData(stream));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new PlannerException($"{PathOf(name)} cannot be read. {error.Message}", error);
        }
    }
}
