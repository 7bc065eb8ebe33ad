namespace Planner.Engine.Model;

/// <summary>The one validation that every case passes through, whatever its source.</summary>
internal sealed partial class CaseValidation
{
    private readonly Case rows;
    private readonly HashSet<string> buses;
    private readonly HashSet<string> periods;
    private readonly HashSet<string> snapshots;
    private readonly HashSet<string> scenarios;
    private readonly List<CaseFault> faults = [];
    private string table = "";
    private int? row;

    private CaseValidation(Case rows)
    {
        this.rows = rows;
        buses = [.. rows.Buses.Select(bus => bus.Name).Where(IsName)];
        periods = [.. rows.Periods.Select(period => period.Name).Where(IsName)];
        snapshots = [.. rows.Snapshots.Select(snapshot => snapshot.Name).Where(IsName)];
        scenarios = [.. rows.Scenarios.Select(scenario => scenario.Name).Where(IsName)];
    }

    public static void Check(Case rows)
    {
        var validation = new CaseValidation(rows);
        validation.CheckProfiles();
        validation.CheckBuses();
        validation.CheckGenerators();
        validation.CheckLoads();
        validation.CheckLines();
        validation.CheckStorage();
        validation.CheckConversions();
        validation.CheckSteps();
        validation.CheckScenarios();
        validation.CheckTime();
        validation.CheckStudy();
        if (validation.faults.Count > 0)
        {
            throw new CaseException(validation.faults);
        }
    }

    public static bool IsName(string? name) => WhyNoName(name) is null;

    private static string? WhyNoName(string? name) =>
        name switch
        {
            _ when string.IsNullOrWhiteSpace(name) => "The name is missing.",
            { Length: > Limits.NameLength } =>
                $"The name has {name.Length} characters; the limit is {Limits.NameLength}.",
            _ when name.AsSpan().Trim().Length < name.Length => $"'{name}' begins or ends with a space. Remove it.",
            _ => null,
        };

    private void CheckBuses()
    {
        HashSet<string> seen = [];
        foreach (var bus in Each("buses", rows.Buses))
        {
            UniqueName(bus.Name, seen);
            Capacity(bus.Capacity);
            Range("x", bus.X, -Limits.Magnitude);
            Range("y", bus.Y, -Limits.Magnitude);
            _ = bus.Label is null || Name("label", bus.Label);
            _ = bus.Area is null || Name("area", bus.Area);
        }
    }

    private void CheckGenerators()
    {
        foreach (var generator in EachScoped("generators", rows.Generators))
        {
            Range("capacity", generator.Capacity, 0, Limits.Power);
            Range("marginal_cost", generator.MarginalCost, -Limits.Magnitude);
            if (Range("availability", generator.Availability, 0, 1))
            {
                WithinProfile(generator, "availability", generator.Availability, 0, 1);
            }

            Range("minimum", generator.Minimum, -1, 1);
            Range("emissions", generator.Emissions, -Limits.Magnitude);
            if (generator.Carrier is { } carrier && Name("carrier", carrier))
            {
                Agree(generator.Name, "carrier", carrier);
            }
        }
    }

    private void CheckLoads()
    {
        Dictionary<string, double> peaks = [];
        foreach (var load in EachScoped("loads", rows.Loads))
        {
            if (Range("demand", load.Demand, -Limits.Power, Limits.Power) && IsName(load.Name))
            {
                var peak = WithinProfile(load, "demand", load.Demand, -Limits.Power, Limits.Power);
                peaks[load.Name] = Math.Max(peaks.GetValueOrDefault(load.Name), peak);
            }

            Range("shed_cost", load.ShedCost, 0);
        }

        WithinTotal("demand", "The loads come to", peaks.Values.Sum());
    }

    private void CheckLines()
    {
        var areScoped = rows.Lines.Any(line => line.IsScoped());
        HashSet<(string, string?, string?, string?)> scopes = [];
        foreach (var line in Each("lines", rows.Lines))
        {
            if (IsNewScope(line, scopes) && areScoped)
            {
                AgreeOnLine(line);
            }

            if (Known("from", "bus", line.From, buses) & Known("to", "bus", line.To, buses) && line.From == line.To)
            {
                Fault("to", $"The line runs from bus '{line.From}' to itself. It must join two buses.");
            }

            if (
                Capacity(line.Capacity) & Range("circuits", line.Circuits, 0, Limits.Circuits)
                && double.IsFinite(line.Capacity)
            )
            {
                WithinTotal("circuits", "The circuits come to", line.Capacity * line.Circuits);
            }

            Range("reactance", line.Reactance, -Limits.Magnitude);
            Range("flow_cost", line.FlowCost, 0);
            CheckOperation(line);
            _ =
                line.Profile is null
                || double.IsFinite(line.Capacity)
                || Fault("profile", "The line has no rating for a profile to multiply.");
            WithinProfile(line, "factor on the rating", 1, 0, 10);
        }
    }

    private void CheckSteps()
    {
        Dictionary<ElementId, (bool ByPeriod, double Capacity)> elements = [];
        Dictionary<(ElementId, string?), (double? UnitCost, long Steps)> staircases = [];
        long total = 0;
        foreach (var step in Each("steps", rows.Steps))
        {
            if (!CheckCells(step, out var element))
            {
                continue;
            }

            var (byPeriod, capacity) = elements.GetValueOrDefault(element, (step.Period is not null, 0));
            if (byPeriod != step.Period is not null)
            {
                Fault(
                    "period",
                    $"The {element} has steps for all periods and steps for one. Give a period on all its rows or on none."
                );
            }

            var added = double.IsFinite(step.Capacity) ? step.Capacity * step.Count : 0;
            elements[element] = (byPeriod, capacity + added);
            if (capacity <= Limits.TotalPower && capacity + added > Limits.TotalPower)
            {
                WithinTotal("capacity", $"The steps of the {element} come to", capacity + added);
            }

            var (unitCost, count) = staircases.GetValueOrDefault((element, step.Period), (step.UnitCost, 0));
            staircases[(element, step.Period)] = (unitCost, count + step.Count);
            if (step.UnitCost is { } given && !given.Equals(unitCost))
            {
                Fault(
                    "unit_cost",
                    $"{Words.Number(given)} is not on the first row of the staircase of the {element}. Move it there."
                );
            }

            if (count <= Limits.StepsInStaircase && count + step.Count > Limits.StepsInStaircase)
            {
                Fault(
                    "count",
                    $"The staircase of the {element} has more than {Limits.StepsInStaircase} steps. Use larger steps."
                );
            }

            total += step.Count;
        }

        if (total > Limits.Steps)
        {
            Fault("count", $"The staircases have {total} steps in all; the limit is {Limits.Steps}.");
        }
    }

    private bool CheckCells(StepRow step, [System.Diagnostics.CodeAnalysis.NotNullWhen(true)] out ElementId? element)
    {
        var named = Name("element", step.Element);
        element = named ? rows.Names.Find(step.Element, step.Kind) : null;
        if (named && element is null)
        {
            Fault("element", rows.Names.WhyNot(step.Element, step.Kind));
        }

        if (step.Capacity <= 0)
        {
            Fault("capacity", $"{Words.Number(step.Capacity)} is out of range: a step must add more than 0 MW.");
        }

        if (step.Reactance is not null && element is { Kind: not ElementKind.Line })
        {
            Fault("reactance", $"The {element} has no reactance; only a line's steps do. Leave it blank.");
        }

        if (step.Uprating && element is { Kind: not ElementKind.Line })
        {
            Fault("uprating", $"The {element} has no circuits; only a line's steps can be upratings. Leave it blank.");
        }

        Range("cost", step.Cost, 0);
        Range("unit_cost", step.UnitCost, 0);
        Range("reactance", step.Reactance, -Limits.Magnitude);
        Range("annual_cost", step.AnnualCost, 0);
        Range("lifetime", step.Lifetime, 0.01, 1000);
        KnownOrBlank("earliest", "period", step.Earliest, periods);
        KnownOrBlank("latest", "period", step.Latest, periods);
        KnownOrBlank("retires", "period", step.Retires, periods);
        KnownOrBlank("period", "period", step.Period, periods);
        var sized = !(step.Capacity <= 0) && Capacity(step.Capacity);
        return Range("count", step.Count, 0, Limits.StepsInStaircase) && sized && element is not null;
    }

    private void CheckTime()
    {
        HashSet<string> seen = [];
        foreach (var period in Each("periods", rows.Periods, Limits.Periods))
        {
            UniqueName(period.Name, seen);
            Range("cost_factor", period.CostFactor, 0);
            Range("years", period.Years, 0);
            Range("year", period.Year, 0, 9999);
        }

        seen.Clear();
        foreach (var snapshot in Each("snapshots", rows.Snapshots, Limits.Snapshots))
        {
            UniqueName(snapshot.Name, seen);
            Range("hours", snapshot.Hours, 0);
            Range("duration", snapshot.Duration, 0, 1e6);
            _ = snapshot.Sequence is null || Name("sequence", snapshot.Sequence);
        }

        long named =
            rows.Generators.DistinctBy(each => each.Name).Count()
            + rows.Loads.DistinctBy(each => each.Name).Count()
            + rows.Storage.DistinctBy(each => each.Name).Count();
        var (conditions, what) = (
            (long)periods.Count * snapshots.Count * Math.Max(1, scenarios.Count),
            scenarios.Count > 1 ? "Periods × scenarios × snapshots" : "Periods × snapshots"
        );
        if (named * conditions is > Limits.OperatingValues and var values)
        {
            Fault(null, $"{what} × plants and loads is {values}; the limit is {Limits.OperatingValues}.");
        }
        else if (conditions > Limits.Conditions)
        {
            Fault(null, $"{what} is {conditions}; the limit is {Limits.Conditions}.");
        }
    }

    /// <summary>Goes through a table, so that faults name the current row, and after it the table alone.</summary>
    private IEnumerable<T> Each<T>(string name, IReadOnlyList<T> items, int limit = Limits.Rows)
    {
        (table, row) = (name, null);
        if (items.Count > limit)
        {
            Fault(null, $"The table has {items.Count} rows; the limit is {limit}.");
            yield break;
        }

        for (var index = 0; index < items.Count; index++)
        {
            row = index;
            yield return items[index];
        }

        row = null;
    }

    private IEnumerable<T> EachScoped<T>(string name, IReadOnlyList<T> items)
        where T : IScopedRow
    {
        HashSet<(string, string?, string?, string?)> scopes = [];
        Dictionary<string, string> homes = [];
        foreach (var item in Each(name, items))
        {
            if (
                IsNewScope(item, scopes) & Known("bus", "bus", item.Bus, buses)
                && !homes.TryAdd(item.Name, item.Bus)
                && homes[item.Name] != item.Bus
            )
            {
                Fault(
                    "bus",
                    $"'{item.Name}' is at bus '{item.Bus}' here and at '{homes[item.Name]}' above. Its rows must agree."
                );
            }

            yield return item;
        }
    }

    private bool IsNewScope(IScopedRow item, HashSet<(string, string?, string?, string?)> scopes)
    {
        var isNew =
            Name("name", item.Name)
            && (
                scopes.Add((item.Name, item.Period, item.Snapshot, item.Scenario))
                || Fault(
                    "name",
                    $"'{item.Name}' is a duplicate. Rows may share a name only if their periods, snapshots or scenarios differ."
                )
            );
        KnownOrBlank("period", "period", item.Period, periods);
        KnownOrBlank("snapshot", "snapshot", item.Snapshot, snapshots);
        KnownOrBlank("scenario", "scenario", item.Scenario, scenarios);
        KnownOrBlank("profile", "profile", item.Profile, profileNames);
        return isNew;
    }

    private bool Name(string column, string? name) => WhyNoName(name) is not { } why || Fault(column, why);

    private void UniqueName(string name, HashSet<string> seen)
    {
        if (Name("name", name) && !seen.Add(name))
        {
            Fault("name", $"'{name}' is a duplicate. Each row needs a name of its own.");
        }
    }

    private bool Known(string column, string what, string name, HashSet<string> known) =>
        Name(column, name)
        && (
            known.Contains(name) || Fault(column, $"There is no {what} named '{name}'.{Words.Suggestion(name, known)}")
        );

    private void KnownOrBlank(string column, string what, string? name, HashSet<string> known)
    {
        if (name is not null)
        {
            Known(column, what, name, known);
        }
    }

    private bool Capacity(double value) =>
        double.IsPositiveInfinity(value) || Range("capacity", value, 0, Limits.Power);

    private bool Range(string column, double? value, double least, double most = Limits.Magnitude) =>
        value is not { } number
        || (number >= least && number <= most)
        || Fault(
            column,
            $"{Words.Number(number)} is out of range: it must be from {Words.Number(least)} to {Words.Number(most)}."
        );

    private void WithinTotal(string column, string what, double total)
    {
        if (total > Limits.TotalPower)
        {
            Fault(column, $"{what} {Words.Number(total)} MW; the limit is {Words.Number(Limits.TotalPower)}.");
        }
    }

    /// <summary>Records a fault and returns false, so that a check reads "fine, or else fault".</summary>
    private bool Fault(string? column, string message)
    {
        faults.Add(new(table, row, column, message));
        return faults.Count < Limits.Faults ? false : throw new CaseException(faults);
    }
}
