namespace Planner.Formats;

/// <summary>A transformer's rating in MVA, its reactance per unit of that, and its tap changer.</summary>
internal sealed record TransformerType(double Rating, double Reactance, double TapStep, double TapNeutral)
{
    /// <summary>In degrees.</summary>
    public double Shift { get; init; }

    /// <summary>From the short-circuit voltage, its real part and the tap step, all in percent.</summary>
    public static TransformerType Of(
        double rating,
        double voltage,
        double realPart,
        double tapStep,
        double tapNeutral = 0
    ) => new(rating, Math.Sqrt((voltage * voltage) - (realPart * realPart)) / 100, tapStep / 100, tapNeutral);
}

/// <summary>
/// The standard types that PyPSA builds in and so does not export. The figures are those that PyPSA and pandapower
/// publish, mostly from Heuck et al., Elektrische Energieversorgung, and Oeding and Oswald, Elektrische Kraftwerke und
/// Netze.
/// </summary>
internal static class StandardTypes
{
    /// <summary>Reactances in ohms per km, and the resistances of those for direct current.</summary>
    public static Dictionary<string, (double Reactance, double? Resistance)> Lines() => new[]
        {
            Family("NAYY 4x# SE", ("50", 0.083), ("120", 0.08), ("150", 0.08)),
            Family(
                "NA2XS2Y 1x# RM/25 6/10 kV",
                ("70", 0.123),
                ("95", 0.123),
                ("120", 0.113),
                ("150", 0.11),
                ("185", 0.11),
                ("240", 0.105)),
            Family(
                "NA2XS2Y 1x# RM/25 12/20 kV",
                ("70", 0.132),
                ("95", 0.132),
                ("120", 0.119),
                ("150", 0.116),
                ("185", 0.117),
                ("240", 0.112)),
            Family("N2XS(FL)2Y 1x# RM/35 64/110 kV", ("120", 0.166), ("185", 0.156), ("240", 0.149), ("300", 0.144)),
            Family("15-AL1/3-ST1A #", ("0.4", 0.35)),
            Family("24-AL1/4-ST1A #", ("0.4", 0.335)),
            Family("34-AL1/6-ST1A #", ("10.0", 0.36), ("20.0", 0.382)),
            Family("48-AL1/8-ST1A #", ("0.4", 0.3), ("10.0", 0.35), ("20.0", 0.372), ("110.0", 0.46)),
            Family("70-AL1/11-ST1A #", ("10.0", 0.339), ("20.0", 0.36), ("110.0", 0.45)),
            Family("94-AL1/15-ST1A #", ("0.4", 0.29), ("10.0", 0.33), ("20.0", 0.35), ("110.0", 0.44)),
            Family("122-AL1/20-ST1A #", ("10.0", 0.323), ("20.0", 0.344), ("110.0", 0.43)),
            Family("149-AL1/24-ST1A #", ("10.0", 0.315), ("20.0", 0.337), ("110.0", 0.41)),
            Family("184-AL1/30-ST1A #", ("20.0", 0.33), ("110.0", 0.4)),
            Family("243-AL1/39-ST1A #", ("20.0", 0.32), ("110.0", 0.39)),
            Family("305-AL1/39-ST1A #", ("110.0", 0.38)),
            Family("490-AL1/64-ST1A #", ("110.0", 0.37), ("220.0", 0.285), ("380.0", 0.253)),
            Family("679-AL1/86-ST1A #", ("110.0", 0.36), ("220.0", 0.275), ("380.0", 0.25)),
            Family("Al/St 240/40 #", ("2-bundle 220.0", 0.301), ("3-bundle 300.0", 0.265), ("4-bundle 380.0", 0.246)),
            Family("Al/St #", ("490/64 4-bundle 380.0", 0.16), ("560/50 4-bundle 750.0", 0.276)),
            Family("HTLS #", ("4-bundle 380.0", 0.26)),
        }
        .SelectMany(family => family, (_, each) => (each.Name, (each.Reactance, (double?)null)))
        .Concat([("HVDC XLPE 1000", (0, 0.0022)), ("HVDC Oil filled 1400", (0, 0.00264))])
        .ToDictionary();

    public static Dictionary<string, TransformerType> Transformers() =>
        new()
        {
            ["0.25 MVA 10/0.4 kV"] = TransformerType.Of(0.25, 4, 1.2, 2.5),
            ["0.25 MVA 20/0.4 kV"] = TransformerType.Of(0.25, 6, 1.44, 2.5),
            ["0.4 MVA 10/0.4 kV"] = TransformerType.Of(0.4, 4, 1.325, 2.5),
            ["0.4 MVA 20/0.4 kV"] = TransformerType.Of(0.4, 6, 1.425, 2.5),
            ["0.63 MVA 10/0.4 kV"] = TransformerType.Of(0.63, 4, 1.0794, 2.5),
            ["0.63 MVA 20/0.4 kV"] = TransformerType.Of(0.63, 6, 1.206, 2.5),
            ["25 MVA 110/10 kV"] = TransformerType.Of(25, 10.04, 0.276, 1.5),
            ["25 MVA 110/20 kV"] = TransformerType.Of(25, 11.2, 0.282, 1.5),
            ["40 MVA 110/10 kV"] = TransformerType.Of(40, 10.04, 0.295, 1.5),
            ["40 MVA 110/20 kV"] = TransformerType.Of(40, 11.2, 0.302, 1.5),
            ["63 MVA 110/10 kV"] = TransformerType.Of(63, 10.04, 0.31, 1.5),
            ["63 MVA 110/20 kV"] = TransformerType.Of(63, 11.2, 0.322, 1.5),
            ["100 MVA 220/110 kV"] = TransformerType.Of(100, 12, 0.26, 1.5),
            ["160 MVA 380/110 kV"] = TransformerType.Of(160, 12.2, 0.25, 1.5),
        };

    private static IEnumerable<(string Name, double Reactance)> Family(
        string pattern,
        params (string Size, double Reactance)[] members
    ) => members.Select(member => (pattern.Replace("#", member.Size, StringComparison.Ordinal), member.Reactance));
}
