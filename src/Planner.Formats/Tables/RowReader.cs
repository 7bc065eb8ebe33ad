using System.Globalization;

namespace Planner.Formats;

/// <summary>Reads one row's cells by column name. A blank gives null; so does a bad cell, which is reported.</summary>
internal readonly struct RowReader(SheetReader table, SheetRow row, BoundSpread? spread = null)
{
    // With the words that a localised Excel writes.
    private static readonly HashSet<string> Yes = Spellings(
        "true yes y t 1 1.0 1,0 wahr ja vrai oui verdadero verdadeiro vero waar истина"
    );
    private static readonly HashSet<string> No = Spellings(
        "false no n f 0 0.0 0,0 falsch nein faux non falso onwaar ложь"
    );

    public Place Place => new(spread?.Origin ?? table.Origin, row.Number);

    public void Fault(string column, string message) =>
        Place.Origin.Report(table.Findings, row.Number, column, message);

    public string? Text(string column)
    {
        if (table.Find(column) is not { Heading: var heading })
        {
            return spread?.Column.Scope == column ? spread.Column.Name : null;
        }

        var cell = Cell(heading);
        if (cell is DateTime && heading.Column.Quantity == Quantity.Name)
        {
            table.Findings.Clue(
                $"{table.Sheet.Source}: column {heading.Text} holds dates, which are read as names like 2030-01-02. "
                    + "A spreadsheet turns 1-2 into a date unless the column is formatted as text."
            );
        }

        return NameIn(cell);
    }

    public static string? NameIn(object? cell) =>
        cell switch
        {
            null => null,
            bool flag => flag ? "TRUE" : "FALSE", // as a spreadsheet shows it
            _ => Sheet.Text(cell),
        };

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

    /// <summary>A number in a column that holds one thing in one row and another in the next.</summary>
    public double? Number(string column, Quantity quantity, string unitOfRow = "")
    {
        if (table.Find(column) is not { Heading: var given } bound || row[given.Index] is null)
        {
            return null;
        }

        Heading heading = new(
            new(column, quantity),
            given.Index,
            given.Text,
            unitOfRow.Length > 0 ? unitOfRow : given.UnitText
        );
        var trouble = heading.Unit is null
            ? $"{Findings.Quote(heading.UnitText)} is no unit for this row, which takes {Unit.Accepted(quantity)}."
            : table.Conventions.Ledger.Disagreement(heading.Unit, table.Sheet.Source);
        if (trouble is not null)
        {
            Fault(column, trouble);
            return null;
        }

        return new RowReader(
            table,
            row,
            new(new(heading, "", ""), bound with { Heading = heading }, table.Origin)
        ).Number(column);
    }

    /// <summary>One of an enumeration's names, in any letter case.</summary>
    public T? Choice<T>(string column)
        where T : struct, Enum
    {
        var (text, names) = (Text(column), Array.ConvertAll(Enum.GetNames<T>(), name => name.ToLowerInvariant()));
        if (Array.FindIndex(names, name => name.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and var at)
        {
            return Enum.GetValues<T>()[at];
        }

        if (text is not null || table.Find(column)?.Heading.Column.Required == true)
        {
            Fault(
                column,
                $"{(text is null ? $"The {column} is missing" : $"{Findings.Quote(text)} is not a {column}")}. Write {string.Join(", ", names[..^1])} or {names[^1]}."
            );
        }

        return null;
    }

    public double? Number(string column)
    {
        var bound = spread?.Values.Heading.Column.Name == column ? spread.Values : table.Find(column);
        if (bound is not { Heading: var heading, Marks: var marks })
        {
            return null;
        }

        switch (Cell(heading))
        {
            case null:
            case "nan" or "NaN" when table.IsForeign:
                return null;
            case double value:
                return Convert(value, heading.Unit);
            case FormattedNumber number:
                return Shown(number, heading);
            case TimeSpan time when heading.Column.Quantity == Quantity.Hours:
                return time.TotalHours;
            case string text when marks is Marks.None or Marks.Point && IsPlain(text, marks, out var plain):
                return Convert(plain, heading.Unit);
            case string text when !table.IsForeign && !char.IsAsciiDigit(text[^1]) && NumberText.IsDash(text):
                return Dash(text, heading);
            case string text:
                return Parse(text, heading, marks);
            case var other:
                var kind = other switch
                {
                    DateTime => "a date",
                    TimeSpan => "a time",
                    _ => "true or false",
                };
                Fault(column, $"{Findings.Quote(Sheet.Text(other))} is {kind}, not a number.");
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
            out value
        ) && double.IsFinite(value);

    private object? Cell(Heading heading)
    {
        var cell = row[heading.Index];
        if (cell is BadCell bad)
        {
            Fault(heading.Column.Name, bad.Message);
            return null;
        }

        return cell;
    }

    private double Convert(double value, Unit? unit) =>
        spread is { Column.Scope: "", Values.Heading.Column.IsMoney: true }
            ? table.Conventions.Ledger.ConvertBudget(value, unit ?? Unit.One)
            : table.Conventions.Ledger.Convert(value, unit ?? Unit.One);

    private void Warn(Heading heading, string message) =>
        table.Findings.Warn($"{table.Sheet.Source}, column {heading.Text}: {message}");

    /// <summary>People also type a dash for "does not apply", and a shed cost of 0 is far from none.</summary>
    private double? Dash(string text, Heading heading)
    {
        var column = heading.Column;
        if (
            column.Required
            || column.Quantity == Quantity.Count
            || column.Name is "marginal_cost" or "flow_cost" or "annual_cost" or "emissions" or "minimum"
            || (column.IsMoney && NumberText.HasCurrency(text))
        )
        {
            Warn(heading, "a dash is read as 0.");
            return 0;
        }

        Fault(
            column.Name,
            $"The dash {Findings.Quote(text)} may mean 0 or that there is no value. Write 0, or leave it blank."
        );
        return null;
    }

    private double? Shown(FormattedNumber number, Heading heading)
    {
        var quantity = heading.Column.Quantity;
        if (number.IsPercent && quantity == Quantity.PerUnit)
        {
            return number.Stored;
        }

        if (number.IsPercent)
        {
            Warn(heading, "a number is shown as a percentage, which this column is not. 100% is read as 1.");
            return Convert(number.Stored, heading.Unit);
        }

        if (quantity is Quantity.Count or Quantity.Plain)
        {
            return number.Stored;
        }

        var unit = ColumnUnits.Beside(number.Unit, heading);
        if (
            unit is null
            && Unit.Parse(number.Unit, Quantity.Money)?.Money is { IsKnown: true } stray
            && (double)stray.Scale == number.Divisor
        )
        {
            // 1.5k is 1,500, and a currency format has been copied from the next column.
            Warn(heading, $"the {Findings.Quote(number.Unit)} in the number format is ignored.");
            return Convert(number.Stored, heading.Unit);
        }

        if (number.Unit.Length == 0 || (number.Divisor != 1 && unit?.Money?.Scale == heading.Unit?.Scale))
        {
            // The format divides and does not say so: only the heading can name the unit of what is shown.
            var isNamed = heading.Column.IsMoney ? heading.Unit?.Scale != 1 : heading.UnitText.Length > 0;
            Warn(
                heading,
                $"the number format shows the values divided by {Words.Number(number.Divisor)}. "
                    + $"They are read as they are {(isNamed ? "shown" : "stored")}."
            );
            return Convert(isNamed ? number.Stored / number.Divisor : number.Stored, heading.Unit);
        }

        var trouble = unit is null
            ? $"The cell's format shows it in {Findings.Quote(number.Unit)}, which cannot be converted. "
                + $"Give {heading.Column.Name} in {Unit.Accepted(quantity)}."
            : table.Conventions.Ledger.Disagreement(unit, table.Sheet.Source);
        if (trouble is not null)
        {
            Fault(heading.Column.Name, trouble);
            return null;
        }

        if (heading.UnitText.Length > 0 && unit!.Factor != heading.Unit?.Factor && number.Divisor == 1)
        {
            Warn(heading, $"cells are shown in {Findings.Quote(number.Unit)} and are read so, despite the heading.");
        }

        return Convert(number.Stored / number.Divisor, unit);
    }

    private double? Parse(string text, Heading heading, Marks marks)
    {
        var (column, quantity) = (heading.Column.Name, heading.Column.Quantity);
        var number = NumberText.Parse(text);
        var unit = number.Unit.Length == 0 ? heading.Unit ?? Unit.One : ColumnUnits.Beside(number.Unit, heading);
        var mark = number.IsAmbiguous ? Settle(text, marks) : number.Mark;
        var trouble = number switch
        {
            { WithPoint: null, WithComma: null } => $"{Findings.Quote(text)} is not a number. Write one such as "
                + $"12.5{(heading.Column.Required || table.IsProfiles ? "" : ", or leave it blank")}.",
            _ when unit is null || (number.Unit.Length > 0 && unit.Money is { IsKnown: false }) =>
                $"{Findings.Quote(text)} is not a plain number"
                    + (quantity is Quantity.Count or Quantity.Plain ? "." : $", nor one in {Unit.Accepted(quantity)}."),
            { IsAmbiguous: true } when mark == Marks.None =>
                $"{Findings.Quote(text)} is ambiguous: it is {Words.Number(number.WithPoint!.Value)} with a decimal "
                    + "point and "
                    + $"{Words.Number(number.WithComma!.Value)} with a decimal comma. Remove the thousands separator, "
                    + "or add a 0 to the decimals.",
            _ when marks == Marks.Both && mark == (table.Sheet.Delimiter == ';' ? Marks.Point : Marks.Comma) =>
                $"{Findings.Quote(text)} stands among numbers with another decimal mark. "
                    + "Use the point or the comma throughout.",
            _ => table.Conventions.Ledger.Disagreement(unit, table.Sheet.Source),
        };
        if (trouble is null)
        {
            return Convert((mark == Marks.Comma ? number.WithComma : number.WithPoint)!.Value, unit);
        }

        Fault(column, trouble);
        return null;
    }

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
                    + (isDecimal ? "the decimal mark." : "a thousands separator.")
            );
        }

        return likely;
    }
}
