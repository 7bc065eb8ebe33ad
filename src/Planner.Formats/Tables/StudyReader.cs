namespace Planner.Formats;

/// <summary>Reads the tables that go beyond the paper's model.</summary>
internal static class StudyReader
{
    private static readonly string[] Settings = ["discount_rate", "currency", "base_mva"];

    /// <summary>
    /// Whether a sheet with no header is still one of ours, rather than the user's own by the same name.
    /// </summary>
    public static bool SeemsMeant(Sheet sheet) =>
        sheet
            .Rows.SelectMany(row => row.Cells.OfType<string>())
            .Select(Schema.Key)
            .Intersect(Settings.Concat(Enum.GetNames<RuleKind>()).Concat(Enum.GetNames<LimitKind>()).Select(Schema.Key))
            .Any();

    public static void ReadSettings(SheetReader? table, CaseDraft draft)
    {
        foreach (var row in table?.Rows() ?? [])
        {
            var text = row.Name("name");
            var (stem, settings) = (Header.Stem(text), draft.Settings);
            var (name, unit) = (
                Array.Find(Settings, each => Schema.Key(each) == Schema.Key(stem)),
                text[stem.Length..].Trim(' ', '(', ')', '[', ']')
            );
            if (name is null)
            {
                draft.Findings.Warn(
                    $"{row.Place.Origin.Source}, row {row.Place.Row}: {Findings.Quote(text)} is not a setting and is ignored.{Words.Suggestion(stem, Settings)}"
                );
            }
            else if (!draft.SettingPlaces.TryAdd(name, row.Place))
            {
                row.Fault("name", $"{Findings.Quote(text)} is set twice. Remove one row.");
            }
            else
            {
                draft.Settings = name switch
                {
                    "discount_rate" => settings with { DiscountRate = row.Number("value", Quantity.PerUnit, unit) },
                    "currency" => settings with { Currency = row.Text("value") },
                    _ => settings with { BaseMva = row.Number("value", Quantity.Plain) ?? settings.BaseMva },
                };
            }
        }
    }

    /// <summary>After a fault the rule is one that validation has little to say about.</summary>
    public static ProjectRule ReadRule(RowReader row, NameList elements) =>
        new(
            elements.Read(row, "element") ?? "",
            row.Choice<RuleKind>("rule") ?? RuleKind.Replaces,
            elements.Read(row, "other") ?? ""
        );

    public static SystemLimit ReadLimit(RowReader row, References names, NameList carriers)
    {
        var kind = row.Choice<LimitKind>("kind");
        var quantity = kind switch
        {
            LimitKind.Budget => Quantity.Money,
            LimitKind.Emissions => Quantity.Mass,
            LimitKind.Energy => Quantity.Energy,
            LimitKind.Capacity => Quantity.Power,
            _ => Quantity.Plain,
        };
        return new(row.Name("name"), kind ?? default)
        {
            Min = row.Number("min", quantity),
            Max = row.Number("max", quantity) is { } most ? Math.Min(most, 1e18) : null,
            Period = names.Periods.Read(row, "period"),
            Scenario = names.Scenarios.Read(row, "scenario"),
            Carrier = carriers.Read(row, "carrier"),
        };
    }

    public static Store ReadStore(RowReader row, References names) =>
        new(row.Name("name"), names.Bus(row, "bus"), row.Required("capacity"), row.Required("hours"))
        {
            ChargeEfficiency = row.Number("charge_efficiency") ?? 1,
            DischargeEfficiency = row.Number("discharge_efficiency") ?? 1,
            Loss = row.Number("loss") ?? 0,
            Inflow = row.Number("inflow") ?? 0,
            Initial = row.Number("initial"),
            MarginalCost = row.Number("marginal_cost") ?? 0,
            ChargeCost = row.Number("charge_cost") ?? 0,
            ChargeShare = row.Number("charge_share") ?? 1,
            DischargeShare = row.Number("discharge_share") ?? 1,
            MinContent = row.Number("min_content") ?? 0,
            MaxContent = row.Number("max_content") ?? 1,
            SetContent = row.Number("set_content"),
            SetOutput = row.Number("set_output"),
            CarriesOver = row.Flag("carries_over") ?? false,
            Period = names.Periods.Read(row, "period"),
            Snapshot = names.Snapshots.Read(row, "snapshot"),
            Scenario = names.Scenarios.Read(row, "scenario"),
            Profile = names.Profiles.Read(row, "profile"),
        };

    public static Conversion ReadConversion(RowReader row, References names, NameList elements) =>
        new(elements.Read(row, "generator") ?? "", names.Bus(row, "bus"), row.Required("efficiency"))
        {
            Period = names.Periods.Read(row, "period"),
            Snapshot = names.Snapshots.Read(row, "snapshot"),
            Scenario = names.Scenarios.Read(row, "scenario"),
            Profile = names.Profiles.Read(row, "profile"),
        };

    public static LimitTerm ReadTerm(RowReader row, References names, NameList elements) =>
        new(row.Name("limit"), elements.Read(row, "element") ?? "", row.Number("factor") ?? 1)
        {
            Kind = row.Choice<ElementKind>("kind"),
            Period = names.Periods.Read(row, "period"),
            Snapshot = names.Snapshots.Read(row, "snapshot"),
            Scenario = names.Scenarios.Read(row, "scenario"),
            Profile = names.Profiles.Read(row, "profile"),
        };

    /// <summary>What is valid, but seldom meant.</summary>
    public static void Warn(CaseDraft draft)
    {
        if (
            draft.SystemLimits.Rows.Find(limit => limit.Kind == LimitKind.Emissions) is { } cap
            && draft.Generators.Rows.TrueForAll(plant => plant.Emissions == 0)
            && draft.Terms.Rows.Count == 0
        )
        {
            draft.Findings.Warn(
                $"{draft.SystemLimits.Source}: {Findings.Quote(cap.Name)} limits emissions, but no plant has any. Give the generators a column emissions."
            );
        }

        var snapshots = draft.Snapshots.Rows;
        if (
            draft.Storage.Rows.Count > 0
            && snapshots.TrueForAll(each => each.Duration == 1)
            && snapshots
                .GroupBy(each => each.Sequence)
                .Any(own => own.Select(each => each.Hours).Distinct().Count() > 1)
        )
        {
            draft.Findings.Warn(
                $"{draft.Snapshots.Source}: snapshots of one sequence differ in hours, but each lasts one hour for storage, which can then gain by charging in the light ones. Give their duration, or their sequence."
            );
        }

        if (draft.Storage.Rows.Find(store => store.Profile is not null && store.Inflow == 0) is { } dry)
        {
            draft.Findings.Warn(
                $"{draft.Storage.Source}: {Findings.Quote(dry.Name)} has a profile but no inflow for it to multiply."
            );
        }

        var uneven = draft.Generators.Rows.Exists(plant => plant.Emissions != 0)
            ? draft
                .Generators.Rows.GroupBy(plant => plant.Name)
                .FirstOrDefault(rows =>
                    rows.Any(row => row.Emissions != 0) && rows.Any(row => row is { Emissions: 0, Capacity: > 0 })
                )
            : null;
        if (uneven is not null)
        {
            draft.Findings.Warn(
                $"{draft.Generators.Source}: {Findings.Quote(uneven.Key)} has emissions on some rows and none on others, where it is taken to emit nothing."
            );
        }

        if (
            draft.Settings.DiscountRate is null
            && draft.Periods.Rows.Count > 1
            && draft.Periods.Rows.TrueForAll(period => period.StatedYears is null)
            && (
                draft.Periods.Rows.Exists(period => period.Year is not null)
                || draft.Steps.Rows.Exists(step => step.Lifetime is not null || step.AnnualCost > 0)
            )
        )
        {
            draft.Findings.Warn(
                $"{draft.Periods.Source}: with no discount_rate each period lasts one year. Give their years, or a discount_rate, which may be 0."
            );
        }
    }
}
