namespace Planner.Formats;

/// <summary>Turns a MATPOWER case into our tables.</summary>
internal sealed class MatpowerReader(MatpowerCase source, GridRows rows)
{
    private const int IsolatedType = 4;
    private static readonly string[] Used = ["baseMVA", "bus", "gen", "branch", "dcline", "ne_branch"];

    private readonly MatpowerTables tables = new(source, rows.LeftOut, rows.Draft.Findings);
    private readonly CaseDraft draft = rows.Draft;

    public static CaseDraft Read(string path, string text, ReadOptions options, Findings findings) =>
        Read(
            new CaseScript(path, options.GeneratorCosts ? [.. Used, "gencost"] : Used.ToHashSet(), findings).Run(text),
            options,
            findings
        );

    public static CaseDraft Read(MatpowerCase source, ReadOptions options, Findings findings)
    {
        string[] required = options.GeneratorCosts ? [.. Used[..4], "gencost"] : Used[..4];
        foreach (var field in required.Where(field => source[field] is null))
        {
            var needed = string.Join(", ", required.Select(each => $"mpc.{each}"));
            findings.Add(new(source.Path, null, null, $"mpc.{field} is missing. The file must set {needed}."));
        }

        if (source["baseMVA"] is { Values: not [> 1e-6 and < 1e9] })
        {
            findings.Add(new(source.Path, null, null, "mpc.baseMVA must be one number above 0."));
        }

        findings.ThrowIfFaulty();
        source.Ratings = options.Ratings(source.Path, 3);
        var draft = new CaseDraft(source.Path, findings)
        {
            Grid = source,
            Settings = new() { BaseMva = source["baseMVA"]!.Values[0] },
        };
        return new MatpowerReader(source, new(draft, options)).Read([.. Used, .. required, "version", "bus_name"]);
    }

    private CaseDraft Read(string[] used)
    {
        const string Costs = "generator costs, which are per hour (ask with --generator-costs or GeneratorCosts)";
        rows.LeftOut.Add("reactive power, voltages and the losses of AC branches");
        foreach (var field in source.Fields.Except(used))
        {
            rows.LeftOut.Add(field == "gencost" ? Costs : $"mpc.{field}");
        }

        if (source is { IsVersion1: true, Version: null } && source["branch"]!.Columns > 11)
        {
            draft.Findings.Warn(
                $"{source.Path}: it names no version and has a short gen table, so as in MATPOWER it is version 1, which has no angle limits."
            );
        }

        ReadBuses();
        CheckBuses();
        ReadGenerators();
        new MatpowerBranches(tables, source, rows).Read();
        return rows.Finish();
    }

    private void ReadBuses()
    {
        foreach (var row in tables.Rows(Layout.Bus))
        {
            var bus = row.Bus("BUS_I");
            if (row["BUS_TYPE"] == IsolatedType)
            {
                tables.Isolated.Add(bus);
                rows.LeftOut.Count("isolated buses, with what hangs on them");
                continue;
            }

            rows.AddBus(
                new(bus)
                {
                    Label = source.BusName(row.Number - 1),
                    Area = row["BUS_AREA"] == 0 ? null : Words.Number(row["BUS_AREA"]),
                },
                row["BASE_KV"],
                row.Place
            );
            rows.AddLoad(new($"L{bus}", bus, row["PD"]), row.Place);
            rows.AddLoad(new($"S{bus}", bus, row["GS"]), row.Place, isEquipment: true);
        }
    }

    /// <summary>Finds what validation cannot, since it never sees the isolated buses.</summary>
    private void CheckBuses()
    {
        if (draft.Buses.Rows.Count == 0)
        {
            throw new InputException(source.Path, "mpc.bus has no bus in service.");
        }

        foreach (
            var (bus, place) in draft
                .Buses.Rows.Zip(draft.Buses.Places)
                .Where(each => tables.Isolated.Contains(each.First.Name))
        )
        {
            place.Origin.Report(draft.Findings, place.Row, "name", $"'{bus.Name}' is a duplicate of an isolated bus.");
        }
    }

    private void ReadGenerators()
    {
        var all = tables
            .Rows(Layout.Generator)
            .Where(row => tables.InService(row["GEN_STATUS"] > 0, "generators", row.Bus("GEN_BUS")))
            .ToList();
        static bool IsLoad(MatpowerRow row) => row["PMAX"] < 0 || (row["PMAX"] == 0 && row["PMIN"] < 0);

        foreach (var row in all.Where(IsLoad))
        {
            rows.AddConsumer(
                $"G{row.Number}",
                row.Bus("GEN_BUS"),
                (Math.Min(row["PMIN"], row["PMAX"]), row["PMAX"]),
                Curve(row),
                row.Place
            );
        }

        var load = draft.Loads.Rows.Sum(row => Math.Abs(row.Demand));
        foreach (var row in all.Where(row => !IsLoad(row)))
        {
            var (name, isUnlimited) = ($"G{row.Number}", double.IsPositiveInfinity(row["PMAX"]));
            rows.Notice(
                "unlimited generator was sized to the total load",
                "unlimited generators were sized to the total load",
                isUnlimited && source.Unlimited.Add(name)
            );
            var least = rows.Minimum(double.IsNegativeInfinity(row["PMIN"]) ? -load : row["PMIN"]);
            if (least > row["PMAX"])
            {
                row.Fault("PMIN", $"{Words.Number(least)} MW is above PMAX.");
            }

            rows.AddPlant(
                new(name, row.Bus("GEN_BUS"), isUnlimited ? Math.Max(load, least) : row["PMAX"]),
                least,
                Curve(row),
                row.Place
            );
        }
    }

    private CostCurve Curve(MatpowerRow generator)
    {
        const int First = 4;
        if (!rows.Options.GeneratorCosts)
        {
            return CostCurve.Free;
        }

        var (costs, index) = (source["gencost"]!, generator.Number - 1);
        var row = index < costs.Rows ? costs.Values[(index * costs.Columns)..((index + 1) * costs.Columns)] : [];
        if (
            row is [var model and (1 or 2), _, _, >= 0 and <= 1000 and var count, ..]
            && double.IsInteger(count)
            && First + (count * (3 - model)) <= row.Length
        )
        {
            rows.LeftOut.Count("the costs of starting and stopping", row[1] != 0 || row[2] != 0);
            var given = row[First..(First + (int)(count * (3 - model)))];
            (double Power, double Cost)[] points =
                model == 1 ? [.. given.Chunk(2).Select(pair => (pair[0], pair[1])).Distinct()] : [];
            if (
                Array.TrueForAll(given, double.IsFinite)
                && points.Zip(points.Skip(1)).All(pair => pair.First.Power < pair.Second.Power)
            )
            {
                return model == 2 ? CostCurve.Polynomial(given)
                    : points.Length > 1 ? CostCurve.Through(points)
                    : CostCurve.Polynomial([.. points.Select(point => point.Cost)]);
            }
        }

        var message =
            $"mpc.gencost has no cost for generator {generator.Number}: a row of the model (1 or 2), "
            + "the costs to start and stop, a count, and that many coefficients, or points in rising order.";
        draft.Findings.Add(
            new(source.Path, row.Length == 0 ? generator.Place.Row : costs.Lines?[index], null, message)
        );
        return CostCurve.Free;
    }
}
