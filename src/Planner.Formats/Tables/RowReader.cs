using System.Globalization;

namespace Planner.Formats;

/// <summary>Reads one row's cells by column name. A blank gives null; so does a bad cell, which is reported.</summary>
internal readonly struct RowReader(SheetReader table, SheetRow row)
{
    // With the words that a localised Excel writes.
    private static readonly HashSet<string> Yes = Spellings(
        "true yes y t 1 1.0 1,0 wahr ja vrai oui verdadero verdadeiro vero waar истина");
    private static readonly HashSet<string> No = Spellings(
        "false no n f 0 0.0 0,0 falsch nein faux non falso onwaar ложь");

    public Place Place => new(table.Origin, row.Number);

    public void Fault(string column, string message) =>
        table.Origin.Report(table.Findings, row.Number, column, message);

    public string? Text(string column)
    {
        if (table.Find(column) is not { Heading: var heading })
        {
            return null;
        }

        var cell = Cell(heading);
        if (cell is DateTime && heading.Column.Quantity == Quantity.Name)
        {
            table.Findings.Clue(
                $"{table.Sheet.Source}: column {heading.Text} holds dates, which are read as names like 2030-01-02. "
                    + "A spreadsheet turns 1-2 into a date unless the column is formatted as text.");
        }

        return cell switch
        {
            null => null,
            bool flag => flag ? "TRUE" : "FALSE", // as a spreadsheet shows it
            _ => Sheet.Text(cell),
        };
    }

    /// <summary>A required name. Validation reports a blank one.</summary>
    public string Name(string column) => Text(column) ?? "";

    public bool? Flag(string column)
    {
        if (Text(column) is not { } text)
        {
            return null;
        }

        var isTrue = Yes.Contains(text);
        if (isTrue || No.Contains(text))
        {
            return isTrue;
        }

        Fault(column, $"{Findings.Quote(text)} is neither true nor false. Write true, yes or 1, or false, no or 0.");
        return null;
    }

    public int? Count(string column)
    {
        var number = Number(column);
        if (number is not { } value || (double.IsInteger(value) && Math.Abs(value) <= int.MaxValue))
        {
            return (int?)number;
        }

        Fault(column, $"{Words.Number(value)} is not a whole number from 0 to {Limits.StepsInStaircase}.");
        return null;
    }

    /// <summary>
    /// A number that must be there. After a fault it is 1, which lets validation go on to the other cells.
    /// </summary>
    public double Required(string column)
    {
        var number = Number(column);
        if (number is null)
        {
            Fault(column, "The number is missing.");
        }

        return number ?? 1;
    }

    public double? Number(string column)
    {
        if (table.Find(column) is not { Heading: var heading, Marks: var marks })
        {
            return null;
        }

        switch (Cell(heading))
        {
            case null:
            case "nan" or "NaN" when table.IsForeign:
                return null;
            case double value:
                return (heading.Unit ?? Unit.One).Convert(value);
            case string text when marks is Marks.None or Marks.Point && IsPlain(text, marks, out var plain):
                return heading.Unit?.Convert(plain) ?? plain;
            case string text:
                return Parse(text, heading, marks);
            case var other:
                Fault(
                    column,
                    $"{Findings.Quote(Sheet.Text(other))} is {(other is DateTime ? "a date" : "true or false")}, "
                        + "not a number.");
                return null;
        }
    }

    private static HashSet<string> Spellings(string words) => new(words.Split(' '), StringComparer.OrdinalIgnoreCase);

    /// <summary>Nearly all numbers are digits, with a point only where the column has shown what it means.</summary>
    private static bool IsPlain(string text, Marks marks, out double value) =>
        double.TryParse(
            text,
            marks == Marks.Point ? NumberStyles.AllowDecimalPoint : NumberStyles.None,
            CultureInfo.InvariantCulture,
            out value)
        && double.IsFinite(value);

    private object? Cell(Heading heading)
    {
        var cell = row[heading.Index];
        if (cell is BadCell bad)
        {
            Fault(heading.Column.Name, bad.Message);
            return null;
        }

        return cell is Percentage percentage ? percentage.In(heading) : cell;
    }

    private double? Parse(string text, Heading heading, Marks marks)
    {
        var (column, quantity) = (heading.Column.Name, heading.Column.Quantity);
        var number = NumberText.Parse(text);
        var unit = number.Unit.Length == 0 ? heading.Unit ?? Unit.One : UnitBeside(number.Unit, heading);
        var mark = number.IsAmbiguous ? Settle(text, marks) : number.Mark;
        var trouble = number switch
        {
            { WithPoint: null, WithComma: null } =>
                $"{Findings.Quote(text)} is not a number. Write one such as "
                    + $"12.5{(heading.Column.Required ? "" : ", or leave it blank")}.",
            _ when unit is null =>
                $"{Findings.Quote(text)} is not a plain "
                    + $"number{(quantity is Quantity.Count or Quantity.Plain ? "" : $", nor one in {Unit.Accepted(quantity)}")}.",
            { IsAmbiguous: true } when mark == Marks.None =>
                $"{Findings.Quote(text)} is ambiguous: it is {Words.Number(number.WithPoint!.Value)} with a decimal "
                    + "point and "
                    + $"{Words.Number(number.WithComma!.Value)} with a decimal comma. Remove the thousands separator, "
                    + "or add a 0 to the decimals.",
            _ when marks == Marks.Both && mark == (table.Sheet.Delimiter == ';' ? Marks.Point : Marks.Comma) =>
                $"{Findings.Quote(text)} stands among numbers with another decimal mark. "
                    + "Use the point or the comma throughout.",
            _ => table.Conventions.Disagreement(unit, table.Sheet.Source),
        };
        if (trouble is null)
        {
            return unit!.Convert((mark == Marks.Comma ? number.WithComma : number.WithPoint)!.Value);
        }

        Fault(column, trouble);
        return null;
    }

    /// <summary>A unit in the cell stands in place of the heading's, whose unit of money still holds.</summary>
    private static Unit? UnitBeside(string text, Heading heading) =>
        heading.Column.Quantity switch
        {
            Quantity.Count or Quantity.Plain => null,
            Quantity.Money or Quantity.MoneyPerMW or Quantity.MoneyPerMWh => text is not [var sign]
            || char.GetUnicodeCategory(sign) != UnicodeCategory.CurrencySymbol
                ? null
            : heading.Unit is { Money: not null } named ? named
            : (heading.Unit ?? Unit.One) with { Money = text },
            var quantity => Unit.Parse(text, quantity),
        };

    /// <summary>The decimal mark of a number like 1,234: by its column, else by its sheet, else by the case.</summary>
    private Marks Settle(string text, Marks ofColumn)
    {
        var shown = ofColumn == Marks.None ? table.Marks : ofColumn;
        if (shown != Marks.None)
        {
            return shown == Marks.Both ? Marks.None : shown;
        }

        var hasComma = text.Contains(',', StringComparison.Ordinal);
        var likely = table.Conventions.Likely(table.Sheet, hasComma);
        if (likely != Marks.None && (hasComma || table.Sheet.Delimiter != ','))
        {
            var (form, isDecimal) = (hasComma ? "1,234" : "1.234", hasComma == (likely == Marks.Comma));
            table.Findings.Warn(
                $"{table.Sheet.Source}: numbers like {form} are ambiguous; "
                    + $"the {(hasComma ? "comma" : "point")} is read as "
                    + (isDecimal ? "the decimal mark." : "a thousands separator."));
        }

        return likely;
    }
}
