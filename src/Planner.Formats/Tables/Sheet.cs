using System.Globalization;

namespace Planner.Formats;

/// <summary>
/// A row that is not empty. A cell is null, trimmed text, a double, a boolean, a date, a time, a
/// <see cref="FormattedNumber"/> or a <see cref="BadCell"/>.
/// </summary>
internal readonly record struct SheetRow(int Number, object?[] Cells)
{
    public object? this[int column] => column < Cells.Length ? Cells[column] : null;
}

/// <summary>A cell that holds no value of any use, and why.</summary>
internal sealed record BadCell(string Message);

/// <summary>The cells of a CSV file, a worksheet or a table in memory, before any meaning is given to them.</summary>
/// <param name="Source">What messages call it.</param>
/// <param name="Rows">Its rows, title and header among them.</param>
/// <param name="Delimiter">The separator, if it is a CSV file.</param>
internal sealed record Sheet(string Source, IReadOnlyList<SheetRow> Rows, char? Delimiter = null)
{
    public static Sheet Of(Table table) =>
        new(
            table.Name,
            [
                .. table
                    .Rows.Prepend(table.Columns)
                    .Select((cells, number) => new SheetRow(number, [.. cells.Select(Cell)]))
                    .Where(row => row.Cells.Any(cell => cell is not null)),
            ]);

    public static object? Cell(object? value) =>
        value switch
        {
            null or DBNull or double.NaN or float.NaN => null,
            string text => text.Trim() is { Length: > 0 } trimmed ? trimmed : null,
            double or bool or DateTime => value,
            float or decimal or int or long or short or byte or sbyte or uint or ulong or ushort => double.Parse(
                Convert.ToString(value, CultureInfo.InvariantCulture)!,
                CultureInfo.InvariantCulture),
            _ => Cell(Convert.ToString(value, CultureInfo.InvariantCulture)),
        };

    public static string Text(object? cell) =>
        cell switch
        {
            string text => text,
            double.PositiveInfinity => "inf",
            double.NegativeInfinity => "-inf",
            bool flag => flag ? "true" : "false",
            DateTime date => date.ToString(
                date.TimeOfDay == default ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss",
                CultureInfo.InvariantCulture),
            TimeSpan time => string.Create(
                CultureInfo.InvariantCulture,
                $"{(long)time.TotalHours:00}:{time.Minutes:00}{(time.Seconds == 0 ? "" : $":{time.Seconds:00}")}"),
            FormattedNumber number => Text(number.Stored),
            IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
            _ => "",
        };
}

/// <summary>A workbook's number whose format makes it show something else.</summary>
/// <param name="Stored">The cell's value: 0.9 for 90%.</param>
/// <param name="Unit">The text that is shown beside it.</param>
/// <param name="IsPercent">Whether it is shown as a percentage.</param>
/// <param name="Divisor">1000 if it is shown in thousands, and so on.</param>
internal sealed record FormattedNumber(double Stored, string Unit, bool IsPercent, double Divisor);
