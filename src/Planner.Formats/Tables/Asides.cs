using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>Sets aside the rows of a table that are no data: totals and notes.</summary>
internal sealed partial class Asides
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private const string Totals =
        "(grand |sub[ -]?)?(totals?|totale|totaal|sum|summe|suma|somme|soma)|zwischensumme|gesamt|insgesamt|"
        + "итого|всего|合計|合计|总计|小計";

    private readonly SheetLayout layout;
    private readonly Lazy<HashSet<string>> mentioned;
    private readonly Heading[] required;
    private readonly Heading[] numbers;
    private readonly List<SheetRow> data;

    // The sums of the numbers' columns over all data so far, and as they stood at the last subtotal.
    private readonly double[] sums;
    private double[] subtotalled;
    private int summed;

    private Asides(SheetLayout layout, Lazy<HashSet<string>> mentioned)
    {
        (this.layout, this.mentioned) = (layout, mentioned);
        required = [.. layout.Header.Headings.Where(heading => heading.Column.Required)];
        numbers = [.. layout.Header.All.Where(heading => heading.Column.IsNumber)];
        (data, sums, subtotalled) = (new(layout.Body.Count), new double[numbers.Length], new double[numbers.Length]);
    }

    /// <summary>Whether a name alone makes a valid row, so that a note would pass for one.</summary>
    private bool IsList => required.Length == 1;

    /// <param name="layout">The table.</param>
    /// <param name="mentioned">The names that the grid's tables use. A row that is referred to is data.</param>
    /// <param name="findings">Told of every row that is left out or doubtful.</param>
    public static SheetLayout Remove(SheetLayout layout, Lazy<HashSet<string>> mentioned, Findings findings) =>
        layout.Header.Headings.Any(heading => heading.Column is { Required: true, IsNumber: false })
            ? new Asides(layout, mentioned).Sift(findings)
            : layout;

    /// <summary>The names in the complete rows of some tables.</summary>
    public static HashSet<string> Names(IEnumerable<SheetLayout> layouts) =>
        [
            .. layouts.SelectMany(layout =>
                layout
                    .Body.Where(row =>
                        layout.Header.Headings.All(each => !each.Column.Required || row[each.Index] is not null))
                    .SelectMany(row => row.Cells.OfType<string>())),
        ];

    private static int WordsIn(string text) => Word().Count(text);

    private static double? Value(object? cell) =>
        cell switch
        {
            double number => number,
            FormattedNumber number => number.Stored,
            TimeSpan time => time.TotalHours,
            string text => NumberText.Parse(text).Any,
            _ => null,
        };

    private static int Filled(SheetRow row) => row.Cells.Count(cell => cell is not null);

    private SheetLayout Sift(Findings findings)
    {
        List<string> notes = [.. layout.Notes];
        var name = required.First(heading => !heading.Column.IsNumber);
        for (var index = 0; index < layout.Body.Count; index++)
        {
            var row = layout.Body[index];
            var isLast = index == layout.Body.Count - 1;
            var label = (row[name.Index] ?? Array.Find(row.Cells, cell => cell is not null)) as string ?? "";
            var isComplete = IsComplete(row);
            var mayBeAside = layout.Schema.IsOfStudy
                ? Filled(row) == 1
                : !isComplete || isLast || (!layout.Schema.Required && label.Length > 0 && !IsCode(label));
            string Place() => $"{layout.Sheet.Source}, row {row.Number}: ";
            if (!mayBeAside || label.Length > Limits.NameLength)
            {
                data.Add(row);
            }
            else if (IsTotal(row, label, isComplete, isLast) || (row[name.Index] is null && IsBareTotal(row)))
            {
                var called = row[name.Index] is null && !HasTotal().IsMatch(label) ? "the row" : Findings.Quote(label);
                findings.Warn($"{Place()}{called} is taken for a total, a sum of other rows, and is left out.");
                subtotalled = [.. sums];
            }
            else if (IsNote(row, label, isComplete, name))
            {
                notes.Add(string.Join(", ", row.Cells.OfType<string>()));
                findings.Warn($"{Place()}{Findings.Quote(notes[^1])} is taken for a note and is left out.");
            }
            else
            {
                if (Doubt(row, label, isLast, name) is { } doubt)
                {
                    findings.Clue(
                        $"{Place()}{Findings.Quote(label)} is read like any other row. If it is {doubt}, delete it.");
                }

                data.Add(row);
            }
        }

        return layout with { Body = data, Notes = notes };
    }

    /// <summary>A name such as B17, which spares most rows of a large table any closer look.</summary>
    private static bool IsCode(string label) =>
        label is [_, .., >= '0' and <= '9'] or [>= '0' and <= '9'] && !label.Contains(' ', StringComparison.Ordinal);

    private bool IsComplete(SheetRow row)
    {
        foreach (var heading in required)
        {
            if (row[heading.Index] is not { } cell
                || (heading.Column.IsNumber && cell is string text && char.IsLetter(text[0]) && Value(text) is null))
            {
                return false;
            }
        }

        return true;
    }

    private bool IsTotal(SheetRow row, string label, bool isComplete, bool isLast)
    {
        if (!HasTotal().IsMatch(label))
        {
            // Whatever it is called, a last snapshot that adds the others up to a year is none.
            return isLast
                && data.Count > 1
                && layout.Header.Of("hours") is { } hours
                && Value(row[hours.Index]) is 8760 or 8784
                && AddsUp(row)
                && !mentioned.Value.Contains(label);
        }

        var addsUp = AddsUp(row);
        return layout.Schema.Required
            ? required.Any(heading => !heading.Column.IsNumber && Sheet.Text(row[heading.Index]) is "" or "-")
                && (addsUp || OnlyTotal().IsMatch(label) || isLast)
            : (addsUp || !isComplete || (!IsList && OnlyTotal().IsMatch(label))) && !mentioned.Value.Contains(label);
    }

    private bool IsBareTotal(SheetRow row) =>
        data.Count > 1
        && required.All(heading => heading.Column.IsNumber || row[heading.Index] is null)
        && (AddsUp(row) || row.Cells.OfType<string>().Any(OnlyTotal().IsMatch));

    /// <summary>Whether a number is the sum of those above it, to within the rounding of what is shown.</summary>
    private bool AddsUp(SheetRow row)
    {
        for (; summed < data.Count; summed++)
        {
            for (var column = 0; column < numbers.Length; column++)
            {
                sums[column] += Value(data[summed][numbers[column].Index]) ?? 0;
            }
        }

        // Above its parts, a total is the sum of the rest.
        double Rest(Heading heading) => layout.Body.Skip(1).Sum(other => Value(other[heading.Index]) ?? 0);
        var isFirst = layout.Body.Count > 2 && row.Number == layout.Body[0].Number;
        return numbers
            .Index()
            .Any(each =>
                Value(row[each.Item.Index]) is > 0 and var value
                && new[] { isFirst ? Rest(each.Item) : sums[each.Index], sums[each.Index] - subtotalled[each.Index] }
                    .Any(sum => Math.Abs(sum - value) <= value / 500));
    }

    private bool IsNote(SheetRow row, string label, bool isComplete, Heading name)
    {
        if (!IsList || !isComplete)
        {
            return !isComplete
                && (Marked().IsMatch(label) || (Filled(row) == 1 && WordsIn(label) >= (StandsApart(row) ? 2 : 4)))
                && (layout.Schema.Required || !mentioned.Value.Contains(label));
        }

        var isProse =
            data.Count > 0
            && Filled(row) == 1
            && !char.IsDigit(label.FirstOrDefault('0'))
            && WordsIn(label) is var words and >= 2
            && ((StandsApart(row) && words >= (Filled(data[^1]) > 1 ? 3 : 4))
                || (layout.Schema == Schema.Periods
                    && data.Take(Limits.Periods).All(each => Value(each[name.Index]) is not null)));
        return (isProse || Marked().IsMatch(label)) && !mentioned.Value.Contains(label);
    }

    private bool StandsApart(SheetRow row) => data.Count > 0 && row.Number > data[^1].Number + 1;

    private string? Doubt(SheetRow row, string label, bool isLast, Heading name)
    {
        if (data.Count == 0 || (!isLast && !IsList))
        {
            return null;
        }

        if (HasTotal().IsMatch(label))
        {
            var isLikely = layout.Schema.Required
                ? OnlyTotal().IsMatch(label) || (data.Count > 1 && AddsUp(row))
                : !mentioned.Value.Contains(label);
            return isLikely ? "a total, a sum of other rows" : null;
        }

        var isOdd =
            isLast && IsList && Filled(row) == 1 && WordsIn(label) >= 3 + WordsIn(Sheet.Text(data[^1][name.Index]));
        return isOdd && !mentioned.Value.Contains(label) ? "a note" : null;
    }

    [GeneratedRegex($@"(^|[^\p{{L}}])({Totals})(?!\p{{L}})|^Σ$", AnyCase)]
    private static partial Regex HasTotal();

    [GeneratedRegex($"^({Totals}):?$", AnyCase)]
    private static partial Regex OnlyTotal();

    [GeneratedRegex(
        @"^((data )?sources?|(foot)?notes?|n\.?b\.?|remarks?|comments?|(last )?updated|quelle|hinweis|anmerkung|"
            + @"fuente|fonte|nota|источник|примечание|注|出典)( [0-9])? ?[:：]|"
            + @"^([*†‡¹²³©]+ ?|(#|//|[(\[]?[0-9a-z][)\]]) )\p{L}\S* \S",
        AnyCase)]
    private static partial Regex Marked();

    [GeneratedRegex(@"\p{L}\S*")]
    private static partial Regex Word();
}
