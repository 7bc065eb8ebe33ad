using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>A unit of money, such as M$, "thousand euros" or cents.</summary>
/// <param name="Currency">In a spelling that can be compared; null if only a scale is named.</param>
/// <param name="Scale">Whole units of the currency in one of this.</param>
/// <param name="IsKnown">False for a label that we cannot interpret, which only equals itself.</param>
internal sealed partial record Money(string? Currency, decimal Scale, bool IsKnown = true)
{
    private const string Currencies =
        @"(US|R|AU?|CA?|NZ|HK|S|MX|NT)?\$|[\p{Sc}-[¢]]|(US)?DOLLARS?|EUROS?|POUNDS?|YEN|YUAN|RMB|KR|RS|"
        + "USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|ISK|PLN|CZK|HUF|RON|BGN|RUB|UAH|TRY|BRL|MXN|ARS|CLP|COP|"
        + "PEN|ZAR|NGN|KES|EGP|MAD|SAR|AED|ILS|KRW|TWD|HKD|SGD|MYR|THB|IDR|PHP|VND|PKR|BDT";

    // In a sentence a code counts only in capitals: "Mrs" is no million rupees.
    private const string InProse = "(?:(?-i:" + Currencies + ")|usd|eur|dollars?|euros?|pounds?)";

    private static readonly Dictionary<string, decimal> Scales = new (decimal Scale, string Words)[]
    {
        (0.01m, "C CT CTS CENT CENTS ¢ P PENCE"),
        (1e3m, "K T TSD THOUSAND THOUSANDS 000 000S 1000 1000S X1000 10^3 10³ 1E3"),
        (1e5m, "LAKH LAKHS"),
        (1e6m, "M MM MN MIL MLN MIO MILLION MILLIONS MILLIONEN MILLONES 1000000 10^6 10⁶ 1E6"),
        (1e7m, "CR CRORE CRORES"),
        (1e9m, "B G BN BLN MRD BILLION BILLIONS 10^9 10⁹ 1E9"),
    }
        .SelectMany(each => each.Words.Split(' '), (each, word) => (word, each.Scale))
        .ToDictionary();

    /// <param name="unit">In capitals and without spaces.</param>
    public static Money Parse(string unit)
    {
        // The prices of one year are not those of another, so the year stays part of the currency.
        var year = PriceYear().Match(unit).Value;
        var text = Padding().Replace(PriceYear().Replace(unit, ""), "");
        if (Scales.TryGetValue(text, out var alone))
        {
            return new(null, alone);
        }

        if (CurrencyName().IsMatch(text))
        {
            return new(Symbol(text) + year, 1);
        }

        foreach (var (word, scale) in Scales)
        {
            var rest =
                text.StartsWith(word, StringComparison.Ordinal) ? text[word.Length..]
                : text.EndsWith(word, StringComparison.Ordinal) ? text[..^word.Length]
                : "";
            if (CurrencyName().IsMatch(rest) && !Scales.ContainsKey(rest))
            {
                return new(Symbol(rest) + year, scale);
            }
        }

        var spelt = ScaleWord().Match(unit);
        return spelt.Success
            ? new(unit.Remove(spelt.Index, spelt.Length), Scales[spelt.Value], IsKnown: false)
            : new(unit, 1, IsKnown: false);
    }

    /// <summary>The units of money in a title or a note, as in "Costs in million EUR" or "Prices in $/kWh".</summary>
    public static IEnumerable<(string Money, string Per)> UnitsIn(string sentence) =>
        sentence.Length > Limits.NameLength
            ? []
            : Phrase().Matches(sentence).Select(match => (match.Value, match.Groups["per"].Value));

    /// <summary>Whether a sign in a cell may stand for this currency: many are written $, and two ¥.</summary>
    public bool MayBeWritten(string sign) =>
        Currency is { } own
        && (own.Contains(sign, StringComparison.Ordinal)
            || (sign is not ("€" or "£" or [_, _, _]) && own[0] is not ('$' or '€' or '£' or '¥' or '₹')));

    private static string Symbol(string currency) =>
        currency switch
        {
            "USD" or "US$" or "DOLLAR" or "DOLLARS" or "USDOLLAR" or "USDOLLARS" => "$",
            "EUR" or "EURO" or "EUROS" => "€",
            "GBP" or "POUND" or "POUNDS" => "£",
            "JPY" or "YEN" => "¥",
            "INR" or "RS" => "₹",
            _ => currency,
        };

    [GeneratedRegex($"^({Currencies})$")]
    private static partial Regex CurrencyName();

    [GeneratedRegex("(?<![0-9])(19|20)[0-9]{2}(?![0-9])")]
    private static partial Regex PriceYear();

    [GeneratedRegex("['’,]|REAL|NOMINAL|(?<=S)OF")]
    private static partial Regex Padding();

    [GeneratedRegex("(THOUSAND|MILLION|BILLION)S?")]
    private static partial Regex ScaleWord();

    // After a number, as in "a budget of 5 M$", it is an amount and says nothing of the columns.
    [GeneratedRegex(
        @"(?<![\w\p{Sc}^]|(?<!\b(19|20)[0-9])[0-9][\s-])(?:"
            + @"(?:(?:thousand|million|billion|cent|lakh|crore)s?(?: of)?|"
            + @"[kmb]|(?-i:T(?=EUR|€))|mm|mn|mio\.?|mln|bn|ct|'?000|1,?000|"
            + @"10\^[369]) ?(?:US )?" + InProse
            + "|" + InProse + @" ?(?:(?:thousand|million|billion|cent)s?|[kmb]|mm|mn|mio|bn|['’]?000s?)"
            + @"|(?<=\bin |[(\[])(?:(?:thousand|million|billion|cent|lakh|crore)s?|mio|['’]?000s)(?! (?:of )?[kMG]?W)"
            + "|(?:c|ct|p|¢|cents?|" + InProse + @")(?= ?(?:/|per) ?kWh))(?!\w)(?=(?<per>\s*(?:/|per )\s*\w+)?)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Phrase();
}
