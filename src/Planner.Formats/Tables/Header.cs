using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>A column as one sheet has it.</summary>
internal sealed record Heading(Column Column, int Index, string Text, string UnitText)
{
    /// <summary>The unit in the heading; null if it is not one of the column's quantity.</summary>
    public Unit? Unit { get; init; } = Unit.Parse(UnitText, Column.Quantity);
}

/// <summary>A column that gives a number for one period or snapshot, such as "Demand 2030".</summary>
/// <param name="Heading">Where it is, and what the number is.</param>
/// <param name="Scope">The column that it stands in for: period or snapshot.</param>
/// <param name="Name">The period or snapshot.</param>
internal sealed record SpreadColumn(Heading Heading, string Scope, string Name);

/// <summary>The row of a sheet that names its columns.</summary>
/// <param name="Position">Its index among the sheet's rows; those before it are a title.</param>
/// <param name="Headings">The known columns in it.</param>
internal sealed partial record Header(int Position, IReadOnlyList<Heading> Headings)
{
    /// <summary>The header must be among this many first rows that are not empty.</summary>
    public const int Depth = 30;

    public const int LongestHeading = 200;

    /// <summary>The columns for each period or snapshot, which make several rows of one.</summary>
    public IReadOnlyList<SpreadColumn> Spread { get; init; } = [];

    public IEnumerable<Heading> All => Headings.Concat(Spread.Select(column => column.Heading));

    /// <summary>The first row with every required column, or else the one with the most known columns.</summary>
    public static Header Find(IReadOnlyList<SheetRow> rows, Schema schema)
    {
        Header best = new(0, []);
        foreach (var (position, row) in rows.Take(Depth).Index())
        {
            Header header = new(
                position,
                [.. row.Cells.Select((cell, index) => Match(cell, index, schema)).OfType<Heading>()]);

            // A title block may have a line such as "Name: North grid", so a wider header further down is better.
            if (header.Headings.Count > best.Headings.Count)
            {
                best = header;
            }

            if (best.Headings.Count > 1 && !best.Missing(schema).Any())
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The heading without a unit in brackets.</summary>
    public static string Stem(string heading) => heading.Split('(', '[')[0].Trim();

    public IEnumerable<Column> Missing(Schema schema) =>
        schema.Columns.Where(column => column.Required && All.All(heading => heading.Column != column));

    public Heading? Of(string column) => Headings.FirstOrDefault(heading => heading.Column.Name == column);

    private static Heading? Match(object? cell, int index, Schema schema)
    {
        if (cell is not string { Length: <= LongestHeading } text)
        {
            return null;
        }

        // A heading is a name, perhaps with a unit in brackets or after it.
        var plain = Schema.Plain(text);
        var whole = Schema.Key(plain);
        if (!Array.Exists(schema.Columns, column => whole.StartsWith(column.Key, StringComparison.Ordinal)))
        {
            return null;
        }

        if (Array.Find(schema.Columns, column => column.Name == plain) is { } exact)
        {
            return new(exact, index, text, "");
        }

        var split = Bracketed().Match(plain) is { Success: true } bracketed ? bracketed : Suffixed().Match(plain);
        var key = Schema.Key(split.Success ? split.Groups["name"].Value : plain);
        return Array.Find(schema.Columns, column => column.Key == key) is { } known
            ? new(known, index, text, split.Groups["unit"].Value.Trim())
            : MatchMoney(plain, index, text, schema);
    }

    /// <summary>A unit of money in words and without brackets, as in "Cost in million EUR".</summary>
    private static Heading? MatchMoney(string plain, int index, string text, Schema schema) =>
        (
            from column in schema.Columns
            where column.IsMoney
            from at in Enumerable.Range(0, plain.Length)
            where plain[at] is ' ' or '_' && Schema.Key(plain[..at]) == column.Key
            let heading = new Heading(column, index, text, plain[at..].Trim(' ', '_'))
            where heading.UnitText.Length > 3 && heading.Unit?.Money is { IsKnown: true } money
                && (money.Scale != 1 || money.Currency is [_])
                && money.Currency?.Any(char.IsAsciiLetter) != true
            select heading
        ).FirstOrDefault();

    [GeneratedRegex(@"^(?<name>[^(\[]+)[(\[](?<unit>.*)[)\]]$", RegexOptions.Singleline)]
    private static partial Regex Bracketed();

    [GeneratedRegex(
        @"^(?<name>.+?)[\s_,/-]*(?:(?<=[\s_])in[\s_]+)?(?<unit>(?<![a-z])([kmgt]?w|[kmg]va|p\.?u\.?|pct|ohms?|"
            + @"[km]?(\p{Sc}|usd|eur|gbp)([\s_]*(/|per)[\s_]*\w+)?)|[kmg]w|%|Ω)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.Singleline)]
    private static partial Regex Suffixed();
}
