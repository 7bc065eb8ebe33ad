namespace Planner.Formats;

/// <summary>The layout of one of MATPOWER's tables.</summary>
/// <param name="Field">Its name in the case.</param>
/// <param name="Columns">Its first columns, in order.</param>
/// <param name="Required">Those that it must have.</param>
/// <param name="Sources">Which of them each of our columns is made from.</param>
internal sealed record Layout(string Field, string Columns, string Required, string Sources)
{
    public static Layout Bus { get; } =
        new("bus", "BUS_I BUS_TYPE PD QD GS", "PD", "name=BUS_I bus=BUS_I demand=PD capacity=PD");

    public static Layout Generator { get; } =
        new(
            "gen",
            "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN",
            "PMAX",
            "bus=GEN_BUS capacity=PMAX demand=PMAX");

    public static Layout Branch { get; } =
        new(
            "branch",
            "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
            "F_BUS T_BUS BR_X RATE_A BR_STATUS",
            "from=F_BUS to=T_BUS capacity=RATE_A reactance=BR_X cost=CONSTRUCTION_COST");

    public static Layout Candidate { get; } =
        new("ne_branch", $"{Branch.Columns} CONSTRUCTION_COST", $"{Branch.Required} CONSTRUCTION_COST", Branch.Sources);

    public static Layout Link { get; } =
        new("dcline", "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX", "PMAX", "from=F_BUS to=T_BUS capacity=PMAX");
}

/// <summary>The tables that a MATPOWER file has made, and which of their rows are in service.</summary>
internal sealed class MatpowerTables(string source, CaseScript script, Findings findings)
{
    public LeftOut LeftOut { get; } = new();

    /// <summary>The buses of type 4.</summary>
    public HashSet<string> Isolated { get; } = [];

    public IEnumerable<MatpowerRow> Rows(Layout layout)
    {
        if (script[layout.Field] is not { Rows: > 0 } table)
        {
            return [];
        }

        var names = layout == Layout.Candidate && table.ColumnNames is { } given ? given : layout.Columns.Split(' ');
        var columns = names
            .Select((name, index) => (Name: name.ToUpperInvariant(), index))
            .DistinctBy(each => each.Name)
            .ToDictionary();
        var origin = new Origin(source, layout.Sources);
        bool IsAbsent(string name) => columns.GetValueOrDefault(name, int.MaxValue) >= table.Columns;
        if (layout.Required.Split(' ').FirstOrDefault(IsAbsent) is { } missing)
        {
            var message = $"mpc.{layout.Field} has {Words.Count(table.Columns, "column")} and lacks {missing}.";
            origin.Report(findings, table.Lines?[0], null, message);
            findings.ThrowIfFaulty();
        }

        return Enumerable
            .Range(0, table.Rows)
            .Select(index => new MatpowerRow(table, index, columns, origin, findings));
    }

    public bool InService(bool status, string kind, params string[] buses)
    {
        LeftOut.Count($"{kind} out of service", !status);
        return status && !Isolated.Overlaps(buses);
    }

    /// <summary>Tells the user of a change made to some rows, in the singular or the plural.</summary>
    public void Notice(int count, string one, string many)
    {
        if (count > 0)
        {
            findings.Warn($"{source}: {Words.Count(count, one, many)}.");
        }
    }
}
