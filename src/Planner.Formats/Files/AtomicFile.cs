using System.Text;

namespace Planner.Formats;

/// <summary>
/// Writes files beside their targets and then renames them, so that a failure leaves no partial output.
/// </summary>
internal static class AtomicFile
{
    public static void WriteText(string path, string text) =>
        Write([(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)))]);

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
                var target = Path.GetFullPath(path);
                if (Directory.Exists(target))
                {
                    throw new PlannerException($"{path} cannot be written: it is a folder.");
                }

                var folder = Directory.CreateDirectory(Path.GetDirectoryName(target) ?? target).FullName;
                var draft = Path.Combine(folder, $".{Guid.NewGuid():N}.tmp");
                using var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite);
                drafts.Add((draft, target));
                write(stream);
            }

            // Stale files go first: where letter case does not count, one may bear a target's name.
            foreach (var path in (stale ?? []).Select(Path.GetFullPath).Except(drafts.Select(each => each.Target)))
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
            throw new PlannerException($"{current} cannot be written. {error.Message}", error);
        }
        finally
        {
            drafts.ForEach(each => File.Delete(each.Draft));
        }
    }
}
