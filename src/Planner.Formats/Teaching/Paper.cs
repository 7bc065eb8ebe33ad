using System.Text.Json;

namespace Planner.Formats;

/// <summary>What the paper's text says of its examples. It is data, kept beside the samples.</summary>
/// <param name="Illustration">The tables of the small system that stands in for Figs. 1–4.</param>
/// <param name="Examples">The examples, in the paper's order.</param>
internal sealed record Paper(Dictionary<string, JsonElement[][]> Illustration, PrintedExample[] Examples)
{
    public static Paper Printed { get; } = Read();

    public static Case IllustrationCase() => CaseFile.FromTables(Tables(Printed.Illustration), "illustration").Case;

    public static PrintedExample Example(int number) =>
        Printed.Examples.ElementAtOrDefault(number - 1)
        ?? throw new PlannerException($"The paper has no example {Words.Number(number)}. Choose 1 or 2.");

    /// <summary>Tables from rows of cells, the header first. A short row ends in blanks.</summary>
    public static IEnumerable<Table> Tables(Dictionary<string, JsonElement[][]> tables) =>
        tables.Select(table => new Table(
            table.Key,
            [.. table.Value[0].Select(title => title.ToString())],
            [
                .. table.Value[1..]
                    .Select(row => table.Value[0].Select((_, index) => Cell(row.ElementAtOrDefault(index))).ToArray()),
            ]));

    private static object? Cell(JsonElement cell) =>
        cell.ValueKind switch
        {
            JsonValueKind.Number => cell.GetDouble(),
            JsonValueKind.String => cell.GetString(),
            _ => null,
        };

    private static Paper Read()
    {
        using var stream = typeof(Paper).Assembly.GetManifestResourceStream("printed.json")!;
        return JsonSerializer.Deserialize<Paper>(stream, JsonSerializerOptions.Web)!;
    }
}

/// <summary>One of the paper's examples.</summary>
/// <param name="Sample">The name of its stand-in.</param>
/// <param name="Beta">The β of the paper's run.</param>
/// <param name="Iterations">How many iterations were run, if the paper says.</param>
/// <param name="Adopted">The iteration that the paper adopts.</param>
/// <param name="Demands">Each period's demands by load, if the paper prints them.</param>
/// <param name="Results">The iterations whose results it prints.</param>
/// <param name="Guide">Which figure goes into which sheet of the workbook.</param>
/// <param name="Workbook">The sheets, with only what the text gives filled in.</param>
internal sealed record PrintedExample(
    string Sample,
    double Beta,
    int? Iterations,
    int Adopted,
    Dictionary<string, double>[]? Demands,
    PrintedIteration[] Results,
    string[] Guide,
    Dictionary<string, JsonElement[][]> Workbook)
{
    public IterationOptions Options() => new() { Beta = Beta, Limit = Iterations ?? new IterationOptions().Limit };

    public Case StandIn() => Samples.Load(Sample);

    /// <summary>By its rows, since a copy of the stand-in may go by any name.</summary>
    public bool IsStandIn(Case system) => system.Equals(StandIn());
}

/// <summary>One iteration's printed result.</summary>
/// <param name="Iteration">Its number.</param>
/// <param name="Builds">The elements built, by period.</param>
/// <param name="Cost">The total cost.</param>
/// <param name="IsOptimal">Whether the paper says that no plan costs less.</param>
internal sealed record PrintedIteration(int Iteration, string[][] Builds, double Cost, bool IsOptimal);
