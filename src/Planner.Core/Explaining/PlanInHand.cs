using System.Diagnostics;
using Planner.Engine.Checking;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Explaining;

/// <summary>The plan that is asked about, verified under its own rules, and the ways to vary it.</summary>
internal sealed class PlanInHand
{
    private readonly double verifying;

    public PlanInHand(Case source, Plan stated, int? threads, CancellationToken token)
    {
        var start = Stopwatch.GetTimestamp();
        (Case, Threads, Problem) = (source, SolveOptions.ThreadCount(threads), Problem.Of(new(source), stated));
        (Check, Schedule) = (
            Verification.Run(Problem, stated, Threads, token),
            BuildList.Read(Grid, stated.Builds).Schedule
        );
        Plan = stated with
        {
            Builds = Schedule.Builds(),
            Cost = Check.Cost,
            Costs = Check.Costs,
            Operations = Check.Operations,
            Scenarios = Check.Scenarios,
            IsAbridged = false,
            Limits = stated.Limits.Count > 0 ? stated.Limits : Check.Limits,
        };
        verifying = Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    public Case Case { get; }

    public Grid Grid => Problem.Grid;

    public Problem Problem { get; }

    public Schedule Schedule { get; }

    public Verification Check { get; }

    /// <summary>With all that a plan written by hand may leave out.</summary>
    public Plan Plan { get; }

    public int Threads { get; }

    /// <summary>The seconds below which a variant's search is not worth beginning.</summary>
    public double LeastSeconds =>
        SearchParameters.LeastVariant.Seconds + (SearchParameters.LeastVariant.Verifications * verifying);

    /// <summary>A plan's rules alone.</summary>
    public static Plan Bare(Plan plan) =>
        new()
        {
            Physics = plan.Physics,
            NMinusOne = plan.NMinusOne,
            Security = plan.Security,
            SkipRadial = plan.SkipRadial,
        };

    public static ElementId IdOf(Build build) => new(build.Kind, build.Element);

    public PlanInHand ThatHolds() =>
        Check.Holds ? this : throw new PlannerException($"The plan does not hold for this case. {Check.Failures[0]}");

    public string Money(double amount) => Words.Amount(amount, Case.Settings.Currency);

    public Verification Verify(Problem problem, Schedule schedule, CancellationToken token) =>
        Verification.Run(problem, Bare(Plan) with { Builds = schedule.Builds() }, 1, token);

    /// <summary>The case with some staircases cut down to so many steps; null if that drops a committed one.</summary>
    public Case? Narrowed(Func<ElementId, string?, int> most)
    {
        static int Committed(Case each) => each.Steps.Sum(row => row.Latest is null ? 0 : row.Count);

        var narrowed = Case.WithStepsChanged((element, period, rows) => FirstSteps(rows, most(element, period)));
        return Committed(narrowed) < Committed(Case) ? null : narrowed;
    }

    /// <summary>Searches another case under the plan's rules, from as much of some builds as it has.</summary>
    public Plan Solve(
        Case variant,
        IEnumerable<Build> start,
        SolveOptions effort,
        CancellationToken token,
        Predicate<Progress>? isEnough = null
    )
    {
        var offered = variant.Staircases.ToLookup(each => new ElementId(each.Kind, each.Element));
        Dictionary<Staircase, int> taken = new(ReferenceEqualityComparer.Instance);
        Build? Fitted(Build build)
        {
            if (
                offered[IdOf(build)].FirstOrDefault(each => (each.Period ?? build.Period) == build.Period)
                is not { } staircase
            )
            {
                return null;
            }

            var steps = Math.Min(build.Steps, staircase.Steps.Count - taken.GetValueOrDefault(staircase));
            taken[staircase] = taken.GetValueOrDefault(staircase) + steps;
            return build with { Steps = steps };
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(token);
        return Planning.Solve(
            variant,
            effort with
            {
                Physics = Plan.Physics,
                NMinusOne = Plan.NMinusOne,
                Security = Plan.Security,
                SkipRadial = Plan.SkipRadial && Problem.Outages,
                Start = [.. start.Select(Fitted).OfType<Build>()],
            },
            isEnough is null ? null : new Watch(isEnough, stop),
            stop.Token
        );
    }

    /// <summary>A variant's plan as one of the case itself, for which the variant's bound does not hold.</summary>
    public Plan Adopt(Plan found) =>
        found with
        {
            Status = PlanStatus.Feasible,
            LowerBound = double.NegativeInfinity,
            History = [],
            Iterations = [],
            Stop = null,
            Run = null,
            CaseFingerprint = Case.Fingerprint,
        };

    private static IEnumerable<StepRow> FirstSteps(IEnumerable<StepRow> rows, int count)
    {
        foreach (var row in rows.TakeWhile(_ => count > 0))
        {
            yield return row with
            {
                Count = Math.Min(row.Count, count),
            };
            count -= row.Count;
        }
    }

    private sealed class Watch(Predicate<Progress> isEnough, CancellationTokenSource stop) : IProgress<Progress>
    {
        public void Report(Progress value)
        {
            if (isEnough(value))
            {
                stop.Cancel();
            }
        }
    }
}
