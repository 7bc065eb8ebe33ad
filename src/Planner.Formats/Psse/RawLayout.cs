namespace Planner.Formats;

/// <summary>The sections of a RAW file that we read. Those after them are only counted.</summary>
internal enum RawSection
{
    System,
    Bus,
    Load,
    Shunt,
    Generator,
    Branch,
    Switch,
    Transformer,
    Area,
    TwoTerminal,
    Vsc,
}

/// <summary>The fields of each line of a record, in order, by the names of the PSS/E manual.</summary>
internal sealed class RawLayout(string names)
{
    private readonly Dictionary<string, int> places = names
        .Split(' ')
        .Index()
        .ToDictionary(each => each.Item, each => each.Index);

    public static RawLayout Header { get; } = new("IC SBASE REV XFRRAT NXFRAT BASFRQ");

    /// <summary>−1 if the revision has no such field.</summary>
    public int this[string field] => places.GetValueOrDefault(field, -1);

    public static int RatingCount(int revision) => revision >= 34 ? 12 : 3;

    /// <summary>
    /// We call RATEA, RATA1 and RATE1-1 all RATE1, and a winding's fields by their names without its number.
    /// </summary>
    public static RawLayout[] Of(RawSection section, int revision)
    {
        var rates = string.Join(' ', Enumerable.Range(1, RatingCount(revision)).Select(at => $"RATE{at}"));
        var winding = $"WINDV NOMV ANG {rates} COD CONT {(revision >= 35 ? "NODE " : "")}RMA RMI VMA VMI NTP TAB";
        const string Converter = "IBUS TYPE MODE DCSET ACSET ALOSS BLOSS MINLOSS SMAX IMAX";
        string[] lines = section switch
        {
            RawSection.Bus => [$"I NAME BASKV IDE {(revision == 30 ? "GL BL AREA ZONE" : "AREA ZONE OWNER")} VM VA"],
            RawSection.Load =>
            [
                "I ID STAT AREA ZONE PL QL IP IQ YP YQ OWNER"
                    + (revision >= 34 ? " SCALE INTRPT DGENP DGENQ DGENF" : ""),
            ],
            RawSection.Shunt => ["I ID STAT GL BL"],
            RawSection.Generator =>
            [
                $"I ID PG QG QT QB VS IREG {(revision >= 35 ? "NREG " : "")}MBASE ZR ZX RT XT GTAP STAT RMPCT PT PB",
            ],
            RawSection.Branch => [$"I J CKT R X B {(revision >= 34 ? "NAME " : "")}{rates} GI BI GJ BJ STAT"],
            RawSection.Switch => [$"I J CKT X {rates} STAT"],
            RawSection.Transformer =>
            [
                "I J K CKT CW CZ CM MAG1 MAG2 NMETR NAME STAT",
                "R1-2 X1-2 SBASE1-2 R2-3 X2-3 SBASE2-3 R3-1 X3-1 SBASE3-1",
                winding,
                winding,
                winding,
            ],
            RawSection.TwoTerminal => ["NAME MDC RDC SETVL VSCHD", "IPR", "IPI"],
            RawSection.Vsc => ["NAME MDC RDC", Converter, Converter],
            _ => ["I ISW PDES PTOL NAME"],
        };
        return Array.ConvertAll(lines, line => new RawLayout(line));
    }

    public static IEnumerable<RawSection> Sections(int revision) =>
        Enum.GetValues<RawSection>()
            .Where(section =>
                section switch
                {
                    RawSection.System or RawSection.Switch => revision >= 34,
                    RawSection.Shunt => revision >= 31,
                    _ => true,
                }
            );

    /// <summary>What each later section holds; null where that has no bearing on active power.</summary>
    public static string?[] Later(int revision) =>
        [
            .. revision == 30 ? [null] : Array.Empty<string?>(),
            "impedance correction tables",
            "multi-terminal DC lines",
            "the grouping of multi-section lines",
            null,
            "transfers between areas",
            null,
            "FACTS devices",
            null,
            "GNE devices",
            "induction machines",
            "the nodes and breakers inside substations",
        ];
}
