using Planner.Engine.Network;
using Planner.Engine.Tracking;

namespace Planner.Engine.Search;

/// <summary>
/// The one search: moves take turns, in rounds that grow. Each gets a share of a round's work, which falls while it
/// earns nothing. Nothing here looks at the clock, so a longer run goes through all that a shorter one does.
/// </summary>
internal sealed class SearchLoop : IDisposable
{
    private readonly List<MoveStatistics> moves;
    private readonly Bounding bounding;
    private readonly EffortBalance effort = new();
    private int round;
    private int next;
    private double quantum;

    /// <summary>Takes the moves that support the problem and pass a filter.</summary>
    public SearchLoop(SearchState state, Func<IMove, bool>? filter = null)
    {
        (State, bounding) = (state, new(state));
        var isUnlimited = state.Options.Seconds is null && !state.IsRelaxation;
        IMove[] all =
        [
            new WarmStart(state),
            new HeldStorage(state),
            new Covering(state),
            new Construction(state),
            new PaperIteration(state, isUnlimited),
            new Enumeration(state),
            new FirmLoad(state),
            new WholeSteps(state),
            new Trading(state),
            new PricedLimits(state),
            new PathMove(state),
            new CutMove(state),
            new PivotMove(state),
            new Reconstruction(state),
            new RuinAndRecreate(state),
            new FixAndOptimise(state),
            new RentedCapacity(state),
            new TransportRelaxation(state),
            bounding,
        ];
        moves =
        [
            .. all.Where(move => move.Supports(state.Problem) && filter?.Invoke(move) != false)
                .OrderBy(move => move is not (WarmStart or Bounding { GoesFirst: true }))
                .Select(move => new MoveStatistics(move)),
        ];
    }

    public SearchState State { get; }

    public bool IsOver =>
        State.Incumbent.IsProved || moves.TrueForAll(each => each.Move.IsSpent) || round > SearchParameters.MostRounds;

    /// <summary>Takes turns until about so much work is done, and returns that work.</summary>
    public double Advance(double work, CancellationToken token)
    {
        var done = 0.0;
        while (done < work && !IsOver)
        {
            done += Turn(token);
        }

        return done;
    }

    /// <summary>What a run with no time limit does: a few rounds, or more while there is no plan.</summary>
    public void RunFixedEffort(CancellationToken token)
    {
        while (!IsOver && round < (State.Incumbent.Schedule is null ? 3 : 1) * SearchParameters.Rounds)
        {
            Turn(token);
        }
    }

    public void RunFirstRound(CancellationToken token)
    {
        while (!IsOver && round == 0)
        {
            Turn(token);
        }
    }

    public void Prove(CancellationToken token) => bounding.Finish(token);

    public void Dispose()
    {
        bounding.Dispose();
        moves.ForEach(each => (each.Move as RelatedSearch)?.Dispose());
    }

    /// <summary>A move that has never improved the plan, where another has, is all but dropped.</summary>
    private double Favour(MoveStatistics entry) =>
        entry is { Successes: 0, Move.IsBound: false }
        && moves.Exists(each => each is { Successes: > 0, Move: { IsBound: false, IsOpening: false } })
            ? Math.Pow(SearchParameters.Barren, entry.Turns)
            : entry.Favour;

    private double Turn(CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        var (entry, incumbent) = (moves[next], State.Incumbent);
        if (round == 0)
        {
            var (steps, size) = ((incumbent.Schedule?.Steps() ?? 0) + 3.0, State.Grid.Elements.Length);
            var copies =
                State.Grid.IsPriced || !State.Problem.IsPlainTransport
                    ? 3.0 * Math.Min(State.Grid.Conditions.Length, 30)
                    : 1;
            quantum = Math.Min(
                SearchParameters.WorkPerPair * steps * steps * size * copies,
                SearchParameters.BaseWork + (SearchParameters.WorkPerElement * size)
            );
        }

        var (cost, bound, work) = (incumbent.Cost, incumbent.Bound, 0.0);
        var part = State.IsRelaxation && !entry.Move.IsBound ? SearchParameters.PlanningInRelaxation : 1;
        part *=
            entry.Move == bounding
            && !State.IsRelaxation
            && round >= SearchParameters.Rounds
            && incumbent.Schedule is not null
                ? effort.ForBound(incumbent.Cost - incumbent.Bound, bounding.IsSmall)
                : 1;
        entry.Due += quantum * entry.Move.Share * Favour(entry) * part;
        if (entry.Move.NeedsPlan && incumbent.Schedule is null)
        {
            entry.Due = 0;
        }
        else if (entry.Due > 0 && !entry.Move.IsSpent)
        {
            work = entry.Move.Run(entry.Due, token);
            entry.Record(
                work,
                Incumbent.IsCheaper(incumbent.Cost, cost) || (entry.Move.IsBound && incumbent.Bound > bound)
            );
        }

        effort.Record(entry.Move == bounding, work, cost, incumbent.Cost, incumbent.Bound - bound);
        if (++next == moves.Count)
        {
            (next, round, quantum) = (0, round + 1, quantum * SearchParameters.Growth);
        }

        return work;
    }
}
