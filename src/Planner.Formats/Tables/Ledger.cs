namespace Planner.Formats;

/// <summary>The money of one case: its one currency, and the scales that its amounts are given on.</summary>
internal sealed class Ledger
{
    private readonly Dictionary<decimal, string> scales = [];
    private (string Currency, string Place)? currency;

    /// <summary>The scale that the heading of the steps' costs gives.</summary>
    public decimal ScaleOfSteps { get; set; } = 1;

    /// <summary>Notes a currency, and says what is wrong if another was named before.</summary>
    public string? Disagreement(Unit unit, string place)
    {
        if (unit.Money?.Currency is not { } named)
        {
            return null;
        }

        var first = currency ??= (named, place);
        return first.Currency == named
            ? null
            : $"Money is in {Findings.Quote(named)} here and in {Findings.Quote(first.Currency)} in {first.Place}. "
                + "Give all costs in one unit of one currency.";
    }

    /// <summary>Notes the scale of an amount other than 0. All are noted before any is converted.</summary>
    public void Saw(decimal scale, string place) => scales.TryAdd(scale, place);

    /// <summary>A case that keeps to one scale stays on it; otherwise all becomes whole units.</summary>
    public double Convert(double value, Unit unit) =>
        (scales.Count > 1 && unit.Scale != 1 ? unit with { Factor = unit.Factor * unit.Scale } : unit).Convert(value);

    /// <summary>
    /// A budget is put on the scale of the case's other money. With no unit it has that of the steps' costs.
    /// </summary>
    public double ConvertBudget(double value, Unit unit) =>
        new Unit(
            (unit.Money?.Scale ?? ScaleOfSteps)
                / (
                    scales.Count == 1 ? scales.Keys.First()
                    : scales.Count == 0 ? ScaleOfSteps
                    : 1
                )
        ).Convert(value);

    public void WarnOfScales(Findings findings)
    {
        if (scales.Count > 1)
        {
            findings.Warn(
                $"Money is on different scales: {string.Join("; ", scales.Select(Describe))}. "
                    + $"All of it is converted to whole units{(currency is { } one ? $" of {one.Currency}" : "")}. "
                    + "If that is wrong, give each column of money its unit in the heading."
            );
        }
    }

    private static string Describe(KeyValuePair<decimal, string> scale) =>
        scale.Key switch
        {
            0.01m => "cents",
            1 => "whole units",
            1e3m => "thousands",
            1e6m => "millions",
            1e9m => "billions",
            var other => $"units of {Words.Number((double)other)}",
        } + $" in {scale.Value}";
}
