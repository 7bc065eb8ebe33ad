namespace Planner.Formats;

/// <summary>The records of lines, transformers and DC lines.</summary>
internal sealed partial class RawWriter
{
    /// <summary>
    /// The three-winding transformers with a winding that the plan has changed: one record cannot say that.
    /// </summary>
    private HashSet<string> RebuiltTransformers()
    {
        var circuits = state.Circuits.ToLookup(each => each.Row.Name);
        return
        [
            .. file
                .Lines.Values.Where(line =>
                    RecordName(line.Name) != line.Name && file.Elements.ContainsKey(RecordName(line.Name))
                )
                .Where(line =>
                    circuits[line.Name].ToList() is not [{ IsBuilt: false } only]
                    || (only.Capacity, only.Reactance, only.Shift) != (line.Capacity, line.Reactance, line.Shift ?? 0)
                )
                .Select(line => RecordName(line.Name)),
        ];
    }

    private void WriteBranches(HashSet<string> rebuilt)
    {
        var retired = file.Lines.Keys.Select(RecordName).ToHashSet();
        foreach (var circuit in state.Circuits)
        {
            var (name, twin) = (
                RecordName(circuit.Row.Name),
                isSource && !rebuilt.Contains(RecordName(circuit.Row.Name)) ? state.Twin(circuit) : null
            );
            var isKept = twin is not null && circuit is { Number: 0, IsBuilt: false };
            _ = isKept && retired.Remove(name);
            if (twin is null || (circuit.Reactance == 0 && !isKept))
            {
                AddAnew(circuit);
            }
            else if (circuit.Reactance == 0)
            {
                Schedule(file.Elements[name], circuit);
            }
            else if (name == circuit.Row.Name)
            {
                var (section, record) = file.Elements[name];
                var lines = Adjusted(record, twin, circuit);
                if (isKept)
                {
                    Array.ForEach(lines, line => changed[line.Number] = line);
                    Mark(lines[0], circuit.Mark);
                }
                else
                {
                    Add(
                        section,
                        name,
                        circuit.Mark,
                        [lines[0].With(("CKT", FreeId(Corridor(twin.From, twin.To)))), .. lines[1..]]
                    );
                }
            }
        }

        retired.ToList().ForEach(name => Retire(file.Elements[name].Lines[0]));
        state.Assume(
            "A three-winding transformer with a changed winding is written as branches to a star bus.",
            rebuilt.Count > 0
        );
    }

    /// <summary>A twin's record, made the circuit's where the two differ.</summary>
    private RawLine[] Adjusted(RawLine[] record, Line twin, StandingCircuit circuit)
    {
        var (lines, (impedance, rated, pair)) = (record[..], record.Length == 1 ? (0, 0, "") : (1, 2, "1-2"));
        var (normal, emergency) = ($"RATE{file.Ratings.Normal + 1}", $"RATE{file.Ratings.Emergency + 1}");
        if (circuit.Reactance / twin.Reactance is not 1 and { } ratio)
        {
            var line = lines[impedance];
            lines[impedance] = line.With(
                ($"R{pair}", line[$"R{pair}", 0] * ratio),
                ($"X{pair}", line[$"X{pair}", 0] is not 0 and var given ? given * ratio : circuit.Reactance)
            );
            state.Assume("A circuit with another reactance than its twin has its resistance in proportion.");
        }

        if (circuit.Capacity != twin.Capacity)
        {
            var (line, scale) = (
                lines[rated],
                double.IsFinite(circuit.Capacity / twin.Capacity) ? circuit.Capacity / twin.Capacity : 0
            );
            lines[rated] = line.With([
                .. Enumerable
                    .Range(1, RawLayout.RatingCount(file.Revision))
                    .Select(at => ($"RATE{at}", (object)(line[$"RATE{at}", 0] * scale))),
                (normal, Rating(circuit.Capacity)),
            ]);
        }

        lines[rated] =
            emergency != normal && circuit.Emergency > circuit.Capacity && circuit.Emergency != twin.EmergencyCapacity
                ? lines[rated].With((emergency, circuit.Emergency))
                : lines[rated];
        lines[rated] =
            circuit.Shift == (twin.Shift ?? 0) ? lines[rated]
            : record.Length > 1 ? lines[rated].With(("ANG", circuit.Shift))
            : throw new PlannerException(
                $"{twin.Name} has a phase shift, which a RAW file's branch cannot have. Add a new line for it."
            );
        return lines;
    }

    /// <summary>Sets a DC line of the source to the plan's flow.</summary>
    private void Schedule((RawSection Section, RawLine[] Lines) record, StandingCircuit link)
    {
        if (record.Section == RawSection.TwoTerminal)
        {
            Edit(record.Lines[0], ("MDC", 1), ("SETVL", link.Flow));
            state.Assume(
                "A two-terminal DC line is scheduled at the plan's flow, which is then all that it can carry when the file is read."
            );
            return;
        }

        foreach (var (at, end) in record.Lines[1..].Index())
        {
            Edit(
                end,
                [
                    .. end["TYPE", 1] == 2
                        ? [("DCSET", at == 0 ? -link.Flow : link.Flow)]
                        : Array.Empty<(string, object)>(),
                    .. link.Mark is null ? [] : new (string, object)[] { ("SMAX", Rating(link.Capacity)), ("IMAX", 0) },
                ]
            );
        }

        Mark(record.Lines[0], link.Mark);
    }

    private void AddAnew(StandingCircuit circuit)
    {
        var (row, from, to) = (circuit.Row, numbers[circuit.Row.From], numbers[circuit.Row.To]);
        (string, object)[] ratings =
        [
            .. Enumerable
                .Range(0, RawLayout.RatingCount(file.Revision))
                .Select(at =>
                    (
                        $"RATE{at + 1}",
                        (object)Rating(
                            at == file.Ratings.Emergency && at != file.Ratings.Normal
                                ? circuit.Widest(circuit.Emergency)
                                : circuit.Widest(circuit.Capacity)
                        )
                    )
                ),
        ];
        (string, object)[] ends =
        [
            ("I", from),
            ("J", to),
            ("CKT", circuit.Reactance == 0 ? "" : FreeId(Corridor($"{from}", $"{to}"))),
        ];
        state.Assume(
            circuit.Reactance == 0
                ? "Lines with no reactance are written as VSC DC lines, which run both ways and have no losses."
                : "Branches with no twin in the source have no resistance or charging."
        );
        if (circuit.Reactance == 0)
        {
            RawLine End(long bus, int type, double set) =>
                New(
                    RawSection.Vsc,
                    1,
                    "0, 1, 1, 0, 1, 0, 0, 0, 0, 0",
                    ("IBUS", bus),
                    ("TYPE", type),
                    ("DCSET", set),
                    ("SMAX", Rating(circuit.Widest(circuit.Capacity)))
                );
            Add(
                RawSection.Vsc,
                row.Name,
                circuit.Mark,
                New(
                    RawSection.Vsc,
                    0,
                    $"'LINK {(added[RawSection.Vsc].Count / 3) + file[RawSection.Vsc].Count + 1}', 1, 0"
                ),
                End(from, 1, Math.Max(state.Voltage(row.From), 100)),
                End(to, 2, circuit.Flow)
            );
        }
        else if (circuit.Shift == 0 && state.Voltage(row.From) == state.Voltage(row.To))
        {
            Add(
                RawSection.Branch,
                row.Name,
                circuit.Mark,
                New(
                    RawSection.Branch,
                    0,
                    "",
                    [
                        .. ends,
                        ("R", 0),
                        ("X", circuit.Reactance),
                        ("B", 0),
                        ("NAME", RawLine.Quoted(row.Name, 40)),
                        .. ratings,
                        ("GI", 0),
                        ("BI", 0),
                        ("GJ", 0),
                        ("BJ", 0),
                        ("STAT", 1),
                    ]
                )
            );
        }
        else
        {
            Add(
                RawSection.Transformer,
                row.Name,
                circuit.Mark,
                New(
                    RawSection.Transformer,
                    0,
                    "0, 0, 0, '1', 1, 1, 1, 0, 0, 2, '', 1",
                    [.. ends, ("NAME", RawLine.Quoted(row.Name, 12))]
                ),
                New(RawSection.Transformer, 1, "0.0", ("X1-2", circuit.Reactance), ("SBASE1-2", file.BaseMva)),
                New(RawSection.Transformer, 2, "1, 0", [("ANG", circuit.Shift), .. ratings]),
                New(RawSection.Transformer, 3, "1, 0")
            );
        }
    }
}
