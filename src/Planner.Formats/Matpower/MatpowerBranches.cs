namespace Planner.Formats;

/// <summary>Turns MATPOWER's branches and DC lines, and PowerModels' candidate branches, into our lines.</summary>
internal sealed class MatpowerBranches(MatpowerTables tables, MatpowerCase source, GridRows rows)
{
    private const double MostReverseShare = 100;
    private static readonly string[] Ratings = ["RATE_A", "RATE_B", "RATE_C"];

    public void Read()
    {
        foreach (var row in tables.Rows(Layout.Branch))
        {
            AddBranch(row, $"T{row.Number}", "branches", 1);
        }

        foreach (
            var row in tables
                .Rows(Layout.Candidate)
                .Where(row => AddBranch(row, $"N{row.Number}", "candidate branches", 0))
        )
        {
            rows.Draft.Steps.Add(
                new($"N{row.Number}", rows.Draft.Lines.Rows[^1].Capacity, row["CONSTRUCTION_COST"]),
                row.Place
            );
        }

        foreach (var row in tables.Rows(Layout.Link))
        {
            AddLink(row);
        }
    }

    private bool AddBranch(MatpowerRow row, string name, string kind, int circuits)
    {
        var (from, to) = (row.Bus("F_BUS"), row.Bus("T_BUS"));
        if (!tables.InService(row["BR_STATUS"] != 0, kind, from, to))
        {
            return false;
        }

        var (reactance, shift) = (row["BR_X"] * (row["TAP"] == 0 ? 1 : row["TAP"]), row["SHIFT"]);
        var rating = row[Ratings[source.Ratings.Normal]] is not 0 and var given ? given : double.PositiveInfinity;
        var (along, against) = AngleLimits(row, reactance);
        var (forward, backward) = (Math.Min(rating, along), Math.Min(rating, against));
        rows.Notice(
            "branch rating was lowered to what its angle limit allows",
            "branch ratings were lowered to what their angle limits allow",
            Math.Min(forward, backward) < rating
        );

        // Where one way is all but closed, the line runs the other.
        var isTurned = backward > MostReverseShare * forward && (forward == 0 || double.IsFinite(backward));
        (from, to, forward, backward, shift) = isTurned
            ? (to, from, backward, forward, -shift)
            : (from, to, forward, backward, shift);
        if (backward > 0 && forward != backward)
        {
            (forward, backward) = (
                double.IsFinite(forward) ? forward : MostReverseShare * backward,
                Math.Min(backward, MostReverseShare * forward)
            );
        }

        var emergency = row[Ratings[source.Ratings.Emergency]];
        var room = Math.Min(
            (isTurned ? against : along) / forward,
            backward > 0 ? (isTurned ? along : against) / backward : double.PositiveInfinity
        );
        rows.AddBranch(
            new(name, from, to, forward)
            {
                Circuits = circuits,
                Reactance = reactance,
                Shift = shift,
                OneWay = backward == 0 && forward > 0,
                ReverseShare =
                    backward == 0 || backward == forward ? 1 : Math.Min(backward / forward, MostReverseShare),
            },
            emergency > rating && forward > 0 && room < emergency / rating ? forward * room
                : emergency >= rating ? (forward == rating ? emergency : forward * emergency / rating)
                : forward == rating ? emergency
                : 0,
            row.Place
        );
        return from != to;
    }

    /// <summary>The MW each way at which the angle reaches its limits. Two zeros, or ±360°, mean none.</summary>
    private (double Forward, double Backward) AngleLimits(MatpowerRow row, double reactance)
    {
        var (least, most, shift) = (row["ANGMIN"], row["ANGMAX"], row["SHIFT"]);
        if (least > most)
        {
            row.Fault("ANGMIN", $"{Words.Number(least)} is above ANGMAX.");
        }

        double Flow(double limit, double degrees)
        {
            var flow =
                double.DegreesToRadians(Math.Max(degrees, 0)) / Math.Abs(reactance) * rows.Draft.Settings.BaseMva;
            var binds = limit < 360 && (least != 0 || most != 0) && flow <= Limits.Power / MostReverseShare;
            rows.LeftOut.Count(
                "the flow that an ANGMIN or ANGMAX forces, beyond closing one direction",
                binds && degrees < 0
            );
            return binds ? flow : double.PositiveInfinity;
        }

        var (rising, falling) = (Flow(most, most - shift), Flow(-least, shift - least));
        return reactance < 0 ? (falling, rising) : (rising, falling);
    }

    private void AddLink(MatpowerRow row)
    {
        var link = new Line($"DC{row.Number}", row.Bus("F_BUS"), row.Bus("T_BUS"), 0) { Efficiency = 1 - row["LOSS1"] };
        if (!tables.InService(row["BR_STATUS"] != 0, "DC lines", link.From, link.To))
        {
            return;
        }

        if (row["PMIN"] > row["PMAX"])
        {
            row.Fault("PMIN", $"{Words.Number(row["PMIN"])} MW is above PMAX, which is {Words.Number(row["PMAX"])}.");
            return;
        }

        rows.Notice(
            "DC line loses LOSS1 in reverse too, where MATPOWER has it gain",
            "DC lines lose LOSS1 in reverse too, where MATPOWER has them gain",
            row["LOSS1"] != 0 && row["PMIN"] < 0
        );
        rows.AddLink(link, row["PMIN"], row["PMAX"], row["LOSS0"], row.Place);
    }
}
