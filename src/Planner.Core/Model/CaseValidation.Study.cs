namespace Planner.Engine.Model;

// What a study states beyond the paper's model.
internal sealed partial class CaseValidation
{
    private readonly Dictionary<(string Table, string Name, string Column), object> agreed = [];

    private void CheckStudy()
    {
        // These read several rows together, so each row must be sound by itself.
        var isSound = faults.Count == 0;
        CheckSettings();
        CheckLimits();
        CheckTerms();
        CheckOutages();
        if (isSound)
        {
            CheckTiming();
            CheckRules();
        }
    }

    private void Agree(string name, string column, object? value)
    {
        if (
            value is not null
            && !agreed.TryAdd((table, name, column), value)
            && !agreed[(table, name, column)].Equals(value)
        )
        {
            Fault(column, $"'{name}' has another value here than in its rows above. They must agree.");
        }
    }

    private void AgreeOnLine(Line line)
    {
        Agree(line.Name, "from", line.From);
        Agree(line.Name, "to", line.To);
        Agree(line.Name, "one_way", line.OneWay);
        Agree(line.Name, "efficiency", line.Efficiency);
        Agree(line.Name, "retires", line.Retires);
    }

    private void CheckOperation(Line line)
    {
        Range("reverse_share", line.ReverseShare, 0, 100);
        KnownOrBlank("retires", "period", line.Retires, periods);
        Range("efficiency", line.Efficiency, 0.01, 1);
        if (
            line.EmergencyCapacity is { } emergency
            && emergency != line.Capacity
            && Range("emergency_capacity", emergency, 0, Limits.Power)
            && !(emergency >= line.Capacity && emergency <= 100 * line.Capacity)
        )
        {
            Fault(
                "emergency_capacity",
                $"{Words.Number(emergency)} MW must be from 1 to 100 times the capacity of {Words.Number(line.Capacity)} MW."
            );
        }

        var isInRange =
            Range("shift", line.Shift, -180, 180)
            & Range("shift_min", line.ShiftMin, -180, 180)
            & Range("shift_max", line.ShiftMax, -180, 180);
        if (line.Shift is not null && (line.ShiftMin ?? line.ShiftMax) is not null)
        {
            Fault(
                "shift",
                "The shift is given both as fixed and as a range. Give shift, or else shift_min and shift_max."
            );
        }
        else if (line.ShiftMin is null != line.ShiftMax is null)
        {
            Fault(
                line.ShiftMin is null ? "shift_min" : "shift_max",
                "A range of shifts needs both shift_min and shift_max."
            );
        }
        else if (isInRange && line.ShiftMin > line.ShiftMax)
        {
            Fault("shift_min", $"{Words.Number(line.ShiftMin.Value)} is above shift_max.");
        }

        if (line.Efficiency < 1 || line.ShiftRange != (0, 0))
        {
            var reactances = LineReactances[line.Name]
                .Concat(rows.Names.StepsOf[new(ElementKind.Line, line.Name)].Select(step => step.Reactance));
            var isReactive = reactances.Any(reactance => reactance is not (null or 0));
            if (line.Efficiency < 1 && isReactive)
            {
                Fault(
                    "efficiency",
                    $"Only a controllable link has losses, and '{line.Name}' has a reactance. Leave one of the two blank."
                );
            }

            if (line.ShiftRange != (0, 0) && !isReactive)
            {
                Fault(
                    line.Shift is null ? "shift_min" : "shift",
                    $"A phase shift needs a reactance, and '{line.Name}' has none."
                );
            }
        }
    }

    private ILookup<string, double?> LineReactances =>
        field ??= rows.Lines.ToLookup(line => line.Name, line => line.Reactance);

    private void CheckSettings()
    {
        (table, row) = ("settings", null);
        Range("base_mva", rows.Settings.BaseMva, 1e-3, 1e6);
        _ = rows.Settings.Currency is null || Name("currency", rows.Settings.Currency);
        if (rows.Settings.DiscountRate is not { } rate)
        {
            return;
        }

        _ = rate is >= 1 and <= 100
            ? Fault(
                "discount_rate",
                $"A discount rate of {Words.Number(rate)} is {Words.Number(100 * rate)}% a year. For {Words.Number(rate)}%, write {Words.Number(rate)}% or {Words.Number(rate / 100)}."
            )
            : Range("discount_rate", rate, 0, 1);
        var starts = Calendar.Starts(rows.Periods);
        foreach (var (at, period) in Each("periods", rows.Periods).Index())
        {
            var length = at > 0 ? starts[at] - starts[at - 1] : 1;
            if (period.CostFactor != 1)
            {
                Fault("cost_factor", "A cost_factor and a discount_rate would both discount. Remove one of them.");
            }

            if (at > 0 && !double.IsNaN(starts[at - 1]) && !(length > 0))
            {
                Fault(
                    "year",
                    double.IsNaN(length)
                        ? $"The discount rate needs to know when '{period.Name}' starts. Give each period its year, or its years."
                        : $"'{period.Name}' does not start after '{rows.Periods[at - 1].Name}'. Periods go in time order."
                );
            }

            if (at + 1 < starts.Length && starts[at + 1] - starts[at] is > 0 and var room && period.StatedYears > room)
            {
                Fault(
                    "years",
                    $"'{period.Name}' lasts {Words.Number(period.Years)} years, but the next period starts after {Words.Number(room)}."
                );
            }
        }
    }

    private void CheckLimits()
    {
        HashSet<string> seen = [];
        var carriers =
            rows.Limits.Count == 0 ? [] : rows.Generators.Select(plant => plant.Carrier).OfType<string>().ToHashSet();
        var withTerms = rows.Study.Terms.Select(term => term.Limit).ToHashSet();
        foreach (var limit in Each("limits", rows.Limits, Limits.SystemLimits))
        {
            UniqueName(limit.Name, seen);
            KnownOrBlank("period", "period", limit.Period, periods);
            KnownOrBlank("scenario", "scenario", limit.Scenario, scenarios);
            _ =
                limit.Scenario is null
                || limit.IsOnOperation
                || Fault("scenario", "What is built is the same in all scenarios. Leave this blank.");
            _ = Enum.IsDefined(limit.Kind) || Fault("kind", "The kind must be budget, emissions, energy or capacity.");
            if (limit.Carrier is { } carrier && !carriers.Contains(carrier))
            {
                Fault("carrier", $"No plant has the carrier '{carrier}'.{Words.Suggestion(carrier, carriers)}");
            }

            var least = limit.Kind == LimitKind.Emissions || withTerms.Contains(limit.Name) ? -1e18 : 0;
            if (Range("min", limit.Min, least, 1e18) & Range("max", limit.Max, least, 1e18) && limit.Min > limit.Max)
            {
                Fault("min", $"{Words.Number(limit.Min.Value)} is above the max of {Words.Number(limit.Max.Value)}.");
            }

            _ =
                (limit.Min ?? limit.Max) is not null
                || Fault("max", $"The limit '{limit.Name}' has neither a min nor a max.");
        }
    }

    private void CheckOutages()
    {
        Dictionary<string, int> sizes = [];
        foreach (var outage in Each("outages", rows.Outages))
        {
            if (
                Name("name", outage.Name)
                && (sizes[outage.Name] = sizes.GetValueOrDefault(outage.Name) + 1) == Limits.LossesInOutage + 1
            )
            {
                Fault(
                    "name",
                    $"The outage '{outage.Name}' has more than {Limits.LossesInOutage} rows, which is the limit."
                );
            }

            if (Name("element", outage.Element) && rows.Names.InOutage(outage.Element) is null)
            {
                Fault(
                    "element",
                    rows.Names.Find(outage.Element, null) is null
                        ? WhyNoElement(outage.Element)
                        : $"'{outage.Element}' is a bus. An outage names plants and lines."
                );
            }
        }
    }

    private string WhyNoElement(string name) =>
        rows.Names.WhyNot(name, null).Replace("Give its kind.", "Rename one of them.", StringComparison.Ordinal);

    private void CheckTiming()
    {
        if (!rows.Steps.Any(step => (step.Latest ?? step.Retires) is not null || step.Divisible || step.Uprating))
        {
            return;
        }

        var order = rows.Periods.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        Dictionary<(ElementId, string?), int> leadTimes = [];
        foreach (var step in Each("steps", rows.Steps).Where(step => step.Count > 0))
        {
            var element = rows.Names.Get(step.Element, step.Kind);
            var first = leadTimes[(element, step.Period)] = new[] { step.Earliest, step.Period }
                .Select(name => name is null ? 0 : order[name])
                .Append(leadTimes.GetValueOrDefault((element, step.Period)))
                .Max();
            var why =
                step.Earliest == rows.Periods[first].Name ? "its earliest"
                : step.Period == rows.Periods[first].Name ? "its period"
                : "the earliest of a step below it";
            if (
                step.Latest is not null
                && (order[step.Latest] < first || first > order.GetValueOrDefault(step.Period ?? "", first))
            )
            {
                Fault(
                    "latest",
                    $"The step is due by {step.Latest}, but cannot stand before {rows.Periods[first].Name}, {why}."
                );
            }

            if (
                step.Retires is not null
                && order[step.Retires] <= Math.Max(first, step.Latest is null ? 0 : order[step.Latest])
            )
            {
                Fault(
                    "retires",
                    $"The step retires in {step.Retires}, which is not after the period in which it {(order[step.Retires] <= first ? "can first stand" : "is due")}."
                );
            }

            if ((step.Divisible || step.Uprating) && element.Kind == ElementKind.Line)
            {
                _ =
                    step.Reactance is null
                    || Fault(
                        "reactance",
                        $"{(step.Divisible ? "A divisible step" : "An uprating")} leaves the line's reactance as it is. Leave this blank."
                    );
                _ =
                    rows.Names.StepsOf[element].All(each => each.Period == step.Period)
                    || Fault(
                        "period",
                        $"The {element} has {(step.Divisible ? "a divisible step" : "an uprating")}, so its steps must form one staircase. Use earliest in place of period."
                    );
            }
        }
    }

    private void CheckRules()
    {
        List<(ElementId Element, ElementId Other)> requirements = [];
        List<(ElementId Element, ElementId Other, int? Row)> exclusions = [];
        foreach (var rule in Each("rules", rows.Rules, Limits.Rules))
        {
            _ = Enum.IsDefined(rule.Kind) || Fault("rule", "The rule must be requires, excludes or replaces.");
            var (element, other) = (
                Project("element", rule.Element, true),
                Project("other", rule.Other, rule.Kind != RuleKind.Replaces)
            );
            if (element is null || other is null)
            {
                continue;
            }

            if (rule.Kind == RuleKind.Replaces)
            {
                _ =
                    !rows.Names.StepsOf[element].Any(step => step.Divisible)
                        && !(
                            other.Kind == ElementKind.Line
                            && rows.Names.StepsOf[other].Any(step => step.Divisible || step.Uprating)
                        )
                    || Fault("rule", $"'{rule}' involves a divisible step, but a replacement is all or nothing.");
                _ =
                    !(
                        other.Kind == ElementKind.Bus
                        && rows.Buses.Any(bus => bus.Name == other.Name && double.IsInfinity(bus.Capacity))
                    )
                        && !(
                            other.Kind == ElementKind.Line
                            && rows.Lines.Any(line => line.Name == other.Name && double.IsInfinity(line.Capacity))
                        )
                    || Fault("other", $"The {other} has no limit. Give it a capacity, so that it can be replaced.");
            }
            else if (element == other)
            {
                Fault("other", $"'{rule}' names one element twice.");
            }
            else if (rule.Kind == RuleKind.Requires)
            {
                requirements.Add((element, other));
            }
            else
            {
                exclusions.Add((element, other, row));
            }
        }

        CheckContradictions(requirements.ToLookup(each => each.Other, each => each.Element), exclusions);
    }

    private ElementId? Project(string column, string name, bool mustGrow)
    {
        var element = Name(column, name) ? rows.Names.InRule(name) : null;
        return
            !IsName(name)
            || (element is null && !Fault(column, WhyNoElement(name)))
            || (
                mustGrow
                && !rows.Names.StepsOf.Contains(element)
                && !Fault(column, $"The {element} has no steps, so the rule says nothing.")
            )
            ? null
            : element;
    }

    /// <summary>Two that exclude each other may be needed neither by one project nor by two committed ones.</summary>
    private void CheckContradictions(
        ILookup<ElementId, ElementId> requiredBy,
        List<(ElementId, ElementId, int?)> exclusions
    )
    {
        List<ElementId> Needing(ElementId element)
        {
            var (found, seen) = (new List<ElementId> { element }, new HashSet<ElementId> { element });
            for (var at = 0; at < found.Count; at++)
            {
                found.AddRange(requiredBy[found[at]].Where(seen.Add));
            }

            return found;
        }

        bool IsCommitted(ElementId element) => rows.Names.StepsOf[element].Any(step => step.Latest is not null);

        foreach (var (element, other, place) in exclusions)
        {
            var (first, second) = (Needing(element), Needing(other));
            var start = $"The rules contradict each other: {element.Name} excludes {other.Name}, but";
            row = place;
            if (first.Intersect(second).FirstOrDefault() is { } both)
            {
                Fault(
                    "rule",
                    $"{start} {both.Name} requires {(both == element ? other.Name : both == other ? element.Name : "both")}."
                );
            }
            else if (first.Find(IsCommitted) is { } a && second.Find(IsCommitted) is { } b)
            {
                Fault(
                    "rule",
                    $"{start} {a.Name} and {b.Name} are both committed by their latest{(a == element && b == other ? "" : ", and require them")}."
                );
            }
        }
    }
}
