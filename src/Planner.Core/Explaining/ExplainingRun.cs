using System.Collections.Concurrent;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Tracking;

namespace Planner.Engine.Explaining;

/// <summary>
/// One call of <see cref="Explanation.Of"/>: the questions from the cheapest to the dearest, and the clock.
/// </summary>
internal sealed class ExplainingRun : IDisposable
{
    private readonly ExplainOptions options;
    private readonly IProgress<string>? progress;
    private readonly CancellationToken caller;
    private readonly Budget budget;
    private readonly PlanInHand held;
    private readonly ElementId[]? asked;
    private readonly Lock gate = new();
    private Plan? cheaper;

    public ExplainingRun(
        Case source,
        Plan plan,
        ExplainOptions options,
        IProgress<string>? progress,
        CancellationToken caller
    )
    {
        new SolveOptions { Seconds = options.Seconds, Threads = options.Threads }.Check();
        asked = options.Element is { } name ? Named(source, name) : null;
        (this.options, this.progress, this.caller) = (options, progress, caller);
        budget = new(options.Seconds ?? SearchParameters.ExplainingSeconds, caller);
        held = new(source, plan, options.Threads, CancellationToken.None);
    }

    public Explanation Finish()
    {
        if (!held.Check.Holds)
        {
            return new(held.Check);
        }

        BuildReason[] reasons =
        [
            .. held
                .Plan.Builds.Where(build => asked?.Contains(PlanInHand.IdOf(build)) != false)
                .Select(build => new BuildReason(build)),
        ];
        var dearestFirst = Enumerable.Range(0, reasons.Length).OrderByDescending(at => reasons[at].Build.Cost).ToList();
        Revise("taking out each build", reasons, dearestFirst, 1, () => new Removal(held).Appraise);
        Revise(
            "finding where the plan then fails",
            reasons,
            dearestFirst,
            SearchParameters.FailuresShare,
            () => new Removal(held).Confirm
        );

        progress?.Report("finding the headroom");
        var headroom = asked is null
            ? Budget.Try(SearchParameters.HeadroomShare * budget.Remaining, token => Headroom.Of(held, token), caller)
            : null;
        var underDC = asked is null
            ? PowerFlowTest.Holds(held.Grid, held.Plan, SearchParameters.PowerFlowShare * budget.Remaining, caller)
            : null;

        List<ElementId> built = [.. dearestFirst.Select(at => PlanInHand.IdOf(reasons[at].Build)).Distinct()];
        List<ElementId> unbuilt = [.. asked?.Except(built) ?? []];
        List<CandidateReason> candidates =
        [
            .. unbuilt.Select(
                (element, at) =>
                    new Forcing(held, element, Keep).Explain(
                        Effort(budget.Remaining / (built.Count + unbuilt.Count - at), held.Threads),
                        caller
                    )
            ),
        ];
        var nextBest = NextBest(built);
        BuildReason Complete(BuildReason reason) =>
            (reason with { NextBest = nextBest[PlanInHand.IdOf(reason.Build)] }) is var known
                ? known with
                {
                    Message = Reasons.Of(known, held),
                }
                : reason;

        reasons = Array.ConvertAll(reasons, Complete);
        return new(held.Check)
        {
            Builds = reasons.Freeze(),
            Candidates = candidates.Freeze(),
            Headroom = headroom,
            HoldsUnderDC = underDC,
            CheaperPlan = cheaper,
            Warnings = Warnings(reasons, headroom).Freeze(),
        };
    }

    public void Dispose() => budget.Dispose();

    /// <summary>Of the elements with a name, those that can grow.</summary>
    private static ElementId[] Named(Case source, string name) =>
        source
            .Staircases.Where(each => each.Element == name)
            .Select(each => new ElementId(each.Kind, name))
            .Distinct()
            .ToArray()
            is { Length: > 0 } found
            ? found
            : throw new PlannerException(
                Enum.GetValues<ElementKind>().Any(kind => source.Names.Contains(kind, name))
                    ? $"'{name}' has no steps on offer, so no plan could extend it."
                    : source.Names.WhyNot(name, null)
            );

    /// <summary>
    /// Each thread takes the next reason in turn, with tools of its own, for a share of the time left.
    /// </summary>
    private void Revise(
        string task,
        BuildReason[] reasons,
        List<int> order,
        double share,
        Func<Func<BuildReason, CancellationToken, BuildReason>> begin
    )
    {
        using var time = new Budget(share * budget.Remaining, caller);
        InTurn(
            order,
            _ =>
            {
                var revise = begin();
                return (at, left) =>
                {
                    progress?.Report($"{task}: {order.Count - left} of {order.Count}");
                    reasons[at] =
                        Budget.Try(time.Remaining, token => revise(reasons[at], token), caller) ?? reasons[at];
                };
            }
        );
    }

    /// <summary>Each worker is told how many there are, and with each item how many still wait.</summary>
    private void InTurn<T>(List<T> items, Func<int, Action<T, int>> worker)
    {
        var (queue, workers) = (new ConcurrentQueue<T>(items), Math.Clamp(items.Count, 1, held.Threads));
        void Work()
        {
            for (var take = worker(workers); queue.TryDequeue(out var item);)
            {
                take(item, queue.Count);
            }
        }

        InParallel.Do([.. Enumerable.Repeat(Work, workers)]);
    }

    /// <summary>
    /// Time that a proof saves goes to the later searches, and then to a second round of those unproved.
    /// </summary>
    private ConcurrentDictionary<ElementId, PlanVariant> NextBest(List<ElementId> elements)
    {
        Case? Without(ElementId element) => held.Narrowed((each, _) => each == element ? 0 : int.MaxValue);

        var hasCommitments = held.Case.Steps.Any(row => row.Latest is not null);
        ConcurrentDictionary<ElementId, PlanVariant> found = new(
            elements.Select(each =>
                KeyValuePair.Create(
                    each,
                    hasCommitments && Without(each) is null
                        ? PlanVariant.Barred("A committed project needs it.")
                        : new()
                )
            )
        );
        ConcurrentDictionary<ElementId, (IReadOnlyList<Build> Builds, double Seconds)> tried = [];
        ConcurrentBag<Plan> others = [];
        void Search(ElementId element, int left, int workers)
        {
            progress?.Report($"planning without {element}; {left} to go");
            var (start, before) = tried.GetValueOrDefault(element, (held.Plan.Builds, 0));
            var seconds = Math.Min(
                budget.Remaining,
                Math.Max(held.LeastSeconds, budget.Remaining / (1 + (left / workers)))
            );
            if (seconds < Math.Max(held.LeastSeconds / 2, before) || caller.IsCancellationRequested)
            {
                return;
            }

            var plan = held.Solve(Without(element)!, start, Effort(seconds, held.Threads / workers), caller);
            tried[element] = (double.IsFinite(plan.Cost) ? plan.Builds : start, seconds);
            found[element] = plan.Cost <= found[element].Cost ? PlanVariant.Of(plan, held.Plan) : found[element];
            Keep(plan);
            others.Add(plan with { Operations = [] });
        }

        for (var round = 0; round < 2; round++)
        {
            InTurn(
                elements.FindAll(each => found[each].Status is PlanStatus.Unknown or PlanStatus.Feasible),
                workers => (element, left) => Search(element, left, workers)
            );
        }

        // A plan that was found without one element may do without another too.
        foreach (var plan in others.OrderBy(each => each.Cost))
        {
            foreach (
                var element in elements
                    .Except(plan.Builds.Select(PlanInHand.IdOf))
                    .Where(each => Reasons.IsCheaper(plan.Cost, found[each].Cost))
            )
            {
                found[element] = PlanVariant.Of(
                    plan with
                    {
                        Status = PlanStatus.Feasible,
                        LowerBound = found[element].LowerBound,
                    },
                    held.Plan
                );
            }
        }

        return found;
    }

    private SolveOptions Effort(double seconds, int threads) =>
        new()
        {
            Seconds = Math.Max(seconds, 0.01),
            Threads = threads,
            Seed = options.Seed,
        };

    private void Keep(Plan found)
    {
        lock (gate)
        {
            cheaper = Reasons.IsCheaper(found.Cost, (cheaper ?? held.Plan).Cost) ? held.Adopt(found) : cheaper;
        }
    }

    private IEnumerable<string> Warnings(BuildReason[] reasons, Headroom? headroom)
    {
        if (cheaper is not null)
        {
            yield return $"A cheaper plan came up: it costs {held.Money(cheaper.Cost)}, which is {held.Money(held.Plan.Cost - cheaper.Cost)} less.";
        }

        (string What, Predicate<BuildReason> IsOpen)[] questions =
        [
            ("whether the plan holds without", each => each.Needed is null),
            ("where the plan fails without", each => each is { Needed: true, Failures.Count: 0 }),
            ("a next best plan for", each => each.NextBest.Status == PlanStatus.Unknown),
        ];
        List<string> open =
        [
            .. from question in questions
            let count = Array.FindAll(reasons, question.IsOpen).Length
            where count > 0
            select $"{question.What} {Words.Count(count, "build")}",
            .. asked is null && headroom is null ? ["the headroom"] : Array.Empty<string>(),
        ];
        if (open.Count > 0)
        {
            yield return $"Not found in the time allowed: {string.Join("; ", open)}. Allow more, or ask about one element.";
        }
    }
}
