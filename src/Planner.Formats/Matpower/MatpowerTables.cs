namespace Planner.Formats;

/// <summary>The layout of one of MATPOWER's tables.</summary>
/// <param name="Field">Its name in the case.</param>
/// <param name="Columns">Its first columns, in order.</param>
/// <param name="Required">Those that it must have.</param>
/// <param name="Sources">Which of them each of our columns is made from.</param>
internal sealed record Layout(string Field, string Columns, string Required, string Sources)
{
    public static Layout Bus { get; } =
        new(
            "bus",
            "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
            "PD",
            "name=BUS_I bus=BUS_I demand=PD capacity=PD"
        );

    public static Layout Generator { get; } =
        new(
            "gen",
            "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN",
            "PMAX",
            "bus=GEN_BUS capacity=PMAX demand=PMIN minimum=PMIN marginal_cost=gencost shed_cost=gencost"
        );

    public static Layout Branch { get; } =
        new(
            "branch",
            "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
            "F_BUS T_BUS BR_X RATE_A BR_STATUS",
            "from=F_BUS to=T_BUS capacity=RATE_A reactance=BR_X shift=SHIFT reverse_share=ANGMIN cost=CONSTRUCTION_COST"
        );

    public static Layout Candidate { get; } =
        new("ne_branch", $"{Branch.Columns} CONSTRUCTION_COST", $"{Branch.Required} CONSTRUCTION_COST", Branch.Sources);

    public static Layout Link { get; } =
        new(
            "dcline",
            "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1",
            "PMAX",
            "from=F_BUS to=T_BUS capacity=PMAX efficiency=LOSS1 demand=PMIN bus=T_BUS"
        );

    public int this[string column] => Array.IndexOf(Columns.Split(' '), column);

    /// <summary>Only the candidates may name their columns.</summary>
    public string[] Names(Matrix table) =>
        this == Candidate && table.ColumnNames is { } given ? given : Columns.Split(' ');
}

/// <summary>The tables that a MATPOWER file has made, and which of their rows are in service.</summary>
internal sealed class MatpowerTables(MatpowerCase script, LeftOut leftOut, Findings findings)
{
    /// <summary>The buses of type 4.</summary>
    public HashSet<string> Isolated { get; } = [];

    public IEnumerable<MatpowerRow> Rows(Layout layout)
    {
        if (script[layout.Field] is not { Rows: > 0 } table)
        {
            return [];
        }

        var names = layout
            .Names(table)
            .Where(name =>
                !(script.IsVersion1 && layout == Layout.Branch && name.StartsWith("ANG", StringComparison.Ordinal))
            );
        var columns = names
            .Select((name, index) => (Name: name.ToUpperInvariant(), index))
            .DistinctBy(each => each.Name)
            .ToDictionary();
        var origin = new Origin(
            table.Lines is null ? $"{script.Path}, mpc.{layout.Field}" : script.Path,
            layout.Sources
        );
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
        leftOut.Count($"{kind} out of service", !status);
        return status && !Isolated.Overlaps(buses);
    }
}
