namespace Planner.Formats;

/// <summary>Turns a MATPOWER case of version 2 into our tables.</summary>
internal sealed class MatpowerReader(string source, CaseScript script, CaseDraft draft)
{
    private const int IsolatedType = 4;

    private readonly MatpowerTables tables = new(source, script, draft.Findings);

    public static CaseDraft Read(string source, string text, ReadOptions options, Findings findings)
    {
        List<string> required = ["baseMVA", "bus", "gen", "branch"];
        if (options.GeneratorCosts)
        {
            required.Add("gencost");
        }

        HashSet<string> used = [.. required, "dcline", "ne_branch"];
        var script = new CaseScript(source, used, findings);
        script.Run(text);
        foreach (var field in required.Where(field => script[field] is null))
        {
            var needed = string.Join(", ", required.Select(each => $"mpc.{each}"));
            findings.Add(new(source, null, null, $"mpc.{field} is missing. The file must set {needed}."));
        }

        if (script["baseMVA"] is { Values: not [> 0 and < double.PositiveInfinity] })
        {
            findings.Add(new(source, null, null, "mpc.baseMVA must be one number above 0."));
        }

        findings.ThrowIfFaulty();
        var draft = new CaseDraft(source, findings);
        new MatpowerReader(source, script, draft).Read(
            script.Fields.Except([.. used, "version"]),
            options.GeneratorCosts);
        return draft;
    }

    private void Read(IEnumerable<string> unused, bool withCosts)
    {
        const string Costs = "generator costs, which are per hour (ask with --generator-costs or GeneratorCosts)";
        tables.LeftOut.Add("reactive power, voltages and losses");
        foreach (var field in unused)
        {
            tables.LeftOut.Add(field == "gencost" ? Costs : $"mpc.{field}");
        }

        var injections = ReadBuses();
        CheckBuses();
        ReadGenerators(withCosts);
        injections.ForEach(each => draft.Generators.Add(each.Plant, each.Place));
        new MatpowerBranches(tables, script["baseMVA"]!.Values[0], draft).Read();
        tables.LeftOut.Report(source, draft.Findings);
    }

    /// <summary>Adds the buses and their loads, and returns the negative loads as plants.</summary>
    private List<(Generator Plant, Place Place)> ReadBuses()
    {
        List<(Generator, Place)> injections = [];
        foreach (var row in tables.Rows(Layout.Bus))
        {
            var (bus, demand) = (row.Bus("BUS_I"), row["PD"]);
            if (row["BUS_TYPE"] == IsolatedType)
            {
                tables.Isolated.Add(bus);
                tables.LeftOut.Count("isolated buses, with what hangs on them");
                continue;
            }

            draft.Buses.Add(new(bus), row.Place);
            tables.LeftOut.Count("shunt conductances", row["GS"] != 0);
            if (demand > 0)
            {
                draft.Loads.Add(new($"L{bus}", bus, demand), row.Place);
            }
            else if (demand < 0)
            {
                injections.Add((new($"L{bus}", bus, -demand), row.Place));
            }
        }

        tables.Notice(
            injections.Count,
            "negative load became a plant of that size",
            "negative loads became plants of that size");
        return injections;
    }

    /// <summary>Finds what validation cannot, since it never sees the isolated buses.</summary>
    private void CheckBuses()
    {
        if (draft.Buses.Rows.Count == 0)
        {
            throw new InputException(source, "mpc.bus has no bus in service.");
        }

        foreach (var (bus, place) in draft.Buses.Rows.Zip(draft.Buses.Places))
        {
            if (tables.Isolated.Contains(bus.Name))
            {
                place.Origin.Report(
                    draft.Findings,
                    place.Row,
                    "name",
                    $"'{bus.Name}' is a duplicate of an isolated bus.");
            }
        }
    }

    private void ReadGenerators(bool withCosts)
    {
        var load = draft.Loads.Rows.Sum(row => row.Demand);
        var (unlimited, consuming, curved) = (0, 0, 0);
        foreach (var row in tables.Rows(Layout.Generator))
        {
            var (name, bus, capacity) = ($"G{row.Number}", row.Bus("GEN_BUS"), row["PMAX"]);
            if (!tables.InService(row["GEN_STATUS"] > 0, "generators", bus))
            {
                continue;
            }

            if (capacity < 0)
            {
                consuming++;
                draft.Loads.Add(new(name, bus, -capacity), row.Place);
                continue;
            }

            if (double.IsPositiveInfinity(capacity))
            {
                (unlimited, capacity) = (unlimited + 1, load);
            }

            tables.LeftOut.Count("minimum outputs", row["PMIN"] > 0);
            tables.LeftOut.Count("generators' ability to consume", row["PMIN"] < 0);
            var (cost, isExact) = withCosts ? Cost(row, capacity) : (0, true);
            curved += isExact ? 0 : 1;
            draft.Generators.Add(new(name, bus, capacity) { MarginalCost = cost }, row.Place);
        }

        tables.Notice(
            unlimited,
            "unlimited generator was sized to the total load",
            "unlimited generators were sized to the total load");
        tables.Notice(consuming, "negative generator became a load", "negative generators became loads");
        tables.Notice(curved, "cost curve became its mean slope", "cost curves became their mean slopes");
    }

    private (double Cost, bool IsExact) Cost(MatpowerRow generator, double capacity)
    {
        var (costs, index) = (script["gencost"]!, generator.Number - 1);
        var row = index < costs.Rows ? costs.Values.AsSpan(index * costs.Columns, costs.Columns) : [];
        if (GeneratorCosts.Marginal(row, capacity) is { } cost)
        {
            return cost;
        }

        var message =
            $"mpc.gencost has no cost for generator {generator.Number}: a row of the model (1 or 2), "
            + "the costs to start and stop, a count, and that many points or coefficients.";
        draft.Findings.Add(new(source, row.IsEmpty ? generator.Place.Row : costs.Lines?[index], null, message));
        return (0, true);
    }
}
