using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// The paper's method and the relaxation, for the intact grid under transport. Its plans are repaired for any outages.
/// With several conditions one iteration can take long, so it is given up when its work runs out, and tried again when
/// much more is due.
/// </summary>
internal sealed class PaperIteration(SearchState state, bool isUnlimited) : IMove
{
    private Iterate? last;
    private bool isRelaxed;
    private double needed;

    public double Share => SearchParameters.IterationShare;

    public bool IsBound => state.Grid.IsPriced;

    public bool IsSpent { get; private set; }

    public bool IsOpening => true;

    public bool Supports(Problem problem) => problem.IsPlainTransport;

    public double Run(double due, CancellationToken token)
    {
        var (grid, spent) = (state.Grid, 0.0);
        var allowed =
            isUnlimited || grid.Conditions.Length == 1
                ? double.PositiveInfinity
                : Math.Max(due, SearchParameters.BaseWork);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(token);
        void Count(DecompositionRound round)
        {
            if ((spent += round.Work) > allowed)
            {
                limit.Cancel();
            }
        }

        try
        {
            while (!IsSpent && allowed >= needed)
            {
                if (last is not null && !isRelaxed)
                {
                    var relaxation = Relaxation.Solve(
                        grid,
                        last.Approximation.Decomposition,
                        state.Threads,
                        Count,
                        limit.Token
                    );
                    state.Incumbent.Raise(relaxation.Bound);
                    isRelaxed = true;
                }
                else
                {
                    Take(
                        last?.Following(Count, limit.Token)
                            ?? Iterate.Start(grid, state.Options.Iteration, state.Threads, Count, limit.Token),
                        token
                    );
                }

                IsSpent = isRelaxed && last!.Stop is not null;
            }
        }
        catch (OperationCanceledException) when (!token.IsCancellationRequested)
        {
            needed = 2.5 * allowed;
        }
        catch (SolverException) when (state.Options.Method != Method.Iterate)
        {
            // The other moves can do without.
            IsSpent = true;
        }

        return spent;
    }

    private void Take(Iterate iterate, CancellationToken token)
    {
        last = iterate;
        state.Incumbent.Trace.Add(new(iterate.Number, iterate.Cost) { Builds = iterate.Builds }, iterate.Stop);
        if (!state.Problem.Outages)
        {
            state.Incumbent.Offer(iterate.Schedule, iterate.Cost);
        }
        else if (iterate.Number == 1 || iterate.Stop is not null)
        {
            var schedule = iterate.Schedule.Copy();
            Transport.Repair(schedule, outages: true, token);
            state.OfferServed(schedule, token);
        }
    }
}
