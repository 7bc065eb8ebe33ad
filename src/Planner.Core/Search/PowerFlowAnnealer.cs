namespace Planner;

/// <summary>
/// Annealing under DC physics. A move takes steps away and rebuilds, one step at a time, where the overload model shows
/// the most need at noisy prices. Since a new circuit can do harm, every state that has ever failed is tried again
/// after each purchase, and a plan is tried in all states before it counts as the best.
/// </summary>
internal sealed class PowerFlowAnnealer(Problem problem, int seed) : IDisposable
{
    private const double Noise = 1.7;

    // The chance that a move takes away one more step, and how many nearby steps it then tries to drop.
    private const double More = 0.5;
    private const int Trims = 5;

    // What a move takes beside its linear programs.
    private const int MoveWork = 5000;

    private readonly Grid grid = problem.Grid;
    private readonly Random random = new(seed);
    private readonly Referee referee = new(problem);
    private readonly double[] noise = [.. problem.Grid.Elements.Select(_ => 1.0)];
    private readonly List<Breach> states =
    [
        .. Problem
            .CoreConditions(problem.Grid)
            .Where(each => each.FirmTotal > 0)
            .Select(each => new Breach(each, null)),
    ];
    private readonly List<int> bought = [];

    // Moves come back to the same plans again and again. A verdict steers the search; only Confirm vouches for a plan.
    private readonly Dictionary<(Breach State, ulong Levels), bool> verdicts = [];
    private Stairs? barred;

    /// <summary>The states that have failed, the latest first.</summary>
    public IReadOnlyList<Breach> States => states;

    public long Moves { get; private set; }

    public long Work => referee.Work + (MoveWork * Moves);

    /// <summary>Builds on a schedule until it holds in all states; null if that leads nowhere.</summary>
    public Schedule? Complete(Schedule start, bool isNoisy, CancellationToken token)
    {
        var schedule = start.Copy();
        Shake(isNoisy ? Noise : 0);
        return Confirm(schedule, inBulk: true, token) ? schedule : null;
    }

    /// <summary>Anneals from a schedule that holds, and passes on each better one with its cost.</summary>
    public void Run(Schedule start, Func<double?> heat, Action<Schedule, double> found, CancellationToken token)
    {
        var (current, cost) = (start.Copy(), referee.Cost(start, token));
        var least = cost;
        void Settle(Schedule trial, double trialCost)
        {
            var before = bought.Count;
            if (Incumbent.IsCheaper(trialCost, least) && !Confirm(trial, inBulk: false, token))
            {
                return;
            }

            (current, cost) = (trial, bought.Count == before ? trialCost : referee.Cost(trial, token));
            if (Incumbent.IsCheaper(trialCost, least) && Incumbent.IsCheaper(cost, least))
            {
                found(current.Copy(), least = cost);
            }
        }

        bool IsNoDearer(Schedule trial, out double trialCost) => (trialCost = referee.Cost(trial, token)) <= cost;

        var dearestFirst = Built(current).OrderByDescending(current.Cost);
        foreach (var stairs in dearestFirst.TakeWhile(_ => heat() is not null))
        {
            while (current.Copy() is var trial && Spare(trial, stairs, token) && IsNoDearer(trial, out var less))
            {
                var was = current.Cost(stairs);
                Settle(trial, less);
                if (current.Cost(stairs) >= was)
                {
                    break;
                }
            }
        }

        var typical = Units.Median(Built(current).Select(stairs => current.Cost(stairs) / current.Final(stairs)), 0);
        while (heat() is { } temperature && Built(current) is { Count: > 0 } built)
        {
            Moves++;
            var (trial, ceiling) = (current.Copy(), cost - (typical * temperature * Math.Log(1 - random.NextDouble())));
            var allowance = ceiling - (cost - current.Cost());
            Ruin(trial, built);
            if (
                Rebuild(trial, 10, inBulk: false, token)
                && !trial.SameAs(current)
                && Trim(trial, allowance, token)
                && referee.Cost(trial, token) is var trialCost
                && trialCost <= ceiling
            )
            {
                Settle(trial, trialCost);
            }
        }
    }

    public void Dispose() => referee.Dispose();

    private List<Stairs> Built(Schedule schedule) => [.. grid.Stairs.Where(stairs => schedule.Final(stairs) > 0)];

    private void Shake(double most)
    {
        var size = 2 * most * random.NextDouble();
        for (var element = 0; element < noise.Length; element++)
        {
            noise[element] = Math.Pow(1 + (size * random.NextDouble()), 2);
        }

        barred = null;
        bought.Clear();
    }

    private void Ruin(Schedule schedule, List<Stairs> built)
    {
        Shake(Noise);
        var first = built[random.Next(built.Count)];
        barred = random.Next(5) > 0 ? first : null;
        foreach (
            var stairs in Nearest(built, [first.Element])
                .TakeWhile((_, count) => count == 0 || random.NextDouble() < More)
        )
        {
            var level = random.Next(3) > 0 ? schedule.Final(stairs) - 1 : random.Next(schedule.Final(stairs));
            schedule.Lower(stairs, random.Next(2) == 0 ? grid.Periods - 1 : random.Next(grid.Periods), level);
        }
    }

    /// <summary>Staircases, roughly in the order of their distance from some elements.</summary>
    private List<Stairs> Nearest(List<Stairs> staircases, List<int> elements)
    {
        var graph = grid.Conduits.Graph;
        var hops = Enumerable.Repeat(graph.Nodes, graph.Nodes).ToArray();
        var open = new Queue<int>(
            elements
                .SelectMany(element => new[] { graph.Tail(element), graph.Head(element) })
                .Where(node => node != grid.Source)
        );
        open.ToList().ForEach(node => hops[node] = 0);
        while (open.TryDequeue(out var node))
        {
            foreach (var half in graph.Leaving(node))
            {
                if (graph.Ends[half] is var next && next != grid.Source && hops[next] == graph.Nodes)
                {
                    hops[next] = hops[node] + 1;
                    open.Enqueue(next);
                }
            }
        }

        int Hops(int element) =>
            hops[graph.Head(element)] + hops[element < grid.Plants ? graph.Head(element) : graph.Tail(element)];
        return
        [
            .. staircases.OrderBy(stairs =>
                elements.Contains(stairs.Element) ? -1 : (1 + Hops(stairs.Element)) * random.NextDouble()
            ),
        ];
    }

    /// <summary>Buys until every known state is served; false if it cannot, or not in so many rounds.</summary>
    private bool Rebuild(Schedule schedule, int rounds, bool inBulk, CancellationToken token)
    {
        for (var at = 0; at < states.Count; at++)
        {
            var (condition, outage, _) = states[at];
            double Price(int element) =>
                NextStep(schedule, element, condition) is var (stairs, level)
                    ? noise[element] * stairs.StepCost(level) / (stairs.StepCapacity(level) * condition.Share(element))
                    : double.PositiveInfinity;

            var key = (states[at], schedule.Fingerprint(condition.Period));
            if (verdicts.GetValueOrDefault(key))
            {
                continue;
            }

            var overloads = referee.FlowOf(condition).Overloads(schedule, outage, Price, token);
            if (verdicts[key] = overloads is { Count: 0 })
            {
                continue;
            }

            if (overloads is null || rounds-- == 0)
            {
                return false;
            }

            var largest = overloads
                .DistinctBy(each => each.Element)
                .OrderByDescending(each => each.Megawatts * noise[each.Element]);
            foreach (var (element, _) in largest.Take(inBulk ? 1 + (overloads.Count / 4) : 1))
            {
                var (stairs, level) = NextStep(schedule, element, condition)!.Value;
                schedule.Raise(stairs, condition.Period, level);
                bought.Add(element);
            }

            Promote(at);
            at = -1;
        }

        return true;
    }

    private (Stairs Stairs, int Level)? NextStep(Schedule schedule, int element, Condition condition)
    {
        // The latest staircase first, so that nothing is built sooner than it must be.
        for (var own = grid.StairsOf[element].Length - 1; own >= 0 && condition.Share(element) > 0; own--)
        {
            var stairs = grid.StairsOf[element][own];
            if (stairs != barred && schedule[stairs, condition.Period] < stairs.TopAt(condition.Period))
            {
                return (stairs, schedule[stairs, condition.Period] + 1);
            }
        }

        return null;
    }

    /// <summary>
    /// Tries to drop a few steps near those just bought, for as long as the allowance is within reach.
    /// </summary>
    private bool Trim(Schedule schedule, double allowance, CancellationToken token)
    {
        var near =
            bought.Count == 0
                ? []
                : Nearest(Built(schedule), bought)
                    .Where(stairs => stairs.Element != bought[^1])
                    .Take(Trims + bought.Count - 1)
                    .ToList();
        var reach = near.Sum(schedule.Cost);
        foreach (var stairs in near.OrderByDescending(schedule.Cost))
        {
            if (schedule.Cost() - reach > allowance)
            {
                return false;
            }

            reach -= schedule.Cost(stairs);
            while (Spare(schedule, stairs, token)) { }
        }

        return schedule.Cost() <= allowance;
    }

    /// <summary>Has a staircase's top step wait one more period, if every known state allows it.</summary>
    private bool Spare(Schedule schedule, Stairs stairs, CancellationToken token)
    {
        var top = schedule.Final(stairs);
        if (top == 0)
        {
            return false;
        }

        var period = Enumerable.Range(0, grid.Periods).First(each => schedule[stairs, each] == top);
        schedule.Lower(stairs, period, top - 1);
        var failing = states.FindIndex(state =>
            state.Condition.Period >= period
            && schedule[stairs, state.Condition.Period] < top
            && !Serves(schedule, state, token)
        );
        if (failing >= 0)
        {
            schedule.Raise(stairs, period, top);
            Promote(failing);
        }

        return failing < 0;
    }

    /// <summary>
    /// Tries all states, and rebuilds for those that fail, until none does; false if that leads nowhere.
    /// </summary>
    private bool Confirm(Schedule schedule, bool inBulk, CancellationToken token)
    {
        barred = null;
        List<Breach> Failing() =>
            [
                .. referee
                    .Breaches(schedule, token)
                    .Select(breach => breach with { Cut = null })
                    .Distinct()
                    .Take(inBulk ? 10 : 3),
            ];

        while (Failing() is { Count: > 0 } failing)
        {
            var before = bought.Count;
            failing.ForEach(state => verdicts[(state, schedule.Fingerprint(state.Condition.Period))] = false);
            states.InsertRange(0, [.. failing.Except(states)]);
            if (!Rebuild(schedule, int.MaxValue, inBulk, token) || bought.Count == before)
            {
                return false;
            }
        }

        return true;
    }

    private bool Serves(Schedule schedule, Breach state, CancellationToken token)
    {
        var key = (state, schedule.Fingerprint(state.Condition.Period));
        return verdicts.TryGetValue(key, out var isServed)
            ? isServed
            : verdicts[key] = referee.FlowOf(state.Condition).Shortfall(schedule, state.Outage, token) == 0;
    }

    private void Promote(int at)
    {
        states.Insert(0, states[at]);
        states.RemoveAt(at + 1);
    }
}
