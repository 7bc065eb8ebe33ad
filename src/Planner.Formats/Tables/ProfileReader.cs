using System.Globalization;

namespace Planner.Formats;

/// <summary>Reads the one table that is wide: a row for each snapshot, and a column for each profile.</summary>
internal static class ProfileReader
{
    /// <summary>Null if no column names the snapshots.</summary>
    public static SheetLayout? Layout(Sheet sheet, Findings findings)
    {
        var found = Header.Find(sheet.Rows, Schema.Profiles);
        if (sheet.Rows.Count == 0)
        {
            return null;
        }

        var row = sheet.Rows[found.Position];
        var (label, first) = (found.Headings is [var named, ..] ? named : null, Sheet.Text(row[0]));
        if (
            label is null
            && (
                first.Length == 0
                || Schema.Key(first) is "NAME" or "DATE" or "DATETIME"
                || TimeColumns.NamesSnapshots(first)
            )
        )
        {
            findings.Warn(
                $"{sheet.Source}: the first column{(first.Length == 0 ? "" : $", {Findings.Quote(first)},")} is read as 'snapshot'."
            );
            label = new(Schema.Profiles.Columns[0], 0, first.Length == 0 ? "snapshot" : first, "");
        }

        if (label is null)
        {
            return null;
        }

        static Heading Of(string text, int index) =>
            text.EndsWith("(%)", StringComparison.Ordinal) || text.EndsWith("[%]", StringComparison.Ordinal)
                ? new(new(text[..^3].Trim(), Quantity.PerUnit), index, text, "%")
                : new(new(text, Quantity.PerUnit), index, text, "");

        Heading[] headings =
        [
            label,
            .. row
                .Cells.Index()
                .Where(cell => cell.Item is not null && cell.Index != label.Index)
                .Select(cell => Of(RowReader.NameIn(cell.Item)!, cell.Index)),
        ];
        return new SheetLayout(
            sheet,
            Schema.Profiles with
            {
                Columns = [.. headings.Select(each => each.Column)],
            },
            new(found.Position, headings)
        ).WithUnitRow();
    }

    /// <summary>With no table of snapshots, its rows become those.</summary>
    public static void Read(SheetReader? table, NameList snapshots, CaseDraft draft)
    {
        if (table is null || draft.IsUnreadable(Schema.Snapshots) || table.Rows().ToList() is not [var first, ..] rows)
        {
            return;
        }

        var isListed = draft.Snapshots.Rows.Count > 0;
        var places = draft
            .Snapshots.Rows.Index()
            .DistinctBy(each => each.Item.Name)
            .ToDictionary(each => each.Item.Name, each => each.Index);
        var ordered = new RowReader?[isListed ? draft.Snapshots.Rows.Count : rows.Count];
        foreach (var row in rows)
        {
            var name = snapshots.Read(row, "snapshot") ?? "";
            if (!isListed && name.Length > 0 && places.TryAdd(name, places.Count))
            {
                draft.Snapshots.Add(new(name), row.Place);
            }

            if (!places.TryGetValue(name, out var at))
            {
                row.Fault(
                    "snapshot",
                    name.Length == 0
                        ? "The snapshot is missing."
                        : $"There is no snapshot named {Findings.Quote(name)}.{Words.Suggestion(name, places.Keys)}"
                );
            }
            else if (ordered[at] is { } earlier)
            {
                row.Fault(
                    "snapshot",
                    $"{Findings.Quote(name)} is in row {earlier.Place.Row} too.{(Time(name) is null ? "" : " Clocks repeat an hour when they go back: give the times in UTC, or with their offsets.")}"
                );
            }
            else
            {
                ordered[at] = row;
            }
        }

        ordered = ordered[..draft.Snapshots.Rows.Count];
        if (Array.FindIndex(ordered, row => row is null) is >= 0 and var missing && places.Count == ordered.Length)
        {
            first.Place.Origin.Report(
                draft.Findings,
                null,
                null,
                $"It has {Words.Count(rows.Count, "row")} for {Words.Count(ordered.Length, "snapshot")}, and none for {Findings.Quote(draft.Snapshots.Rows[missing].Name)}. A profile needs a value for each."
            );
        }

        CheckSpacing(isListed ? new() : draft.Snapshots, draft.Findings);
        draft.ProfilePlaces.AddRange(ordered.Select(row => (row ?? first).Place));
        foreach (var name in table.Columns.Where(name => name != "snapshot"))
        {
            draft.Profiles.Add(
                new(name, ordered.Select(row => row is { } given ? given.Number(name) ?? Gap(given, name) : 0))
            );
        }
    }

    private static double Gap(RowReader row, string profile)
    {
        row.Fault(profile, "The value is missing. A profile can have no gaps: write 0 if that is meant.");
        return 0;
    }

    private static DateTime? Time(string name) =>
        name is [_, _, _, _, '-', _, _, '-', ..]
        && DateTime.TryParse(name, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time)
            ? time
            : null;

    /// <summary>Where times or counted hours stand for the snapshots, one that is missing would pass unseen.</summary>
    private static void CheckSpacing(DraftTable<Snapshot> snapshots, Findings findings)
    {
        var areTimes = snapshots.Rows is [var first, ..] && Time(first.Name) is not null;
        var hours = snapshots.Rows.ConvertAll(each =>
            areTimes ? (Time(each.Name) - DateTime.UnixEpoch)?.TotalHours
            : int.TryParse(each.Name, CultureInfo.InvariantCulture, out var number) ? number
            : null
        );
        if (hours.Count < 2 || hours.Contains(null))
        {
            return;
        }

        double[] steps = [.. hours.Zip(hours.Skip(1), (before, after) => Math.Round(after!.Value - before!.Value, 4))];
        var usual = steps.CountBy(step => step).MaxBy(each => (each.Value, -each.Key)).Key;
        if (areTimes && usual != 1)
        {
            findings.Warn(
                $"{snapshots.Source}: its times are {Words.Number(usual)} h apart, but each row counts as one hour. To weigh them, list them in a table of snapshots with hours and duration."
            );
        }

        foreach (var (at, step) in steps.Index().Where(each => each.Item != usual).Take(10))
        {
            var (place, jump) = (
                snapshots.Places[at + 1],
                $"{Findings.Quote(snapshots.Rows[at + 1].Name)} follows {Findings.Quote(snapshots.Rows[at].Name)}"
            );
            if (areTimes && step < 24)
            {
                var why = step < usual ? "is out of step" : $"leaves a gap of {Words.Number(step - usual)} h";
                place.Origin.Report(
                    findings,
                    place.Row,
                    "snapshot",
                    $"{jump}, which {why}. Clocks skip an hour when they go forward: give the times in UTC, or with their offsets. If it is meant, list the snapshots in a table of their own."
                );
            }
            else
            {
                findings.Warn(
                    $"{snapshots.Source}, row {place.Row}: {jump}, which leaves a gap. Storage runs straight on over it."
                );
            }
        }
    }
}
