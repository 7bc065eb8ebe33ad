using Planner.Engine.Explaining;
using Planner.Engine.Network;
using Planner.Engine.Tracking;

namespace Planner.Formats;

/// <summary>All that the report and the workbook say of a plan, worked out once.</summary>
internal sealed class PlanReport
{
    private readonly List<string> warnings;

    public PlanReport(Case source, Plan plan, Explanation? explanation)
    {
        static T? InTime<T>(Func<CancellationToken, T> work) =>
            Budget.Try(SearchParameters.ReportSeconds, work, CancellationToken.None);

        (Case, Plan, Explanation) = (source, plan, explanation);
        warnings = [.. source.ReaderWarnings, .. plan.Warnings, .. explanation?.Warnings ?? []];
        if (!HasPlan)
        {
            return;
        }

        // A plan that was written by hand, by release 0.1.0 or for another case is run afresh.
        IsVerified =
            plan.CaseFingerprint == source.Fingerprint && plan.Operations.Count > 0 && plan.Operations.All(IsWhole);
        if (!IsVerified && InTime(token => new PlanInHand(source, plan, null, token)) is { } held)
        {
            (IsVerified, Plan) = (held.Check.Holds, held.Check.Holds ? held.Plan : plan);
            warnings.AddRange(
                held.Check.Failures.Take(1).Select(first => $"The plan does not hold for this case. {first}")
            );
        }

        if (IsVerified)
        {
            var before = InTime(token => LineCongestion.Unbuilt(source, Plan, token));
            warnings.AddRange(
                before is null
                    ? ["The grid with nothing built took too long to run, so its congestion is left blank."]
                    : []
            );
            Congestion = LineCongestion.Rank(source, Plan.Operations, before ?? []);
            HoldsUnderDC =
                plan.HoldsUnderDC
                ?? explanation?.HoldsUnderDC
                ?? PowerFlowTest.Holds(new(source), Plan, SearchParameters.ReportSeconds, CancellationToken.None);
        }
    }

    public Case Case { get; }

    public Plan Plan { get; }

    public Explanation? Explanation { get; }

    public bool HasPlan => Plan.Status is PlanStatus.Optimal or PlanStatus.Feasible;

    /// <summary>Whether the plan holds for this case, so that its operations follow the case's rows.</summary>
    public bool IsVerified { get; }

    public bool? HoldsUnderDC { get; }

    public IReadOnlyList<LineCongestion> Congestion { get; } = [];

    /// <summary>The reader's, the run's and the explanation's.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The MWh not served over all years, as expected over the scenarios.</summary>
    public double Unserved =>
        !IsVerified
            ? 0
            : Plan.Operations.Sum(each =>
                each.Unserved.Sum(load => load.Value)
                * Case.ExpectedHours(Case.MomentOf(each))
                * Case.Times[Case.PeriodIndex(each.Period)].Years
            );

    /// <summary>A plan with the costs and operations that it has in a case; null if it does not hold there.</summary>
    public static Plan? Verified(Case source, Plan plan) =>
        new PlanInHand(source, plan, null, CancellationToken.None) is { Check.Holds: true } held ? held.Plan : null;

    /// <summary>What the plan assumes, and how it was made.</summary>
    public Table Settings()
    {
        (string Name, object? Value)[] rows =
        [
            ("case", Case.ToString()),
            ("physics", Plan.Physics == Physics.DC ? "DC power flow" : "transport model"),
            (
                "outages",
                Plan is { Security: Security.None, NMinusOne: false }
                    ? "none"
                    : (
                        Plan.Security == Security.None
                            ? "N-1, for firm load"
                            : $"{PlanJsonWriter.Name(Plan.Security)} security"
                    ) + (Case.Outages.Count > 0 ? ", against those listed" : ", against the loss of any one circuit")
            ),
            ("radial outages left out", Plan.SkipRadial ? Plan.SkippedOutages.Count : null),
            ("periods", Case.Periods.Count > 1 ? Words.List([.. Case.Periods.Select(each => each.Name)], 12) : null),
            ("years", Case.Times.Sum(each => each.Years)),
            ("hours a year", Case.Snapshots.Sum(each => each.Hours)),
            (
                "scenarios",
                Case.Scenarios.Count > 0
                    ? Words.List([.. Case.Scenarios.Select(each => $"{each.Name} ({Words.Percent(each.Probability)})")])
                    : null
            ),
            ("discount rate", Case.Settings.DiscountRate),
            ("currency", Case.Settings.Currency),
            (
                "load",
                Case.Loads.Where(row => row.Demand > 0).Select(row => row.ShedCost is null).Distinct().ToList() switch
                {
                    [false] => "may go unserved, at its price",
                    [_, _] => "partly firm, and partly priced",
                    _ => "must all be served",
                }
            ),
            ("rules", Case.Rules.Count > 0 ? Words.List(Case.Rules) : null),
            ("method", PlanJsonWriter.Name(Plan.Method)),
            ("seed", Plan.Run?.Seed),
            ("time limit (s)", Plan.Run?.Seconds),
            ("time taken (s)", Plan.History.Count > 0 ? Plan.History[^1].Seconds : null),
            ("beta", Plan.Method == Method.Iterate ? Plan.Run?.Beta : null),
            ("most iterations", Plan.Method == Method.Iterate ? Plan.Run?.Iterations : null),
            ("scaling", Plan is { Method: Method.Iterate, Run: { } run } ? PlanJsonWriter.Name(run.Scaling) : null),
            ("Planner version", Plan.Run?.Version ?? RunSettings.ThisVersion),
            ("case fingerprint", Case.Fingerprint),
        ];
        return PlanTables.Of(
            "settings",
            ["setting", "value"],
            rows.Where(row => row.Value is not null),
            row => [row.Name, row.Value]
        );
    }

    private bool IsWhole(Operation operation) =>
        operation.Dispatch.Count == Case.Plants.Length
        && operation.Loading.Count == Case.Corridors.Count
        && operation.Flows.Count == Case.Corridors.Count
        && (operation.Prices.Count == 0 || operation.Prices.Count == Case.Buses.Count);
}
