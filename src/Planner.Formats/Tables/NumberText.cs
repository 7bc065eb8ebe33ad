using System.Globalization;
using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>The decimal marks that some numbers show.</summary>
[Flags]
internal enum Marks
{
    None = 0,
    Point = 1,
    Comma = 2,
    Both = Point | Comma,
}

/// <summary>A number as people write it, read both with a decimal point and with a decimal comma.</summary>
/// <param name="WithPoint">Its value if the point is the decimal mark; null if it is then no number.</param>
/// <param name="WithComma">The same for the comma.</param>
/// <param name="Unit">The unit or currency beside it.</param>
internal readonly partial record struct NumberText(double? WithPoint, double? WithComma, string Unit)
{
    private const int Longest = 400;

    /// <summary>Whether it reads both ways, as 1,234 does.</summary>
    public bool IsAmbiguous => WithPoint is { } point && WithComma is { } comma && point != comma;

    /// <summary>Its value by either mark, for a first look before the mark is settled.</summary>
    public double? Any => WithPoint ?? WithComma;

    /// <summary>The decimal mark that it proves.</summary>
    public Marks Mark =>
        WithPoint is null == WithComma is null ? Marks.None
        : WithComma is null ? Marks.Point
        : Marks.Comma;

    public static NumberText Parse(string text)
    {
        if (Invariant(text) is { } plain)
        {
            // Its one point could instead part thousands, as in 1.234.
            var number = text.AsSpan().TrimStart("+-");
            var point = number.IndexOf('.');
            var mayBeGrouped =
                point is >= 1 and <= 3
                && number.Length == point + 4
                && number[0] != '0'
                && !number.ContainsAny('e', 'E');
            return new(
                plain,
                point < 0 ? plain
                    : mayBeGrouped ? Math.Round(plain * 1000)
                    : null,
                "");
        }

        return text is "inf" ? new(double.PositiveInfinity, double.PositiveInfinity, "") : Localised(text);
    }

    /// <summary>Whether it is the dash that accounting formats show for 0, perhaps with a currency sign.</summary>
    public static bool IsDash(string text) => Dash().IsMatch(text);

    public static bool HasCurrency(string dash) => Dash().Match(dash).Groups["currency"].Success;

    private static NumberText Localised(string text)
    {
        if (text.Length > Longest)
        {
            return new(null, null, "");
        }

        text = Schema.Plain(text).Replace('\u2212', '-').TrimStart('\'');
        text = Bracketed().Replace(text, "-$1$2");
        if (Infinite().Match(text) is { Success: true } infinite)
        {
            var value = infinite.Value[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return new(value, value, "");
        }

        var parts = Parts().Match(text).Groups;
        var (sign, digits, exponent) = (parts["sign"].Value, parts["digits"].Value, parts["exponent"].Value);
        var swapped = string.Concat(
            digits.Select(letter =>
                letter switch
                {
                    '.' => ',',
                    ',' => '.',
                    _ => letter,
                }));
        return new(Read(digits), Read(swapped), parts["currency"].Value + parts["unit"].Value);

        double? Read(string number) =>
            WellGrouped().IsMatch(number)
                ? Invariant(
                    sign + string.Concat(number.Where(letter => letter is '.' or (>= '0' and <= '9'))) + exponent)
                : null;
    }

    private static double? Invariant(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    [GeneratedRegex(@"^[+-]?(inf|infinity|∞)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Infinite();

    [GeneratedRegex(
        @"^((?<sign>[+-])?((?<currency>[A-Z]{0,2}\p{Sc}|[A-Z]{3}(?= )) *)?|(?<currency>\p{Sc}) *(?<sign>[+-]))"
            + @"(?<digits>[0-9.,]([0-9.,'’ ]*[0-9.,])?)(?<exponent>[eE][+-]?[0-9]+)? *"
            + @"(?<unit>[\p{L}\p{Sc}%][\p{L}\p{Sc}/. ]*)?$")]
    private static partial Regex Parts();

    // Accountants put what is negative in brackets.
    [GeneratedRegex(@"^(\p{Sc}?) *\((\p{Sc}?[0-9][^()]*)\)$")]
    private static partial Regex Bracketed();

    [GeneratedRegex(
        @"^((?<currency>[A-Z]{0,2}\p{Sc}|[A-Z]{3})\s*)?[-\u2010-\u2015\u2212]{1,2}"
            + @"(\s*(?<currency>\p{Sc}|[A-Z]{3}))?$")]
    private static partial Regex Dash();

    // Groups of three, or the Indian 12,34,567.
    [GeneratedRegex(
        @"^([0-9]*|[1-9][0-9]{0,2}([,'’ ])[0-9]{3}(\2[0-9]{3})*|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?$")]
    private static partial Regex WellGrouped();
}
