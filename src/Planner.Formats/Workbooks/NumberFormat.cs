using System.Globalization;
using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>What a number format adds to a cell's meaning: a percentage, a unit or a scale.</summary>
internal sealed partial class NumberFormat
{
    private readonly Section[] sections = [];

    public NumberFormat(string code)
    {
        List<Match> tokens = [];
        foreach (Match token in Token().Matches(code + ";"))
        {
            if (token.Value == ";")
            {
                sections = [.. sections, Read(tokens)];
                tokens.Clear();
            }
            else
            {
                tokens.Add(token);
                HasDate |= token.Value is "y" or "Y" or "d" or "D";
            }
        }
    }

    /// <summary>Whether it shows a day or a year, and not just a time.</summary>
    public bool HasDate { get; }

    /// <summary>The number itself, or a <see cref="FormattedNumber"/> if it is shown as something else.</summary>
    public object Apply(double value)
    {
        var section = sections is [{ Applies: not null }, ..]
            ? Array.Find(sections, each => each.Applies?.Invoke(value) ?? true)
            : sections.ElementAtOrDefault(value < 0 && sections.Length > 1 ? 1 : 0);
        return value == 0 || section is null or { Unit: "", IsPercent: false, Divisor: 1 }
            ? value
            : new FormattedNumber(value, section.Unit, section.IsPercent, section.Divisor);
    }

    private static Section Read(List<Match> tokens)
    {
        var text = string.Concat(tokens.Select(token => token.Groups["text"].Value));
        var bare = string.Concat(tokens.Where(token => token.Groups["code"].Success).Select(token => token.Value));
        var condition = tokens.Find(token => token.Groups["limit"].Success)?.Groups;
        return new(
            Schema.Plain(text).Trim(' ', '(', ')', '-', '+', '\u2212', '*'),
            bare.Contains('%', StringComparison.Ordinal),
            Math.Pow(1000, Scaling().Match(bare).Length),
            condition is null ? null : Condition(condition["test"].Value, condition["limit"].Value));
    }

    private static Func<double, bool> Condition(string test, string number)
    {
        var limit = double.Parse(number, CultureInfo.InvariantCulture);
        return value => test.Contains(value < limit ? '<' : value > limit ? '>' : '=', StringComparison.Ordinal);
    }

    // Literal text, a currency, a condition, a colour or padding, the codes of the number, and any other character.
    [GeneratedRegex(
        """
        "(?<text>[^"]*)"|\\(?<text>.)|\[\$(?<text>[^\]-]*)[^\]]*\]|\[(?<test>[<>=]+)(?<limit>-?[0-9]+(\.[0-9]+)?)\]
        |\[[^\]]*\]|[_*].|;|(?<code>(?i:general|standard)|[Ee][+-]|[0#?][ ]?/[0-9#?]+|[0-9#?.,%@])|(?<text>.)
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant)]
    private static partial Regex Token();

    // Each comma after the last digit divides by a thousand.
    [GeneratedRegex("(?<=[0#?]),+(?![0#?,])")]
    private static partial Regex Scaling();

    private sealed record Section(string Unit, bool IsPercent, double Divisor, Func<double, bool>? Applies);
}
