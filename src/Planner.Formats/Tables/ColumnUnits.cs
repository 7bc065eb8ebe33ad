using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>Settles the unit of a column from all that speaks of it: heading, title, notes and cells.</summary>
/// <param name="layout">The table.</param>
/// <param name="ledger">Learns the scales of its money.</param>
/// <param name="findings">Where warnings go.</param>
internal sealed partial class ColumnUnits(SheetLayout layout, Ledger ledger, Findings findings)
{
    private Unit? ofStepCost;

    /// <summary>The unit of a number with a unit of its own, beside it or in its format. Null if unfit.</summary>
    public static Unit? Beside(string text, Heading heading)
    {
        var quantity = heading.Column.Quantity;
        var own = quantity is Quantity.Count or Quantity.Plain ? null : Unit.Parse(text, quantity);
        if (own?.Money is not { } money)
        {
            return own;
        }

        // A bare currency sign leaves the heading's scale, and its "per kWh", in force.
        var above = heading.Unit ?? Unit.One;
        var hasPower = text.Contains('/', StringComparison.Ordinal);
        var isSame = money.Currency is null || above.Money?.MayBeWritten(money.Currency) == true;
        return new(
            hasPower ? own.Factor : above.Factor,
            money with
            {
                Currency = isSame ? above.Money?.Currency : money.Currency,
                Scale = money.Scale == 1 && !hasPower ? above.Scale : money.Scale,
            }
        );
    }

    public Heading Settle(Heading heading)
    {
        if (heading.Unit is null)
        {
            return heading;
        }

        if (heading.Column.IsMoney)
        {
            heading = WithScaleOfNotes(heading);
            NoteScales(heading);
        }

        return heading.Column.Name is "availability" or "cost_factor" or "minimum" or "efficiency" or "reverse_share"
            ? AsShare(heading)
            : heading;
    }

    /// <summary>A title that says "in kW" must not leave the numbers to be taken for MW.</summary>
    public string? Doubt(Heading heading) =>
        heading is { Column.Quantity: Quantity.Power, UnitText: "" }
        && layout.Notes.Select(text => OtherPower().Match(text)).FirstOrDefault(match => match.Success) is { } unit
            ? $"A note or the title mentions {unit.Value}, so the unit is unclear. Put it in the heading: "
                + $"'{heading.Text} ({unit.Value})' or '{heading.Text} (MW)'."
            : null;

    private string Place(Heading heading) => $"{layout.Sheet.Source}, column {heading.Text}";

    private Heading WithScaleOfNotes(Heading heading)
    {
        var (unit, quantity) = (heading.Unit!, heading.Column.Quantity);
        if (quantity is Quantity.MoneyPerMW or Quantity.MoneyPerYear && unit.Money is null && ofStepCost is not null)
        {
            return heading with { Unit = unit with { Money = ofStepCost.Money } };
        }

        var isOpen = unit.Money is null || (quantity == Quantity.Money && unit.Scale == 1);
        var said = (isOpen ? layout.Notes : []).SelectMany(
            Money.UnitsIn,
            (note, each) => (note, each.Money + (heading.UnitText == "" ? each.Per : ""))
        );
        foreach (var (note, phrase) in said)
        {
            if (
                Unit.Parse(phrase, quantity) is { Money: { IsKnown: true } money } noted
                && (noted.Scale, noted.Factor) != (1, 1)
            )
            {
                findings.Warn(
                    $"{Place(heading)}: money is read as {Findings.Quote(phrase)}, "
                        + $"since a title or note says {Findings.Quote(note)}."
                );
                money = money with { Currency = money.Currency ?? unit.Money?.Currency };
                heading = heading with { Unit = new(unit.Factor * noted.Factor, money) };
                break;
            }
        }

        ofStepCost = quantity == Quantity.Money ? heading.Unit : ofStepCost;
        ledger.ScaleOfSteps = ofStepCost?.Scale ?? ledger.ScaleOfSteps;
        return heading;
    }

    private void NoteScales(Heading heading)
    {
        var (place, hasPlain) = (Place(heading), false);
        foreach (var row in layout.Body)
        {
            var (value, beside) = row[heading.Index] switch
            {
                double number => (number, ""),
                FormattedNumber number => (number.Stored, number.Unit),
                string text when char.IsAsciiDigit(text[0]) && char.IsAsciiDigit(text[^1]) => (
                    hasPlain || !text.AsSpan().ContainsAnyInRange('1', '9') ? 0 : 1,
                    ""
                ),
                string text when NumberText.Parse(text) is var number => (number.Any ?? 0, number.Unit),
                _ => (0, ""),
            };
            if (value != 0 && (beside.Length == 0 ? heading.Unit : Beside(beside, heading)) is { } unit)
            {
                hasPlain |= beside.Length == 0;
                ledger.Saw(unit.Scale, place);

                // "12k" is 12,000 even if no other amount is on another scale.
                if (unit.Scale != heading.Unit!.Scale && row[heading.Index] is not FormattedNumber { Divisor: 1 })
                {
                    ledger.Saw(heading.Unit.Scale, $"the heading of {place}");
                }
            }
        }
    }

    private Heading AsShare(Heading heading)
    {
        var isPercent = heading.Unit!.Factor != 1;
        var mayBePercent = heading.UnitText.Length == 0 && layout.Notes.Any(Percent().IsMatch);
        if (!isPercent && !mayBePercent)
        {
            return heading;
        }

        var values = layout
            .Body.Select(row => (row.Number, Value: Bare(row[heading.Index])))
            .Where(cell => cell.Value > 0)
            .ToList();
        var small = values.FindAll(cell => cell.Value <= 1);
        if (isPercent && small.Count > 0 && small.Count == values.Count)
        {
            findings.Warn(
                $"{Place(heading)}: the heading says per cent, but no number is above 1, so they are read as "
                    + "fractions: 0.9 is 90%. If 0.9% is meant, write the sign in the cell."
            );
            return heading with { Unit = Unit.One };
        }

        // A profile may well pass through less than 1%.
        if (isPercent && small.Count > 0 && layout.Header.Of("snapshot") is null)
        {
            findings.Warn(
                $"{Place(heading)}: row {small[0].Number} is read as {Words.Number(small[0].Value)}%, as the heading "
                    + $"says per cent. If it is a fraction, write {Words.Number(small[0].Value * 100)}."
            );
        }

        if (mayBePercent && values.Exists(cell => cell.Value > 2))
        {
            findings.Warn($"{Place(heading)}: the numbers are read as per cent (%), which a title or note mentions.");
            return heading with { Unit = new(0.01m) };
        }

        return heading;
    }

    private static double Bare(object? cell) =>
        cell switch
        {
            double number => number,
            string text when NumberText.Parse(text) is { Unit: "", Any: { } number } => number,
            _ => 0,
        };

    // "5 GW scenario" is an amount, and says nothing of the columns.
    [GeneratedRegex(@"(?<![0-9][\s-]?)\b(kW|KW|GW|(?i:(kilo|giga)watts?))\b")]
    private static partial Regex OtherPower();

    [GeneratedRegex(@"(?<![0-9] ?)(%|\bper ?cent)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Percent();
}
