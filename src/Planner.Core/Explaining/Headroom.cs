using Planner.Engine.Explaining;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner;

/// <summary>How far all demands can grow together before a plan fails, under its own physics and security.</summary>
public sealed record Headroom
{
    private const int MostFailures = 20;

    private Headroom(double growth, IEnumerable<Failure> failures, string message) =>
        (Growth, Failures, Message) = (growth, failures.Freeze(), message);

    /// <summary>
    /// 0.05 for 5%; infinity if no limit was found. Where all load has a price it is all taken as firm, so the growth
    /// is below 0 if the grid cannot serve it all as it is.
    /// </summary>
    public double Growth { get; }

    /// <summary>What fails first, just beyond that growth.</summary>
    public IReadOnlyList<Failure> Failures { get; }

    /// <summary>All of this in a sentence or two.</summary>
    public string Message { get; }

    /// <summary>Finds a plan's headroom, to 0.01% of the load.</summary>
    /// <param name="system">The case.</param>
    /// <param name="plan">The plan.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="PlannerException">The plan does not hold.</exception>
    public static Headroom Of(Case system, Plan plan, CancellationToken cancellationToken = default) =>
        Of(new PlanInHand(system, plan, null, cancellationToken).ThatHolds(), cancellationToken);

    /// <summary>The message.</summary>
    public override string ToString() => Message;

    /// <summary>By bisection: the loads that given builds can serve are a convex set.</summary>
    internal static Headroom Of(PlanInHand held, CancellationToken token)
    {
        const double Step = SearchParameters.HeadroomStep;
        var isFirm = Array.Exists(held.Grid.Conditions, each => each.FirmTotal > 0);
        var source = isFirm ? held.Case : held.Case.WithAllLoadFirm();
        Problem At(long steps) => held.Problem.On(new(source.ScaleLoad(1 + (steps * Step))));
        bool Holds(long steps) =>
            At(steps) is var problem
            && double.IsFinite(new Evaluator(problem, held.Threads).Cost(held.Schedule.On(problem.Grid), token));

        var heaviest = held.Grid.Conditions.Max(each => Watts.InMegawatts(each.Total));
        var most = (long)((Math.Min(SearchParameters.MostGrowth, Limits.Power / Math.Max(1, heaviest)) - 1) / Step);
        var (low, high) = isFirm || Holds(0) ? (0L, 256L) : ((long)(-1 / Step), 0L);
        while (high > 0 && (high > most || Holds(high)))
        {
            if (high > most)
            {
                return new(
                    double.PositiveInfinity,
                    [],
                    $"The plan holds with {Words.Percent(low * Step)} more load, and no more was tried."
                );
            }

            (low, high) = (high, 4 * high);
        }

        while (high - low > 1)
        {
            var middle = low + ((high - low) / 2);
            (low, high) = Holds(middle) ? (middle, high) : (low, middle);
        }

        var beyond = At(high);
        List<Failure> failures =
        [
            .. held.Verify(beyond, held.Schedule.On(beyond.Grid), token)
                .Failures.OrderByDescending(each => each.Shortfall)
                .Take(MostFailures),
        ];
        var end = isFirm ? "the plan fails" : "some of it cannot be served";
        var verdict =
            low > 0 ? $"The load can grow by {Words.Percent(low * Step)} before {end}."
            : low == 0 ? $"The load cannot grow at all before {end}."
            : $"The plan cannot serve all of the load, which would have to fall by {Words.Percent(-low * Step)}.";
        return new(
            Words.Tidy(low * Step),
            failures,
            verdict
                + string.Concat(
                    failures
                        .Take(1)
                        .Select(first => $" Just beyond that, {Reasons.Clause(first, source, withAmount: false)}.")
                )
        );
    }
}
