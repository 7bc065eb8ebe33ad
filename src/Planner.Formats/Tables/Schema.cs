using System.Text;

namespace Planner.Formats;

/// <summary>What a column holds, which decides the units that it may be given in.</summary>
internal enum Quantity
{
    Name,
    Time,
    Flag,
    Count,
    Power,
    Money,
    MoneyPerMW,
    MoneyPerMWh,
    MoneyPerYear,
    PerUnit,
    Hours,
    Years,
    Degrees,
    Energy,
    Mass,
    MassPerMWh,
    Plain,
}

internal sealed record Column(string Name, Quantity Quantity, bool Required = false)
{
    public string Key { get; } = Schema.Key(Name);

    public bool IsNumber => Quantity >= Quantity.Count;

    public bool IsMoney =>
        Quantity is Quantity.Money or Quantity.MoneyPerMW or Quantity.MoneyPerMWh or Quantity.MoneyPerYear;
}

/// <summary>The columns of a table.</summary>
internal sealed record Schema(string Name, params Column[] Columns)
{
    private static readonly Column NameColumn = new("name", Quantity.Name, true);
    private static readonly Column BusColumn = new("bus", Quantity.Name, true);
    private static readonly Column Capacity = new("capacity", Quantity.Power, true);
    private static readonly Column Reactance = new("reactance", Quantity.PerUnit);
    private static readonly Column PeriodColumn = new("period", Quantity.Time);
    private static readonly Column SnapshotColumn = new("snapshot", Quantity.Time);
    private static readonly Column Retires = new("retires", Quantity.Time);
    private static readonly Column Carrier = new("carrier", Quantity.Name);
    private static readonly Column ScenarioColumn = new("scenario", Quantity.Time);
    private static readonly Column ProfileColumn = new("profile", Quantity.Name);
    private static readonly Column Element = new("element", Quantity.Name, true);

    public static Schema Buses { get; } =
        new(
            "buses",
            NameColumn,
            new("capacity", Quantity.Power),
            new("x", Quantity.Plain),
            new("y", Quantity.Plain),
            new("label", Quantity.Name),
            new("area", Quantity.Name)
        );

    public static Schema Generators { get; } =
        new(
            "generators",
            NameColumn,
            BusColumn,
            Capacity,
            new("marginal_cost", Quantity.MoneyPerMWh),
            new("availability", Quantity.PerUnit),
            PeriodColumn,
            SnapshotColumn,
            new("minimum", Quantity.PerUnit),
            Carrier,
            new("emissions", Quantity.MassPerMWh),
            ScenarioColumn,
            ProfileColumn
        )
        {
            Required = true,
        };

    public static Schema Loads { get; } =
        new(
            "loads",
            NameColumn,
            BusColumn,
            new("demand", Quantity.Power, true),
            new("shed_cost", Quantity.MoneyPerMWh),
            PeriodColumn,
            SnapshotColumn,
            ScenarioColumn,
            ProfileColumn
        )
        {
            Required = true,
        };

    public static Schema Lines { get; } =
        new(
            "lines",
            NameColumn,
            new("from", Quantity.Name, true),
            new("to", Quantity.Name, true),
            Capacity,
            new("circuits", Quantity.Count),
            Reactance,
            new("one_way", Quantity.Flag),
            new("flow_cost", Quantity.MoneyPerMWh),
            new("reverse_share", Quantity.PerUnit),
            new("efficiency", Quantity.PerUnit),
            new("shift", Quantity.Degrees),
            new("shift_min", Quantity.Degrees),
            new("shift_max", Quantity.Degrees),
            new("emergency_capacity", Quantity.Power),
            Retires,
            PeriodColumn,
            SnapshotColumn,
            ScenarioColumn,
            ProfileColumn
        )
        {
            Required = true,
        };

    public static Schema Steps { get; } =
        new(
            "steps",
            Element,
            Capacity,
            new("cost", Quantity.Money, true),
            new("count", Quantity.Count),
            new("unit_cost", Quantity.MoneyPerMW),
            new("kind", Quantity.Name),
            Reactance,
            new("earliest", Quantity.Time),
            PeriodColumn,
            new("latest", Quantity.Time),
            Retires,
            new("lifetime", Quantity.Years),
            new("annual_cost", Quantity.MoneyPerYear),
            new("divisible", Quantity.Flag),
            new("uprating", Quantity.Flag)
        );

    public static Schema Periods { get; } =
        new(
            "periods",
            new("name", Quantity.Time, true),
            new("cost_factor", Quantity.PerUnit),
            new("years", Quantity.Years),
            new("year", Quantity.Count)
        );

    public static Schema Snapshots { get; } =
        new(
            "snapshots",
            new("name", Quantity.Time, true),
            new("hours", Quantity.Hours),
            new("sequence", Quantity.Time),
            new("duration", Quantity.Hours)
        );

    public static Schema Settings { get; } =
        new("settings", NameColumn, new("value", Quantity.PerUnit, true)) { IsOfStudy = true };

    public static Schema Rules { get; } =
        new("rules", Element, new("rule", Quantity.Name, true), new("other", Quantity.Name, true)) { IsOfStudy = true };

    /// <summary>What its min and max hold depends on each row's kind.</summary>
    public static Schema SystemLimits { get; } =
        new(
            "limits",
            NameColumn,
            new("kind", Quantity.Name, true),
            new("min", Quantity.Plain),
            new("max", Quantity.Plain),
            PeriodColumn,
            Carrier,
            ScenarioColumn
        )
        {
            IsOfStudy = true,
        };

    public static Schema Outages { get; } = new("outages", NameColumn, Element) { IsOfStudy = true };

    public static Schema Storage { get; } =
        new(
            "storage",
            NameColumn,
            BusColumn,
            Capacity,
            new("hours", Quantity.Hours, true),
            new("charge_efficiency", Quantity.PerUnit),
            new("discharge_efficiency", Quantity.PerUnit),
            new("loss", Quantity.PerUnit),
            new("inflow", Quantity.Power),
            new("initial", Quantity.Energy),
            new("marginal_cost", Quantity.MoneyPerMWh),
            new("charge_cost", Quantity.MoneyPerMWh),
            new("charge_share", Quantity.PerUnit),
            new("discharge_share", Quantity.PerUnit),
            new("min_content", Quantity.PerUnit),
            new("max_content", Quantity.PerUnit),
            new("set_content", Quantity.Energy),
            new("set_output", Quantity.Power),
            new("carries_over", Quantity.Flag),
            PeriodColumn,
            SnapshotColumn,
            ScenarioColumn,
            ProfileColumn
        )
        {
            IsOfStudy = true,
        };

    /// <summary>Each further column is a profile.</summary>
    public static Schema Profiles { get; } =
        new("profiles", new Column("snapshot", Quantity.Time, true)) { IsOfStudy = true };

    public static Schema Scenarios { get; } =
        new("scenarios", new("name", Quantity.Time, true), new("probability", Quantity.PerUnit, true))
        {
            IsOfStudy = true,
        };

    public static Schema Conversions { get; } =
        new(
            "conversions",
            new("generator", Quantity.Name, true),
            BusColumn,
            new("efficiency", Quantity.PerUnit, true),
            PeriodColumn,
            SnapshotColumn,
            ScenarioColumn,
            ProfileColumn
        )
        {
            IsOfStudy = true,
        };

    public static Schema Terms { get; } =
        new(
            "terms",
            new("limit", Quantity.Name, true),
            Element,
            new("factor", Quantity.Plain),
            new("kind", Quantity.Name),
            PeriodColumn,
            SnapshotColumn,
            ScenarioColumn,
            ProfileColumn
        )
        {
            IsOfStudy = true,
        };

    /// <summary>The tables of a case.</summary>
    public static IReadOnlyList<Schema> All { get; } =
    [
        Buses,
        Generators,
        Loads,
        Lines,
        Steps,
        Periods,
        Snapshots,
        Settings,
        Rules,
        SystemLimits,
        Outages,
        Storage,
        Profiles,
        Scenarios,
        Conversions,
        Terms,
    ];

    /// <summary>Whether every case has this table.</summary>
    public bool Required { get; private init; }

    /// <summary>
    /// Whether it goes beyond the paper's model. Such a table has no totals, and is written only with rows.
    /// </summary>
    public bool IsOfStudy { get; private init; }

    /// <summary>Whether the table is another program's: columns that we do not need are then no slip.</summary>
    public bool IsForeign { get; init; }

    public Column this[string name] => Columns.First(column => column.Name == name);

    public static Schema? Named(string name, IReadOnlyList<Schema>? among = null) =>
        (among ?? All).FirstOrDefault(schema => Key(schema.Name) == Key(name));

    /// <summary>A name without its letter case, spacing and punctuation.</summary>
    public static string Key(string name) => string.Concat(Plain(name).Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>Text with full-width letters and all kinds of space replaced by the ordinary ones.</summary>
    public static string Plain(string text) =>
        Ascii.IsValid(text)
            ? text
            : string.Concat(
                text.Select(letter =>
                    letter switch
                    {
                        >= '\uFF01' and <= '\uFF5E' => (char)(letter - '\uFF01' + '!'),
                        _ => char.IsWhiteSpace(letter) ? ' ' : letter,
                    }
                )
            );
}
