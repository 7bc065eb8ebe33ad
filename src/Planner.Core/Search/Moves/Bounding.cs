using Planner.Engine.Bounds;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// Gives the master program its turns: cutting planes until they tail off, and then branching, ever longer.
/// </summary>
internal sealed class Bounding(SearchState state) : IMove, IDisposable
{
    private MasterProgram? master;
    private double lastProof;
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

    private MasterProgram Master => master ??= new(state.Problem, state.Incumbent, state.Hints, state.Seed);

    private bool IsMostlyLinear => state.Grid.HasDivisibleSteps || state.Grid.IsChronological;

    private bool IsSmall =>
        Hardness < SearchParameters.SmallProgram
        || (
            IsMostlyLinear
            && Master.Binaries <= SearchParameters.FewBinaries
            && Master.Size < 2 * SearchParameters.SmallProgram
        );

    /// <summary>The program's size, and more where each copy of the grid has a voltage law.</summary>
    private double Hardness => Master.Size * (state.Problem.IsDC ? Math.Sqrt(Master.Conditions) : 1);

    public bool Supports(Problem problem) => true;

    public double Run(double due, CancellationToken token)
    {
        // The plan comes first. Under DC only branching adds to the transport relaxation's bound, so it waits for that.
        turns++;
        if (
            !state.Grid.IsPlain
                ? (turns < 2 && !GoesFirst)
                    || (!IsSmall && due < SearchParameters.RelaxationWork * Master.Size * Master.Size)
            : !state.Problem.IsPlainTransport ? turns < SearchParameters.Rounds || due < Threshold()
            : state.Incumbent.Schedule is null
                || (turns == 1 && !state.IsRelaxation && state.Grid.Elements.Length > SearchParameters.SmallProgram / 2)
        )
        {
            return 0;
        }

        var spent = IsSpent ? 0 : Master.Tighten(IsSmall ? Math.Max(due, SearchParameters.ProofWork / 2) : due, token);
        if (
            !IsSpent
            && (Master.HasTailedOff || IsSmall)
            && (due >= Threshold() || (Master.SeemsInfeasible && lastProof == 0))
        )
        {
            var work = Math.Max(
                SearchParameters.ProofWork,
                Math.Max(2 * due, SearchParameters.ProofGrowth * lastProof)
            );
            spent += lastProof = Master.Prove(work, token);
        }

        return spent;
    }

    /// <summary>Goes on until there is a proof or the solver is stuck.</summary>
    public void Finish(CancellationToken token)
    {
        Master.Tighten(SearchParameters.ProofWork, token);
        Master.Prove(double.PositiveInfinity, token);
    }

    public void Dispose() => master?.Dispose();

    /// <summary>
    /// SCIP cannot be paused, so it starts only when enough is due to get past its root and its last run.
    /// </summary>
    private double Threshold() =>
        Math.Max(
            lastProof / 2,
            IsSmall ? 0 : SearchParameters.RootWork * Hardness * (state.Problem.IsDC ? Hardness / 1500.0 : 1)
        );
}
