namespace Planner.Formats;

/// <summary>Turns a MATPOWER case of version 2, with its DC lines and PowerModels' candidate branches, into our tables.</summary>
internal sealed class MatpowerReader
{
    private const string BusColumns = "BUS_I BUS_TYPE PD QD GS";
    private const string GeneratorColumns = "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN";
    private const string BranchColumns = "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX";
    private const string LinkColumns = "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1";
    private const int Isolated = 4;

    private readonly string source;
    private readonly CaseScript script;
    private readonly CaseDraft draft;
    private readonly HashSet<string> used = ["baseMVA", "bus", "gen", "branch", "dcline", "ne_branch"];
    private readonly HashSet<string> isolated = [];
    private readonly LeftOut leftOut = new();

    private MatpowerReader(string source, Findings findings) =>
        (this.source, script, draft) = (source, new(source, used, findings), new(source, findings));

    public static CaseDraft Read(string source, string text, ReadOptions options, Findings findings)
    {
        var reader = new MatpowerReader(source, findings);
        if (options.GeneratorCosts)
        {
            reader.used.Add("gencost");
        }

        reader.script.Run(text);
        var baseMva = reader.CheckFields();
        var injections = reader.ReadBuses();
        reader.ReadGenerators(options.GeneratorCosts);
        injections.ForEach(each => reader.draft.Generators.Add(each.Plant, each.Place));
        reader.ReadBranches(baseMva);
        reader.ReadLinks();
        reader.leftOut.Report(source, findings);
        return reader.draft;
    }

    /// <summary>Refuses a file that lacks a table, and returns its base of power.</summary>
    private double CheckFields()
    {
        foreach (var field in used.Except(["dcline", "ne_branch"]).Where(field => script[field] is null))
        {
            draft.Findings.Add(new(source, null, null, $"mpc.{field} is missing. A MATPOWER case of version 2 sets mpc.baseMVA, mpc.bus, mpc.gen and mpc.branch, and costs come from mpc.gencost."));
        }

        if (script["baseMVA"] is { Values: not [> 0 and < double.PositiveInfinity] })
        {
            draft.Findings.Add(new(source, null, null, "mpc.baseMVA must be one number above 0."));
        }

        draft.Findings.ThrowIfFaulty();
        leftOut.Add("reactive power, voltages and losses");
        foreach (var field in script.Fields.Except(used).Except(["version"]))
        {
            leftOut.Add(field == "gencost" ? "generator costs, which are per hour (ask with --generator-costs, or GeneratorCosts in the read options)" : $"mpc.{field}");
        }

        return script["baseMVA"]!.Values[0];
    }

    /// <param name="field">The table.</param>
    /// <param name="names">Its columns, unless the file names them.</param>
    /// <param name="required">Those that it must have.</param>
    /// <param name="headings">Which of them each of our columns is made from.</param>
    private IEnumerable<MatpowerRow> Rows(string field, string names, string[] required, Dictionary<string, string> headings)
    {
        if (script[field] is not { Rows: > 0 } table)
        {
            return [];
        }

        var columns = (field == "ne_branch" && table.ColumnNames is { } given ? given : names.Split(' '))
            .Select((name, index) => (Name: name.ToUpperInvariant(), index)).DistinctBy(each => each.Name).ToDictionary();
        var origin = new Origin(source, headings);
        if (Array.Find(required, name => columns.GetValueOrDefault(name, int.MaxValue) >= table.Columns) is { } missing)
        {
            origin.Report(draft.Findings, table.Lines?[0], null, $"mpc.{field} has {Words.Count(table.Columns, "column")}, and {missing} is not among them.");
            draft.Findings.ThrowIfFaulty();
        }

        return Enumerable.Range(0, table.Rows).Select(index => new MatpowerRow(table, index, columns, origin, draft.Findings));
    }

    private List<(Generator Plant, Place Place)> ReadBuses()
    {
        List<(Generator, Place)> injections = [];
        foreach (var row in Rows("bus", BusColumns, ["PD"], new() { ["name"] = "BUS_I", ["bus"] = "BUS_I", ["demand"] = "PD", ["capacity"] = "PD" }))
        {
            var (bus, demand) = (row.Bus("BUS_I"), row["PD"]);
            if (row["BUS_TYPE"] == Isolated)
            {
                isolated.Add(bus);
                leftOut.Count("isolated buses, with what hangs on them");
                continue;
            }

            draft.Buses.Add(new(bus), row.Place);
            leftOut.Count("shunt conductances", row["GS"] != 0);
            if (demand > 0)
            {
                draft.Loads.Add(new($"L{bus}", bus, demand), row.Place);
            }
            else if (demand < 0)
            {
                injections.Add((new($"L{bus}", bus, -demand), row.Place));
            }
        }

        if (draft.Buses.Rows.Count == 0)
        {
            throw new InputException(source, "mpc.bus has no bus in service.");
        }

        if (draft.Buses.Rows.FindIndex(bus => isolated.Contains(bus.Name)) is >= 0 and var twice)
        {
            draft.Findings.Add(new(source, draft.Buses.Places[twice].Row, "BUS_I", $"'{draft.Buses.Rows[twice].Name}' is a duplicate of an isolated bus."));
        }

        Notice(injections.Count, "negative load", "became a plant of that size", "became plants of that size");
        return injections;
    }

    private void ReadGenerators(bool withCosts)
    {
        var load = draft.Loads.Rows.Sum(row => row.Demand);
        var (unlimited, consuming, curved) = (0, 0, 0);
        foreach (var row in Rows("gen", GeneratorColumns, ["PMAX"], new() { ["bus"] = "GEN_BUS", ["capacity"] = "PMAX", ["demand"] = "PMAX" }))
        {
            var (name, bus, capacity) = ($"G{row.Number}", row.Bus("GEN_BUS"), row["PMAX"]);
            if (!InService(row["GEN_STATUS"] > 0, "generators", bus))
            {
                continue;
            }

            leftOut.Count(row["PMIN"] > 0 ? "minimum outputs" : "generators' ability to consume", row["PMIN"] != 0 && capacity >= 0);
            if (capacity < 0)
            {
                consuming++;
                draft.Loads.Add(new(name, bus, -capacity), row.Place);
                continue;
            }

            if (double.IsPositiveInfinity(capacity))
            {
                (unlimited, capacity) = (unlimited + 1, load);
            }

            var (cost, isExact) = withCosts ? Cost(row, capacity) : (0, true);
            curved += isExact ? 0 : 1;
            draft.Generators.Add(new(name, bus, capacity) { MarginalCost = cost }, row.Place);
        }

        Notice(unlimited, "unlimited generator", "was given the size of the total load", "were given the size of the total load");
        Notice(consuming, "generator", "with a negative PMAX became a load", "with a negative PMAX became loads");
        Notice(curved, "cost curve", "was replaced by its mean slope", "were replaced by their mean slopes");
    }

    private (double Cost, bool IsExact) Cost(MatpowerRow generator, double capacity)
    {
        var (costs, index) = (script["gencost"]!, generator.Number - 1);
        var present = index < costs.Rows;
        if (present && GeneratorCosts.Marginal(costs.Values.AsSpan(index * costs.Columns, costs.Columns), capacity) is { } cost)
        {
            return cost;
        }

        draft.Findings.Add(new(
            source,
            present ? costs.Lines?[index] : generator.Place.Row,
            null,
            $"mpc.gencost has no cost for generator {generator.Number}: a row of the model (1 or 2), two start and stop costs, a count, and that many points or coefficients."));
        return (0, true);
    }

    private void ReadBranches(double baseMva)
    {
        string[] required = ["F_BUS", "T_BUS", "BR_X", "RATE_A", "BR_STATUS"];
        Dictionary<string, string> headings = new() { ["from"] = "F_BUS", ["to"] = "T_BUS", ["capacity"] = "RATE_A", ["reactance"] = "BR_X", ["cost"] = "CONSTRUCTION_COST" };
        var lowered = 0;
        foreach (var row in Rows("branch", BranchColumns, required, headings))
        {
            if (Branch(row, $"T{row.Number}", "branches") is { } line)
            {
                draft.Lines.Add(line, row.Place);
            }
        }

        foreach (var row in Rows("ne_branch", $"{BranchColumns} CONSTRUCTION_COST", [.. required, "CONSTRUCTION_COST"], headings))
        {
            if (Branch(row, $"N{row.Number}", "candidate branches") is { } line)
            {
                draft.Lines.Add(line with { Circuits = 0 }, row.Place);
                draft.Steps.Add(new(line.Name, line.Capacity, row["CONSTRUCTION_COST"]), row.Place);
            }
        }

        Notice(lowered, "branch rating", "was lowered to what its angle limit allows", "were lowered to what their angle limits allow");

        Line? Branch(MatpowerRow row, string name, string kind)
        {
            var (from, to) = (row.Bus("F_BUS"), row.Bus("T_BUS"));
            if (!InService(row["BR_STATUS"] != 0, kind, from, to))
            {
                return null;
            }

            leftOut.Count("phase shifts", row["SHIFT"] != 0);
            var reactance = row["BR_X"] * (row["TAP"] == 0 ? 1 : row["TAP"]);
            var rating = row["RATE_A"] == 0 ? double.PositiveInfinity : row["RATE_A"];
            var (forward, backward) = AngleLimits(row["ANGMIN"], row["ANGMAX"], reactance, baseMva);

            // A circuit has one capacity, so the tighter limit holds both ways, unless it closes its direction.
            var capacity = Math.Min(rating, forward == 0 || backward == 0 ? Math.Max(forward, backward) : Math.Min(forward, backward));
            lowered += capacity < rating ? 1 : 0;
            (from, to) = forward == 0 ? (to, from) : (from, to);
            return new(name, from, to, capacity) { Reactance = reactance == 0 ? null : reactance, OneWay = forward == 0 || backward == 0 };
        }
    }

    /// <summary>The MW each way at which the angle difference reaches its limits. Two zeros, or ±360°, mean none.</summary>
    private static (double Forward, double Backward) AngleLimits(double least, double most, double reactance, double baseMva)
    {
        double Flow(double degrees) => degrees >= 360 || reactance == 0 || (least == 0 && most == 0)
            ? double.PositiveInfinity
            : double.DegreesToRadians(Math.Max(degrees, 0)) / Math.Abs(reactance) * baseMva is var flow and <= Limits.Power ? flow : double.PositiveInfinity;
        return reactance < 0 ? (Flow(-least), Flow(most)) : (Flow(most), Flow(-least));
    }

    private void ReadLinks()
    {
        foreach (var row in Rows("dcline", LinkColumns, ["PMAX"], new() { ["from"] = "F_BUS", ["to"] = "T_BUS", ["capacity"] = "PMAX" }))
        {
            var link = new Line($"DC{row.Number}", row.Bus("F_BUS"), row.Bus("T_BUS"), 0);
            if (InService(row["BR_STATUS"] != 0, "DC lines", link.From, link.To))
            {
                leftOut.Count("DC lines' minimum flows", row["PMIN"] > 0 || row["PMAX"] < 0);
                foreach (var line in Corridors.Between(link, Math.Max(row["PMAX"], 0), Math.Max(-row["PMIN"], 0)))
                {
                    draft.Lines.Add(line, row.Place);
                }
            }
        }
    }

    private bool InService(bool status, string kind, params string[] buses)
    {
        leftOut.Count($"{kind} out of service", !status);
        return status && !isolated.Overlaps(buses);
    }

    private void Notice(int count, string what, string one, string many)
    {
        if (count > 0)
        {
            draft.Findings.Warn($"{source}: {Words.Count(count, what)} {(count == 1 ? one : many)}.");
        }
    }
}
