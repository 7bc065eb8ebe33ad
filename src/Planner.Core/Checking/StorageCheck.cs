using Planner.Engine.Operating;

namespace Planner.Engine.Checking;

/// <summary>
/// What a dispatch claims of one store in one snapshot, with what the case's own rows say of it there.
/// </summary>
internal sealed record StoreRecord(Store Row, Moment When, double Installed, double Output, StoreRun Run)
{
    public required Snapshot Snapshot { get; init; }

    public required double Weight { get; init; }

    /// <summary>In MW.</summary>
    public required double Tolerance { get; init; }

    public required double[] TermFactors { get; init; }

    public double Discharging => Output + Run.Charging;

    /// <summary>The share of its content that outlasts the snapshot.</summary>
    public double Kept => Math.Pow(1 - Row.Loss, Snapshot.Duration);

    /// <summary>Null for a store that is not there.</summary>
    public static StoreRecord?[] Of(FeasibilityCheck state, OperatingPoint point) =>
        [
            .. point.Stores.Select(
                (run, at) =>
                    state.Stores[at] is not { } row
                        ? null
                        : new StoreRecord(
                            row,
                            state.When,
                            state.Installed[state.FirstStore + at],
                            point.Outputs[state.FirstStore + at],
                            run
                        )
                        {
                            Snapshot = state.Snapshot,
                            Weight = state.Weight,
                            Tolerance = state.Tolerance,
                            TermFactors = state.TermFactors,
                        }
            ),
        ];
}

/// <summary>
/// Follows each store through its sequences by plain arithmetic: its limits, its energy balance and, at the prices that
/// the grid pays it, that it could not earn more. With each snapshot's own gap that makes the whole duality gap.
/// </summary>
internal sealed class StorageCheck
{
    private readonly Case source;
    private readonly List<(StoreRecord Now, StoreRecord? Before, StoreRecord? After)> steps = [];

    /// <summary>The records of all conditions, in order.</summary>
    public StorageCheck(Case source, IEnumerable<StoreRecord?[]> conditions)
    {
        this.source = source;
        var sequences = conditions
            .SelectMany(records => records.OfType<StoreRecord>())
            .GroupBy(each =>
                (
                    each.Row.Name,
                    each.When.Scenario,
                    each.Row.CarriesOver ? default : (each.When.Period, each.Snapshot.Sequence)
                )
            );
        foreach (var own in sequences.Select(sequence => sequence.ToArray()))
        {
            var isCycle = own[0].Row.Initial is null;
            steps.AddRange(
                own.Select(
                    (now, at) =>
                        (
                            now,
                            at > 0 ? own[at - 1]
                            : isCycle ? own[^1]
                            : null,
                            at + 1 < own.Length ? own[at + 1]
                            : isCycle ? own[0]
                            : null
                        )
                )
            );
        }
    }

    /// <summary>By how much each store's content falls in each snapshot.</summary>
    public List<(StoreRecord Record, double Fall)> Falls =>
        steps.ConvertAll(each =>
            (each.Now, (each.Before?.Run.Content ?? each.Now.Row.Initial!.Value) - each.Now.Run.Content)
        );

    /// <summary>The stores that charge and discharge at once, each with the number of such snapshots.</summary>
    public List<string> Circling() =>
        [
            .. steps
                .Where(each => Math.Min(each.Now.Discharging, each.Now.Run.Charging) > each.Now.Tolerance)
                .CountBy(each => each.Now.Row.Name)
                .Select(each => $"{each.Key} in {Words.Count(each.Value, "snapshot")}"),
        ];

    /// <summary>The first fault of each store.</summary>
    public IEnumerable<Failure> Examine(string whose) =>
        steps
            .Select(each => (each.Now, Why: Fault(each.Now, each.Before)))
            .Where(each => each.Why is not null)
            .DistinctBy(each => each.Now.Row.Name)
            .Select(each => new Failure(
                $"In snapshot {each.Now.Snapshot.Name}, in {whose}, storage {each.Now.Row.Name} {each.Why}."
            )
            {
                Period = source.Periods[each.Now.When.Period].Name,
                Snapshot = each.Now.Snapshot.Name,
                Scenario = source.ScenarioName(each.Now.When),
                Elements = new ElementId[] { new(ElementKind.Storage, each.Now.Row.Name) }.Freeze(),
            });

    /// <summary>What the stores could gain at their prices, beyond what noise in those explains.</summary>
    public double Gap(LimitCheck limits)
    {
        var noise =
            1e-9
            * steps
                .Select(each => Math.Max(Math.Abs(each.Now.Run.Price), Math.Abs(each.Now.Run.Worth)))
                .DefaultIfEmpty()
                .Max();
        var gap = 0.0;
        foreach (var (now, before, after) in steps)
        {
            var (row, (content, charging, price, worth), hours) = (now.Row, now.Run, now.Snapshot.Duration);
            double Gain(double margin, double value, double least, double most) =>
                Math.Max(0, Math.Abs(margin) - (noise * (1 + hours)))
                * Math.Max(0, (margin > 0 ? value - least : most - value) - Slack(now));

            var (taken, given) = row.PowerLimits(hours);
            var (mostIn, mostOut, size) = (taken.At(now.Installed), given.At(now.Installed), now.Installed * row.Hours);
            var ofGiving = (now.Weight * row.MarginalCost) - price + (worth * hours / row.DischargeEfficiency);
            var ofTaking = (now.Weight * row.ChargeCost) + price - (worth * hours * row.ChargeEfficiency);
            var ofHolding =
                worth
                - limits.Charge(now)
                + (after is null ? 0 : limits.Charge(after) - (after.Kept * after.Run.Worth));
            gap +=
                Gain(worth, Spilt(now, before), 0, hours * row.Inflow)
                + (row.SetContent is null ? Gain(ofHolding, content, size * row.MinContent, size * row.MaxContent) : 0)
                + (
                    row.SetOutput is { } set
                        ? Gain(ofGiving + ofTaking, charging, Math.Max(0, -set), Math.Min(mostIn, mostOut - set))
                        : Gain(ofGiving, now.Discharging, 0, mostOut) + Gain(ofTaking, charging, 0, mostIn)
                );
        }

        return gap;
    }

    /// <summary>In MWh: what the rounding of the MW and of the capacity comes to.</summary>
    private static double Slack(StoreRecord now) =>
        (now.Tolerance * (2 + (now.Snapshot.Duration * (1 + (2 / now.Row.DischargeEfficiency)))))
        + (1e-6 * now.Row.Hours)
        + (1e-10 * Math.Abs(now.Run.Content));

    /// <summary>The MWh that the balance leaves unaccounted for.</summary>
    private static double Spilt(StoreRecord now, StoreRecord? before) =>
        (now.Kept * (before?.Run.Content ?? now.Row.Initial!.Value))
        + (
            now.Snapshot.Duration
            * (
                (now.Run.Charging * now.Row.ChargeEfficiency)
                - (now.Discharging / now.Row.DischargeEfficiency)
                + now.Row.Inflow
            )
        )
        - now.Run.Content;

    private static string? Fault(StoreRecord now, StoreRecord? before)
    {
        static string Figure(double value) => Words.Number(Math.Round(value, 6));
        bool Within(double value, double least, double most) =>
            value >= least - Slack(now) && value <= most + Slack(now);

        var (row, content, spilt) = (now.Row, now.Run.Content, Spilt(now, before));
        var ((taken, given), size) = (row.PowerLimits(now.Snapshot.Duration), now.Installed * row.Hours);
        return !Within(now.Run.Charging, 0, taken.At(now.Installed + 1e-6))
            || !Within(now.Discharging, 0, given.At(now.Installed + 1e-6))
                ? $"takes {Figure(now.Run.Charging)} MW and gives {Figure(now.Discharging)} MW, which its capacity does not allow"
            : !Within(content, size * row.MinContent, size * row.MaxContent)
                ? $"holds {Figure(content)} MWh, where it may hold from {Figure(size * row.MinContent)} to {Figure(size * row.MaxContent)}"
            : !Within(spilt, 0, now.Snapshot.Duration * row.Inflow)
                ? $"does not balance: it holds {Figure(content)} MWh, where what went in and out leaves {Figure(content + spilt)}"
            : !Within(content, row.SetContent ?? content, row.SetContent ?? content)
            || !Within(now.Output, row.SetOutput ?? now.Output, row.SetOutput ?? now.Output)
                ? "misses its set point"
            : null;
    }
}
