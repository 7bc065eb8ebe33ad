using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>Finds periods and snapshots that stand under another heading, or have a column each.</summary>
internal sealed partial class TimeColumns(NameList periods, NameList snapshots, Findings findings)
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>A table of periods may well head its names "Year", and one of snapshots "Hour".</summary>
    public static SheetLayout WithNames(SheetLayout layout, Findings findings)
    {
        if (layout.Sheet.Rows.Count == 0 || layout.Header.Of("name") is not null)
        {
            return layout;
        }

        // With no names, a column of years gives them.
        layout = layout with
        {
            Header = layout.Header with
            {
                Headings = [.. layout.Header.Headings.Where(each => each.Column.Name != "year")],
            },
        };
        var usual = layout.Schema == Schema.Periods ? PeriodHeading() : SnapshotHeading();
        if (layout.Unknown().FindAll(column => usual.IsMatch(column.Text)) is not [var (index, text)])
        {
            return layout;
        }

        findings.Warn($"{layout.Sheet.Source}: the column {Findings.Quote(text)} is read as 'name'.");
        return layout.With("name", index);
    }

    public static bool NamesSnapshots(string heading) => SnapshotHeading().IsMatch(heading);

    /// <summary>For a table of generators, loads or lines.</summary>
    public SheetLayout Find(SheetLayout layout)
    {
        if (layout.Header.Of("name") is null)
        {
            return layout;
        }

        layout = Spread(layout, "period", periods) ?? Spread(layout, "snapshot", snapshots) ?? layout;
        return Explain(Adopt(Adopt(layout, "period", periods), "snapshot", snapshots));
    }

    /// <summary>How many rows repeat another's name, period, snapshot, scenario and perhaps one more column.</summary>
    private static int Repeats(SheetLayout layout, int? also = null)
    {
        int? At(string column) => layout.Header.Of(column)?.Index;
        int?[] key = [At("name"), At("period"), At("snapshot"), also, At("scenario")];
        string? Cell(SheetRow row, int part) => key[part] is { } index ? Sheet.Text(row[index]) : null;
        return layout.Body.Count
            - layout
                .Body.Select(row => (Cell(row, 0), Cell(row, 1), Cell(row, 2), Cell(row, 3), Cell(row, 4)))
                .Distinct()
                .Count();
    }

    private static bool Lacks(SheetLayout layout, string scope) =>
        layout.Header.Of(scope) is null && layout.Header.Spread.All(column => column.Scope != scope);

    /// <summary>A plant's "year" may be when it was built, so a column counts only if the rows need it.</summary>
    private SheetLayout Adopt(SheetLayout layout, string scope, NameList names)
    {
        foreach (var (index, text) in Lacks(layout, scope) ? layout.Unknown() : [])
        {
            var cells = layout.Body.Select(row => row[index]).OfType<object>().Select(Sheet.Text);
            var isNamed = (scope == "period" ? PeriodHeading() : SnapshotHeading()).IsMatch(text);
            bool Fits(string cell) => names.Match(cell) is not null;
            if (
                (isNamed ? cells.Any(Fits) : cells.Any() && cells.All(Fits))
                && Repeats(layout, index) < Repeats(layout)
            )
            {
                findings.Clue(
                    $"{layout.Sheet.Source}: the column {Findings.Quote(text)} names {scope}s, "
                        + $"and is read as '{scope}'."
                );
                return layout.With(scope, index);
            }
        }

        return layout;
    }

    /// <summary>Reports the unknown column that tells rows apart, in place of each row as a duplicate.</summary>
    private SheetLayout Explain(SheetLayout layout)
    {
        const int MostTried = 20;
        var unknown = layout.Unknown();
        if (unknown.Count == 0 || Repeats(layout) == 0)
        {
            return layout;
        }

        var telling = unknown
            .OrderByDescending(column => PeriodHeading().IsMatch(column.Text) || SnapshotHeading().IsMatch(column.Text))
            .Take(MostTried)
            .FirstOrDefault(column => Repeats(layout, column.Index) == 0);
        if (telling.Text is null)
        {
            return layout;
        }

        findings.Add(
            new(
                layout.Sheet.Source,
                layout.HeaderRow.Number > 0 ? layout.HeaderRow.Number : null,
                telling.Text,
                $"The column {Findings.Quote(telling.Text)} is unknown, and without it rows that share a name are "
                    + "duplicates. If it says when a row applies, head it 'period' or 'snapshot', and list its "
                    + "values in the table of periods or snapshots."
            )
        );
        return layout with { Body = [.. layout.Body.DistinctBy(row => row[layout.Header.Of("name")!.Index])] };
    }

    private SheetLayout? Spread(SheetLayout layout, string scope, NameList names)
    {
        if (!Lacks(layout, scope))
        {
            return null;
        }

        // "Demand (2030)" has passed for a column with a unit.
        var header = layout.Header with
        {
            Headings = [.. layout.Header.Headings.Where(each => !Dated(each))],
        };
        var power = layout.Schema.Columns.First(column => column.Quantity == Quantity.Power);
        var found = (layout with { Header = header })
            .Unknown()
            .Select(column => Split(column.Index, column.Text))
            .OfType<SpreadColumn>()
            .Where(column => header.Of(column.Heading.Column.Name) is null)
            .GroupBy(column => column.Heading.Column)
            .OrderByDescending(columns => columns.Key == power)
            .FirstOrDefault()
            ?.ToList();
        if (found is null || (found[0].Heading.Column != power && found.Count < Math.Max(2, names.Count)))
        {
            return null;
        }

        findings.Warn(
            $"{layout.Sheet.Source}: the columns {Words.List([.. found.Select(column => column.Heading.Text)])} "
                + $"are read as the {found[0].Heading.Column.Name} in each {scope}."
        );
        return layout with { Header = header with { Spread = found } };

        // A year that the table of periods lacks is reported, where an unknown column would only be left out.
        bool Fits(string name) =>
            names.Match(name) is not null
            || (scope == "period" && snapshots.Match(name) is null && Year().IsMatch(name));

        bool Dated(Heading heading) => heading.Unit is null && Fits(heading.UnitText);

        SpreadColumn? Split(int index, string text)
        {
            var (column, rest, unit) = (power, text, "");
            if (!Fits(rest) && text.Length <= Header.LongestHeading)
            {
                if (UnitPart().Match(rest) is { Success: true } part && !Fits(part.Groups["unit"].Value))
                {
                    (rest, unit) = (rest.Remove(part.Index, part.Length), part.Groups["unit"].Value);
                }

                foreach (var each in layout.Schema.Columns.Where(each => each.IsNumber))
                {
                    var pattern = each.Name.Replace("_", "[ _]?", StringComparison.Ordinal) + "( in )?";
                    var cut = Regex.Replace(rest, pattern, "", AnyCase);
                    (column, rest) = cut.Length < rest.Length ? (each, cut) : (column, rest);
                }

                rest = rest.Trim(' ', '_', '-', ',', ':', '(', ')', '[', ']', '\n');
            }

            return Fits(rest) ? new(new(column, index, text, unit), scope, names.Match(rest) ?? rest) : null;
        }
    }

    [GeneratedRegex("^(19|2[01])[0-9]{2}$")]
    private static partial Regex Year();

    [GeneratedRegex(@"[(\[](?<unit>[^()\[\]]*)[)\]]|(?<![a-z])(?<unit>[kmg]w)(?![a-z])", AnyCase)]
    private static partial Regex UnitPart();

    [GeneratedRegex(
        "^((planning|investment|study|model|target)[ _]?)?(periods?|year|yr|stages?|horizon|phase|epoch|"
            + "jahr|periode|période|periodo|período|año|ano|anno|année|etapa|год)([ _]?(name|id))?$",
        AnyCase
    )]
    private static partial Regex PeriodHeading();

    [GeneratedRegex(
        "^(snapshots?|hour|time|timestamp|time[ _]?(step|slice)|season|(load[ _]?)?(block|level)|condition)"
            + "([ _]?(name|id))?$",
        AnyCase
    )]
    private static partial Regex SnapshotHeading();
}
