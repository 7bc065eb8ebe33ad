namespace Planner.Formats;

/// <summary>Turns MATPOWER's branches and DC lines, and PowerModels' candidate branches, into our lines.</summary>
internal sealed class MatpowerBranches(MatpowerTables tables, double baseMva, CaseDraft draft)
{
    private int lowered;

    public void Read()
    {
        foreach (var row in tables.Rows(Layout.Branch))
        {
            if (Branch(row, $"T{row.Number}", "branches") is { } line)
            {
                draft.Lines.Add(line, row.Place);
            }
        }

        foreach (var row in tables.Rows(Layout.Candidate))
        {
            if (Branch(row, $"N{row.Number}", "candidate branches") is { } line)
            {
                draft.Lines.Add(line with { Circuits = 0 }, row.Place);
                draft.Steps.Add(new(line.Name, line.Capacity, row["CONSTRUCTION_COST"]), row.Place);
            }
        }

        foreach (var row in tables.Rows(Layout.Link))
        {
            AddLink(row);
        }

        tables.Notice(
            lowered,
            "branch rating was lowered to what its angle limit allows",
            "branch ratings were lowered to what their angle limits allow");
    }

    private Line? Branch(MatpowerRow row, string name, string kind)
    {
        var (from, to) = (row.Bus("F_BUS"), row.Bus("T_BUS"));
        if (!tables.InService(row["BR_STATUS"] != 0, kind, from, to))
        {
            return null;
        }

        tables.LeftOut.Count("phase shifts", row["SHIFT"] != 0);
        var reactance = row["BR_X"] * (row["TAP"] == 0 ? 1 : row["TAP"]);
        var rating = row["RATE_A"] == 0 ? double.PositiveInfinity : row["RATE_A"];
        var (forward, backward) = AngleLimits(row["ANGMIN"], row["ANGMAX"], reactance);

        // A circuit has one capacity, so the tighter limit holds both ways, unless it closes its direction.
        var oneWay = forward == 0 || backward == 0;
        var capacity = Math.Min(rating, oneWay ? Math.Max(forward, backward) : Math.Min(forward, backward));
        lowered += capacity < rating ? 1 : 0;
        (from, to) = forward == 0 ? (to, from) : (from, to);
        return new(name, from, to, capacity) { Reactance = reactance == 0 ? null : reactance, OneWay = oneWay };
    }

    /// <summary>The MW each way at which the angle reaches its limits. Two zeros, or ±360°, mean none.</summary>
    private (double Forward, double Backward) AngleLimits(double least, double most, double reactance)
    {
        return reactance < 0 ? (Flow(-least), Flow(most)) : (Flow(most), Flow(-least));

        double Flow(double degrees)
        {
            var flow = double.DegreesToRadians(Math.Max(degrees, 0)) / Math.Abs(reactance) * baseMva;
            var binds = degrees < 360 && (least != 0 || most != 0) && flow <= Limits.Power;
            return binds ? flow : double.PositiveInfinity;
        }
    }

    private void AddLink(MatpowerRow row)
    {
        var link = new Line($"DC{row.Number}", row.Bus("F_BUS"), row.Bus("T_BUS"), 0);
        if (tables.InService(row["BR_STATUS"] != 0, "DC lines", link.From, link.To))
        {
            tables.LeftOut.Count("DC lines' minimum flows", row["PMIN"] > 0 || row["PMAX"] < 0);
            foreach (var line in Corridors.Between(link, Math.Max(row["PMAX"], 0), Math.Max(-row["PMIN"], 0)))
            {
                draft.Lines.Add(line, row.Place);
            }
        }
    }
}
