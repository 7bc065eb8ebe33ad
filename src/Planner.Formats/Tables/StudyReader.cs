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

    public static SystemLimit ReadLimit(RowReader row, NameList periods, NameList carriers)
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
            Period = periods.Read(row, "period"),
            Carrier = carriers.Read(row, "carrier"),
        };
    }

    /// <summary>What is valid, but seldom meant.</summary>
    public static void Warn(CaseDraft draft)
    {
        if (
            draft.SystemLimits.Rows.Find(limit => limit.Kind == LimitKind.Emissions) is { } cap
            && draft.Generators.Rows.TrueForAll(plant => plant.Emissions == 0)
        )
        {
            draft.Findings.Warn(
                $"{draft.SystemLimits.Source}: {Findings.Quote(cap.Name)} limits emissions, but no plant has any. Give the generators a column emissions."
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
