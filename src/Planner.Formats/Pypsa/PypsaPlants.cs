namespace Planner.Formats;

/// <summary>
/// Turns PyPSA's generators into plants, and those of its links that no line can express into converters.
/// </summary>
internal sealed class PypsaPlants(PypsaNetwork network, Expansion expansion)
{
    /// <summary>The names of the plants so far.</summary>
    public HashSet<string> Names { get; } = [];

    /// <summary>The function gives a generator's tonnes for each MWh.</summary>
    public void ReadGenerators(Func<Component, Series> emissions)
    {
        var table = new ComponentTable(
            network,
            "generators",
            "capacity=p_nom availability=p_max_pu profile=p_max_pu minimum=p_min_pu cost=capital_cost count=p_nom_min"
        );
        Names.UnionWith(table.All.Select(each => each.Name));
        foreach (var generator in table.All)
        {
            Add(
                generator,
                generator.Name,
                [(generator.Row.Name("bus"), Series.Of(generator.Row.Number("sign") ?? 1))],
                emissions(generator),
                generator.SetPoint("p_set")
            );
        }
    }

    /// <summary>Each port is a bus, and what one MW of the component's own puts in there.</summary>
    public void Add(
        Component component,
        string name,
        List<(string Bus, Series Share)> ports,
        Series emissions,
        Series set
    )
    {
        var (least, most) = (component.Get("p_min_pu", 0), component.Get("p_max_pu", 1));
        var points = component
            .Runs.SelectMany(run => set.Varies || !double.IsNaN(set.At(run[0])) ? run : [])
            .Where(slot => !double.IsNaN(set.At(slot)))
            .ToList();
        network.LeftOut.Count(
            "minimum outputs above the maximum, for which PyPSA has no solution",
            component.Values(least.With(most, (low, high) => low - high)).Any(excess => excess > 1e-9)
        );
        var (from, to) = Sizes(points.Select(slot => (set.At(slot), least.At(slot), most.At(slot))));
        var nominal = component.Fixed("p_nom", 0);
        var isExtendable = Expansion.IsExtendable(component, "p_nom");
        network.LeftOut.Count(
            "limits that a set point passes, for which PyPSA has no solution",
            double.IsInfinity(from)
                || (!isExtendable && (nominal.Max() < from * (1 - 1e-9) || nominal.Min() > to * (1 + 1e-9)))
        );
        if (points.Count == 0)
        {
            Add(
                component,
                name,
                ports,
                emissions,
                (least, most),
                (scale, usable) => expansion.Of(component, "p_nom", scale, usable)
            );
            return;
        }

        // A set point is in MW whatever the size, so a second plant gives it while the first stands still.
        Series Free(Series share) => share.With(set, (value, point) => double.IsNaN(point) ? value : 0);

        var peak = points.Max(slot => Math.Abs(set.At(slot)));
        var held = set.Select(point => double.IsNaN(point) || peak == 0 ? 0 : point / peak);
        Add(
            component,
            name,
            ports,
            emissions,
            (Free(least), Free(most)),
            (scale, usable) =>
                expansion.Of(component, "p_nom", scale, usable, double.IsFinite(from) ? (from, to) : null)
        );
        if (peak > 0)
        {
            var twin = Enumerable
                .Range(1, int.MaxValue)
                .Select(at => $"{name} set point{(at == 1 ? "" : $" {at}")}")
                .First(Names.Add);
            Add(component, twin, ports, emissions, (held, held), (_, _) => new([.. nominal.Select(_ => peak)], []));
        }
    }

    /// <summary>The sizes at which least × size ≤ point ≤ most × size, for all of them.</summary>
    private static (double Least, double Most) Sizes(IEnumerable<(double Point, double Least, double Most)> points)
    {
        var (from, to) = (0.0, double.PositiveInfinity);
        foreach (
            var (point, share) in points.SelectMany(each =>
                new[] { (each.Point, each.Most), (-each.Point, -each.Least) }
            )
        )
        {
            from = point <= 0 ? from : Math.Max(from, share > 0 ? point / share : double.PositiveInfinity);
            to = share < 0 && point <= 0 ? Math.Min(to, point / share) : to;
        }

        return (from, to);
    }

    private void Add(
        Component component,
        string name,
        List<(string Bus, Series Share)> ports,
        Series emissions,
        (Series Least, Series Most) range,
        Func<double, double, Size> sizing
    )
    {
        // Our availability is never below 0, so where PyPSA's is, our plant runs the other way.
        var isReversed = component.Values(range.Most).Any(share => share < 0);
        var direction = isReversed ? range.Most.Select(share => share < 0 ? -1 : 1) : Series.Of(1);
        var (low, high) = isReversed
            ? (
                range.Least.With(range.Most, (least, most) => most < 0 ? -most : least),
                range.Least.With(range.Most, (least, most) => most < 0 ? -Math.Min(least, most) : most)
            )
            : range;

        // A generator's sign is also a scale: load shedding is often given in kW with a sign of 0.001.
        var (bus, sign) = (ports[0].Bus, ports[0].Share.At(default));
        var isPlain = ports.Count == 1 && sign > 0 && !isReversed;
        var (unit, peak) = (
            isPlain ? sign : 1,
            Math.Max(1, Math.Max(component.Values(high).Max(), -component.Values(low).Min()))
        );
        var (output, cost) = (direction.Select(way => way / unit), component.Get("marginal_cost", 0));
        var size = sizing(unit * peak, component.Values(high).Average() / peak);
        var carrier = component.Row.Text("carrier");
        network.Rows.Add(
            network.Draft.Generators,
            component,
            (high.Select(share => share / peak), "p_max_pu"),
            low.Varies || cost.Varies || emissions.Varies || direction.Varies,
            (slot, share, scope) =>
                new Generator(name, bus, size.Standing[slot.Scenario] * unit * peak)
                {
                    Availability = share,
                    Minimum = Math.Min(1, low.At(slot) / peak) + 0,
                    MarginalCost = (cost.At(slot) * output.At(slot)) + 0,
                    Emissions = (emissions.At(slot) * output.At(slot)) + 0,
                    Carrier = carrier,
                    Period = scope.Period,
                    Snapshot = scope.Snapshot,
                    Scenario = scope.Scenario,
                    Profile = scope.Profile,
                },
            new(name, bus, 0) { Availability = 0 }
        );
        foreach (var own in isPlain ? [] : ports.GroupBy(port => port.Bus, port => port.Share))
        {
            // Our converter draws its MW from its own bus, so that is made up for there.
            var share = own.Aggregate((sum, each) => sum.With(each, (one, other) => one + other))
                .With(direction, (each, way) => (each * way) + (own.Key == bus ? 1 : 0));
            if (
                own.Key != bus
                || ports.TrueForAll(port => port.Bus == bus)
                || component.Values(share).Any(value => value != 0)
            )
            {
                network.Rows.Add(
                    network.Draft.Conversions,
                    component,
                    (share, "efficiency"),
                    false,
                    (_, value, scope) =>
                        new Conversion(name, own.Key, value)
                        {
                            Period = scope.Period,
                            Snapshot = scope.Snapshot,
                            Scenario = scope.Scenario,
                            Profile = scope.Profile,
                        }
                );
            }
        }

        var element = new ElementId(ElementKind.Generator, name);
        expansion.Offer(component, element, size.Steps, unit * peak);
        network.Mappings.Add(new(component, element, size.IsExtendable ? unit * peak : 0) { Output = output });
    }
}
