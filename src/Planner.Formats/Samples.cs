using System.Text;

namespace Planner.Formats;

/// <summary>The sample cases that ship inside the package.</summary>
public static class Samples
{
    private const string NoteFile = "README.md";

    // A resource is named cases/SAMPLE/FILE, with a backslash if it was built on Windows.
    private static readonly ILookup<string, string> Resources = typeof(Samples)
        .Assembly.GetManifestResourceNames()
        .Where(resource => resource.StartsWith("cases", StringComparison.Ordinal))
        .ToLookup(resource => resource.Split('/', '\\')[1], StringComparer.OrdinalIgnoreCase);

    /// <summary>The samples' names.</summary>
    public static IReadOnlyList<string> Names { get; } =
        Resources.Select(sample => sample.Key).Order(StringComparer.Ordinal).Freeze();

    /// <summary>A sample case. If its note calls it a stand-in, so does its name, which displays show.</summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    public static Case Load(string name)
    {
        var title = Note(name).Contains("stand-in", StringComparison.OrdinalIgnoreCase) ? $"{name} (stand-in)" : name;
        return CaseFolder.Read(name, Files(name).Where(file => file.Name != NoteFile), new()).ToCase(title).Case;
    }

    /// <summary>Where a sample's figures come from, in Markdown.</summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    public static string Note(string name) => Files(name).Find(file => file.Name == NoteFile).Text ?? "";

    /// <summary>
    /// Writes a sample and its note as a case folder, to plan or to edit. It never replaces what differs from them.
    /// </summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <param name="folder">The folder, which is made if need be.</param>
    public static void Save(string name, string folder)
    {
        var files = Files(name)
            .ToDictionary(file => Path.Combine(folder, file.Name), file => Encoding.UTF8.GetBytes(file.Text));
        var obstacle = CaseFolder
            .TableFiles(folder)
            .Union(files.Keys.Where(File.Exists))
            .FirstOrDefault(path =>
                !files.TryGetValue(path, out var bytes) || !InputFile.Read(path).SequenceEqual(bytes));
        if (obstacle is not null)
        {
            throw new PlannerException(
                $"{obstacle} exists and is not the sample's, so nothing was written. Choose another folder.");
        }

        AtomicFile.Write(files.Select(file => (file.Key, (Action<Stream>)(stream => stream.Write(file.Value)))));
    }

    private static List<(string Name, string Text)> Files(string name) =>
        Resources.Contains(name)
            ? [.. Resources[name].Select(resource => (resource.Split('/', '\\')[2], Text(resource)))]
            : throw new PlannerException(
                $"There is no sample named {Findings.Quote(name)}. The samples are {string.Join(", ", Names)}.");

    private static string Text(string resource)
    {
        using var reader = new StreamReader(typeof(Samples).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd();
    }
}
