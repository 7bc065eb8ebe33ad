using System.Globalization;
using System.Text.Json.Nodes;
using Spectre.Console;

namespace Planner.Cli;

/// <summary>A column of a printed table. Its cells are text or numbers.</summary>
internal sealed record Field<T>(string Heading, Func<T, object?> Cell);

/// <summary>Where results and messages go. Users' names stay text: they carry no markup and no control codes.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    private const int LongestList = 20;

    private bool hasText;

    public Outlet Output { get; } = new(output);

    public Outlet Error { get; } = new(error);

    /// <summary>The width of the screen; null for a file or a pipe, where rows are never folded.</summary>
    public int? Width { get; init; }

    /// <summary>Whether someone is watching standard error.</summary>
    public bool ShowsProgress { get; init; }

    public static string Figure(double value) =>
        (value + 0.0).ToString(Math.Abs(value) is > 0 and < 1 ? "G4" : "0.####", CultureInfo.InvariantCulture);

    public void Json(JsonNode node) => Output.Write(Formats.PlanJsonWriter.Text(node));

    /// <summary>Writes to standard error, each line under its label.</summary>
    public void Tell(string label, string message)
    {
        Output.Flush();
        foreach (var line in message.Split('\n'))
        {
            Error.WriteLine($"{label}: {Safe(line)}");
        }
    }

    public void Paragraph(string text, bool wanted = true)
    {
        if (wanted)
        {
            Separate();
            Array.ForEach(text.Split('\n'), line => Output.WriteLine(Safe(line)));
        }
    }

    public void List(IReadOnlyList<string> items)
    {
        foreach (var item in items.Take(LongestList))
        {
            Output.WriteLine($"- {Safe(item)}");
        }

        if (items.Count > LongestList)
        {
            Output.WriteLine($"and {items.Count - LongestList} more; --json lists them all.");
        }
    }

    /// <summary>Prints a table if it has rows, without the columns that are null.</summary>
    public void Table<T>(IReadOnlyList<T> rows, params Field<T>?[] fields)
    {
        if (rows.Count == 0)
        {
            return;
        }

        var columns = fields.OfType<Field<T>>().ToList();
        var table = new Table { Border = TableBorder.Simple };
        columns.ForEach(column =>
            table.AddColumn(
                new TableColumn(new Text(column.Heading))
                {
                    Alignment = column.Cell(rows[0]) is double or int ? Justify.Right : Justify.Left,
                }));
        foreach (var row in rows)
        {
            table.AddRow(
                columns.Select(column => new Text(
                    column.Cell(row) switch
                    {
                        double number => Figure(number),
                        var other => Safe(Convert.ToString(other, CultureInfo.InvariantCulture) ?? ""),
                    })));
        }

        using var text = new StringWriter();
        var console = AnsiConsole.Create(
            new()
            {
                Out = new AnsiConsoleOutput(text),
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
                Enrichment = new() { UseDefaultEnrichers = false },
            });
        console.Profile.Width = Width ?? 10_000;
        console.Write(table);
        foreach (var line in text.ToString().Split('\n').Select(line => line.TrimEnd()).Where(line => line.Length > 0))
        {
            Output.WriteLine(line);
        }
    }

    private static string Safe(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private void Separate()
    {
        if (hasText)
        {
            Output.WriteLine();
        }

        hasText = true;
    }
}
