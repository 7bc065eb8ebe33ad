namespace Planner.Formats;

/// <summary>Turns PyPSA's lines, transformers and links into our lines, with reactances per unit on 100 MVA.</summary>
internal sealed class PypsaBranches(
    PypsaFolder folder,
    CaseDraft draft,
    Timeline timeline,
    Expansion expansion,
    LeftOut leftOut
)
{
    private const double BaseMva = 100;

    private readonly HashSet<string> names = [];

    public static bool IsActive(RowReader row, LeftOut leftOut)
    {
        var active = row.Flag("active") != false;
        leftOut.Count("inactive components", !active);
        return active;
    }

    public void Read(Dictionary<string, double> voltages)
    {
        ReadLines(voltages);
        ReadTransformers();
        ReadLinks();
    }

    private void ReadLines(Dictionary<string, double> voltages)
    {
        var types = StandardTypes.Lines();
        folder
            .Rows("line_types", [], ["x_per_length"])
            .ForEach(row => types[row.Name("name")] = row.Number("x_per_length") ?? 0);
        var (rows, prefix) = Open("line", "s_nom", ["type"], ["x", "length", "num_parallel", "s_max_pu"]);
        var shares = timeline.Read("lines", "s_max_pu", rows);
        foreach (var row in rows.Where(row => IsActive(row, leftOut)))
        {
            var ohms = TryType(row, types, "line_types", out var perKm)
                ? perKm * (row.Number("length") ?? 0) / Parallel(row)
                : row.Number("x") ?? 0;
            var voltage = voltages.GetValueOrDefault(row.Name("bus0"), 1);
            AddCircuits(
                row,
                prefix,
                row.Number("s_nom") ?? 0,
                Least(row, shares, "s_max_pu", 1),
                ohms == 0 ? 0 : ohms / (voltage * voltage) * BaseMva
            );
        }
    }

    private void ReadTransformers()
    {
        var types = StandardTypes.Transformers();
        foreach (var row in folder.Rows("transformer_types", [], ["s_nom", "vsc", "vscr", "tap_step", "tap_neutral"]))
        {
            types[row.Name("name")] = TransformerType.Of(
                row.Required("s_nom"),
                row.Required("vsc"),
                row.Number("vscr") ?? 0,
                row.Number("tap_step") ?? 0,
                row.Number("tap_neutral") ?? 0
            );
        }

        var (rows, prefix) = Open(
            "transformer",
            "s_nom",
            ["type"],
            ["x", "num_parallel", "s_max_pu", "tap_ratio", "tap_position", "phase_shift"]
        );
        var shares = timeline.Read("transformers", "s_max_pu", rows);
        foreach (var row in rows.Where(row => IsActive(row, leftOut)))
        {
            var (rating, reactance) = (row.Number("s_nom") ?? 0, row.Number("x") ?? 0);
            var tap = row.Number("tap_ratio") ?? 1;
            if (TryType(row, types, "transformer_types", out var type))
            {
                (rating, reactance) = (type.Rating, type.Reactance / Parallel(row));
                tap = 1 + (((row.Number("tap_position") ?? 0) - type.TapNeutral) * type.TapStep);
            }

            leftOut.Count("phase shifts", row.Number("phase_shift") is not (null or 0));

            // Its reactance is per unit of its own rating, or of one step's if nothing stands.
            AddCircuits(
                row,
                prefix,
                rating,
                Least(row, shares, "s_max_pu", 1),
                reactance * tap * BaseMva,
                perRating: true
            );
        }
    }

    private void ReadLinks()
    {
        var (rows, prefix) = Open(
            "link",
            "p_nom",
            ["bus2"],
            ["p_max_pu", "p_min_pu", "marginal_cost", "efficiency", "p_set"]
        );
        var (most, least, costs) = (
            timeline.Read("links", "p_max_pu", rows),
            timeline.Read("links", "p_min_pu", rows),
            timeline.Read("links", "marginal_cost", rows)
        );
        foreach (var row in rows.Where(row => IsActive(row, leftOut)))
        {
            var (name, nominal) = (prefix + row.Name("name"), row.Number("p_nom") ?? 0);
            var (forward, backward) = (Least(row, most, "p_max_pu", 1), Least(row, least, "p_min_pu", 0, sign: -1));
            var cost = costs[row.Name("name")]?.Average() ?? row.Number("marginal_cost") ?? 0;
            leftOut.Count("links' efficiencies", row.Number("efficiency") is not (null or 1));
            leftOut.Count("links' further buses", row.Text("bus2") is not null);
            leftOut.Count(
                "links' minimum flows and set points",
                row.Number("p_min_pu") > 0 || row.Number("p_set") is not (null or 0)
            );
            leftOut.Count("links' negative costs", cost < 0);
            leftOut.Count("changes in links' costs, for which the mean is taken", costs[row.Name("name")] is not null);

            // Until they are scaled, the capacities are shares of p_nom.
            var link = new Line(name, row.Name("bus0"), row.Name("bus1"), 0)
            {
                FlowCost = Math.Max(cost, 0),
                Circuits = nominal == 0 ? 0 : 1,
            };
            var steps = expansion.Steps(row, "p_nom", new(ElementKind.Line, name), nominal);
            foreach (var line in Corridors.Between(link, forward, backward))
            {
                leftOut.Count(
                    "growth of the reverse direction of links with unequal limits",
                    steps is not null && line.Name != name
                );
                var offered =
                    steps is null || line.Name != name || line.Capacity == 0
                        ? null
                        : steps with
                        {
                            Capacity = steps.Capacity * line.Capacity,
                        };
                Add(row, line with { Capacity = Usable(nominal, line.Capacity) }, offered);
            }
        }
    }

    /// <summary>A component's rows, and the prefix that all their names need if any is taken.</summary>
    private (List<RowReader> Rows, string Prefix) Open(
        string component,
        string nominal,
        string[] texts,
        string[] numbers
    )
    {
        var rows = folder.Rows(
            $"{component}s",
            ["bus0", "bus1", "active", $"{nominal}_extendable", .. texts],
            [.. Expansion.Columns(nominal), .. numbers],
            $"from=bus0 to=bus1 capacity={nominal} reactance=x circuits=num_parallel cost=capital_cost"
        );
        var prefix = "";
        while (rows.Exists(row => names.Contains(prefix + row.Name("name"))))
        {
            prefix += $"{component} ";
        }

        names.UnionWith(rows.Select(row => prefix + row.Name("name")));
        return (rows, prefix);
    }

    private static double Parallel(RowReader row) => row.Number("num_parallel") is > 0 and var count ? count : 1;

    private static double Usable(double nominal, double share) =>
        share == 0 ? 0
        : nominal * share > Limits.Power ? double.PositiveInfinity
        : nominal * share;

    private static bool TryType<T>(
        RowReader row,
        Dictionary<string, T> types,
        string file,
        [System.Diagnostics.CodeAnalysis.MaybeNullWhen(false)] out T type
    )
    {
        var name = row.Name("type");
        if (name.Length > 0 && !types.ContainsKey(name))
        {
            row.Fault(
                "type",
                $"{Findings.Quote(name)} is not a standard type, nor in {file}.csv."
                    + $"{Words.Suggestion(name, types.Keys)}"
            );
        }

        return types.TryGetValue(name, out type);
    }

    /// <summary>The share of a rating that can be used in every snapshot.</summary>
    private double Least(RowReader row, Series series, string column, double otherwise, int sign = 1)
    {
        var (constant, values) = (row.Number(column) ?? otherwise, series[row.Name("name")]);
        leftOut.Count("changes in branches' limits, for which the lowest is taken", values?.Distinct().Count() > 1);
        return Math.Max(values?.Min(value => sign * (value ?? constant)) ?? sign * constant, 0) + 0.0;
    }

    /// <summary>
    /// Splits a rating and a reactance, which are for all circuits together, among the whole circuits.
    /// </summary>
    private void AddCircuits(
        RowReader row,
        string prefix,
        double rating,
        double share,
        double reactance,
        bool perRating = false
    )
    {
        var name = prefix + row.Name("name");
        var circuits = rating == 0 ? 0 : (int)Math.Clamp(Math.Floor(Parallel(row) + 1e-9), 1, int.MaxValue);
        var steps = expansion.Steps(row, "s_nom", new(ElementKind.Line, name), rating);
        var basis = rating > 0 ? rating : steps?.Capacity ?? 1;
        reactance /= perRating ? basis : 1;
        var line = new Line(name, row.Name("bus0"), row.Name("bus1"), Usable(rating / Math.Max(circuits, 1), share))
        {
            Circuits = circuits,
            Reactance = reactance == 0 ? null : reactance * Math.Max(circuits, 1),
        };

        // A new circuit's reactance makes it share the flow by its rating, so that all of its capacity counts, as in
        // PyPSA.
        Add(
            row,
            line,
            steps is null || share == 0
                ? null
                : steps with
                {
                    Capacity = steps.Capacity * share,
                    Reactance = reactance != 0 && double.IsFinite(basis) ? reactance * basis / steps.Capacity : null,
                }
        );
    }

    private void Add(RowReader row, Line line, StepRow? steps)
    {
        var standing = timeline.Standing(row);
        leftOut.Count("branches that stand in no period", standing is []);
        if (standing is [])
        {
            return;
        }

        leftOut.Count("retirement of branches", standing is not null && standing[^1] != timeline.Periods[^1]);
        if (standing is not null && standing[0] != timeline.Periods[0] && line is { Circuits: > 0, Capacity: > 0 })
        {
            // A line that comes later is a step that costs nothing and has a lead time.
            draft.Steps.Add(
                new(line.Name, line.Capacity, 0)
                {
                    Count = line.Circuits,
                    Kind = ElementKind.Line,
                    Earliest = standing[0].Name,
                },
                row.Place
            );
            line = line with { Circuits = 0 };
        }

        draft.Lines.Add(line, row.Place);
        if (steps is not null)
        {
            draft.Steps.Add(steps, row.Place);
        }
    }
}
