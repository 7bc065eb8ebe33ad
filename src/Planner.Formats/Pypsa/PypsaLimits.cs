namespace Planner.Formats;

/// <summary>Turns PyPSA's global constraints, and its limits on a generator's energy, into our limits.</summary>
internal sealed class PypsaLimits
{
    private const string Carbon = "co2_emissions";

    private readonly PypsaNetwork network;
    private readonly Timeline timeline;
    private readonly List<Component> constraints;
    private readonly Dictionary<string, Component> carriers;
    private readonly HashSet<string> names;

    public PypsaLimits(PypsaNetwork network)
    {
        (this.network, timeline) = (network, network.Timeline);
        constraints = new ComponentTable(
            network,
            "global_constraints",
            "min=constant max=constant period=investment_period"
        ).All;
        names = [.. constraints.Select(each => each.Name)];
        string[] counted =
        [
            .. constraints
                .Where(each => TypeOf(each) == "primary_energy")
                .Select(each => AttributeOf(each).ToLowerInvariant()),
        ];
        carriers = new ComponentTable(network, "carriers", "", counted)
            .All.DistinctBy(each => each.Name)
            .ToDictionary(each => each.Name);
    }

    /// <summary>A generator's tonnes for each MWh.</summary>
    public Series Emissions(Component generator) => Content(generator, Carbon);

    /// <summary>Once all the components are mapped.</summary>
    public void Read()
    {
        foreach (var constraint in constraints)
        {
            var (year, sense) = (constraint.Row.Number("investment_period"), constraint.Row.Text("sense") ?? "==");
            var period = timeline
                .Periods.Index()
                .Where(each => year is { } given && each.Item.Name == Words.Number(given))
                .Select(each => (int?)each.Index)
                .FirstOrDefault();
            if (sense is not ("<=" or ">=" or "==" or "="))
            {
                constraint.Row.Fault("sense", $"{Findings.Quote(sense)} is not a sense. Write <=, >= or ==.");
            }

            var constants = constraint.Fixed("constant", 0);
            var bounds = Array.ConvertAll(
                constants,
                constant => (sense == "<=" ? null : (double?)constant, sense == ">=" ? null : (double?)constant)
            );
            var why =
                year is not null && period is null
                    ? "its period is not one of the network's"
                    : Add(constraint, period, bounds);
            if (why is not null)
            {
                network.Warn($"the global constraint {Findings.Quote(constraint.Name)} is left out: {why}.");
            }
        }

        foreach (
            var own in network.Mappings.Where(each => each.Source.Kind == "generators").GroupBy(each => each.Source)
        )
        {
            static double? Finite(double value) => double.IsFinite(value) ? value : null;

            (double?, double?)[] bounds =
            [
                .. own
                    .Key.Fixed("e_sum_min", double.NaN)
                    .Zip(own.Key.Fixed("e_sum_max", double.NaN), (least, most) => (Finite(least), Finite(most))),
            ];
            if (Array.Exists(bounds, each => each != (null, null)))
            {
                // This sum counts each period's snapshots once, however many years it has.
                var name = Enumerable
                    .Range(1, int.MaxValue)
                    .Select(at => $"{own.Key.Name} energy{(at == 1 ? "" : $" {at}")}")
                    .First(names.Add);
                AddOnOperation(
                    own.Key,
                    new(name, LimitKind.Energy),
                    null,
                    bounds,
                    [.. own.Select(each => (each, new Series(slot => 1 / timeline.YearsOf(slot.Period), false)))]
                );
            }
        }
    }

    private static string TypeOf(Component constraint) => constraint.Row.Text("type") ?? "primary_energy";

    private static string AttributeOf(Component constraint) => constraint.Row.Text("carrier_attribute") ?? Carbon;

    /// <summary>Branches and stores with no carrier have their bus's.</summary>
    private string CarrierOf(Component component) =>
        component.Row.Text("carrier")
        ?? (
            component.Kind is "lines" or "links" or "stores"
                ? network.Buses.GetValueOrDefault(component.Row.Text("bus") ?? component.Row.Name("bus0")).Carrier
                : null
        )
        ?? "";

    /// <summary>What a component uses of its carrier's attribute, for each MWh that it gives.</summary>
    private Series Content(Component component, string attribute)
    {
        var amounts = carriers.GetValueOrDefault(CarrierOf(component))?.Fixed(attribute, 0);
        var own = new Series(slot => amounts?[slot.Scenario] ?? 0, false);
        return component.Kind == "generators" && amounts?.Any(amount => amount != 0) == true
            ? own.With(component.Get("efficiency", 1), (amount, efficiency) => amount / efficiency)
            : own;
    }

    /// <summary>Null, or why it is left out.</summary>
    private string? Add(Component constraint, int? period, (double? Least, double? Most)[] bounds)
    {
        const string Nothing = "it counts nothing in this network";
        var (type, attribute) = (TypeOf(constraint), AttributeOf(constraint));
        var standing = network
            .Mappings.Where(each => period is null || each.Source.Periods.Contains(period.Value))
            .ToList();
        if (type is "primary_energy" or "operational_limit")
        {
            var terms = standing
                .Where(each => each.Source.Kind == "generators" || each.Excess is not null)
                .Select(each =>
                    (
                        Of: each,
                        Factor: type == "primary_energy"
                            ? Content(each.Source, attribute.ToLowerInvariant())
                            : Series.Of(CarrierOf(each.Source) == attribute ? 1 : 0)
                    )
                )
                .Where(each => each.Of.Source.Values(each.Factor).Any(factor => factor != 0))
                .ToList();
            AddOnOperation(
                constraint,
                new(
                    constraint.Name,
                    (type, attribute) is ("primary_energy", Carbon) ? LimitKind.Emissions : LimitKind.Energy
                ),
                period,
                terms.Count > 0 ? bounds : [],
                terms
            );
            return terms.Count > 0 ? null : Nothing;
        }

        var (listed, bus) = (
            attribute.Split(',').Select(each => each.Trim().Trim('[', ']', '(', ')')).ToHashSet(),
            constraint.Row.Text("bus")
        );
        bool IsBranch(Component each) => each.Kind is "lines" or "links" && listed.Contains(CarrierOf(each));
        Func<Component, double>? weight = type switch
        {
            "tech_capacity_expansion_limit" => each =>
                CarrierOf(each) == attribute && (bus is null || bus == (each.Row.Text("bus") ?? each.Row.Text("bus0")))
                    ? 1
                    : 0,
            "transmission_volume_expansion_limit" => each => IsBranch(each) ? each.Row.Number("length") ?? 0 : 0,
            "transmission_expansion_cost_limit" => each =>
                IsBranch(each)
                    ? (each.Row.Number("capital_cost") ?? 0)
                        * (period is null ? each.Periods.Sum(timeline.Objective) : 1)
                    : 0,
            _ => null,
        };
        if (
            weight is null
            || standing.FindAll(each => each.Size > 0 && weight(each.Source) != 0) is not { Count: > 0 } sized
        )
        {
            return weight is null ? $"its type {Findings.Quote(type)} is not known" : Nothing;
        }

        // Ours counts what stands in one period, and PyPSA's with no period all that ever stands.
        period ??= Enumerable
            .Range(0, Math.Max(1, timeline.Periods.Count))
            .Where(at => sized.TrueForAll(each => each.Source.Periods.Contains(at)))
            .Select(at => (int?)at)
            .FirstOrDefault();
        if (period is null)
        {
            return "it names no period, and what it counts never stands all at once";
        }

        network.Draft.SystemLimits.Add(
            new(constraint.Name, LimitKind.Capacity)
            {
                Min = bounds.Max(each => each.Least),
                Max = bounds.Min(each => each.Most),
                Period = NameOf(period),
            },
            constraint.Row.Place
        );
        sized.ForEach(each =>
            network.Draft.Terms.Add(
                new(constraint.Name, each.Element.Name, weight(each.Source) / each.Size) { Kind = each.Element.Kind },
                each.Source.Row.Place
            )
        );
        return null;
    }

    private string? NameOf(int? period) =>
        period is { } at && timeline.Periods.Count > 0 ? timeline.Periods[at].Name : null;

    /// <summary>The bounds are PyPSA's, by scenario: on the sum over all the years that the limit covers.</summary>
    private void AddOnOperation(
        Component source,
        SystemLimit limit,
        int? period,
        (double? Least, double? Most)[] bounds,
        List<(Mapping Of, Series Factor)> terms
    )
    {
        (double? Least, double? Most) Ours((double? Least, double? Most) own, int scenario)
        {
            var excess = terms.Sum(term =>
                term.Of.Source.Runs.Where(run =>
                        run[0].Scenario == scenario && (period ?? run[0].Period) == run[0].Period
                    )
                    .Sum(run =>
                        (term.Of.Excess?.Invoke(run) ?? 0) * term.Factor.At(run[0]) * timeline.YearsOf(run[0].Period)
                    )
            );
            var years = period is { } at ? timeline.YearsOf(at) : 1;
            return ((own.Least + excess) / years, (own.Most + excess) / years);
        }

        var ours = bounds.Select(Ours).ToList();
        var isCommon = ours.Distinct().Count() == 1;
        var isPlain =
            limit.Kind == LimitKind.Emissions
            && timeline.HasOneWeight
            && terms.TrueForAll(term => term.Of.Excess is null);
        var ratio = timeline.HasOneWeight ? Series.Of(1) : new(timeline.EnergyRatio, true);
        foreach (
            var (at, (least, most)) in ours.Index()
                .Take(isCommon ? 1 : ours.Count)
                .Where(each => each.Item != (null, null))
        )
        {
            var scenario = isCommon ? null : network.Draft.Scenarios.Rows[at].Name;
            var name = isCommon ? limit.Name : $"{limit.Name} ({scenario})";
            static double? Capped(double? value) => value is { } given ? Math.Clamp(given, -1e18, 1e18) : null;

            network.Draft.SystemLimits.Add(
                limit with
                {
                    Name = name,
                    Min = Capped(least),
                    Max = Capped(most),
                    Period = NameOf(period),
                    Scenario = scenario,
                },
                source.Row.Place
            );
            foreach (var (of, factor) in isPlain ? [] : terms)
            {
                var each = of.Excess is null
                    ? factor.With(of.Output, (one, other) => one * other).With(ratio, (one, other) => one * other)
                    : factor;
                network.Rows.Add(
                    network.Draft.Terms,
                    of.Source,
                    (each, "factor"),
                    false,
                    (_, value, scope) =>
                        new LimitTerm(name, of.Element.Name, value)
                        {
                            Kind = of.Element.Kind,
                            Period = scope.Period,
                            Snapshot = scope.Snapshot,
                            Scenario = scope.Scenario,
                            Profile = scope.Profile,
                        }
                );
            }
        }
    }
}
