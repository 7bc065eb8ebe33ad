namespace Planner.Engine.Model;

// Profiles and scenarios, and the tables that came with them.
internal sealed partial class CaseValidation
{
    private readonly HashSet<string> profileNames = [];
    private readonly Dictionary<string, Profile> soundProfiles = [];

    /// <summary>A fault's row is the snapshot's, and its column the profile.</summary>
    private void CheckProfiles()
    {
        (table, row) = ("profiles", null);
        if (rows.Profiles.Sum(profile => (long)profile.Factors.Length) is > Limits.OperatingValues and var all)
        {
            Fault(null, $"The profiles have {all} values; the limit is {Limits.OperatingValues}.");
        }

        foreach (var profile in rows.Profiles.Where(profile => Name("name", profile.Name)))
        {
            var (name, values) = (profile.Name, profile.Factors);
            var bad = Array.FindIndex(values, value => !(Math.Abs(value) <= Limits.Magnitude));
            if (!profileNames.Add(name) || name.Equals("snapshot", StringComparison.OrdinalIgnoreCase))
            {
                Fault(name, $"The name '{name}' is taken. Each profile needs a name of its own.");
            }
            else if (values.Length != rows.Snapshots.Count)
            {
                Fault(
                    name,
                    $"The profile has {Words.Count(values.Length, "value")} for {Words.Count(rows.Snapshots.Count, "snapshot")}. It needs one for each."
                );
            }
            else if (bad >= 0)
            {
                row = bad;
                Range(name, values[bad], -Limits.Magnitude);
                row = null;
            }
            else
            {
                soundProfiles[name] = profile;
            }
        }
    }

    /// <summary>Returns the largest size that the row's profile gives the value.</summary>
    private double WithinProfile(IScopedRow item, string what, double value, double least, double most)
    {
        if (item.Profile is null || !soundProfiles.TryGetValue(item.Profile, out var profile))
        {
            return Math.Abs(value);
        }

        bool IsOut(double factor) => value * factor < least || value * factor > most * (1 + 1e-9);
        if (IsOut(profile.Least) || IsOut(profile.Most))
        {
            var at = Array.FindIndex(profile.Factors, IsOut);
            Fault(
                "profile",
                $"In snapshot {rows.Snapshots[at].Name} the profile '{profile.Name}' is {Words.Number(profile.Factors[at])}, which makes the {what} {Words.Number(value * profile.Factors[at])}. That must be from {Words.Number(least)} to {Words.Number(most)}."
            );
            return 0;
        }

        return Math.Abs(value) * Math.Max(-profile.Least, profile.Most);
    }

    private void CheckScenarios()
    {
        var (seen, isSound) = (new HashSet<string>(), true);
        foreach (var scenario in Each("scenarios", rows.Scenarios, Limits.Scenarios))
        {
            UniqueName(scenario.Name, seen);
            isSound &= Range("probability", scenario.Probability, 0, 1);
        }

        if (
            isSound
            && seen.Count > 0
            && rows.Scenarios.Sum(each => each.Probability) is var sum
            && Math.Abs(sum - 1) > 1.001e-6
        )
        {
            Fault("probability", $"The probabilities sum to {Words.Number(sum)}. They must sum to 1.");
        }
    }

    private void CheckStorage()
    {
        foreach (var store in EachScoped("storage", rows.Storage))
        {
            if (rows.Names.Contains(ElementKind.Generator, store.Name))
            {
                Fault("name", $"'{store.Name}' names a generator too, and a dispatch lists both. Rename one of them.");
            }

            Range("capacity", store.Capacity, 0, Limits.Power);
            Range("hours", store.Hours, 0, 1e9);
            Efficiency("charge_efficiency", store.ChargeEfficiency, 0);
            Efficiency("discharge_efficiency", store.DischargeEfficiency, 1e-3);
            Range("loss", store.Loss, 0, 1);
            _ =
                Range("inflow", store.Inflow, 0, Limits.Power)
                && WithinProfile(store, "inflow", store.Inflow, 0, Limits.Power) > 0;
            Range("initial", store.Initial, store.MinContent < 0 ? -Limits.Magnitude : 0);
            Range("marginal_cost", store.MarginalCost, -Limits.Magnitude);
            Range("charge_cost", store.ChargeCost, -Limits.Magnitude);
            _ = double.IsPositiveInfinity(store.ChargeShare) || Range("charge_share", store.ChargeShare, 0, 1e3);
            _ =
                double.IsPositiveInfinity(store.DischargeShare)
                || Range("discharge_share", store.DischargeShare, 0, 1e3);
            _ =
                Range("max_content", store.MaxContent, -1, 1)
                && Range("min_content", store.MinContent, -1, store.MaxContent);
            Range("set_content", store.SetContent, -Limits.Magnitude);
            Range("set_output", store.SetOutput, -Limits.Power, Limits.Power);
            Agree(store.Name, "carries_over", store.CarriesOver);
        }
    }

    private void Efficiency(string column, double value, double least) =>
        _ = value is > 1 and <= 100
            ? Fault(
                column,
                $"An efficiency of {Words.Number(value)} would make energy: it must be at most 1. For {Words.Number(value)}%, write {Words.Number(value)}% or {Words.Number(value / 100)}."
            )
            : Range(column, value, least, 1);

    private void CheckConversions()
    {
        HashSet<(string, string?, string?, string?)> scopes = [];
        foreach (var conversion in Each("conversions", rows.Study.Conversions))
        {
            var isKnown =
                Name("generator", conversion.Generator)
                && (
                    rows.Names.Contains(ElementKind.Generator, conversion.Generator)
                    || Fault("generator", rows.Names.WhyNot(conversion.Generator, ElementKind.Generator))
                );
            _ = (isKnown & Known("bus", "bus", conversion.Bus, buses)) && IsNewScope(conversion, scopes);
            _ =
                Range("efficiency", conversion.Efficiency, -1e6, 1e6)
                && WithinProfile(conversion, "efficiency", conversion.Efficiency, -1e6, 1e6) > 0;
        }
    }

    private void CheckTerms()
    {
        HashSet<(string, string?, string?, string?)> scopes = [];
        var limits = rows
            .Limits.Where(limit => IsName(limit.Name))
            .DistinctBy(limit => limit.Name)
            .ToDictionary(limit => limit.Name);
        var names = limits.Keys.ToHashSet();
        foreach (var term in Each("terms", rows.Study.Terms))
        {
            Range("factor", term.Factor, -Limits.Magnitude);
            var element = Name("element", term.Element) ? rows.Names.Find(term.Element, term.Kind) : null;
            _ =
                element is not null
                || !IsName(term.Element)
                || Fault("element", rows.Names.WhyNot(term.Element, term.Kind));
            if (!Known("limit", "limit", term.Limit, names) || element is null || !IsNewScope(term, scopes))
            {
                continue;
            }

            var limit = limits[term.Limit];
            Agree($"{element} in {term.Limit}", "kind", term.Kind is null);
            _ =
                limit.Carrier is null
                || Fault("limit", $"'{limit.Name}' has a carrier. Give a limit a carrier or terms, not both.");
            _ = limit.IsOnOperation
                ? element.Kind is ElementKind.Generator or ElementKind.Storage
                    || Fault(
                        "element",
                        $"'{limit.Name}' counts what plants and stores give, and the {element} is neither."
                    )
                : !term.Varies()
                    || Fault(
                        "limit",
                        $"'{limit.Name}' is on what is built, so its terms take no period, snapshot, scenario or profile."
                    );
        }
    }
}
