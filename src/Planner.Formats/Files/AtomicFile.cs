using System.Text;

namespace Planner.Formats;

/// <summary>
/// Writes files beside their targets and then renames them, so that a failure leaves no partial output.
/// </summary>
internal static class AtomicFile
{
    public static void WriteText(string path, string text) =>
        Write([(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)))]);

    /// <summary>Whether a file, or the one that a link leads to, has no length. Devices and pipes have none.</summary>
    public static bool IsEmpty(string path)
    {
        try
        {
            return new FileInfo(Followed(path)) is not { Exists: true, Length: > 0 };
        }
        catch (IOException error)
        {
            throw new PlannerException($"{path} cannot be written. {error.Message}", error);
        }
    }

    /// <summary>Writes every file before it renames any, and then removes the stale ones.</summary>
    public static void Write(IEnumerable<(string Path, Action<Stream> Write)> files, IEnumerable<string>? stale = null)
    {
        List<(string Draft, string Target)> drafts = [];
        var current = "";
        try
        {
            foreach (var (path, write) in files)
            {
                current = path;
                var target = Followed(path);
                if (Directory.Exists(target))
                {
                    throw new PlannerException($"{path} cannot be written: it is a folder.");
                }

                if (File.Exists(target) && IsEmpty(target) && !CanBeTruncated(target))
                {
                    throw new PlannerException($"{path} cannot be written: it is not an ordinary, writable file.");
                }

                var folder = Directory.CreateDirectory(Path.GetDirectoryName(target) ?? target).FullName;
                var draft = Path.Combine(folder, $".{Guid.NewGuid():N}.tmp");
                using var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite);
                drafts.Add((draft, target));
                write(stream);

                // Some file systems tell of a full disk only now.
                stream.Flush(flushToDisk: true);
            }

            // Stale files go first: where letter case does not count, one may bear a target's name.
            foreach (var path in (stale ?? []).ExceptBy(drafts.Select(each => each.Target), Followed))
            {
                File.Delete(current = path);
            }

            foreach (var (draft, target) in drafts)
            {
                File.Move(draft, current = target, overwrite: true);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // The system's message ends with the draft's name, which means nothing to the user.
            throw new PlannerException($"{current} cannot be written. {error.Message.Split(" : '")[0]}", error);
        }
        finally
        {
            drafts.ForEach(each => File.Delete(each.Draft));
        }
    }

    // Renaming onto a link would destroy the link.
    private static string Followed(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : Path.GetFullPath(path);

    // The only way that .NET has to tell an empty file from a device or a pipe.
    private static bool CanBeTruncated(string empty)
    {
        try
        {
            using var file = new FileStream(empty, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
            file.SetLength(file.Length);
            return true;
        }
        catch (Exception error) when (error is IOException or NotSupportedException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
