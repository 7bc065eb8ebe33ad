namespace Planner.Benchmarks;

/// <summary>study300-3p with a discount rate, lifetimes, and a budget and an emission cap that both bind.</summary>
internal static class LimitedStudy
{
    /// <summary>The cheaper a plant's fuel, the more it emits.</summary>
    public static Case Of(Case plain) =>
        new Case(
            plain.Generators.Select(row =>
                row with
                {
                    Emissions = row.MarginalCost == 0 ? 0 : Math.Max(0.3, 1.1 - (6 * row.MarginalCost)),
                }
            ),
            plain.Loads,
            plain.Lines,
            plain.Steps.Select(row =>
                row with
                {
                    Lifetime = plain.Lines.Any(line => line.Name == row.Element) ? 40 : 25,
                }
            ),
            plain.Buses,
            plain.Periods.Select(row => row with { CostFactor = 1 }),
            plain.Snapshots
        )
            .WithSettings(new() { DiscountRate = 0.05 })
            .WithLimits([
                new("budget", LimitKind.Budget) { Max = 2.5e6 },
                new("carbon", LimitKind.Emissions) { Max = 2.6e9 },
            ]);
}
