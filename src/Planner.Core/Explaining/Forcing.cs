using Planner.Engine.Checking;
using Planner.Engine.Network;
using Planner.Engine.Tracking;

namespace Planner.Engine.Explaining;

/// <summary>
/// Has an element's first step built by the last period in which it can stand, and sees what that costs.
/// </summary>
/// <param name="held">The plan, which does not build it.</param>
/// <param name="element">The element.</param>
/// <param name="keep">Told of the plan that has it, at its true price.</param>
internal sealed class Forcing(PlanInHand held, ElementId element, Action<Plan> keep)
{
    private readonly Stairs[] own = held.Grid.StairsOf[held.Grid.IndexOf(element)];

    public CandidateReason Explain(SolveOptions effort, CancellationToken token)
    {
        var stairs = Array.FindLast(own, each => each.Top > 0);
        var reason = new CandidateReason(element, (stairs ?? own[0]).StepCost(1));
        try
        {
            reason = stairs is null
                ? reason with
                {
                    Forced = PlanVariant.Barred("Its lead time is too long."),
                }
                : Search(reason, stairs, effort, token);
        }
        catch (CaseException contradiction)
        {
            reason = reason with { Forced = PlanVariant.Barred(contradiction.Faults[0].Message) };
        }

        return reason with
        {
            Message = Reasons.Of(reason, held),
        };
    }

    /// <summary>
    /// Dinkelbach's method: each plan that has the element breaks even at some share of its costs, and the best plan
    /// at that share may break even at a higher one.
    /// </summary>
    private CandidateReason Search(CandidateReason reason, Stairs stairs, SolveOptions effort, CancellationToken token)
    {
        using var time = new Budget(effort.Seconds!.Value, token);
        var due = held.Case
            .Periods[Enumerable.Range(0, held.Grid.Periods).Last(period => !stairs.HasRetired(1, period))]
            .Name;
        Plan Solve(double share, IEnumerable<Build> start, int runsLeft) =>
            held.Solve(
                Forced(stairs, due, share),
                start,
                effort with
                {
                    Seconds = Math.Max(time.Remaining / runsLeft, 0.01),
                },
                token
            );

        var period = stairs.Source.Period ?? due;
        var forced = Solve(
            1,
            held.Plan.Builds.Append(new(element.Kind, element.Name, period, 1, double.NaN, double.NaN)),
            2
        );
        keep(forced);
        var (last, even) = (forced, BreakEven(forced));
        for (
            var left = SearchParameters.PriceRounds;
            left > 0 && double.IsFinite(even) && even < 1 && time.Remaining > held.LeastSeconds;
            left--
        )
        {
            last = Solve(Math.Max(0, even), last.Builds, Math.Min(2, left));
            (var before, even) = (even, Math.Max(even, BreakEven(last)));
            if (even <= Math.Max(0, before + 1e-6))
            {
                break;
            }
        }

        return reason with
        {
            Forced = PlanVariant.Of(forced, held.Plan),
            BreakEvenPrice = even > 0 && double.IsFinite(even) ? Words.Round(even * reason.Price, 9) : null,
        };
    }

    /// <summary>The share of the element's true costs at which a plan costs the same as the one in hand.</summary>
    private double BreakEven(Plan plan)
    {
        var schedule = BuildList.Read(held.Grid, plan.Builds).Schedule;
        var rest = plan.Cost - plan.Builds.Where(build => PlanInHand.IdOf(build) == element).Sum(build => build.Cost);
        return double.IsFinite(plan.Cost) && own.Sum(schedule.Cost) is > 0 and var cost
            ? (Reasons.IsCheaper(rest, held.Plan.Cost) ? held.Plan.Cost - rest : 0) / cost
            : double.NegativeInfinity;
    }

    private Case Forced(Stairs stairs, string due, double share)
    {
        IEnumerable<StepRow> Committed(List<StepRow> rows) =>
            [
                rows[0] with
                {
                    Count = 1,
                    Latest = due,
                },
                .. rows[0].Count > 1
                    ? [rows[0] with { Count = rows[0].Count - 1, UnitCost = null }]
                    : Array.Empty<StepRow>(),
                .. rows.Skip(1),
            ];

        return held.Case.WithStepsChanged(
            (each, period, rows) =>
                each != element
                    ? rows
                    : (period == stairs.Source.Period ? Committed([.. rows]) : rows).Select(row =>
                        row with
                        {
                            Cost = share * row.Cost,
                            AnnualCost = share * row.AnnualCost,
                        }
                    )
        );
    }
}
