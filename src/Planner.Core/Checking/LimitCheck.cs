using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>
/// Adds up what a plan uses of each limit on the whole system, and tests that against the limit and its price.
/// </summary>
/// <param name="periods">What stands in each period.</param>
/// <param name="prices">
/// The present value claimed for one more unit of each limit on emissions or energy, in each scenario.
/// </param>
internal sealed class LimitCheck(BuiltGrid[] periods, IReadOnlyDictionary<SystemLimit, double> prices)
{
    private readonly Case source = periods[0].Case;
    private readonly Dictionary<string, Dictionary<ElementId, int>> terms = periods[0]
        .Case.TermRows.First.Index()
        .GroupBy(each => each.Item.Limit)
        .ToDictionary(
            own => own.Key,
            own =>
                own.ToDictionary(
                    each => periods[0].Case.Names.Get(each.Item.Element, each.Item.Kind),
                    each => each.Index
                )
        );

    /// <summary>What the limits charge for one MW of each plant, and each store for one of its own.</summary>
    public double[]? Charges(FeasibilityCheck state, OperatingPoint proof) =>
        prices.Count == 0 && proof.Stores.Length == 0
            ? null
            :
            [
                .. Enumerable
                    .Range(0, state.FirstStore)
                    .Select(plant => prices.Sum(each => each.Value * Usage(each.Key, state, plant))),
                .. state.Stores.Select((_, store) => proof.Stores.ElementAtOrDefault(store).Price),
            ];

    /// <summary>What they charge for each MWh by which a store's content falls.</summary>
    public double Charge(StoreRecord record) => prices.Sum(each => each.Value * Depletion(each.Key, record));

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

    /// <summary>
    /// With each condition's uses, and each store's fall in content in each; without them, only the limits on what is
    /// built are looked at.
    /// </summary>
    public (List<LimitUse> Uses, List<Failure> Failures) Examine(
        List<(double Use, double Noise)[]>? conditions,
        List<(StoreRecord Record, double Fall)> falls,
        bool withPrices = true
    )
    {
        var (uses, failures) = (new List<LimitUse>(), new List<Failure>());
        var byScenario = conditions
            ?.Zip(source.Moments)
            .ToLookup(each => source.ScenarioName(each.Second), each => each.First);
        foreach (
            var (at, limit) in source.Limits.Index().Where(each => conditions is not null || !each.Item.IsOnOperation)
        )
        {
            var (least, most) = (limit.Min ?? double.NegativeInfinity, limit.Max ?? double.PositiveInfinity);
            var own = limit.Period is null ? periods : [periods[source.PeriodIndex(limit.Period)]];
            var (values, paid) = (new List<double>(), 0.0);
            foreach (
                var scenario in limit is { IsOnOperation: true, Scenario: null }
                    ? byScenario!.Select(each => each.Key)
                    : [limit.Scenario]
            )
            {
                var (one, noise) = (limit with { Scenario = scenario }, 1e-9 + (1e-7 * limit.Size));
                var (value, price) = (Built(limit, own), prices.GetValueOrDefault(one));
                if (limit.IsOnOperation)
                {
                    value =
                        byScenario![scenario].Sum(each => each[at].Use)
                        + falls.Sum(each => each.Fall * Depletion(one, each.Record));
                    noise +=
                        byScenario[scenario].Sum(each => each[at].Noise)
                        + falls
                            .Select(each => 4 * each.Record.Tolerance * Math.Abs(Depletion(one, each.Record)))
                            .DefaultIfEmpty()
                            .Max();
                }

                var why =
                    value > most + noise
                        ? $"is broken: the plan uses {Words.Number(Words.Round(value, 9))}, and its max is {Words.Number(most)}"
                    : value < least - noise
                        ? $"is broken: the plan reaches {Words.Number(Words.Round(value, 9))}, and its min is {Words.Number(least)}"
                    : withPrices && price != 0 && Math.Abs(value - (price > 0 ? most : least)) > noise
                        ? "has a price but does not bind, so the dispatch is not shown to be the cheapest"
                    : null;
                var (start, kind) = (
                    source.Scenarios.Count > 1 && scenario is not null ? $"In scenario {scenario}, the" : "The",
                    limit.Kind.ToString().ToLowerInvariant()
                );
                failures.AddRange(
                    why is null
                        ? []
                        :
                        [
                            new($"{start} {kind} limit '{limit.Name}' {why}.")
                            {
                                Period = limit.Period,
                                Scenario = scenario,
                            },
                        ]
                );
                values.Add(value);
                paid += Math.Abs(price);
            }

            var weight = limit.Period is null ? 1 : own[0].Money.Weights[own[0].Index];
            uses.Add(new(limit.Name, Words.Tidy(Nearest(limit, values)), Words.Tidy(weight > 0 ? paid / weight : 0)));
        }

        return (uses, failures);
    }

    private static double Nearest(SystemLimit limit, IEnumerable<double> values) =>
        values.MinBy(each => Math.Min(limit.Max - each ?? double.MaxValue, each - limit.Min ?? double.MaxValue));

    private double Built(SystemLimit limit, BuiltGrid[] own) =>
        limit.Kind switch
        {
            LimitKind.Budget => own[^1]
                .Steps.Where(each => limit.Period is null || each.Period == own[0].Index)
                .Sum(each => Factor(limit, each.Element, FixedFactors) * each.Share * each.Step.Cost),
            LimitKind.Capacity => Nearest(limit, own.Select(grid => Capacity(limit, grid))),
            _ => 0,
        };

    private double Years(SystemLimit limit, Moment when) =>
        limit.Scenario is not null && limit.Scenario != source.ScenarioName(when) ? 0
        : limit.Period is null ? periods[0].Money.Years[when.Period]
        : limit.Period == source.Periods[when.Period].Name ? 1
        : 0;

    private double Usage(SystemLimit limit, FeasibilityCheck state, int plant) =>
        plant >= state.FirstStore
            ? 0
            : Years(limit, state.When)
                * state.Snapshot.Hours
                * Factor(limit, source.Plants[plant].Id, state.TermFactors)
                * (
                    limit.Kind == LimitKind.Emissions && !terms.ContainsKey(limit.Name)
                        ? state.Plants[plant].Emissions
                        : 1
                );

    private double Depletion(SystemLimit limit, StoreRecord record) =>
        Years(limit, record.When) * Factor(limit, new(ElementKind.Storage, record.Row.Name), record.TermFactors);

    private double Factor(SystemLimit limit, ElementId element, double[] ofTerms) =>
        terms.TryGetValue(limit.Name, out var own)
            ? own.TryGetValue(element, out var term)
                ? ofTerms[term]
                : 0
            : element.Kind == ElementKind.Generator
                ? limit.Carrier is null || Carriers[element.Name] == limit.Carrier
                    ? 1
                    : 0
                : limit is { Kind: LimitKind.Budget, Carrier: null }
                    ? 1
                    : 0;

    private double[] FixedFactors => field ??= [.. source.TermRows.First.Select(term => term.Factor)];

    private Dictionary<string, string?> Carriers =>
        field ??= source
            .GeneratorRows.First.Zip(source.Carriers)
            .ToDictionary(each => each.First.Name, each => each.Second);

    /// <summary>An element whose rows differ between snapshots counts with its largest.</summary>
    private double Capacity(SystemLimit limit, BuiltGrid grid)
    {
        IEnumerable<(ElementId Element, double Megawatts)> Standing(Moment when) =>
            [
                .. source
                    .GeneratorsAt(when)
                    .Select(row => (new ElementId(ElementKind.Generator, row.Name), row.Capacity)),
                .. source.StoreRows.First.Zip(
                    source.StoresAt(when),
                    (first, row) => (new ElementId(ElementKind.Storage, first.Name), row?.Capacity ?? 0)
                ),
                .. (terms.ContainsKey(limit.Name) ? source.StandingLines(when) : []).Select(row =>
                    (new ElementId(ElementKind.Line, row.Name), row.Circuits == 0 ? 0 : row.Capacity * row.Circuits)
                ),
            ];

        return source
            .Moments.Where(when => when.Period == grid.Index)
            .SelectMany(Standing)
            .Concat(
                source.Buses.Select(row => (Element: new ElementId(ElementKind.Bus, row.Name), Megawatts: row.Capacity))
            )
            .AggregateBy(each => each.Element, 0.0, (most, each) => Math.Max(most, each.Megawatts))
            .Sum(each =>
                Factor(limit, each.Key, FixedFactors) is not 0 and var factor
                    ? factor * grid.Installed(each.Key, each.Value)
                    : 0
            );
    }
}
