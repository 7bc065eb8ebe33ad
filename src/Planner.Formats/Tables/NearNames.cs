using System.Runtime.InteropServices;

namespace Planner.Formats;

/// <summary>Warns of names that are nearly the same, where a slip makes a case that is still valid.</summary>
internal static class NearNames
{
    private const int LongestCompared = 64;

    public static void Warn(CaseDraft draft, string source)
    {
        if (draft.Buses.Rows.Count == 0)
        {
            OfBuses(draft, source);
        }

        OfScoped(draft.Generators, "generators", draft.Findings);
        OfScoped(draft.Loads, "loads", draft.Findings);
        OfScoped(draft.Lines, "lines", draft.Findings);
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
            ref var known = ref CollectionsMarshal.GetValueRefOrAddDefault(buses, bus, out _);
            known = (known.Lines + lines, known.IsUsed || lines == 0);
        }
    }

    /// <summary>A misspelt row for one period or snapshot adds to the row that it was meant to replace.</summary>
    private static void OfScoped<T>(DraftTable<T> table, string kinds, Findings findings)
        where T : IScopedRow
    {
        Dictionary<string, (T Row, bool IsAlone)> names = [];
        foreach (var row in table.Rows)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(names, row.Name, out var isRepeated) = (row, !isRepeated);
        }

        Twins(names.Keys, kinds, table.Source, findings);
        var alone = names.Values.Where(each => each.IsAlone && each.Row.IsScoped());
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
        // One suspect for each key keeps the search linear, however alike the names are.
        Dictionary<long, string> byKey = [];
        Span<long> keys = stackalloc long[LongestCompared + 1];
        foreach (var (name, group) in suspects)
        {
            foreach (var key in Keys(name, group, keys))
            {
                byKey.TryAdd(key, name);
            }
        }

        HashSet<string> told = [];
        foreach (var (name, group) in byKey.Count == 0 ? [] : all)
        {
            foreach (var key in Keys(name, group, keys))
            {
                if (byKey.TryGetValue(key, out var suspect)
                    && Spelling.IsSlip(suspect, name)
                    && !suspect.Equals(name, StringComparison.OrdinalIgnoreCase)
                    && !told.Contains(name)
                    && told.Add(suspect))
                {
                    findings.Warn(Message(source, name, suspect, kinds));
                }
            }
        }
    }

    /// <summary>Hashes of the name, and of the name without each of its letters in turn.</summary>
    private static Span<long> Keys(string name, string group, Span<long> keys)
    {
        const long Base = 1_000_003;
        if (name.Length > LongestCompared)
        {
            return [];
        }

        var (count, salt) = (0, (long)group.GetHashCode(StringComparison.Ordinal));
        var (tail, power) = (0L, 1L);
        Span<long> heads = stackalloc long[name.Length + 1];
        for (var at = 0; at < name.Length; at++)
        {
            heads[at + 1] = unchecked((heads[at] * Base) + name[at]);
        }

        for (var at = name.Length - 1; at >= 0; at--)
        {
            if (char.IsLetter(name[at]))
            {
                keys[count++] = unchecked((heads[at] * power) + tail) ^ salt;
            }

            (tail, power) = unchecked((tail + (name[at] * power), power * Base));
        }

        keys[count++] = tail ^ salt;

        // A slip takes a word of three letters.
        return count > 3 ? keys[..count] : [];
    }

    private static string Message(string source, string one, string other, string kinds) =>
        $"{source}: {Findings.Quote(one)} and {Findings.Quote(other)} are two {kinds}."
        + $"{Spelling.Difference(one, other)} If they are one, spell them alike.";
}
