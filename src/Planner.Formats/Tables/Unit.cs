using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>A unit named in a header or beside a number.</summary>
/// <param name="Factor">What turns a number in this unit into one in ours.</param>
/// <param name="Money">The unit of money that it names, whose scale is no part of the factor.</param>
internal sealed partial record Unit(decimal Factor, Money? Money = null)
{
    public static Unit One { get; } = new(1);

    public decimal Scale => Money?.Scale ?? 1;

    /// <summary>Null if the text is no unit of this quantity.</summary>
    public static Unit? Parse(string text, Quantity quantity)
    {
        if (text.Length == 0)
        {
            return One;
        }

        if (text.Contains("mW", StringComparison.Ordinal))
        {
            return null;
        }

        // C$ is Canadian, and c$ a cent.
        var capitals = Schema.Plain(text).Replace("c$", "¢$", StringComparison.Ordinal).ToUpperInvariant();
        var unit = Filler().Replace(Per().Replace(capitals, "/"), "");
        return quantity switch
        {
            _ when unit.Length == 0 => One,
            Quantity.Power => Megawatts(unit.Replace("/CIRCUIT", "", StringComparison.Ordinal)) is { } factor
                ? new(factor)
                : null,
            Quantity.Money => Price(unit, null),
            Quantity.MoneyPerMW => Price(unit, ""),
            Quantity.MoneyPerMWh => Price(unit, "H"),
            Quantity.MoneyPerYear => Price(Yearly().Replace(unit, ""), null),
            Quantity.Degrees => unit is "°" or "DEG" or "DEGREE" or "DEGREES" ? One : null,
            Quantity.Energy => Megawatts(Yearly().Replace(unit, "") is [.. var power, 'H'] ? power : "") is { } energy
                ? new(energy)
                : null,
            Quantity.Mass => Tonnes(Yearly().Replace(unit, "")) is { } mass ? new(mass) : null,
            Quantity.MassPerMWh => unit.Split('/') is [var top, [.. var bottom, 'H']]
            && Tonnes(top) / Megawatts(bottom) is { } rate
                ? new(rate)
                : null,
            Quantity.PerUnit => unit switch
            {
                "PU" or "/UNIT" or "0-1" or "-" or "SHARE" or "FRACTION" => One,
                ['P', 'U', ',', ..] or ['P', 'U', 'O', 'N', ..] => One, // "p.u. on 100 MVA"
                "%" or "/CENT" or "PERCENT" or "PCT" => new(0.01m),
                _ => null,
            },
            Quantity.Hours => unit.Split('/') is ["H" or "HR" or "HRS" or "HOUR" or "HOURS", .. var per]
            && per.All(IsYear)
                ? One
                : null,
            Quantity.Years => IsYear(unit) ? One : null,
            _ => One,
        };
    }

    /// <summary>The units that a quantity may be given in, for messages.</summary>
    public static string Accepted(Quantity quantity) =>
        quantity switch
        {
            Quantity.Power => "MW (or W, kW, GW or TW)",
            Quantity.Money => "money, such as k$",
            Quantity.MoneyPerMW => "money per MW, such as $/MW",
            Quantity.MoneyPerMWh => "money per MWh, such as $/MWh",
            Quantity.MoneyPerYear => "money a year, such as k$/yr",
            Quantity.Degrees => "degrees",
            Quantity.Energy => "MWh (or kWh, GWh or TWh)",
            Quantity.Mass => "tonnes (t, kt or Mt)",
            Quantity.MassPerMWh => "t/MWh (or kg/MWh or g/kWh)",
            Quantity.PerUnit => "per unit or %",
            Quantity.Hours => "hours",
            _ => "years",
        };

    /// <summary>Multiplies in decimal, so that 0.165 GW is exactly 165 MW.</summary>
    public double Convert(double value) =>
        Factor == 1 ? value
        : Math.Abs(value) is > 1e-12 and < 1e20 ? (double)((decimal)value * Factor)
        : value * (double)Factor;

    private static bool IsYear(string unit) => unit is "A" or "Y" or "YR" or "YRS" or "YEAR" or "YEARS";

    private static decimal? Megawatts(string unit) =>
        unit switch
        {
            "W" => 1e-6m,
            "KW" => 1e-3m,
            "MW" or "MWE" or "MEGAWATT" or "MEGAWATTS" => 1,
            "GW" => 1e3m,
            "TW" => 1e6m,
            _ => null,
        };

    private static decimal? Tonnes(string unit) =>
        Gas().Replace(unit, "") switch
        {
            "G" => 1e-6m,
            "KG" => 1e-3m,
            "T" or "TONNE" or "TONNES" => 1,
            "KT" => 1e3m,
            "MT" => 1e6m,
            _ => null,
        };

    private static Unit? Price(string unit, string? afterPower)
    {
        var parts = unit.Split('/');
        var factor = parts switch
        {
            [_] => 1,
            [_, "STEP" or "CIRCUIT"] when afterPower is null => 1,
            [_, var per] when afterPower is not null && per.EndsWith(afterPower, StringComparison.Ordinal) => 1
                / Megawatts(per[..^afterPower.Length]),
            _ => null,
        };
        return factor is null || Megawatts(parts[0].TrimEnd('H')) is not null ? null
            : parts[0].Length == 0 ? new(factor.Value)
            : new(factor.Value, Money.Parse(parts[0]));
    }

    [GeneratedRegex("/(A|Y|YR|YEAR)$")]
    private static partial Regex Yearly();

    [GeneratedRegex("CO[2₂](-?EQ?)?$")]
    private static partial Regex Gas();

    [GeneratedRegex(@"(?<![A-Z])PER(?![A-Z])")]
    private static partial Regex Per();

    [GeneratedRegex(@"^\s*IN[\s_]|[\s._]")]
    private static partial Regex Filler();
}
