namespace Planner.Formats;

/// <summary>Warns of names that are nearly the same, where a slip makes a case that is still valid.</summary>
internal static class NearNames
{
    // These bound the work for each name, which keeps the search linear.
    private const int LongestCompared = 64;
    private const int MostAlike = 4;

    public static void Warn(CaseDraft draft, string source)
    {
        if (draft.Buses.Rows.Count == 0)
        {
            OfBuses(draft, source);
        }

        OfScoped(draft.Generators, "generators", draft.Findings);
        OfScoped(draft.Loads, "loads", draft.Findings);
        Twins(draft.Lines.Rows.Select(line => line.Name), "lines", draft.Lines.Source, draft.Findings);
        Twins(draft.Periods.Rows.Select(period => period.Name), "periods", draft.Periods.Source, draft.Findings);
        Twins(draft.Snapshots.Rows.Select(each => each.Name), "snapshots", draft.Snapshots.Source, draft.Findings);
    }

    /// <summary>A misspelt bus is on no line, or else is the dead end of one.</summary>
    private static void OfBuses(CaseDraft draft, string source)
    {
        Dictionary<string, (int Lines, bool IsUsed)> buses = [];
        draft.Generators.Rows.ForEach(generator => Note(generator.Bus, 0));
        foreach (var line in draft.Lines.Rows)
        {
            Note(line.From, 1);
            Note(line.To, 1);
        }

        draft.Loads.Rows.ForEach(load => Note(load.Bus, 0));
        Twins(buses.Keys, "buses", source, draft.Findings);
        var loose = buses.Where(bus => bus.Value is (0, _) or (1, false)).Select(bus => (bus.Key, ""));
        Slips(loose, buses.Keys.Select(bus => (bus, "")), "buses", source, draft.Findings);

        void Note(string bus, int lines)
        {
            var known = buses.GetValueOrDefault(bus);
            buses[bus] = (known.Lines + lines, known.IsUsed || lines == 0);
        }
    }

    /// <summary>A misspelt row for one period or snapshot adds to the row that it was meant to replace.</summary>
    private static void OfScoped<T>(DraftTable<T> table, string kinds, Findings findings)
        where T : IScopedRow
    {
        Dictionary<string, (T Row, bool IsAlone)> names = [];
        foreach (var row in table.Rows)
        {
            names[row.Name] = (row, !names.ContainsKey(row.Name));
        }

        Twins(names.Keys, kinds, table.Source, findings);
        var alone = names.Values.Where(each => each.IsAlone && (each.Row.Period ?? each.Row.Snapshot) is not null);
        Slips(
            alone.Select(each => (each.Row.Name, each.Row.Bus)),
            names.Values.Select(each => (each.Row.Name, each.Row.Bus)),
            kinds,
            table.Source,
            findings);
    }

    private static void Twins(IEnumerable<string> names, string kinds, string source, Findings findings)
    {
        Dictionary<string, string> seen = new(names.Count(), StringComparer.OrdinalIgnoreCase);
        foreach (var name in names)
        {
            var look = Spelling.Look(name);
            if (!seen.TryAdd(look, name) && seen[look] != name)
            {
                findings.Warn(Message(source, seen[look], name, kinds));
            }
        }
    }

    /// <summary>Two names that are one slip apart become equal when at most one letter is taken from each.</summary>
    private static void Slips(
        IEnumerable<(string Name, string Group)> suspects,
        IEnumerable<(string Name, string Group)> all,
        string kinds,
        string source,
        Findings findings)
    {
        Dictionary<int, List<string>> byKey = [];
        HashSet<int> families = [];
        foreach (var suspect in suspects.Where(IsCompared))
        {
            families.Add(Family(suspect));
            foreach (var key in Keys(suspect))
            {
                var alike = byKey.TryGetValue(key, out var found) ? found : byKey[key] = [];
                if (alike.Count < MostAlike)
                {
                    alike.Add(suspect.Name);
                }
            }
        }

        HashSet<string> told = [];
        foreach (var other in byKey.Count == 0 ? [] : all.Where(IsCompared).Where(IsRelated))
        {
            foreach (var suspect in Keys(other).SelectMany(key => byKey.GetValueOrDefault(key) ?? []))
            {
                if (!told.Contains(other.Name)
                    && Spelling.IsSlip(suspect, other.Name)
                    && !suspect.Equals(other.Name, StringComparison.OrdinalIgnoreCase)
                    && told.Add(suspect))
                {
                    findings.Warn(Message(source, other.Name, suspect, kinds));
                }
            }
        }

        bool IsRelated((string, string) each) => families.Contains(Family(each));
    }

    private static bool IsCompared((string Name, string Group) each) =>
        each.Name.Length is >= 3 and <= LongestCompared && each.Name.Count(char.IsLetter) >= 3;

    /// <summary>A slip leaves the digits as they are.</summary>
    private static int Family((string Name, string Group) each) =>
        each.Name.Aggregate(
            each.Group.GetHashCode(StringComparison.Ordinal),
            (hash, letter) => char.IsDigit(letter) ? HashCode.Combine(hash, letter) : hash);

    private static IEnumerable<int> Keys((string Name, string Group) each) =>
        Enumerable
            .Range(0, each.Name.Length)
            .Where(at => !char.IsDigit(each.Name[at]))
            .Select(at => each.Name.Remove(at, 1))
            .Append(each.Name)
            .Select(name => HashCode.Combine(name, each.Group));

    private static string Message(string source, string one, string other, string kinds) =>
        $"{source}: {Findings.Quote(one)} and {Findings.Quote(other)} are two {kinds}."
        + $"{Spelling.Difference(one, other)} If they are one, spell them alike.";
}
