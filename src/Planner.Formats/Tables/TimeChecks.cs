using System.Globalization;
using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>Checks a case's periods and snapshots against each other and against the rows that name them.</summary>
internal static partial class TimeChecks
{
    /// <summary>Sorts periods that are years. Other numbers, as in "Plan 2", need not count time.</summary>
    public static void Order(DraftTable<Period> periods, Findings findings)
    {
        var parts = periods.Rows.ConvertAll(period => Numbered().Match(period.Name).Groups);
        if (parts.Exists(part => !part[0].Success || part["before"].Value != parts[0]["before"].Value))
        {
            return;
        }

        var numbers = parts.ConvertAll(part => int.Parse(part["number"].Value, CultureInfo.InvariantCulture));
        var late = Enumerable.Range(0, numbers.Count).FirstOrDefault(at => at > 0 && numbers[at] < numbers[at - 1]);
        var areYears = numbers.TrueForAll(number => number is >= 1900 and < 2200);
        if (late == 0 || (!areYears && parts.Exists(part => part["after"].Length > 0)))
        {
            return;
        }

        findings.Warn(
            $"{periods.Source}, row {periods.Places[late].Row}: {Findings.Quote(periods.Rows[late - 1].Name)} stands "
                + $"before {Findings.Quote(periods.Rows[late].Name)}. "
                + (
                    areYears
                        ? "The periods are put in the order of their years."
                        : "The order of the rows is taken for the order in time."
                )
        );
        if (areYears)
        {
            periods.Reorder([.. Enumerable.Range(0, numbers.Count).OrderBy(at => numbers[at])]);
        }
    }

    /// <summary>Reports a missing table once, in place of every row that refers to it.</summary>
    public static void Require(CaseDraft draft, Schema table, string expected)
    {
        var isPeriod = table == Schema.Periods;
        var column = table.Name[..^1];
        string? Scope(IScopedRow row) =>
            isPeriod ? row.Period
            : table == Schema.Snapshots ? row.Snapshot
            : row.Scenario;
        var named = Named(draft.Loads, column, Scope)
            .Concat(Named(draft.Generators, column, Scope))
            .Concat(Named(draft.Lines, column, Scope))
            .Concat(Named(draft.Storage, column, Scope));
        if (isPeriod)
        {
            named = named
                .Concat(Named(draft.Steps, column, step => step.Period))
                .Concat(Named(draft.Steps, "earliest", step => step.Earliest))
                .Concat(Named(draft.Steps, "latest", step => step.Latest))
                .Concat(Named(draft.Steps, "retires", step => step.Retires))
                .Concat(Named(draft.Lines, "retires", line => line.Retires))
                .Concat(Named(draft.SystemLimits, column, limit => limit.Period));
        }

        if (named.DistinctBy(each => each.Name).ToList() is [var (_, place, heading), ..] all)
        {
            draft.MarkUnreadable(table);
            place.Origin.Report(
                draft.Findings,
                place.Row,
                heading,
                $"Rows name the {table.Name} {Words.List([.. all.Select(each => Findings.Quote(each.Name))])}, but "
                    + $"the table '{table.Name}' is missing or empty. List them in {expected}, with the columns "
                    + $"{string.Join(", ", table.Columns.Select(each => each.Name).Except(["sequence", "duration"]))}."
            );
        }
    }

    /// <summary>Where no row applies the power is 0, which is as often a row forgotten.</summary>
    public static void WarnOfGaps(CaseDraft draft)
    {
        string[] periods = [.. draft.Periods.Rows.Select(period => period.Name).DefaultIfEmpty("1")];
        string[] snapshots = [.. draft.Snapshots.Rows.Select(snapshot => snapshot.Name).DefaultIfEmpty("1")];
        if (periods.Length > Limits.Periods || snapshots.Length > Limits.Snapshots)
        {
            return;
        }

        var loaded = draft.Loads.Rows.Select(load => load.Period).ToHashSet();
        var idle = periods.Where(period => loaded.Count > 0 && !loaded.Overlaps([null, period])).ToList();
        foreach (var period in idle)
        {
            draft.Findings.Warn(
                $"{draft.Loads.Source}: the period {Findings.Quote(period)} has no load: no row applies in it, "
                    + "so its demand is 0."
            );
        }

        Gaps(draft.Loads, "demand", [.. periods.Except(idle)], snapshots, draft.Findings);
        Gaps(draft.Generators, "standing capacity", periods, snapshots, draft.Findings);
        Gaps(draft.Lines, "standing capacity", periods, snapshots, draft.Findings);
        Gaps(draft.Storage, "capacity", periods, snapshots, draft.Findings);
        ScenarioGaps(draft.Loads, draft);
        ScenarioGaps(draft.Generators, draft);
        ScenarioGaps(draft.Lines, draft);
        ScenarioGaps(draft.Storage, draft);
    }

    /// <summary>Where every name has one row, a row for one scenario says that it stands only there.</summary>
    private static void ScenarioGaps<T>(DraftTable<T> table, CaseDraft draft)
        where T : IScopedRow
    {
        foreach (
            var rows in (draft.Scenarios.Rows.Count > 1 ? table.Rows : [])
                .GroupBy(row => row.Name, row => row.Scenario)
                .Where(own => own.Count() > 1 && !own.Contains(null))
        )
        {
            if (draft.Scenarios.Rows.Select(each => each.Name).Except(rows).FirstOrDefault() is { } missing)
            {
                draft.Findings.Warn(
                    $"{table.Source}: {Findings.Quote(rows.Key)} has no row for the scenario {Findings.Quote(missing)}, so it is 0 there. If that is meant, add a row with 0."
                );
            }
        }
    }

    private static IEnumerable<(string Name, Place Place, string Column)> Named<T>(
        DraftTable<T> table,
        string column,
        Func<T, string?> name
    ) =>
        table
            .Rows.Index()
            .Where(row => name(row.Item) is not (null or "1"))
            .Select(row => (name(row.Item)!, table.Places[row.Index], column));

    private static void Gaps<T>(
        DraftTable<T> table,
        string power,
        string[] periods,
        string[] snapshots,
        Findings findings
    )
        where T : IScopedRow
    {
        const int MostTold = 10;
        if (table.Rows.TrueForAll(row => (row.Period ?? row.Snapshot) is null))
        {
            return;
        }

        // Where every name has one row, a row for one time says that it stands only then. A load lasts, though.
        var byName = table.Rows.ToLookup(row => row.Name);
        var gaps = byName
            .Where(rows => byName.Count < table.Rows.Count || rows.First() is Load { Period: not null } or Line)
            .Select(rows =>
                (rows.Key, When: FirstGap([.. rows.DistinctBy(row => (row.Period, row.Snapshot))], periods, snapshots))
            )
            .Where(each => each.When is not null)
            .ToList();
        foreach (var (name, when) in gaps.Take(MostTold))
        {
            findings.Warn(
                $"{table.Source}: {Findings.Quote(name)} has no row for {when}, so its {power} is 0 there. "
                    + "If that is meant, add a row with 0."
            );
        }

        if (gaps.Count > MostTold)
        {
            findings.Warn($"{table.Source}: {gaps.Count - MostTold} more lack a row for some period or snapshot.");
        }
    }

    private static string? FirstGap<T>(T[] rows, string[] periods, string[] snapshots)
        where T : IScopedRow
    {
        // Rows do not repeat in a valid case, so counting them settles nearly every name.
        int Count(bool period, bool snapshot) =>
            rows.Count(row => row.Period is not null == period && row.Snapshot is not null == snapshot);
        if (
            Count(false, false) > 0
            || Count(true, false) >= periods.Length
            || Count(false, true) >= snapshots.Length
            || Count(true, true) >= periods.Length * snapshots.Length
        )
        {
            return null;
        }

        var scopes = rows.Select(row => (row.Period, row.Snapshot)).ToHashSet();
        var open = Array.FindAll(snapshots, snapshot => !scopes.Contains((null, snapshot)));
        foreach (var period in periods.Where(period => !scopes.Contains((period, null))))
        {
            var missing = Array.FindAll(open, snapshot => !scopes.Contains((period, snapshot)));
            if (missing.Length > 0)
            {
                var inPeriod = $"the period {Findings.Quote(period)}";
                var inSnapshot = $"the snapshot {Findings.Quote(missing[0])}";
                return missing.Length == snapshots.Length ? inPeriod
                    : periods.Length == 1 || Count(false, true) == rows.Length ? inSnapshot
                    : $"{inSnapshot} of {inPeriod}";
            }
        }

        return null;
    }

    [GeneratedRegex("^(?<before>[^0-9]*)(?<number>[0-9]{1,4})(?<after>[^0-9].*)?$")]
    private static partial Regex Numbered();
}
