namespace Planner.Formats;

/// <summary>
/// Turns PSS/E's transformers into lines. The impedance lies between two ideal ratios, so under DC power flow the
/// reactance is X × t₁ × t₂. Three windings meet at a star point, which becomes a bus.
/// </summary>
internal sealed class RawTransformers(RawFile file, RawReader reader)
{
    private static readonly string[] Ends = ["I", "J", "K"];

    public void Read(RawLine[] record)
    {
        var (head, windings) = (record[0], record[2..]);
        var buses = Array.ConvertAll(Ends[..windings.Length], end => reader.BusOf(head, end));
        var (status, circuit) = (head.Code("STAT", 1, 4), head.Label("CKT") ?? "1");
        if (!reader.Serves(status != 0, "transformers", windings.Length == 2 ? buses : []))
        {
            return;
        }

        var names = Array.ConvertAll(buses, bus => bus.Bus("I"));
        var (name, ratios) = (
            reader.Name($"T{string.Join('-', names)}-{circuit}", RawSection.Transformer, record),
            windings.Zip(buses, (winding, bus) => Ratio(head, winding, bus)).ToArray()
        );
        foreach (var winding in windings[..(windings.Length == 2 ? 1 : 3)])
        {
            reader.Rows.LeftOut.Count(
                "the control of phase shifters, which stay at their angles",
                winding["COD", 0] is 3 or 5
            );
        }

        if (windings.Length == 2)
        {
            reader.AddBranch(
                new(name, names[0], names[1], 0)
                {
                    Reactance = Reactance(record, "1-2") * ratios[0] * ratios[1],
                    Shift = windings[0]["ANG", 0],
                },
                circuit,
                windings[0]
            );
            return;
        }

        double[] pairs = [Reactance(record, "1-2"), Reactance(record, "2-3"), Reactance(record, "3-1")];
        var star = $"{name} star";
        reader.Rows.AddBus(new(star) { Area = Words.Number(buses[0]["AREA", 1]) }, 0, reader.PlaceOf(head));
        for (var at = 0; at < 3; at++)
        {
            // A status of 2 or 3 opens that winding, and 4 the first.
            if (reader.Serves(status != (at == 0 ? 4 : at + 1), "transformers' windings", buses[at]))
            {
                var own = (pairs[at] + pairs[(at + 2) % 3] - pairs[(at + 1) % 3]) / 2;
                reader.AddBranch(
                    new($"{name} winding {at + 1}", names[at], star, 0)
                    {
                        Reactance = Math.Abs(own) < 1e-12 * pairs.Max(Math.Abs) ? 0 : own * ratios[at],
                        Shift = windings[at]["ANG", 0],
                    },
                    circuit,
                    windings[at]
                );
            }
        }
    }

    /// <summary>Per unit of the bus's voltage. CW says whether WINDV is that, in kV, or per unit of NOMV.</summary>
    private static double Ratio(RawLine head, RawLine winding, RawLine bus)
    {
        double Voltage() =>
            bus["BASKV", 0] is > 0 and var voltage
                ? voltage
                : throw head.Fault(
                    "CW",
                    $"Under this code a winding needs its bus's kV, and bus {bus.Bus("I")} has none."
                );

        var ratio = head.Code("CW", 1, 3) switch
        {
            2 => winding["WINDV", Voltage()] / Voltage(),
            3 when winding["NOMV", 0] != 0 => winding["WINDV", 1] * winding["NOMV"] / Voltage(),
            _ => winding["WINDV", 1],
        };
        return ratio > 0 ? ratio : throw winding.Fault("WINDV", "A winding's voltage must be above 0.");
    }

    /// <summary>
    /// On the system's base. Under CZ 2 and 3 it is on the windings', and under 3 X is |Z| and R the loss in W.
    /// </summary>
    private double Reactance(RawLine[] record, string pair)
    {
        var (code, line) = (record[0].Code("CZ", 1, 3), record[1]);
        var given = line[$"X{pair}"];
        if (code <= 1)
        {
            return given;
        }

        var size = line[$"SBASE{pair}", file.BaseMva] is > 0 and var mva
            ? mva
            : throw line.Fault($"SBASE{pair}", "The base must be above 0 MVA.");
        var resistance = line[$"R{pair}", 0] / 1e6 / size;
        if (code == 3 && resistance > Math.Abs(given))
        {
            throw line.Fault($"R{pair}", "This load loss means a resistance above the whole impedance.");
        }

        return (code == 3 ? Math.Sign(given) * Math.Sqrt((given * given) - (resistance * resistance)) : given)
            * file.BaseMva
            / size;
    }
}
