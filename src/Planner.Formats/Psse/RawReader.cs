namespace Planner.Formats;

/// <summary>Turns a PSS/E RAW file into our tables.</summary>
internal sealed class RawReader
{
    private const string Headings =
        "name=I bus=I from=I to=J reactance=X demand=PL label=NAME shift=ANG efficiency=RDC";

    private readonly RawFile file;
    private readonly Origin origin;
    private readonly Origin plants;
    private readonly Dictionary<string, RawLine> buses = [];

    private RawReader(RawFile file, GridRows rows) =>
        (this.file, Rows, origin, plants) = (
            file,
            rows,
            new(file.Path, $"{Headings} capacity=RATE{file.Ratings.Normal + 1}"),
            new(file.Path, $"{Headings} capacity=PT minimum=PB")
        );

    public GridRows Rows { get; }

    public static CaseDraft Read(string path, byte[] bytes, ReadOptions options, Findings findings)
    {
        var text = TextFiles.Decode(path, bytes);
        var file = new RawFile(path, text) { Encoding = TextFiles.EncodingOf(bytes, text) };
        file.Ratings = options.Ratings(path, RawLayout.RatingCount(file.Revision));
        if (!file.IsRevisionStated)
        {
            findings.Warn($"{path}: it names no revision, and is read as revision {file.Revision}.");
        }

        return new RawReader(
            file,
            new(
                new(path, findings)
                {
                    Grid = file,
                    Settings = new() { BaseMva = file.BaseMva },
                },
                options
            )
        ).Read();
    }

    public Place PlaceOf(RawLine line) => new(origin, line.Number);

    /// <summary>The record of the bus that a field names.</summary>
    public RawLine BusOf(RawLine line, string field) =>
        buses.GetValueOrDefault(line.Bus(field))
        ?? throw line.Fault(field, $"There is no bus {line.Bus(field)} in the bus data.");

    /// <summary>Whether something is in service, and none of its buses is isolated.</summary>
    public bool Serves(bool status, string kind, params ReadOnlySpan<RawLine> ends)
    {
        Rows.LeftOut.Count($"{kind} out of service", !status);
        foreach (var bus in ends)
        {
            status &= bus["IDE", 1] != 4;
        }

        return status;
    }

    /// <summary>Gives a record a name that no other has.</summary>
    public string Name(string wanted, RawSection section, RawLine[] record)
    {
        var name = wanted;
        for (var count = 2; !file.Elements.TryAdd(name, (section, record)); count++)
        {
            name =
                count < 100
                    ? $"{wanted} ({count})"
                    : throw record[0].Fault(null, $"Too many records are {wanted}. Give each an id of its own.");
        }

        Rows.Notice(
            "record repeats another's buses and id, and got a number after its name",
            "records repeat others' buses and ids, and got a number after their names",
            name != wanted
        );
        return name;
    }

    /// <summary>A rating of 0 is no limit.</summary>
    public void AddBranch(Line line, string circuit, RawLine ratings)
    {
        file.Circuits[line.Name] = circuit;
        Rows.AddBranch(
            line with
            {
                Capacity = ratings[$"RATE{file.Ratings.Normal + 1}", 0] is not 0 and var rating
                    ? rating
                    : double.PositiveInfinity,
            },
            ratings[$"RATE{file.Ratings.Emergency + 1}", 0],
            PlaceOf(ratings)
        );
    }

    private CaseDraft Read()
    {
        Rows.LeftOut.Add("reactive power, voltages and the losses of AC branches");
        file.Unread.ForEach(Rows.LeftOut.Add);
        Each(RawSection.Bus, ReadBus);
        if (Rows.Draft.Buses.Rows.Count == 0)
        {
            throw new InputException(file.Path, "The file has no bus in service.");
        }

        Each(RawSection.Load, ReadLoad);
        Each(RawSection.Shunt, ReadShunt);
        Each(RawSection.Generator, ReadGenerator);
        Each(RawSection.Branch, record => ReadBranch(record, RawSection.Branch));
        Each(RawSection.Switch, record => ReadBranch(record, RawSection.Switch));
        Each(RawSection.Transformer, new RawTransformers(file, this).Read);
        Each(RawSection.Area, record => Rows.LeftOut.Count("areas' scheduled interchange", record[0]["PDES", 0] != 0));
        Each(RawSection.TwoTerminal, ReadTwoTerminal);
        Each(RawSection.Vsc, ReadVsc);
        return Rows.Finish();
    }

    /// <summary>A faulty record is reported, and the next is still read.</summary>
    private void Each(RawSection section, Action<RawLine[]> read)
    {
        foreach (var record in file[section])
        {
            Rows.Draft.Findings.Try(() =>
            {
                read(record);
                return record;
            });
        }

        Rows.Draft.Findings.ThrowIfFaulty();
    }

    private void ReadBus(RawLine[] record)
    {
        var (line, name) = (record[0], record[0].Bus("I"));
        _ = buses.TryAdd(name, line) ? 0 : throw line.Fault("I", $"Bus {name} is in line {buses[name].Number} too.");
        if (line.Code("IDE", 1, 4) == 4)
        {
            Rows.LeftOut.Count("isolated buses, with what hangs on them");
            return;
        }

        Rows.AddBus(
            new(name) { Label = line.Label("NAME"), Area = Words.Number(line["AREA", 1]) },
            line["BASKV", 0],
            PlaceOf(line)
        );
        Rows.AddLoad(new($"S{name}", name, line["GL", 0]), PlaceOf(line), isEquipment: true);
    }

    /// <summary>Its parts that vary with the voltage count at the voltage in the file.</summary>
    private void ReadLoad(RawLine[] record)
    {
        var (line, bus) = (record[0], BusOf(record[0], "I"));
        var voltage = bus["VM", 1];
        var demand =
            line["PL", 0]
            + (line["IP", 0] * voltage)
            + (line["YP", 0] * voltage * voltage)
            - (line["DGENF", 0] != 0 ? line["DGENP", 0] : 0);
        if (Serves(line.Code("STAT", 1, 1) == 1, "loads", bus) && demand != 0)
        {
            Rows.AddLoad(
                new(
                    Name($"L{line.Bus("I")}-{line.Label("ID") ?? "1"}", RawSection.Load, record),
                    line.Bus("I"),
                    demand
                ),
                PlaceOf(line)
            );
        }
    }

    private void ReadShunt(RawLine[] record)
    {
        var line = record[0];
        if (Serves(line.Code("STAT", 1, 1) == 1, "shunts", BusOf(line, "I")) && line["GL", 0] != 0)
        {
            Rows.AddLoad(
                new(
                    Name($"S{line.Bus("I")}-{line.Label("ID") ?? "1"}", RawSection.Shunt, record),
                    line.Bus("I"),
                    line["GL"]
                ),
                PlaceOf(line),
                isEquipment: true
            );
        }
    }

    private void ReadGenerator(RawLine[] record)
    {
        var line = record[0];
        if (!Serves(line.Code("STAT", 1, 1) == 1, "generators", BusOf(line, "I")))
        {
            return;
        }

        var (name, most, least) = (
            Name($"G{line.Bus("I")}-{line.Label("ID") ?? "1"}", RawSection.Generator, record),
            line["PT", 9999],
            line["PB", -9999]
        );
        if (most <= 0 && Math.Min(most, line["PG", 0]) is < 0 and var drawn)
        {
            Rows.AddConsumer(name, line.Bus("I"), (drawn, drawn), CostCurve.Free, new(plants, line.Number));
            return;
        }

        Rows.Notice(
            "plant at a bus of type 1 is read as in service, though PSS/E would not run it",
            "plants at buses of type 1 are read as in service, though PSS/E would not run them",
            BusOf(line, "I")["IDE", 1] == 1
        );
        Rows.Notice(
            "plant has a PT of 9999 MW or more, which may only stand for no data",
            "plants have a PT of 9999 MW or more, which may only stand for no data",
            most >= 9999
        );
        least = Rows.Minimum(least <= -9999 ? 0 : least);
        Rows.AddPlant(
            new(name, line.Bus("I"), most),
            least <= most ? least : throw line.Fault("PB", $"{Words.Number(least)} MW is above PT."),
            CostCurve.Free,
            new(plants, line.Number)
        );
    }

    private void ReadBranch(RawLine[] record, RawSection section)
    {
        var (line, reactance) = (record[0], section == RawSection.Switch ? record[0]["X", 1e-4] : record[0]["X"]);

        // A switching device with a status of 2 is stuck closed.
        if (
            Serves(
                line.Code("STAT", 1, section == RawSection.Switch ? 2 : 1) != 0,
                section == RawSection.Switch ? "switching devices" : "branches",
                BusOf(line, "I"),
                BusOf(line, "J")
            )
        )
        {
            var (from, to, circuit) = (line.Bus("I"), line.Bus("J"), line.Label("CKT") ?? "1");
            Rows.LeftOut.Count("the conductance of line shunts", line["GI", 0] != 0 || line["GJ", 0] != 0);
            AddBranch(
                new(Name($"T{from}-{to}-{circuit}", section, record), from, to, 0) { Reactance = reactance },
                circuit,
                line
            );
        }
    }

    /// <summary>
    /// The record has no rating, so its schedule stands for one. SETVL is in MW under mode 1, and else in A.
    /// </summary>
    private void ReadTwoTerminal(RawLine[] record)
    {
        var (line, mode) = (record[0], record[0].Code("MDC", 0, 2));
        if (Serves(mode != 0, "DC lines", BusOf(record[1], "IPR"), BusOf(record[2], "IPI")))
        {
            var (set, voltage) = (
                line["SETVL"],
                line["VSCHD"] is > 0 and var given
                    ? given
                    : throw line.Fault("VSCHD", "The voltage must be above 0 kV.")
            );
            var current = Math.Abs(set) / (mode == 1 ? voltage : 1000);
            var loss = current * current * line["RDC"];

            // A power above 0 is set at the rectifier; one below 0, and the voltage, at the inverter.
            var sent = mode == 1 && set >= 0 ? set : (current * voltage) + loss;
            var link = new Line(
                Name($"DC {line.Label("NAME")}".Trim(), RawSection.TwoTerminal, record),
                record[1].Bus("IPR"),
                record[2].Bus("IPI"),
                0
            )
            {
                Efficiency = sent > 0 ? 1 - (loss / sent) : 1,
            };
            Rows.AddLink(link, 0, sent, 0, PlaceOf(line));
            Rows.Notice(
                "two-terminal DC line may carry up to its schedule, as it has no rating",
                "two-terminal DC lines may carry up to their schedules, as they have no ratings"
            );
        }
    }

    private void ReadVsc(RawLine[] record)
    {
        var (line, ends) = (record[0], record[1..]);
        if (
            Serves(
                line.Code("MDC", 1, 1) == 1 && Array.TrueForAll(ends, end => end.Code("TYPE", 1, 2) != 0),
                "DC lines",
                BusOf(ends[0], "IBUS"),
                BusOf(ends[1], "IBUS")
            )
        )
        {
            var rating = ends.SelectMany(end =>
                    new[] { end["SMAX", 0], Math.Sqrt(3) * end["IMAX", 0] * BusOf(end, "IBUS")["BASKV", 0] / 1000 }
                )
                .Where(limit => limit > 0)
                .Append(double.PositiveInfinity)
                .Min();
            Rows.LeftOut.Count(
                "the losses of VSC lines",
                line["RDC", 0] != 0 || Array.Exists(ends, end => end["ALOSS", 0] != 0 || end["BLOSS", 0] != 0)
            );
            Rows.AddLink(
                new(
                    Name($"DC {line.Label("NAME")}".Trim(), RawSection.Vsc, record),
                    ends[0].Bus("IBUS"),
                    ends[1].Bus("IBUS"),
                    0
                ),
                -rating,
                rating,
                0,
                PlaceOf(line)
            );
        }
    }
}
