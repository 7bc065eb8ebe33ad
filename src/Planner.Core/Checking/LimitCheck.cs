namespace Planner.Engine.Checking;

/// <summary>
/// Adds up what a plan uses of each limit on the whole system, and tests that against the limit and its price.
/// </summary>
/// <param name="periods">What stands in each period.</param>
/// <param name="prices">The present value claimed for one more unit of each limit on emissions or energy.</param>
internal sealed class LimitCheck(BuiltGrid[] periods, IReadOnlyDictionary<SystemLimit, double> prices)
{
    private readonly Case source = periods[0].Case;

    /// <summary>What the limits charge for one MW of each plant in a period and snapshot.</summary>
    public double[]? Charges(FeasibilityCheck state) =>
        prices.Count == 0
            ? null
            : [.. state.Plants.Select((_, plant) => prices.Sum(each => each.Value * Usage(each.Key, state, plant)))];

    /// <summary>What one dispatch adds to each of the case's limits, and how much of that could be rounding.</summary>
    public (double Use, double Noise)[] Uses(FeasibilityCheck state, double[] outputs) =>
        [
            .. source.Limits.Select(limit =>
                !limit.IsOnOperation
                    ? (0, 0)
                    : (
                        outputs.Select((megawatts, plant) => megawatts * Usage(limit, state, plant)).Sum(),
                        state.Tolerance
                            * outputs.Select((_, plant) => Math.Abs(Usage(limit, state, plant))).DefaultIfEmpty().Max()
                    )
            ),
        ];

    /// <summary>With each condition's uses; without them, only the limits on what is built are looked at.</summary>
    public (List<LimitUse> Uses, List<Failure> Failures) Examine(
        List<(double Use, double Noise)[]>? conditions,
        bool withPrices = true
    )
    {
        var (uses, failures) = (new List<LimitUse>(), new List<Failure>());
        foreach (
            var (at, limit) in source.Limits.Index().Where(each => conditions is not null || !each.Item.IsOnOperation)
        )
        {
            var (least, most, price) = (
                limit.Min ?? double.NegativeInfinity,
                limit.Max ?? double.PositiveInfinity,
                prices.GetValueOrDefault(limit)
            );
            var own = limit.Period is null ? periods : [periods[source.PeriodIndex(limit.Period)]];
            var value = limit.Kind switch
            {
                LimitKind.Budget => own[^1]
                    .Steps.Where(each =>
                        (limit.Period is null || each.Period == own[0].Index) && Counts(limit, each.Element)
                    )
                    .Sum(each => each.Share * each.Step.Cost),
                LimitKind.Capacity => own.Select(grid => Capacity(limit, grid))
                    .MinBy(each => Math.Min(most - each, each - least)),
                _ => conditions!.Sum(each => each[at].Use),
            };
            var noise = 1e-9 + (1e-7 * limit.Size) + (conditions?.Sum(each => each[at].Noise) ?? 0);
            var why =
                value > most + noise
                    ? $"is broken: the plan uses {Words.Number(Words.Round(value, 9))}, and its max is {Words.Number(most)}"
                : value < least - noise
                    ? $"is broken: the plan reaches {Words.Number(Words.Round(value, 9))}, and its min is {Words.Number(least)}"
                : withPrices && price != 0 && Math.Abs(value - (price > 0 ? most : least)) > noise
                    ? "has a price but does not bind, so the dispatch is not shown to be the cheapest"
                : null;
            failures.AddRange(
                why is null
                    ? []
                    :
                    [
                        new($"The {limit.Kind.ToString().ToLowerInvariant()} limit '{limit.Name}' {why}.")
                        {
                            Period = limit.Period,
                        },
                    ]
            );
            var weight = limit.Period is null ? 1 : own[0].Money.Weights[own[0].Index];
            uses.Add(new(limit.Name, Words.Tidy(value), Words.Tidy(weight > 0 ? Math.Abs(price) / weight : 0)));
        }

        return (uses, failures);
    }

    private double Usage(SystemLimit limit, FeasibilityCheck state, int plant)
    {
        var years =
            limit.Period is null ? state.Grid.Money.Years[state.Grid.Index]
            : limit.Period == state.Grid.Period.Name ? 1
            : 0;
        return limit.Carrier is null || source.Carriers[plant] == limit.Carrier
            ? years * state.Snapshot.Hours * (limit.Kind == LimitKind.Emissions ? state.Plants[plant].Emissions : 1)
            : 0;
    }

    private bool Counts(SystemLimit limit, ElementId element) =>
        limit.Carrier is null || (element.Kind == ElementKind.Generator && Carriers[element.Name] == limit.Carrier);

    private Dictionary<string, string?> Carriers =>
        field ??= source
            .GeneratorRows.First.Zip(source.Carriers)
            .ToDictionary(each => each.First.Name, each => each.Second);

    private double Capacity(SystemLimit limit, BuiltGrid grid) =>
        source
            .Snapshots.SelectMany(snapshot => source.GeneratorsAt(grid.Period.Name, snapshot.Name))
            .GroupBy(row => new ElementId(ElementKind.Generator, row.Name), row => row.Capacity)
            .Where(plant => Counts(limit, plant.Key))
            .Sum(plant => grid.Installed(plant.Key, plant.Max()));
}
