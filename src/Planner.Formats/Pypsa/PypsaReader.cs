namespace Planner.Formats;

/// <summary>Turns a PyPSA network into our tables: the one mapping for its CSV, Excel and netCDF files.</summary>
internal static class PypsaReader
{
    public static CaseDraft Read(PypsaTables tables, ReadOptions options)
    {
        var network = new PypsaNetwork(tables, options);
        ReadBuses(network);
        var limits = new PypsaLimits(network);
        var expansion = new Expansion(network, ReadLoads(network));
        var plants = new PypsaPlants(network, expansion);
        plants.ReadGenerators(limits.Emissions);
        new PypsaBranches(network, expansion, plants).Read();
        new PypsaStorage(network, expansion).Read(plants.Names);
        limits.Read();
        expansion.Report();
        network.Report();
        return network.Draft;
    }

    private static void ReadBuses(PypsaNetwork network)
    {
        foreach (var row in new ComponentTable(network, "buses").All.Select(bus => bus.Row))
        {
            // PyPSA omits a column of zeros, so a position may have only one half.
            var (x, y) = (row.Number("x"), row.Number("y"));
            network.Draft.Buses.Add(
                new(row.Name("name")) { X = x ?? (y is null ? null : 0), Y = y ?? (x is null ? null : 0) },
                row.Place
            );
            network.Buses[row.Name("name")] = (row.Number("v_nom") ?? 1, row.Text("carrier") ?? "AC");
            network.Source.Voltages[row.Name("name")] = row.Number("v_nom") ?? 1;
        }

        if (network.Buses.Count == 0)
        {
            throw new InputException(
                network.Tables.Source,
                $"This looks like a PyPSA network, but {network.Tables.Title("buses")} is missing or empty."
            );
        }
    }

    /// <summary>Returns the greatest total of their sizes.</summary>
    private static double ReadLoads(PypsaNetwork network)
    {
        var (runs, reversed) = (network.Timeline.Runs, 0);
        var totals = Array.ConvertAll(runs, run => new double[run.Length]);
        foreach (var load in new ComponentTable(network, "loads", "demand=p_set profile=p_set").All)
        {
            var (bus, sign) = (load.Row.Name("bus"), load.Row.Number("sign") ?? -1);
            var demand = load.Get("p_set", 0).Select(value => (-sign * value) + 0);
            network.Rows.Add(
                network.Draft.Loads,
                load,
                (demand, "p_set"),
                false,
                (_, value, scope) =>
                    new Load(load.Name, bus, value)
                    {
                        Period = scope.Period,
                        Snapshot = scope.Snapshot,
                        Scenario = scope.Scenario,
                        Profile = scope.Profile,
                    }
            );
            reversed += sign > 0 ? 1 : 0;
            foreach (var (run, own) in runs.Zip(totals))
            {
                for (var at = 0; at < own.Length; at++)
                {
                    own[at] += Math.Min(Math.Abs(demand.At(run[at])), Limits.Power);
                }
            }
        }

        if (reversed > 0)
        {
            network.Warn(
                $"{Words.Count(reversed, "load has", "loads have")} a sign above 0, so that p_set is fed into the grid, as in PyPSA. An ordinary load's sign is -1."
            );
        }

        return totals.Max(own => own.Max());
    }
}
