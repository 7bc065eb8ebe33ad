using System.Globalization;

namespace Planner.Formats;

/// <summary>
/// PyPSA's tables as netCDF: <c>generators_i</c> has the names, <c>generators_p_nom</c> a column, and
/// <c>generators_t_p_max_pu</c> a time series, whose columns <c>generators_t_p_max_pu_i</c> names. With scenarios, each
/// has one more dimension before the last.
/// </summary>
internal sealed class PypsaNetcdf : PypsaTables, IDisposable
{
    private readonly NetcdfFile file;
    private readonly List<string> components;
    private readonly Dictionary<string, string> series;
    private readonly Dictionary<string, Array> known = [];

    public PypsaNetcdf(string path, byte[] bytes, Findings findings)
        : base(path, findings)
    {
        file = new(path, bytes);
        var indexed = file
            .Names.Where(name => name.EndsWith("_i", StringComparison.Ordinal))
            .Select(name => name[..^2])
            .ToLookup(name => name.Contains("_t_", StringComparison.Ordinal) && file.Has(name));
        components =
        [
            .. indexed[false]
                .Concat(["snapshots", "investment_periods", "scenario"])
                .OrderByDescending(name => name.Length),
        ];
        series = indexed[true].DistinctBy(SeriesName).ToDictionary(SeriesName);
        if (!file.Has("buses_i"))
        {
            throw new InputException(
                path,
                $"This netCDF file is not a PyPSA network: it has no variable buses_i. Its variables are {Words.List([.. file.Names.Select(Findings.Quote)])}."
            );
        }
    }

    public override IEnumerable<string> Names =>
        [
            .. components.Where(name => file.Has($"{name}_i")),
            .. series.Keys,
            .. file.Names.Where(name => Owner(name) is null),
        ];

    public static bool Recognises(byte[] bytes) => NetcdfFile.Recognises(bytes);

    public void Dispose() => file.Dispose();

    protected override Sheet? Read(string name, int scenario) =>
        name switch
        {
            "network" => Network(),
            "scenarios" => Table("scenario", "scenario", 0),
            "snapshots" or "investment_periods" => Table(name, name, 0),
            _ when series.TryGetValue(name, out var variable) => Series(variable, scenario),
            _ when components.Contains(name) => Table(name, $"{name}_i", scenario),
            _ => file.Has(name) ? new(file.Place(name), [new(0, [name]), new(1, ["?"])]) : null,
        };

    private static string SeriesName(string variable) => string.Join('-', variable.Split("_t_", 2)).ToLowerInvariant();

    private static object? Cell(Array values, int at) =>
        values is double[] numbers
            ? double.IsNaN(numbers[at])
                ? null
                : numbers[at]
            : Formats.Sheet.Cell(values.GetValue(at));

    private string? Owner(string variable) =>
        components.Find(name => variable == name || variable.StartsWith($"{name}_", StringComparison.Ordinal));

    private Array Values(string variable) =>
        known.TryGetValue(variable, out var values) ? values : known[variable] = file.Values(variable);

    private Sheet Network()
    {
        var attributes = file.Attributes(name =>
            name.EndsWith("pypsa_version", StringComparison.Ordinal)
            || name.EndsWith("multi_invest", StringComparison.Ordinal)
            || name.Contains("risk", StringComparison.Ordinal)
        );
        return new(
            Source,
            [
                new(
                    0,
                    ["name", .. attributes.Select(each => each.Name.Replace("network_", "", StringComparison.Ordinal))]
                ),
                new(1, ["network", .. attributes.Select(each => each.Value)]),
            ]
        );
    }

    /// <summary>Where one scenario's values begin, in each run of them.</summary>
    private (int Start, int Stride) Slice(string variable, int[] expected, int scenario)
    {
        var (shape, width) = (file.Shape(variable), expected[^1]);
        var futures = file.Has("scenario") ? file.Shape("scenario").FirstOrDefault() : 0;
        return shape.SequenceEqual(expected) ? (0, width)
            : futures > 0 && shape.SequenceEqual([.. expected[..^1], futures, width])
                ? (scenario * width, futures * width)
            : throw new InputException(
                file.Place(variable),
                $"It has {string.Join(" × ", shape)} values, where its index has {string.Join(" × ", expected)}."
            );
    }

    private int Length(string index) =>
        file.Shape(index) is [<= Limits.Rows and var length]
            ? length
            : throw new InputException(
                file.Place(index),
                $"It has {string.Join(" × ", file.Shape(index))} values, but an index is one list of at most {Limits.Rows}."
            );

    private Sheet? Table(string name, string index, int scenario)
    {
        if (!file.Has(index))
        {
            return null;
        }

        var count = Length(index);
        var others = file
            .Names.Where(variable =>
                variable != index
                && Owner(variable) == name
                && !variable.StartsWith($"{name}_t_", StringComparison.Ordinal)
            )
            .Order(StringComparer.Ordinal);
        var columns = others
            .Select(variable => (Variable: variable, Heading: variable[Math.Min(variable.Length, name.Length + 1)..]))
            .ToList();
        var isNumbered =
            name == "snapshots" && columns.Exists(each => each.Heading is "snapshot" or "timestep" or "name");
        columns.Insert(0, (index, isNumbered ? "" : "name"));
        object?[] Column(string variable, string heading)
        {
            // Of a column that is not mapped, only that it is there matters.
            if (variable != index && index != name && name != "carriers" && !PypsaAttributes.Matters(name, heading))
            {
                return [.. Enumerable.Repeat("?", count)];
            }

            var (start, _) = Slice(variable, [count], scenario);
            var (values, time) = (Values(variable), name == "snapshots" ? Clock(variable) : null);
            return
            [
                .. Enumerable
                    .Range(start, count)
                    .Select(at =>
                        Cell(values, at) is var cell && cell is double number && time is not null ? time(number) : cell
                    ),
            ];
        }

        var cells = columns.ConvertAll(each => Column(each.Variable, each.Heading));
        return new(
            $"{Source}, {name}",
            [
                new(0, [.. columns.Select(each => Formats.Sheet.Cell(each.Heading))]),
                .. Enumerable
                    .Range(0, count)
                    .Select(row => new SheetRow(row + 1, [.. cells.Select(column => column[row])])),
            ]
        );
    }

    private Sheet Series(string variable, int scenario)
    {
        var (width, count) = (Length($"{variable}_i"), file.Has("snapshots") ? Length("snapshots") : 0);
        var (start, stride) = Slice(variable, [count, width], scenario);
        var (names, values, labels) = (
            Values($"{variable}_i"),
            Values(variable),
            count == 0 ? [] : Table("snapshots", "snapshots", 0)!.Rows
        );
        SheetRow Row(int row)
        {
            var cells = new object?[width + 1];
            cells[0] = labels[row + 1][0];
            for (var at = 0; at < width; at++)
            {
                cells[at + 1] = Cell(values, start + (row * stride) + at);
            }

            return new(row + 1, cells);
        }

        return new(
            file.Place(variable),
            [
                new(0, [null, .. Enumerable.Range(0, width).Select(at => Cell(names, at))]),
                .. Enumerable.Range(0, count).Select(Row),
            ]
        );
    }

    /// <summary>Times are counted in a unit such as "hours since 2015-01-01 00:00:00".</summary>
    private Func<double, object>? Clock(string variable)
    {
        if (file.Units(variable)?.Split(" since ") is not [var unit, var since])
        {
            return null;
        }

        var seconds = unit.TrimEnd('s') switch
        {
            "day" => 86400,
            "hour" => 3600,
            "minute" => 60,
            "second" => 1,
            "millisecond" => 1e-3,
            "microsecond" => 1e-6,
            _ => 1e-9,
        };
        return DateTime.TryParse(since, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var start)
            ? number =>
                start.Ticks + (number * seconds * TimeSpan.TicksPerSecond) is var ticks
                && ticks >= 0
                && ticks < DateTime.MaxValue.Ticks / 2
                    ? start.AddSeconds(Math.Round(number * seconds))
                    : number
            : null;
    }
}
