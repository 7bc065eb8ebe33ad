using Planner.Engine.Explaining;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner;

/// <summary>
/// How congested a line is in one year of a period, with a plan's builds and with none. Its rent is what it earns by
/// buying at one end's price and selling at the other's, undiscounted.
/// </summary>
/// <param name="Line">The line.</param>
/// <param name="Period">The period.</param>
/// <param name="HoursBefore">The hours at its limit with nothing built; null if that is not known.</param>
/// <param name="HoursAfter">The same with the builds.</param>
/// <param name="RentBefore">
/// The rent with nothing built; null if firm load then goes unserved, which has no price.
/// </param>
/// <param name="RentAfter">The rent with the builds.</param>
public sealed record LineCongestion(
    string Line,
    string Period,
    double? HoursBefore,
    double HoursAfter,
    double? RentBefore,
    double RentAfter
)
{
    // Dear enough that firm load goes unserved only where it must.
    private const double Penalty = 1000;

    /// <summary>
    /// The lines that are ever at their limit or earn a rent: by period, and then by hours and by rent, the most first.
    /// </summary>
    /// <param name="system">The case.</param>
    /// <param name="plan">The plan.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="PlannerException">The plan does not hold.</exception>
    public static IReadOnlyList<LineCongestion> Of(
        Case system,
        Plan plan,
        CancellationToken cancellationToken = default
    ) =>
        new PlanInHand(system, plan, null, cancellationToken).ThatHolds().Plan is var held
            ? Rank(system, held.Operations, Unbuilt(system, held, cancellationToken))
            : [];

    /// <summary>How the grid runs with nothing built and no limits, serving as much firm load as it can.</summary>
    internal static IReadOnlyList<Operation> Unbuilt(Case source, Plan plan, CancellationToken token)
    {
        if (plan.Builds.Count == 0 && source.Limits.Count == 0)
        {
            return plan.Operations;
        }

        var grid = new Grid(source);
        var penalty = Math.Min(
            Limits.Magnitude,
            Penalty * grid.Conditions.Max(each => each.RunningCosts().Append(1 / Penalty).Max())
        );
        var standing = source.With(
            loads: source.Loads.Select(row => row.Demand > 0 ? row with { ShedCost = row.ShedCost ?? penalty } : row),
            steps: [],
            study: source.Study.WithLimits([]) with { Rules = Study.None.Rules }
        );

        // Outages matter here only where they bear on the intact dispatch.
        var rules = Problem.Of(grid, plan).IsCoupled ? PlanInHand.Bare(plan) : new() { Physics = plan.Physics };
        return Verification
            .Run(Problem.Of(new(standing), rules), rules, SolveOptions.ThreadCount(null), token)
            .Operations;
    }

    internal static IReadOnlyList<LineCongestion> Rank(
        Case source,
        IReadOnlyList<Operation> after,
        IReadOnlyList<Operation> before
    )
    {
        var (built, unbuilt) = (after.ToLookup(each => each.Period), before.ToLookup(each => each.Period));
        return source
            .Periods.SelectMany(period =>
            {
                var (now, then) = (Year(source, built[period.Name]), Year(source, unbuilt[period.Name]));
                return source
                    .Corridors.Select(
                        (line, at) =>
                            new LineCongestion(
                                line.Name,
                                period.Name,
                                then.Hours?[at],
                                now.Hours?[at] ?? 0,
                                then.Rents?[at],
                                now.Rents?[at] ?? 0
                            )
                    )
                    .Where(each =>
                        each is not { HoursBefore: null or 0, HoursAfter: 0, RentBefore: null or 0, RentAfter: 0 }
                    )
                    .OrderByDescending(each => Math.Max(each.HoursAfter, each.HoursBefore ?? 0))
                    .ThenByDescending(each => Math.Max(each.RentAfter, each.RentBefore ?? 0));
            })
            .Freeze();
    }

    /// <summary>Each line's sums over a period's snapshots, if all of them can be run.</summary>
    private static (double[]? Hours, double[]? Rents) Year(Case source, IEnumerable<Operation> operations)
    {
        var buses = source.Buses.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        var (hours, rents, count, isServed) = (
            new double[source.Corridors.Count],
            new double[source.Corridors.Count],
            0,
            true
        );
        foreach (var operation in operations)
        {
            var when = source.MomentOf(operation);
            var length = source.ExpectedHours(when);
            foreach (var (at, line) in source.StandingLines(when).Index())
            {
                var flow = operation.Flows[at].Value;
                var (from, to) = flow < 0 ? (line.To, line.From) : (line.From, line.To);
                var (bought, sold) =
                    operation.Prices.Count == 0
                        ? (0, 0)
                        : (
                            operation.Prices[buses[from]].Value + line.FlowCost,
                            line.Efficiency * operation.Prices[buses[to]].Value
                        );
                hours[at] += operation.Loading[at].Value >= 1 ? length : 0;
                rents[at] +=
                    Math.Abs(sold - bought) > 1e-8 * Math.Abs(sold) ? length * Math.Abs(flow) * (sold - bought) : 0;
            }

            var firm =
                operation.Unserved.Count == 0
                    ? []
                    : source.LoadsAt(when).Where(row => row.ShedCost is null);
            isServed &= !firm.Select(row => row.Name).Intersect(operation.Unserved.Select(each => each.Name)).Any();
            count++;
        }

        return count < source.MomentsPerPeriod
            ? (null, null)
            : (
                Array.ConvertAll(hours, Words.Tidy),
                isServed ? Array.ConvertAll(rents, rent => Words.Round(rent, 7)) : null
            );
    }
}
