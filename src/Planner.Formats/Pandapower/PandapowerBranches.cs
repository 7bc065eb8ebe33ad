using System.Numerics;

namespace Planner.Formats;

/// <summary>Turns pandapower's lines, transformers, impedances, switches and DC lines into our lines.</summary>
internal sealed class PandapowerBranches(PandapowerReader network)
{
    private const double BaseMva = 100;
    private static readonly string[] Sides = ["hv", "mv", "lv"];

    private readonly GridRows rows = network.Rows;
    private readonly HashSet<(string Element, string? Bus)> open = [];

    public void Read()
    {
        var switches = network.File.Rows("switch", "from=bus to=element capacity=in_ka reactance=z_ohm");
        foreach (var row in switches.Where(row => row.Flag("closed") == false))
        {
            rows.LeftOut.Count("open switches, with the branches that they open");
            open.Add(
                row.Text("et") == "t3"
                    ? ($"trafo3w {row.Text("element")}", row.Text("bus"))
                    : (
                        $"{row.Text("et") switch { "l" => "line", "t" => "trafo", _ => "" }} {row.Text("element")}",
                        null
                    )
            );
        }

        foreach (
            var row in Closed(
                "line",
                "from=from_bus to=to_bus capacity=max_i_ka reactance=x_ohm_per_km circuits=parallel",
                "from_bus",
                "to_bus"
            )
        )
        {
            var voltage = Voltage(row, "from_bus");
            Add(
                row,
                Between(
                    row,
                    "from_bus",
                    "to_bus",
                    Math.Sqrt(3) * voltage * (row.Number("max_i_ka") ?? double.PositiveInfinity)
                ) with
                {
                    Reactance =
                        row.Required("x_ohm_per_km") * row.Required("length_km") * BaseMva / (voltage * voltage),
                }
            );
        }

        foreach (
            var row in Closed(
                "trafo",
                "from=hv_bus to=lv_bus capacity=sn_mva reactance=vk_percent circuits=parallel",
                "hv_bus",
                "lv_bus"
            )
        )
        {
            var (high, low) = (
                Tap(row, "hv") * row.Positive("vn_hv_kv") / Voltage(row, "hv_bus"),
                Tap(row, "lv") * row.Positive("vn_lv_kv") / Voltage(row, "lv_bus")
            );
            Add(
                row,
                Through(
                    Between(row, "hv_bus", "lv_bus", row.Positive("sn_mva")),
                    Reactance(row, "", row.Positive("sn_mva")),
                    high,
                    low,
                    row.Number("shift_degree") ?? 0
                )
            );
        }

        foreach (var row in Closed("trafo3w", "from=hv_bus to=lv_bus capacity=sn_hv_mva reactance=vk_hv_percent"))
        {
            AddThreeWindings(row);
        }

        foreach (
            var row in Closed(
                "impedance",
                "from=from_bus to=to_bus capacity=sn_mva reactance=xft_pu",
                "from_bus",
                "to_bus"
            )
        )
        {
            rows.LeftOut.Count(
                "an impedance's xtf_pu where it is not its xft_pu",
                (row.Number("xtf_pu") ?? row.Required("xft_pu")) != row.Required("xft_pu")
            );
            // Before pandapower 3 sn_mva is only the base, and it is often just the network's.
            var isRated =
                network.File.Scalar("version") is not ['2', ..] && row.Text("sn_mva") != network.File.Scalar("sn_mva");
            rows.Notice(
                "impedance has its sn_mva as its rating",
                "impedances have their sn_mva as their ratings",
                isRated
            );
            Add(
                row,
                Between(row, "from_bus", "to_bus", isRated ? row.Positive("sn_mva") : double.PositiveInfinity) with
                {
                    Reactance = row.Required("xft_pu") * BaseMva / row.Positive("sn_mva"),
                }
            );
        }

        foreach (
            var row in switches.Where(row =>
                row.Flag("closed") != false
                && row.Text("et") == "b"
                && row.Text("bus") != row.Text("element")
                && IsLive(row, "bus")
                && IsLive(row, "element")
            )
        )
        {
            // pandapower takes a switch's resistance to be twice its reactance.
            var voltage = Voltage(row, "bus");
            Add(
                row,
                Between(
                    row,
                    "bus",
                    "element",
                    Math.Sqrt(3)
                        * voltage
                        * (row.Number("in_ka") is > 0 and var current ? current : double.PositiveInfinity)
                ) with
                {
                    Reactance = (row.Number("z_ohm") ?? 0) / Math.Sqrt(5) * BaseMva / (voltage * voltage),
                }
            );
        }

        foreach (
            var row in Closed(
                "dcline",
                "from=from_bus to=to_bus bus=to_bus capacity=max_p_mw efficiency=loss_percent demand=loss_mw",
                "from_bus",
                "to_bus"
            )
        )
        {
            // With a p_mw below 0 it runs from its second bus.
            var (power, ends) = (
                row.Required("p_mw"),
                row.Required("p_mw") < 0 ? ("to_bus", "from_bus") : ("from_bus", "to_bus")
            );
            rows.Notice(
                "DC line has no max_p_mw, so its p_mw is its rating",
                "DC lines have no max_p_mw, so their p_mw is their rating",
                row.Number("max_p_mw") is null
            );
            rows.AddLink(
                Between(row, ends.Item1, ends.Item2, 0) with
                {
                    Efficiency = 1 - ((row.Number("loss_percent") ?? 0) / 100),
                },
                0,
                Math.Abs(row.Number("max_p_mw") ?? power),
                row.Number("loss_mw") ?? 0,
                row.Place
            );
        }
    }

    /// <summary>From the short-circuit voltage and its real part, which are in percent on so many MVA.</summary>
    private static double Reactance(PandapowerRow row, string side, double size)
    {
        var (whole, real) = (row.Required($"vk_{side}percent"), row.Number($"vkr_{side}percent") ?? 0);
        return Math.Abs(real) <= Math.Abs(whole)
            ? Math.Sign(whole) * Math.Sqrt((whole * whole) - (real * real)) / 100 * BaseMva / size
            : throw row.Fault($"vkr_{side}percent", $"It is above vk_{side}percent, of which it is a part.");
    }

    /// <summary>The impedance lies between two ideal ratios, each per unit of its bus's voltage.</summary>
    private static Line Through(Line line, double reactance, Complex first, Complex second, double shift) =>
        line with
        {
            Reactance = reactance * first.Magnitude * second.Magnitude,
            Shift = shift + double.RadiansToDegrees(first.Phase - second.Phase),
        };

    /// <summary>What the tap changers on one side multiply its voltage by.</summary>
    private Complex Tap(PandapowerRow row, string side)
    {
        var factor = Complex.One;
        foreach (var tap in (ReadOnlySpan<string>)["tap", "tap2"])
        {
            var type =
                row.Has($"{tap}_changer_type") ? row.Text($"{tap}_changer_type")
                : row.Flag($"{tap}_phase_shifter") == true ? "Ideal"
                : "Ratio";
            rows.LeftOut.Count(
                "transformers' ratios, angles and impedances from tables by tap position",
                row.Text($"{tap}_side") == side
                    && (
                        type == "Tabular"
                        || row.Flag("tap_dependency_table") == true
                        || row.Flag("tap_dependent_impedance") == true
                    )
            );
            if (
                row.Text($"{tap}_side") != side
                || type is not ("Ratio" or "Symmetrical" or "Ideal")
                || row.Number($"{tap}_pos") - row.Number($"{tap}_neutral") is not { } steps
            )
            {
                continue;
            }

            var (share, angle) = (
                steps * (row.Number($"{tap}_step_percent") ?? 0) / 100,
                double.DegreesToRadians(row.Number($"{tap}_step_degree") ?? 0)
            );
            factor *=
                type == "Ideal"
                    ? Complex.FromPolarCoordinates(
                        1,
                        angle != 0 ? steps * angle : 2 * Math.Asin(Math.Clamp(share / 2, -1, 1))
                    )
                    : 1 + (share * Complex.FromPolarCoordinates(1, angle));
        }

        return factor;
    }

    private IEnumerable<PandapowerRow> Closed(string table, string headings, params string[] ends) =>
        network.Serving(table, headings, ends).Where(row => !open.Contains((row.Name, null)));

    private bool IsLive(PandapowerRow row, string end) => network.BusOf(row, end).Flag("in_service") != false;

    private double Voltage(PandapowerRow row, string end) => network.BusOf(row, end).Positive("vn_kv");

    private Line Between(PandapowerRow row, string from, string to, double rating) =>
        new(row.Name, network.BusOf(row, from).Index, network.BusOf(row, to).Index, rating);

    private void Add(PandapowerRow row, Line line) =>
        rows.AddBranch(
            line with
            {
                Capacity =
                    line.Capacity
                        * (row.Number("df") ?? 1)
                        * (row.Number("max_loading_percent") is > 0 and var share ? share / 100 : 1)
                        is var rating
                    && rating is 0 or double.NaN or > Limits.Power
                        ? double.PositiveInfinity
                        : rating,
                Circuits =
                    (row.Number("parallel") ?? 1) is var count
                    && double.IsInteger(count)
                    && count is >= 1 and <= Limits.Circuits
                        ? (int)count
                        : throw row.Fault("parallel", "It must be a whole number from 1."),
            },
            0,
            row.Place
        );

    /// <summary>
    /// Each side's short-circuit voltage is between it and the next, on the smaller of their two ratings.
    /// </summary>
    private void AddThreeWindings(PandapowerRow row)
    {
        var (sizes, star) = (Array.ConvertAll(Sides, side => row.Positive($"sn_{side}_mva")), $"{row.Name} star");
        double[] pairs =
        [
            .. Sides.Select((side, at) => Reactance(row, $"{side}_", Math.Min(sizes[at], sizes[(at + 1) % 3]))),
        ];
        rows.AddBus(new(star) { Area = network.BusOf(row, "hv_bus").Text("zone") }, Voltage(row, "hv_bus"), row.Place);
        foreach (
            var (at, side) in Sides
                .Index()
                .Where(each =>
                    IsLive(row, $"{each.Item}_bus") && !open.Contains((row.Name, row.Text($"{each.Item}_bus")))
                )
        )
        {
            // At the star point a tap turns the other end of its winding, the other way.
            var (tap, isAtStar) = (Tap(row, side), row.Flag("tap_at_star_point") == true);
            var nominal = row.Positive($"vn_{side}_kv") / Voltage(row, $"{side}_bus");
            var (outer, inner) = (
                nominal * (isAtStar ? 1 : tap),
                row.Positive("vn_hv_kv") / Voltage(row, "hv_bus") / (isAtStar ? tap : 1)
            );
            var (bus, own) = (
                network.BusOf(row, $"{side}_bus").Index,
                (pairs[at] + pairs[(at + 2) % 3] - pairs[(at + 1) % 3]) / 2
            );
            Add(
                row,
                at == 0
                    ? Through(new($"{row.Name} {side}", bus, star, sizes[at]), own, outer, inner, 0)
                    : Through(
                        new($"{row.Name} {side}", star, bus, sizes[at]),
                        own,
                        inner,
                        outer,
                        row.Number($"shift_{side}_degree") ?? 0
                    )
            );
        }
    }
}
