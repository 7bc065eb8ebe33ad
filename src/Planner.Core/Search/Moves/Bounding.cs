using Planner.Engine.Bounds;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// Gives the master program its turns: cutting planes until they tail off, and then branching. A large program is
/// first bounded block by block.
/// </summary>
internal sealed class Bounding(SearchState state) : IMove, IDisposable
{
    private MasterProgram? master;
    private BlockBound? blocks;
    private bool isSplit;
    private int turns;

    public double Share =>
        state.Options.Method == Method.Exact ? SearchParameters.BoundingShare.Exact
        : state.IsRelaxation ? SearchParameters.BoundingShare.Relaxation
        : !state.Problem.IsPlainTransport ? SearchParameters.BoundingShare.DC
        : SearchParameters.BoundingShare.Transport;

    public bool IsBound => true;

    /// <summary>Where each trial is itself a linear program, a small master is the quickest way to a plan.</summary>
    public bool GoesFirst => IsMostlyLinear && IsSmall;

    public bool IsSpent => master is { IsStuck: true } or { Size: > SearchParameters.LargeProgram };

    public bool IsSmall =>
        Hardness < SearchParameters.SmallProgram
        || (
            IsMostlyLinear
            && Master.Binaries <= SearchParameters.FewBinaries
            && Master.Size < 2 * SearchParameters.SmallProgram
        );

    private MasterProgram Master => master ??= new(state.Problem, state.Incumbent, state.Hints, state.Seed);

    private bool IsMostlyLinear => state.Grid.HasDivisibleSteps || state.Grid.IsChronological;

    /// <summary>The program's size, and more where each copy of the grid has a voltage law.</summary>
    private double Hardness => Master.Size * (state.Problem.IsDC ? Math.Sqrt(Master.Conditions) : 1);

    public bool Supports(Problem problem) => true;

    public double Run(double due, CancellationToken token)
    {
        // The plan comes first. A first relaxation cannot be paused, so a large one waits until enough is due.
        turns++;
        if (
            !state.Grid.IsPlain
                ? (turns < 2 && !GoesFirst)
                    || (
                        !IsSmall
                        && !Master.HasBegun
                        && due < SearchParameters.RelaxationWork * Master.Size * Master.Size
                    )
            : !state.Problem.IsPlainTransport
                ? turns < 2 || (!Master.HasBegun && due < SearchParameters.RelaxationWork * Master.Size * Master.Size)
            : state.Incumbent.Schedule is null
                || (turns == 1 && !state.IsRelaxation && state.Grid.Elements.Length > SearchParameters.SmallProgram / 2)
        )
        {
            return 0;
        }

        var spent =
            IsSpent || Master.IsBranching
                ? 0
                : Master.Tighten(IsSmall ? Math.Max(due, SearchParameters.ProofWork / 2) : due, token);
        if (!IsSpent && RunBlocks(due - spent, token) is { } onBlocks)
        {
            spent += onBlocks;
            if (blocks is { HasStalled: false })
            {
                return spent;
            }

            due /= 2;
        }

        if (
            !IsSpent
            && (Master.HasTailedOff || IsSmall || Master.IsBranching)
            && (!state.IsRelaxation || Master.Size < 2 * SearchParameters.SmallProgram)
            && (Master.IsBranching || due >= Threshold() || Master.SeemsInfeasible)
        )
        {
            spent += Master.Prove(Master.IsBranching ? due : Math.Max(SearchParameters.ProofWork, due), token);
        }

        return spent;
    }

    /// <summary>Goes on until there is a proof or the solver is stuck.</summary>
    public void Finish(CancellationToken token)
    {
        Master.Tighten(SearchParameters.ProofWork, token);
        Master.Prove(double.PositiveInfinity, token);
    }

    public void Dispose()
    {
        blocks?.Dispose();
        master?.Dispose();
    }

    /// <summary>Returns the work done; null if the blocks have not begun, or have nothing more to give.</summary>
    private double? RunBlocks(double due, CancellationToken token)
    {
        var done = 0.0;

        // A dense network of fixed charges has no regions, and storage ties all hours together. Under DC only the
        // tree's solutions show which outages matter.
        if (
            !isSplit
            && state.Incumbent.Schedule is { } start
            && Master is { HasTailedOff: true, SeemsInfeasible: false, IsFixedCharge: false }
            && !IsSmall
            && state.Problem is { Grid.IsChronological: false } and not { IsDC: true, Outages: true }
        )
        {
            (blocks, isSplit) = (Master.Split(start, out done, token), true);
        }

        if (blocks is null || blocks.IsSpent || Master.TreeBound >= blocks.Bound)
        {
            blocks?.Dispose();
            blocks = null;
            return null;
        }

        return done + blocks.Run(state.Incumbent, (blocks.HasStalled ? due / 2 : due) - done, token);
    }

    /// <summary>SCIP's root cannot be paused, so branching starts only when enough is due to get past it.</summary>
    private double Threshold() =>
        IsSmall || Master.LivesOnCuts
            ? 0
            : SearchParameters.RootWork * Hardness * (state.Problem.IsDC ? Hardness / 3000.0 : 1);
}
