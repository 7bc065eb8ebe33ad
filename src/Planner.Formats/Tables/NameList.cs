namespace Planner.Formats;

/// <summary>The names of one kind, which other rows refer to, perhaps spelt another way.</summary>
/// <param name="kind">What they name, such as "period".</param>
/// <param name="findings">Told of every name that is read as another.</param>
internal sealed class NameList(string kind, Findings findings)
{
    private readonly HashSet<string> names = [];
    private readonly HashSet<string> told = [];

    // Null where two names share the key. It is built at the first miss, and an open list leaves out the names
    // that are their own key.
    private Dictionary<string, string?>? byKey;

    public IEnumerable<string> Names => names;

    public int Count => names.Count;

    /// <summary>Whether no table lists the names, so that each new one is valid and letter case counts.</summary>
    public bool IsOpen { get; init; }

    /// <summary>Gives the name that a text stands for in some other way than by its spelling.</summary>
    public Func<string, string?>? Alias { get; init; }

    public NameList Add(IEnumerable<string> listed)
    {
        names.EnsureCapacity(names.Count + (listed.TryGetNonEnumeratedCount(out var count) ? count : 0));
        names.UnionWith(listed);
        return this;
    }

    /// <summary>The one listed name that the text stands for, or null.</summary>
    public string? Match(string text)
    {
        if (names.TryGetValue(text, out var exact))
        {
            return exact;
        }

        if (byKey is null)
        {
            byKey = new(IsOpen ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
            foreach (var name in names)
            {
                var key = Spelling.Meaning(name);
                byKey[key] = byKey.ContainsKey(key) ? null : name;
            }
        }

        var meaning = Spelling.Meaning(text);
        return byKey.GetValueOrDefault(meaning)
            ?? (IsOpen && meaning != text && names.Contains(meaning) ? meaning : null);
    }

    /// <summary>The name in a cell as it is listed. One that is not listed is left for validation.</summary>
    public string? Read(RowReader row, string column)
    {
        if (row.Text(column) is not { } text)
        {
            return null;
        }

        var name = Match(text);
        if (name is null && Alias?.Invoke(text) is { } meant)
        {
            return meant;
        }

        if (name is null && IsOpen)
        {
            names.Add(text);
            if (Spelling.Meaning(text) is var meaning && meaning != text)
            {
                byKey![meaning] = text;
            }
        }
        else if (name is not null && name != text && told.Add(text))
        {
            findings.Warn(
                $"{row.Place.Origin.Source}, row {row.Place.Row}: {Findings.Quote(text)} is read as the {kind} "
                    + $"{Findings.Quote(name)}.{Spelling.Difference(text, name)}");
        }

        return name ?? text;
    }
}
