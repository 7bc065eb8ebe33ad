using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>The ways in which two names may be one.</summary>
internal static partial class Spelling
{
    /// <summary>The same for names that programs write differently: 2035.0, 08:00:00, another Unicode form.</summary>
    public static string Meaning(string name) =>
        name is [>= '0' and <= '9', .., >= '0' and <= '9'] && name.AsSpan().ContainsAny(".,:")
            ? WholeNumber().Replace(TimeOfDay().Replace(Accents.Decompose(name), "$1"), "$1")
            : Accents.Decompose(name);

    /// <summary>The same, but for letter case, for names that a reader would take for one.</summary>
    public static string Look(string name)
    {
        var look = Meaning(name);
        if (!Ascii.IsValid(look))
        {
            look = string.Concat(
                Schema
                    .Plain(look)
                    .Where(letter => char.GetUnicodeCategory(letter) != UnicodeCategory.Format)
                    .Select(letter => letter is >= '\u2010' and <= '\u2015' ? '-' : letter));
        }

        look = look.Replace(" ", "", StringComparison.Ordinal);
        return look.StartsWith('0') && look.All(char.IsAsciiDigit) ? look.TrimStart('0') : look;
    }

    /// <summary>A sentence on a difference that cannot be seen, or nothing.</summary>
    public static string Difference(string one, string other) =>
        Accents.Decompose(one) == Accents.Decompose(other) ? " They differ only in their Unicode form."
        : one.Equals(other, StringComparison.OrdinalIgnoreCase) ? " They differ only in letter case."
        : Invisible(one + other);

    /// <summary>Tells of a character that makes two names differ though they look the same.</summary>
    public static string Invisible(string text) =>
        text.FirstOrDefault(letter =>
            letter > '~'
            && (
                char.IsWhiteSpace(letter)
                || letter is >= '\u0300' and <= '\u036F'
                || char.GetUnicodeCategory(letter) == UnicodeCategory.Format))
            is not '\0'
                and var hidden
            ? $" A name here holds the Unicode character U+{(int)hidden:X4}, which is hard to see."
            : "";

    /// <summary>
    /// Whether a letter within a word is wrong, missing or swapped with the next. Names in a series, such as bus1 and
    /// bus2, NodeA and NodeB, or Unit II and Unit III, are no slips.
    /// </summary>
    public static bool IsSlip(string one, string other)
    {
        var (longer, shorter) = one.Length >= other.Length ? (one, other) : (other, one);
        var at = longer.AsSpan().CommonPrefixLength(shorter);
        if (at == longer.Length || longer.Length > shorter.Length + 1 || !char.IsLetter(longer[at]))
        {
            return false;
        }

        var (start, end) = (at, at + 1);
        for (; start > 0 && char.IsLetter(longer[start - 1]); start--) { }
        for (; end < longer.Length && char.IsLetter(longer[end]); end++) { }
        var isLabel = char.IsUpper(longer[at]) && !longer.AsSpan(at, end - at).ContainsAnyInRange('a', 'z')
            && (at == end - 1 || longer.AsSpan(start, end - start).ContainsAnyInRange('a', 'z'));
        if (isLabel || end - start < 3)
        {
            return false;
        }

        var rest = longer.AsSpan(at + 1);
        if (longer.Length > shorter.Length)
        {
            return end - start > 3 && rest.SequenceEqual(shorter.AsSpan(at));
        }

        return rest.SequenceEqual(shorter.AsSpan(at + 1))
            ? end - start > 3 && !char.IsDigit(shorter[at])
            : at + 1 < end && longer[at] == shorter[at + 1] && longer[at + 1] == shorter[at]
                && rest[1..].SequenceEqual(shorter.AsSpan(at + 2));
    }

    // Not 1.000, which may be a thousand.
    [GeneratedRegex("^([0-9]+)[.,]00?$")]
    private static partial Regex WholeNumber();

    [GeneratedRegex("^0?([0-9]{1,2}:[0-9]{2})(?::00)?$")]
    private static partial Regex TimeOfDay();
}
