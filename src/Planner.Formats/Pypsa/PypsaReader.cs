namespace Planner.Formats;

/// <summary>Turns a PyPSA CSV folder into our tables.</summary>
internal sealed class PypsaReader
{
    private const string UnmodelledAttributes =
        "p_min_pu p_set marginal_cost_quadratic efficiency e_sum_min e_sum_max ramp_limit_up ramp_limit_down";

    private static readonly (string File, string What)[] Unmodelled =
    [
        ("storage_units", "storage units"),
        ("stores", "stores"),
        ("global_constraints", "global constraints"),
        ("shunt_impedances", "shunts"),
        ("processes", "processes"),
    ];

    private static readonly (string File, string What)[] UnmodelledSeries =
    [
        ("generators-p_min_pu", "minimum outputs that vary"),
        ("generators-p_set", "generators' set points that vary"),
        ("links-p_set", "links' set points that vary"),
        ("links-efficiency", "links' efficiencies that vary"),
    ];

    private readonly PypsaFolder folder;
    private readonly CaseDraft draft;
    private readonly Timeline timeline;
    private readonly LeftOut leftOut = new();
    private readonly List<(Generator Plant, Place Place)> injections = [];

    private PypsaReader(PypsaFolder folder)
    {
        (this.folder, draft) = (folder, new(folder.Source, folder.Findings));
        timeline = new(folder, draft);
    }

    public static CaseDraft Read(PypsaFolder folder, ReadOptions options)
    {
        var reader = new PypsaReader(folder);
        var voltages = reader.ReadBuses();
        var peak = reader.ReadLoads();
        var expansion = new Expansion(options, reader.timeline, peak, reader.leftOut);
        reader.ReadGenerators(expansion, peak);
        reader.AddInjections();
        new PypsaBranches(folder, reader.draft, reader.timeline, expansion, reader.leftOut).Read(voltages);
        reader.ListUnmodelled();
        expansion.Report(folder.Source, folder.Findings);
        reader.leftOut.Report(folder.Source, folder.Findings);
        return reader.draft;
    }

    /// <summary>Returns each bus's voltage in kV.</summary>
    private Dictionary<string, double> ReadBuses()
    {
        Dictionary<string, double> voltages = [];
        foreach (var row in folder.Rows("buses", ["carrier"], ["v_nom", "x", "y"]))
        {
            // PyPSA omits a column of zeros, so a position may have only one half.
            var (x, y) = (row.Number("x"), row.Number("y"));
            draft.Buses.Add(
                new(row.Name("name")) { X = x ?? (y is null ? null : 0), Y = y ?? (x is null ? null : 0) },
                row.Place);
            leftOut.Count(
                "buses' carriers other than AC and DC, which all count as electricity",
                row.Text("carrier") is not (null or "AC" or "DC"));
            voltages[row.Name("name")] = row.Number("v_nom") ?? 1;
        }

        return voltages.Count > 0
            ? voltages
            : throw new InputException(
                folder.Source,
                "This looks like a PyPSA folder, but buses.csv is missing or empty.");
    }

    /// <summary>Returns the greatest total load.</summary>
    private double ReadLoads()
    {
        var rows = folder.Rows("loads", ["bus", "active"], ["p_set", "sign"], "demand=p_set capacity=p_set");
        var demands = timeline.Read("loads", "p_set", rows);
        var (totals, constant) = (new double[timeline.Slots.Count], 0.0);
        foreach (var row in rows.Where(row => PypsaBranches.IsActive(row, leftOut)))
        {
            var (name, bus, series) = (row.Name("name"), row.Name("bus"), demands[row.Name("name")]);
            var (setPoint, scale) = (row.Number("p_set") ?? 0, -(row.Number("sign") ?? -1));
            var isConstant = series is null && timeline.IsShared;
            foreach (var (index, slot) in (isConstant ? [default] : timeline.Slots).Index())
            {
                var demand = ((series?[index] ?? setPoint) * scale) + 0.0;
                if (demand < 0)
                {
                    injections.Add(
                        (new(name, bus, -demand) { Period = slot.Period, Snapshot = slot.Snapshot }, row.Place));
                    continue;
                }

                draft.Loads.Add(new(name, bus, demand) { Period = slot.Period, Snapshot = slot.Snapshot }, row.Place);
                (isConstant ? ref constant : ref totals[index]) += demand;
            }
        }

        return constant + totals.Max();
    }

    private void ReadGenerators(Expansion expansion, double peak)
    {
        var rows = folder.Rows(
            "generators",
            ["bus", "active", "p_nom_extendable", "committable", "carrier"],
            [.. Expansion.Columns("p_nom"), "p_max_pu", "sign", "marginal_cost", .. UnmodelledAttributes.Split(' ')],
            "capacity=p_nom availability=p_max_pu cost=capital_cost");
        var (shares, costs) = (
            timeline.Read("generators", "p_max_pu", rows),
            timeline.Read("generators", "marginal_cost", rows));
        foreach (var row in rows.Where(row => PypsaBranches.IsActive(row, leftOut)))
        {
            // The sign is also a scale: load shedding is often given in kW with a sign of 0.001.
            var (name, nominal, scale) = (row.Name("name"), row.Number("p_nom") ?? 0, row.Number("sign") ?? 1);
            if (scale <= 0)
            {
                leftOut.Count("generators that consume");
                continue;
            }

            ListUnmodelled(row);
            var size = nominal * scale;
            if (size > Limits.Power)
            {
                size = peak;
                folder.Findings.Warn(
                    $"{folder.Source}: a generator with no real limit is given the size of the peak load.");
            }

            var (standing, share, cost) = (timeline.Standing(row), shares[name], costs[name]);
            var slots =
                share is not null || cost is not null ? timeline.Slots
                : standing is null || standing.Count == timeline.Periods.Count ? [default]
                : [.. timeline.Periods.Select(period => new Slot(period.Name, null))];
            foreach (var (index, slot) in slots.Index())
            {
                var stands = slot.Period is null || standing!.Exists(period => period.Name == slot.Period);
                var available = stands ? Math.Max(share?[index] ?? row.Number("p_max_pu") ?? 1, 0) : 0;
                var plant = new Generator(name, row.Name("bus"), stands ? size * Math.Max(available, 1) : 0)
                {
                    Availability = Math.Min(available, 1),
                    MarginalCost = (cost?[index] ?? row.Number("marginal_cost") ?? 0) / scale,
                    Carrier = row.Text("carrier"),
                    Period = slot.Period,
                    Snapshot = slot.Snapshot,
                };
                draft.Generators.Add(plant, row.Place);
            }

            if (expansion.Steps(row, "p_nom", new(ElementKind.Generator, name), nominal) is { } steps)
            {
                draft.Steps.Add(steps with { Capacity = steps.Capacity * scale }, row.Place);
            }
        }
    }

    private void AddInjections()
    {
        var taken = draft.Generators.Rows.Select(row => row.Name).ToHashSet();
        foreach (var (plant, place) in injections)
        {
            draft.Generators.Add(
                taken.Contains(plant.Name) ? plant with { Name = $"load {plant.Name}" } : plant,
                place);
        }

        if (injections.DistinctBy(each => each.Plant.Name).Count() is > 0 and var count)
        {
            folder.Findings.Warn(
                $"{folder.Source}: where {Words.Count(count, "load is", "loads are")} negative, "
                    + "a plant of that size stands instead.");
        }
    }

    private void ListUnmodelled(RowReader generator)
    {
        leftOut.Count("generators' efficiencies", generator.Number("efficiency") is not (null or 1));
        leftOut.Count("minimum outputs", generator.Number("p_min_pu") is not (null or 0));
        leftOut.Count("generators' set points", generator.Number("p_set") is not (null or 0));
        leftOut.Count("quadratic costs", generator.Number("marginal_cost_quadratic") is not (null or 0));
        leftOut.Count("unit commitment", generator.Flag("committable") == true);
        leftOut.Count(
            "ramp limits",
            (generator.Number("ramp_limit_up") ?? generator.Number("ramp_limit_down")) is not null);
        leftOut.Count(
            "energy limits",
            generator.Number("e_sum_min") > 0 || generator.Number("e_sum_max") < double.PositiveInfinity);
    }

    private void ListUnmodelled()
    {
        foreach (var (file, what) in Unmodelled)
        {
            foreach (var _ in folder.Sheet(file)?.Rows.Skip(1) ?? [])
            {
                leftOut.Count(what);
            }
        }

        foreach (var (_, what) in UnmodelledSeries.Where(series => folder.Has(series.File)))
        {
            leftOut.Add(what);
        }
    }
}
