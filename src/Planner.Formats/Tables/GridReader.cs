namespace Planner.Formats;

/// <summary>
/// Reads the rows of a grid. Where a row is laid over one of the grid's, a blank cell keeps what that has; otherwise it
/// takes the default.
/// </summary>
internal static class GridReader
{
    public static Bus ReadBus(RowReader row, Bus? under) =>
        new(row.Name("name"))
        {
            Capacity = row.Number("capacity") ?? under?.Capacity ?? double.PositiveInfinity,
            X = row.Number("x") ?? under?.X,
            Y = row.Number("y") ?? under?.Y,
            Label = row.Text("label") ?? under?.Label,
            Area = row.Text("area") ?? under?.Area,
        };

    public static Generator ReadGenerator(RowReader row, References names, Generator? under) =>
        new(row.Name("name"), names.Buses.Read(row, "bus") ?? under?.Bus ?? "", Size(row, "capacity", under?.Capacity))
        {
            MarginalCost = row.Number("marginal_cost") ?? under?.MarginalCost ?? 0,
            Availability = row.Number("availability") ?? under?.Availability ?? 1,
            Minimum = row.Number("minimum") ?? under?.Minimum ?? 0,
            Carrier = row.Text("carrier") ?? under?.Carrier,
            Emissions = row.Number("emissions") ?? under?.Emissions ?? 0,
            Period = names.Periods.Read(row, "period"),
            Snapshot = names.Snapshots.Read(row, "snapshot"),
            Scenario = names.Scenarios.Read(row, "scenario"),
            Profile = names.Profiles.Read(row, "profile") ?? under?.Profile,
        };

    public static Load ReadLoad(RowReader row, References names, Load? under) =>
        new(row.Name("name"), names.Buses.Read(row, "bus") ?? under?.Bus ?? "", Size(row, "demand", under?.Demand))
        {
            ShedCost = row.Number("shed_cost") ?? under?.ShedCost,
            Period = names.Periods.Read(row, "period"),
            Snapshot = names.Snapshots.Read(row, "snapshot"),
            Scenario = names.Scenarios.Read(row, "scenario"),
            Profile = names.Profiles.Read(row, "profile") ?? under?.Profile,
        };

    public static Line ReadLine(RowReader row, References names, Line? under)
    {
        var (from, to, capacity) = (
            names.Buses.Read(row, "from") ?? under?.From ?? "",
            names.Buses.Read(row, "to") ?? under?.To ?? "",
            Size(row, "capacity", under?.Capacity)
        );
        (from, to) = (to, from) == (under?.From, under?.To) ? (to, from) : (from, to);
        var (shift, least, most) = (row.Number("shift"), row.Number("shift_min"), row.Number("shift_max"));
        var keepsShift = (shift ?? least ?? most) is null;
        return new(under?.Name ?? row.Name("name"), from, to, capacity)
        {
            Circuits = row.Count("circuits") ?? under?.Circuits ?? 1,
            Reactance = row.Number("reactance") ?? under?.Reactance,
            OneWay = row.Flag("one_way") ?? under?.OneWay ?? false,
            FlowCost = row.Number("flow_cost") ?? under?.FlowCost ?? 0,
            ReverseShare = row.Number("reverse_share") ?? under?.ReverseShare ?? 1,
            Efficiency = row.Number("efficiency") ?? under?.Efficiency ?? 1,
            Shift = keepsShift ? under?.Shift : shift,
            ShiftMin = keepsShift ? under?.ShiftMin : least,
            ShiftMax = keepsShift ? under?.ShiftMax : most,
            EmergencyCapacity =
                row.Number("emergency_capacity")
                ?? (
                    capacity == under?.Capacity ? under.EmergencyCapacity
                    : double.IsFinite(capacity) && under?.Capacity > 0
                        ? under.EmergencyCapacity / under.Capacity * capacity
                    : null
                ),
            Retires = names.Periods.Read(row, "retires") ?? under?.Retires,
            Period = names.Periods.Read(row, "period"),
            Snapshot = names.Snapshots.Read(row, "snapshot"),
            Scenario = names.Scenarios.Read(row, "scenario"),
            Profile = names.Profiles.Read(row, "profile") ?? under?.Profile,
        };
    }

    public static StepRow ReadStep(RowReader row, string element, double? circuit, NameList periods) =>
        new(element, Size(row, "capacity", circuit), row.Required("cost"))
        {
            Count = row.Count("count") ?? 1,
            UnitCost = row.Number("unit_cost"),
            Kind = row.Choice<ElementKind>("kind") ?? (row.Text("from") is null ? null : ElementKind.Line),
            Reactance = row.Number("reactance"),
            Earliest = periods.Read(row, "earliest"),
            Latest = periods.Read(row, "latest"),
            Retires = periods.Read(row, "retires"),
            Lifetime = row.Number("lifetime"),
            AnnualCost = row.Number("annual_cost") ?? 0,
            Divisible = row.Flag("divisible") ?? false,
            Uprating = row.Flag("uprating") ?? false,
            Period = periods.Read(row, "period"),
        };

    private static double Size(RowReader row, string column, double? under) =>
        under is { } known ? row.Number(column) ?? known : row.Required(column);
}
