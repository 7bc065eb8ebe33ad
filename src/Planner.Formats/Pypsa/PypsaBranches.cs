namespace Planner.Formats;

/// <summary>Turns PyPSA's lines, transformers and links into our lines, with reactances per unit on 100 MVA.</summary>
internal sealed class PypsaBranches(PypsaNetwork network, Expansion expansion, PypsaPlants plants)
{
    private const double BaseMva = 100;

    private readonly HashSet<string> names = [];
    private readonly bool isExact = network.Options.PypsaExact;

    public void Read()
    {
        var (lines, linePrefix) = Open("lines", "s_nom");
        var (transformers, transformerPrefix) = Open("transformers", "s_nom");
        var (lineTypes, transformerTypes) = (LineTypes(), TransformerTypes());
        List<Branch> branches =
        [
            .. lines.All.Select(line => OfLine(line, linePrefix, lineTypes)),
            .. transformers.All.Select(each => OfTransformer(each, transformerPrefix, transformerTypes)),
        ];

        // In PyPSA a line with no impedance still closes a loop.
        var least = branches
            .Where(each => each.Reactance != 0)
            .GroupBy(each => IsAlternating(each.Source))
            .ToDictionary(
                own => own.Key,
                own =>
                    own.Min(each => Math.Abs(each.Reactance / (each.IsPerRating && each.Rating > 0 ? each.Rating : 1)))
            );
        var ties = branches
            .FindAll(each => each.Reactance == 0 && least.ContainsKey(IsAlternating(each.Source)))
            .ToHashSet();
        if (ties.Count > 0)
        {
            network.Warn(
                $"{Words.Count(ties.Count, "branch has", "branches have")} no impedance, and got a millionth of the smallest."
            );
        }

        branches.ForEach(each =>
            AddCircuits(
                ties.Contains(each)
                    ? each with
                    {
                        Reactance = GridRows.Tie * least[IsAlternating(each.Source)],
                        IsPerRating = false,
                    }
                    : each
            )
        );
        ReadLinks();
    }

    private static double Parallel(RowReader row) => row.Number("num_parallel") is > 0 and var count ? count : 1;

    private static double Usable(double nominal, double share) =>
        share == 0 ? 0
        : nominal * share > Limits.Power ? double.PositiveInfinity
        : nominal * share;

    private bool IsAlternating(Component branch) =>
        network.Buses.GetValueOrDefault(branch.Row.Name("bus0")).Carrier is null or "AC";

    /// <summary>A kind's components, and the prefix that all their names need if any is taken.</summary>
    private (ComponentTable Table, string Prefix) Open(string kind, string nominal)
    {
        var table = new ComponentTable(
            network,
            kind,
            $"from=bus0 to=bus1 bus=bus1 capacity={nominal} reactance=x circuits=num_parallel cost=capital_cost shift=phase_shift profile={nominal[0]}_max_pu flow_cost=marginal_cost"
        );
        return (table, PypsaNetwork.Prefix(table, names));
    }

    private Dictionary<string, (double Reactance, double? Resistance)> LineTypes()
    {
        var types = StandardTypes.Lines();
        foreach (var type in new ComponentTable(network, "line_types").All)
        {
            types[type.Name] = (type.Row.Number("x_per_length") ?? 0, type.Row.Number("r_per_length") ?? 0);
        }

        return types;
    }

    private Dictionary<string, TransformerType> TransformerTypes()
    {
        var types = StandardTypes.Transformers();
        foreach (var row in new ComponentTable(network, "transformer_types").All.Select(type => type.Row))
        {
            types[row.Name("name")] = TransformerType.Of(
                row.Required("s_nom"),
                row.Required("vsc"),
                row.Number("vscr") ?? 0,
                row.Number("tap_step") ?? 0,
                row.Number("tap_neutral") ?? 0
            ) with
            {
                Shift = row.Number("phase_shift") ?? 0,
            };
        }

        return types;
    }

    private bool TryType<T>(
        RowReader row,
        Dictionary<string, T> types,
        string table,
        [System.Diagnostics.CodeAnalysis.MaybeNullWhen(false)] out T type
    )
    {
        var name = row.Name("type");
        if (name.Length > 0 && !types.ContainsKey(name))
        {
            row.Fault(
                "type",
                $"{Findings.Quote(name)} is not a standard type, nor in {network.Tables.Title(table)}.{Words.Suggestion(name, types.Keys)}"
            );
        }

        return types.TryGetValue(name, out type);
    }

    /// <summary>Between buses of any carrier but AC, PyPSA's voltage law is in the resistance.</summary>
    private Branch OfLine(
        Component line,
        string prefix,
        Dictionary<string, (double Reactance, double? Resistance)> types
    )
    {
        var (row, (voltage, carrier)) = (line.Row, network.Buses.GetValueOrDefault(line.Row.Name("bus0"), (1, "AC")));
        var (reactance, resistance) = TryType(row, types, "line_types", out var perKm)
            ? (
                perKm.Reactance * (row.Number("length") ?? 0) / Parallel(row),
                perKm.Resistance * (row.Number("length") ?? 0) / Parallel(row)
            )
            : (row.Number("x") ?? 0, row.Number("r") ?? 0);
        var takesResistance =
            carrier != "AC" && resistance is not null && (isExact || (carrier == "DC" && resistance != 0));
        network.LeftOut.Count(
            "the voltage law in resistances, for lines between buses that are not AC",
            carrier != "AC" && !takesResistance && (reactance != 0 || resistance != 0)
        );
        var ohms = takesResistance ? resistance!.Value : reactance;
        return new(
            line,
            prefix + line.Name,
            row.Number("s_nom") ?? 0,
            ohms == 0 ? 0 : ohms / (voltage * voltage) * BaseMva
        );
    }

    /// <summary>Its reactance is per unit of its own rating, or of one step's if nothing stands.</summary>
    private Branch OfTransformer(Component transformer, string prefix, Dictionary<string, TransformerType> types)
    {
        var row = transformer.Row;
        var (rating, reactance, tap, shift) = (
            row.Number("s_nom") ?? 0,
            row.Number("x") ?? 0,
            row.Number("tap_ratio") ?? 1,
            transformer.Get("phase_shift", 0)
        );
        var isTyped = TryType(row, types, "transformer_types", out var type);
        if (isTyped)
        {
            // A multiple of 30° is the vector group's, which all transformers between two levels have.
            (rating, reactance, shift) = (
                type!.Rating,
                type.Reactance / Parallel(row),
                Series.Of(type.Shift % 30 == 0 ? 0 : type.Shift)
            );
            tap = 1 + (((row.Number("tap_position") ?? 0) - type.TapNeutral) * type.TapStep);
        }

        var (least, most) = (
            Math.Max(-180, row.Number("phase_shift_min") ?? 0),
            Math.Min(180, row.Number("phase_shift_max") ?? 0)
        );
        return new(transformer, prefix + transformer.Name, rating, reactance * tap * BaseMva)
        {
            IsPerRating = true,
            IsTyped = isTyped,
            Shift = shift,
            ShiftRange = least < most ? (least, most) : null,
        };
    }

    /// <summary>
    /// Splits a rating and a reactance, which are for all circuits together, among the whole circuits.
    /// </summary>
    private void AddCircuits(Branch branch)
    {
        var (source, row, name) = (branch.Source, branch.Source.Row, branch.Name);
        var shares = source.Get("s_max_pu", 1).Select(share => Math.Max(share, 0));
        var peak = source.Values(shares).Max();
        var size = expansion.OfBranch(source, "s_nom", peak, 1, branch.IsTyped ? branch.Rating : null);
        var circuits =
            size.Standing.Max() == 0 && !isExact
                ? 0
                : (int)Math.Clamp(Math.Floor(Parallel(row) + 1e-9), 1, int.MaxValue);
        var basis =
            branch.Rating > 0 ? branch.Rating
            : isExact ? 1
            : size.Steps.FirstOrDefault()?.Capacity ?? 1;
        var reactance = branch.Reactance / (branch.IsPerRating ? basis : 1);
        var isUnlimited = size.Standing.Max() * peak > Limits.Power;
        network.Source.Branches[name] = (basis, reactance, peak);
        network.Rows.Add(
            network.Draft.Lines,
            source,
            (isUnlimited || peak == 0 ? Series.Of(1) : shares.Select(share => share / peak), "s_max_pu"),
            branch.Shift.Varies,
            (slot, share, scope) =>
                new Line(
                    name,
                    row.Name("bus0"),
                    row.Name("bus1"),
                    Usable(size.Standing[slot.Scenario] / Math.Max(circuits, 1), peak)
                )
                {
                    Circuits = circuits,
                    Reactance = reactance == 0 ? null : reactance * Math.Max(circuits, 1),
                    Shift =
                        reactance == 0 || branch.ShiftRange is not null || branch.Shift.At(slot) == 0
                            ? null
                            : Math.IEEERemainder(branch.Shift.At(slot), 360),
                    ShiftMin = reactance == 0 ? null : branch.ShiftRange?.Least,
                    ShiftMax = reactance == 0 ? null : branch.ShiftRange?.Most,
                    Period = scope.Period,
                    Snapshot = scope.Snapshot,
                    Scenario = scope.Scenario,
                    Profile = scope.Profile ?? network.Rows.Constant(share),
                }
        );

        // A new circuit's reactance makes it share the flow by its rating, so that all of its capacity counts.
        var steps = size.Steps.Select(step =>
            isExact
                ? step with
                {
                    Uprating = !step.Divisible,
                }
                : step with
                {
                    Reactance = reactance != 0 && double.IsFinite(basis) ? reactance * basis / step.Capacity : null,
                }
        );
        Offer(source, name, size, steps, peak);
    }

    private void Offer(Component source, string name, Size size, IEnumerable<StepRow> steps, double peak)
    {
        var element = new ElementId(ElementKind.Line, name);
        expansion.Offer(source, element, steps, peak);
        network.Mappings.Add(new(source, element, size.IsExtendable ? peak : 0));
    }

    private void ReadLinks()
    {
        var (table, prefix) = Open("links", "p_nom");
        var further = PypsaAttributes
            .Columns("links", table.Header)
            .Texts.Where(column => column.StartsWith("bus", StringComparison.Ordinal))
            .Skip(2)
            .Order(StringComparer.Ordinal)
            .ToList();
        var (unlike, taken) = (0, plants.Names.ToHashSet());
        var plantPrefix = PypsaNetwork.Prefix(table, taken);
        foreach (var link in table.All)
        {
            var set = link.SetPoint("p_set");
            var (row, name, efficiency, cost) = (
                link.Row,
                prefix + link.Name,
                link.Get("efficiency", 1),
                link.Get("marginal_cost", 0)
            );
            var (least, most) = (link.Get("p_min_pu", 0), link.Get("p_max_pu", 1));
            List<(string, Series)> ports =
            [
                (row.Name("bus0"), Series.Of(-1)),
                (row.Name("bus1"), efficiency),
                .. further
                    .Where(bus => row.Text(bus) is not null)
                    .Select(bus => (row.Name(bus), link.Get($"efficiency{bus[3..]}", 1))),
            ];
            var (peak, kept) = (link.Values(most).Max(), link.Values(efficiency).Distinct().ToList());
            var reverse = peak > 0 ? (-link.Values(least).Min() / peak) + 0 : double.NaN;

            // PyPSA signs a link's flow: backwards it earns its cost, and gains what it would lose.
            var isSigned = reverse > 0 && (kept is not [1] || link.Values(cost).Any(each => each != 0));
            if (
                ports.Count > 2
                || row.Name("bus0") == row.Name("bus1")
                || kept is not [>= 0.01 and <= 1]
                || reverse is not (>= 0 and <= 100)
                || (isSigned && isExact)
                || link.Values(most.With(least, (high, low) => high < 0 ? 1 : Math.Abs(low + (reverse * high))))
                    .Any(excess => excess > 1e-12)
                || link.Values(cost).Any(each => each < 0)
                || link.Values(set).Any(point => !double.IsNaN(point))
            )
            {
                plants.Names.Add(plantPrefix + link.Name);
                plants.Add(link, plantPrefix + link.Name, ports, Series.Of(0), set);
                continue;
            }

            unlike += isSigned ? 1 : 0;
            var size = expansion.OfBranch(
                link,
                "p_nom",
                peak,
                kept[0] * (reverse > 0 ? Math.Min(1, reverse) : 1),
                null
            );
            var isUnlimited = size.Standing.Max() * peak > Limits.Power;
            network.Rows.Add(
                network.Draft.Lines,
                link,
                (isUnlimited ? Series.Of(1) : most.Select(share => share / peak), "p_max_pu"),
                cost.Varies,
                (slot, share, scope) =>
                    new Line(name, row.Name("bus0"), row.Name("bus1"), Usable(size.Standing[slot.Scenario], peak))
                    {
                        Circuits = size.Standing.Max() == 0 ? 0 : 1,
                        OneWay = reverse == 0,
                        ReverseShare = reverse == 0 ? 1 : reverse,
                        Efficiency = kept[0],
                        FlowCost = cost.At(slot),
                        Period = scope.Period,
                        Snapshot = scope.Snapshot,
                        Scenario = scope.Scenario,
                        Profile = scope.Profile ?? network.Rows.Constant(share),
                    }
            );
            Offer(link, name, size, size.Steps, peak);
        }

        if (unlike > 0)
        {
            network.Warn(
                $"{Words.Count(unlike, "two-way link has its", "two-way links have their")} marginal_cost and losses in reverse too. In PyPSA a reverse flow earns that cost and gains that loss, as with --pypsa-exact."
            );
        }
    }

    /// <summary>A line or a transformer, with its rating and reactance for all circuits together.</summary>
    private sealed record Branch(Component Source, string Name, double Rating, double Reactance)
    {
        public bool IsPerRating { get; init; }

        /// <summary>Whether its type gives the rating.</summary>
        public bool IsTyped { get; init; }

        public Series Shift { get; init; } = Series.Of(0);

        public (double Least, double Most)? ShiftRange { get; init; }
    }
}
