namespace Planner.Formats;

/// <summary>Turns PyPSA's storage units and stores into our stores. A store's capacity is then its MWh.</summary>
internal sealed class PypsaStorage(PypsaNetwork network, Expansion expansion)
{
    /// <summary>No store may have the name of one of these plants.</summary>
    public void Read(HashSet<string> taken)
    {
        const string Common = "loss=standing_loss cost=capital_cost set_output=p_set";
        var units = new ComponentTable(
            network,
            "storage_units",
            $"{Common} capacity=p_nom hours=max_hours charge_efficiency=efficiency_store discharge_efficiency=efficiency_dispatch charge_share=p_min_pu discharge_share=p_max_pu initial=state_of_charge_initial profile=inflow"
        );
        var prefix = PypsaNetwork.Prefix(units, taken);
        foreach (var unit in units.All)
        {
            var (least, most, hours, set) = (
                unit.Get("p_min_pu", -1),
                unit.Get("p_max_pu", 1),
                unit.Fixed("max_hours", 1),
                unit.SetPoint("state_of_charge_set")
            );
            var (charging, discharging) = (unit.Get("efficiency_store", 1), unit.Get("efficiency_dispatch", 1));
            Add(
                unit,
                prefix,
                ("p_nom", "cyclic_state_of_charge", "state_of_charge_initial"),
                unit.Get("inflow", 0),
                [least, most, charging, discharging, set],
                (slot, row) =>
                    row with
                    {
                        Hours = hours[slot.Scenario],
                        ChargeShare = Math.Max(0, -least.At(slot)) + 0,
                        DischargeShare = Math.Max(0, most.At(slot)),
                        ChargeEfficiency = charging.At(slot),
                        DischargeEfficiency = discharging.At(slot),
                        SetContent = Given(set.At(slot)),
                    }
            );
        }

        var stores = new ComponentTable(
            network,
            "stores",
            $"{Common} capacity=e_nom min_content=e_min_pu max_content=e_max_pu initial=e_initial"
        );
        prefix = PypsaNetwork.Prefix(stores, taken);
        foreach (var store in stores.All)
        {
            var (least, most, set) = (store.Get("e_min_pu", 0), store.Get("e_max_pu", 1), store.SetPoint("e_set"));
            var peak = Math.Max(1, Math.Max(store.Values(most).Max(), -store.Values(least).Min()));
            Add(
                store,
                prefix,
                ("e_nom", "e_cyclic", "e_initial"),
                Series.Of(0),
                [least, most, set],
                (slot, row) =>
                    row with
                    {
                        Hours = peak,
                        ChargeShare = double.PositiveInfinity,
                        DischargeShare = double.PositiveInfinity,
                        MinContent = least.At(slot) / peak,
                        MaxContent = most.At(slot) / peak,

                        // PyPSA charges what a store gives less what it takes.
                        ChargeCost = -row.MarginalCost + 0,
                        SetContent = Given(set.At(slot)),
                    }
            );
        }
    }

    private static double? Given(double value) => double.IsNaN(value) ? null : value;

    private void Add(
        Component component,
        string prefix,
        (string Size, string Cyclic, string Initial) names,
        Series inflow,
        Series[] others,
        Func<Slot, Store, Store> complete
    )
    {
        var (row, timeline, element) = (
            component.Row,
            network.Timeline,
            new ElementId(ElementKind.Storage, prefix + component.Name)
        );
        var (loss, cost, set) = (
            component.Get("standing_loss", 0),
            component.Get("marginal_cost", 0),
            component.SetPoint("p_set")
        );
        var (size, initial, bus) = (
            expansion.Of(component, names.Size, 1),
            component.Fixed(names.Initial, 0),
            row.Name("bus")
        );

        // Before version 1.0 a cyclic store cycled in each period, unless it was told otherwise.
        var isCyclic = row.Flag(names.Cyclic) == true;
        var cyclesEach =
            timeline.Periods.Count > 0
            && (
                network.IsBeforeVersion1
                    ? isCyclic && row.Flag($"{names.Cyclic}_per_period") != false
                    : row.Flag($"{names.Cyclic}_per_period") == true
            );
        var isPerPeriod = cyclesEach || (timeline.Periods.Count > 0 && row.Flag($"{names.Initial}_per_period") == true);
        var cycles = isPerPeriod ? cyclesEach : isCyclic;

        // PyPSA's initial content loses nothing in the first snapshot, and ours does.
        double Start(Slot slot)
        {
            var first = timeline.Runs[
                ((isPerPeriod ? slot.Period : component.Periods[0]) * timeline.Futures) + slot.Scenario
            ][0];
            return Math.Pow(1 - loss.At(first), timeline.Duration(first)) is > 1e-9 and var kept
                ? initial[slot.Scenario] / kept
                : 0;
        }

        network.LeftOut.Count(
            "initial contents of stores that keep nothing",
            !cycles && component.Runs.Any(run => Start(run[0]) == 0 && initial[run[0].Scenario] != 0)
        );
        network.Rows.Add(
            network.Draft.Storage,
            component,
            (inflow, "inflow"),
            others.Concat([loss, cost, set]).Any(each => each.Varies),
            (slot, flowing, scope) =>
                complete(
                    slot,
                    new(element.Name, bus, size.Standing[slot.Scenario], 1)
                    {
                        Inflow = flowing,
                        Loss = loss.At(slot),
                        MarginalCost = cost.At(slot),
                        Initial = cycles ? null : Start(slot),
                        SetOutput = Given(set.At(slot)),
                        CarriesOver = !isPerPeriod && component.Periods.Length > 1,
                        Period = scope.Period,
                        Snapshot = scope.Snapshot,
                        Scenario = scope.Scenario,
                        Profile = scope.Profile,
                    }
                )
        );
        expansion.Offer(component, element, size.Steps, 1);
        network.Mappings.Add(
            new(component, element, size.IsExtendable ? 1 : 0)
            {
                Excess = cycles
                    ? null
                    : run =>
                        isPerPeriod || run[0].Period == component.Periods[0]
                            ? Start(run[0]) - initial[run[0].Scenario]
                            : 0,
            }
        );
    }
}
