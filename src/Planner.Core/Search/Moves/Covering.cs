using Planner.Engine.Investment;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// A first plan at once where the paper's iteration may be slow to give one: each failing cut is closed.
/// </summary>
internal sealed class Covering(SearchState state) : IMove
{
    public double Share => 1;

    public bool IsSpent { get; private set; }

    public bool IsOpening => true;

    public bool Supports(Problem problem) =>
        problem.IsPlainTransport && (problem.Grid.Conditions.Length > 1 || problem.Outages || problem.Grid.IsPriced);

    public double Run(double due, CancellationToken token)
    {
        var schedule = new Schedule(state.Grid);
        Transport.Repair(schedule, state.Problem.Outages, token);
        state.OfferServed(schedule, token);
        IsSpent = true;
        return 0;
    }
}
