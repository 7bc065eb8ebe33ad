using Planner.Engine.Network;
using Planner.Engine.Tracking;
using Step = (Planner.ElementId Element, string? Period, int Level);

namespace Planner.Engine.Explaining;

/// <summary>
/// Modelling to generate alternatives. Each one bars the steps that the plans before it have used, the commonest
/// first, for as long as a plan within the ceiling remains.
/// </summary>
internal sealed class AlternativeSearch(PlanInHand held, AlternativeOptions options, CancellationToken token)
{
    private readonly double ceiling = held.Plan.Cost + ((options.Within + 1e-9) * Math.Abs(held.Plan.Cost));
    private readonly List<Plan> plans = [held.Plan];
    private readonly HashSet<Step> essential = [];
    private readonly Random random = new(options.Seed);

    public static Comparison Run(Case source, Plan plan, AlternativeOptions options, CancellationToken token)
    {
        new SolveOptions { Seconds = options.Seconds, Threads = options.Threads }.Check();
        IterationOptions.Require(
            options.Within is >= 0 and < 1,
            $"The share by which alternatives may cost more is {Words.Number(options.Within)}; it must be from 0 to below 1, such as 0.05 for 5%."
        );
        IterationOptions.Require(
            options.Count >= 1,
            $"The count of alternatives is {options.Count}; it must be at least 1."
        );
        using var budget = new Budget(options.Seconds ?? SearchParameters.ExplainingSeconds, token);
        return new AlternativeSearch(
            new PlanInHand(source, plan, options.Threads, CancellationToken.None).ThatHolds(),
            options,
            token
        ).Finish(budget);
    }

    private Comparison Finish(Budget budget)
    {
        for (
            var repeats = 0;
            plans.Count <= options.Count && repeats < SearchParameters.MostRepeats && HasTime(budget);

        )
        {
            using var time = new Budget(
                Math.Min(
                    budget.Remaining,
                    Math.Max(4 * held.LeastSeconds, budget.Remaining / (options.Count + 1 - plans.Count))
                ),
                token
            );
            var found = Farthest(time);
            var steps = StepsOf(found);
            repeats = plans.Exists(known => steps.SetEquals(StepsOf(known))) ? repeats + 1 : 0;
            plans.AddRange(repeats == 0 ? [held.Adopt(found)] : []);
        }

        string?[] notes =
        [
            $"{Words.Count(plans.Count - 1, "other plan")} within {Words.Percent(options.Within)} of the plan's cost came up. These are plans found, not all that exist: an element in all of them may yet be avoidable, and one in none may yet do.",
            plans.Exists(each => Reasons.IsCheaper(each.Cost, held.Plan.Cost))
                ? $"One is cheaper than the plan: it costs {held.Money(plans.Min(each => each.Cost))}."
                : null,
        ];
        return new(
            [
                ("plan", held.Plan),
                .. plans.Skip(1).OrderBy(each => each.Cost).Select((each, at) => ($"alternative {at + 1}", each)),
            ],
            held.Case.Staircases.Select(each => new ElementId(each.Kind, each.Element)),
            notes.OfType<string>()
        );
    }

    private bool HasTime(Budget time) => time.Remaining > held.LeastSeconds / 2 && !token.IsCancellationRequested;

    /// <summary>Steps are barred in batches, which double after a success and halve after a failure.</summary>
    private Plan Farthest(Budget time)
    {
        List<Step> waiting =
        [
            .. plans
                .SelectMany(StepsOf)
                .Where(step => !essential.Contains(step))
                .CountBy(step => step)
                .OrderByDescending(each => each.Value + random.NextDouble())
                .Select(each => each.Key),
        ];
        var (current, barred, batch) = (held.Plan, new List<Step>(), 1);
        var seconds = Math.Max(
            held.LeastSeconds,
            time.Remaining / (1 + Math.Min(waiting.Count, SearchParameters.VariantsPerAlternative))
        );
        while (waiting.Count > 0 && time.Remaining > 1.5 * seconds && HasTime(time))
        {
            var next = waiting.GetRange(0, Math.Min(batch, waiting.Count));
            var found = !StepsOf(current).Overlaps(next)
                ? current
                : Solve([.. barred, .. next], current, seconds, now => now.Cost <= ceiling || now.LowerBound > ceiling);
            if (found.Cost <= ceiling)
            {
                barred.AddRange(next);
                (batch, current) = (found == current ? batch : 2 * batch, found);
            }
            else if (next.Count > 1)
            {
                batch = next.Count / 2;
                continue;
            }
            else if (barred.Count == 0)
            {
                essential.Add(next[0]);
            }

            waiting.RemoveRange(0, next.Count);
        }

        // The first plan under the ceiling may build what it does not need.
        return
            current != held.Plan
            && HasTime(time)
            && Solve(barred, current, Math.Min(time.Remaining, 2 * seconds), null) is var best
            && best.Cost < current.Cost
            ? best
            : current;
    }

    private Plan Solve(List<Step> barred, Plan start, double seconds, Predicate<Progress>? isEnough)
    {
        var levels = barred.ToLookup(step => (step.Element, step.Period), step => step.Level - 1);
        return held.Narrowed((element, period) => levels[(element, period)].Append(int.MaxValue).Min()) is { } narrowed
            ? held.Solve(
                narrowed,
                start.Builds,
                new()
                {
                    Seconds = seconds,
                    Threads = held.Threads,
                    Seed = options.Seed,
                },
                token,
                isEnough
            )
            : new();
    }

    private HashSet<Step> StepsOf(Plan plan)
    {
        var schedule = Checking.BuildList.Read(held.Grid, plan.Builds).Schedule;
        return
        [
            .. held.Grid.Stairs.SelectMany(stairs =>
                Enumerable
                    .Range(1, schedule.Final(stairs))
                    .Select(level => (held.Grid.Elements[stairs.Element], stairs.Source.Period, level))
            ),
        ];
    }
}
