using System.Globalization;

namespace Planner.Formats;

/// <summary>A row of a MATPOWER table, read by the names that MATPOWER gives its columns.</summary>
internal readonly struct MatpowerRow(
    Matrix table,
    int index,
    IReadOnlyDictionary<string, int> columns,
    Origin origin,
    Findings findings)
{
    /// <summary>Its number in its table, from 1.</summary>
    public int Number => index + 1;

    public Place Place => new(origin, table.Lines?[index] ?? Number);

    /// <summary>A value; 0 if the table ends before an optional column, and after a fault.</summary>
    public double this[string column]
    {
        get
        {
            var value = columns.TryGetValue(column, out var at) && at < table.Columns ? table[index, at] : 0;
            if (double.IsNaN(value))
            {
                Fault(column, "NaN is not a number that a plan can use.");
                return 0;
            }

            return value;
        }
    }

    /// <summary>A bus number, which is only a label.</summary>
    public string Bus(string column)
    {
        var number = this[column];
        if (!double.IsInteger(number) || Math.Abs(number) > 9e15)
        {
            Fault(column, $"{Words.Number(number)} is not a bus number, which is whole and has at most 15 digits.");
        }

        return (number + 0.0).ToString("F0", CultureInfo.InvariantCulture);
    }

    public void Fault(string column, string message) => origin.Report(findings, Place.Row, column, message);
}
