using System.Text.Json;

namespace Planner.Formats;

/// <summary>Turns a pandapower network into our tables, with reactances per unit on 100 MVA.</summary>
internal sealed class PandapowerReader(PandapowerFile file, GridRows rows)
{
    private const string Headings =
        "name=index demand=p_mw capacity=max_p_mw minimum=min_p_mw label=name area=zone hours=max_e_mwh";

    private readonly Dictionary<string, PandapowerRow> buses = [];
    private readonly Dictionary<string, CostCurve> curves = [];

    public PandapowerFile File => file;

    public GridRows Rows => rows;

    public static CaseDraft Read(string path, string text, ReadOptions options, Findings findings)
    {
        try
        {
            return new PandapowerReader(new(path, text), new(new(path, findings), options)).Read();
        }
        catch (InvalidOperationException)
        {
            // Texts are decoded only when they are asked for.
            throw new InputException(path, "The JSON has a text that is not valid Unicode.");
        }
    }

    /// <summary>The row of the bus that a column names.</summary>
    public PandapowerRow BusOf(PandapowerRow row, string column) =>
        buses.GetValueOrDefault(row.Text(column) ?? "")
        ?? throw row.Fault(column, $"There is no bus with the index {Findings.Quote(row.Text(column) ?? "")}.");

    /// <summary>The rows of a table that are in service, with all the buses that these columns name.</summary>
    public IEnumerable<PandapowerRow> Serving(string table, string headings, params string[] ends) =>
        file.Rows(table, headings)
            .Where(row =>
            {
                rows.LeftOut.Count("elements out of service", row.Flag("in_service") == false);
                return row.Flag("in_service") != false
                    && Array.TrueForAll(ends, end => BusOf(row, end).Flag("in_service") != false);
            });

    private static double Scaled(PandapowerRow row) =>
        row.Has("p_kw")
            ? throw row.Fault(
                "p_kw",
                "This is the format before pandapower 2. Load it in a later version and save it again."
            )
            : row.Required("p_mw") * (row.Number("scaling") ?? 1);

    private static double[] Numbers(JsonElement? list) =>
        list is { ValueKind: JsonValueKind.Array } given
        && given
            .EnumerateArray()
            .All(each =>
                each.ValueKind == JsonValueKind.Number && each.TryGetDouble(out var value) && double.IsFinite(value)
            )
            ? [.. given.EnumerateArray().Select(each => each.GetDouble())]
            : [];

    private CaseDraft Read()
    {
        rows.LeftOut.Add("reactive power, voltages and the losses of AC branches");
        ReadBuses();
        ReadCosts();
        ReadLoads();
        ReadPlants();
        ReadStorage();
        new PandapowerBranches(this).Read();
        foreach (var table in file.Unread)
        {
            rows.LeftOut.Add($"the table {Findings.Quote(table)}");
        }

        return rows.Finish();
    }

    private void ReadBuses()
    {
        rows.LeftOut.Count("positions in a GeoDataFrame", file.IsGeographic("bus_geodata"));
        var places = (file.IsGeographic("bus_geodata") ? [] : file.Rows("bus_geodata"))
            .DistinctBy(row => row.Index)
            .ToDictionary(row => row.Index);
        foreach (var row in file.Rows("bus", Headings))
        {
            _ = buses.TryAdd(row.Index, row) ? 0 : throw row.Fault("index", "Another bus has this index.");
            rows.LeftOut.Count("buses out of service, with what hangs on them", row.Flag("in_service") == false);
            var point =
                row.Cell("geo") is { } geo && row.Text("geo") is ['{', ..]
                    ? Numbers(PandapowerFile.Member(PandapowerFile.Opened(row.Place.Origin.Source, geo), "coordinates"))
                    : [];
            var (x, y) = point is [var east, var north, ..]
                ? (east, north)
                : (places.GetValueOrDefault(row.Index)?.Number("x"), places.GetValueOrDefault(row.Index)?.Number("y"));
            if (row.Flag("in_service") != false)
            {
                rows.AddBus(
                    new(row.Index)
                    {
                        X = x,
                        Y = y,
                        Label = row.Text("name"),
                        Area = row.Text("zone"),
                    },
                    row.Positive("vn_kv"),
                    row.Place
                );
            }
        }

        _ =
            rows.Draft.Buses.Rows.Count > 0
                ? 0
                : throw new InputException(rows.Draft.Grid.Path, "The network has no bus in service.");
    }

    /// <summary>A piecewise cost is a list of stretches, each with its first MW, its last and its slope.</summary>
    private void ReadCosts()
    {
        var (polynomial, piecewise) = (
            file.Rows("poly_cost"),
            file.Rows("pwl_cost").FindAll(row => row.Text("power_type") != "q")
        );
        if (!rows.Options.GeneratorCosts)
        {
            rows.LeftOut.Count(
                "costs, which are per hour, unless you ask with --generator-costs or GeneratorCosts",
                polynomial.Count + piecewise.Count > 0
            );
            return;
        }

        foreach (var row in polynomial.Concat(piecewise))
        {
            rows.LeftOut.Count(
                "the costs of loads, storage and DC lines",
                row.Text("et") is not ("gen" or "sgen" or "ext_grid")
            );
            curves[$"{row.Text("et")} {row.Text("element")}"] = row.Has("points")
                ? Piecewise(row)
                : CostCurve.Polynomial([
                    row.Number("cp2_eur_per_mw2") ?? 0,
                    row.Number("cp1_eur_per_mw") ?? 0,
                    row.Number("cp0_eur") ?? 0,
                ]);
        }

        static CostCurve Piecewise(PandapowerRow row)
        {
            List<(double Power, double Cost)> points = [];
            foreach (
                var stretch in row.Cell("points") is { ValueKind: JsonValueKind.Array } list
                    ? list.EnumerateArray().Select(each => Numbers(each))
                    : []
            )
            {
                var (from, to, slope) =
                    stretch is [var first, var last, var cost]
                    && last > first
                    && (points.Count == 0 || points[^1].Power == first)
                        ? (first, last, cost)
                        : throw row.Fault(
                            "points",
                            "Each stretch needs a first MW, a greater last and a cost, and must begin where the one before ends."
                        );
                points.AddRange(points.Count == 0 ? [(from, from * slope)] : []);
                points.Add((to, points[^1].Cost + ((to - from) * slope)));
            }

            return points.Count > 1
                ? CostCurve.Through([.. points])
                : throw row.Fault("points", "The cost has no stretches.");
        }
    }

    private void ReadLoads()
    {
        void Add(string table, Func<PandapowerRow, double> demand, bool isEquipment = false)
        {
            foreach (var row in Serving(table, Headings, "bus"))
            {
                rows.LeftOut.Count("the control of loads, which stay at p_mw", row.Flag("controllable") == true);
                rows.AddLoad(new(row.Name, BusOf(row, "bus").Index, demand(row)), row.Place, isEquipment);
            }
        }

        Add("load", Scaled);
        Add(
            "motor",
            row =>
                row.Required("pn_mech_mw")
                * (row.Number("loading_percent") ?? 100)
                / row.Positive("efficiency_percent")
                * (row.Number("scaling") ?? 1)
        );
        Add("ward", row => row.Required("ps_mw") + row.Required("pz_mw"), isEquipment: true);
        Add("xward", row => row.Required("ps_mw") + row.Required("pz_mw"), isEquipment: true);
        Add(
            "shunt",
            row =>
                (row.Number("p_mw") ?? 0)
                * (row.Number("step") ?? 1)
                * Math.Pow(
                    BusOf(row, "bus").Required("vn_kv") / (row.Number("vn_kv") ?? BusOf(row, "bus").Required("vn_kv")),
                    2
                ),
            isEquipment: true
        );
    }

    /// <summary>
    /// As in pandapower's optimal power flow, a gen is controllable unless it says not, and an sgen only if it says so.
    /// </summary>
    private void ReadPlants()
    {
        var plants = Serving("gen", Headings, "bus")
            .Select(row => (Row: row, IsFree: row.Flag("controllable") != false))
            .Concat(
                Serving("sgen", Headings, "bus").Select(row => (Row: row, IsFree: row.Flag("controllable") == true))
            )
            .ToList();
        var fixedOutput = rows.Draft.Loads.Rows.Sum(load => Math.Max(0, -load.Demand));
        foreach (var (row, isFree) in plants.Where(each => each.Row.Flag("slack") != true))
        {
            var (bus, most) = (BusOf(row, "bus").Index, isFree ? row.Number("max_p_mw") ?? Scaled(row) : Scaled(row));
            var given = isFree ? row.Number("min_p_mw") ?? Math.Min(0, most) : most;
            if (most < 0 || (most == 0 && given < 0))
            {
                rows.AddConsumer(
                    row.Name,
                    bus,
                    (Math.Min(given, most), most),
                    curves.GetValueOrDefault(row.Name, CostCurve.Free),
                    row.Place
                );
                continue;
            }

            var least = isFree ? rows.Minimum(given) : most;
            rows.Notice(
                "generator has no max_p_mw, so its p_mw is its size",
                "generators have no max_p_mw, so their p_mw is their size",
                isFree && row.Number("max_p_mw") is null
            );
            fixedOutput += Math.Max(0, least);
            rows.AddPlant(
                new(row.Name, bus, most) { Carrier = row.Text("type") },
                least,
                curves.GetValueOrDefault(row.Name, CostCurve.Free),
                row.Place
            );
        }

        // What has no limit gets one that no growth of the load will reach.
        var vast = Math.Min(
            Limits.Power,
            Math.Pow(10, Math.Ceiling(Math.Log10(1 + rows.Draft.Loads.Rows.Sum(load => Math.Abs(load.Demand)))) + 1)
        );
        foreach (
            var row in Serving("ext_grid", Headings, "bus")
                .Concat(plants.Select(each => each.Row).Where(row => row.Flag("slack") == true))
        )
        {
            var least = row.Number("min_p_mw") is >= 0 and var given
                ? rows.Minimum(given)
                : Math.Max(
                    row.Number("min_p_mw") ?? double.MinValue,
                    rows.Options.GeneratorCosts ? -vast : -fixedOutput
                );
            rows.Notice(
                $"external grid has no max_p_mw, and got {Words.Amount(vast)} MW",
                $"external grids have no max_p_mw, and got {Words.Amount(vast)} MW each",
                row.Number("max_p_mw") is null
            );
            rows.AddPlant(
                new(row.Name, BusOf(row, "bus").Index, Math.Clamp(row.Number("max_p_mw") ?? vast, 0, Limits.Power)),
                least,
                curves.GetValueOrDefault(row.Name, CostCurve.Free),
                row.Place
            );
        }
    }

    /// <summary>Its power is above 0 while it charges.</summary>
    private void ReadStorage()
    {
        foreach (var row in Serving("storage", Headings, "bus"))
        {
            var otherwise = row.Number("sn_mva") ?? Math.Abs(Scaled(row));
            var (taken, given) = (
                Math.Max(0, row.Number("max_p_mw") ?? otherwise),
                Math.Max(0, -row.Number("min_p_mw") ?? otherwise)
            );
            var (size, energy) = (Math.Max(taken, given), row.Required("max_e_mwh"));
            rows.LeftOut.Count(
                "storage's present power and charge, since a plan runs it",
                Scaled(row) != 0 || row.Number("soc_percent") is not null
            );
            rows.Draft.Storage.Add(
                new(row.Name, BusOf(row, "bus").Index, size, size > 0 ? energy / size : 0)
                {
                    ChargeShare = size > 0 ? taken / size : 1,
                    DischargeShare = size > 0 ? given / size : 1,
                    MinContent = energy > 0 ? (row.Number("min_e_mwh") ?? 0) / energy : 0,
                },
                row.Place
            );
        }
    }
}
