using Planner.Engine.Bounds;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>Gives the Lagrangian bound its turns, where the master program is long in coming.</summary>
internal sealed class RentedCapacity(SearchState state) : IMove
{
    private LagrangianBound? relaxation;

    public double Share => SearchParameters.RentShare;

    public bool IsBound => true;

    public bool NeedsPlan => true;

    public bool IsSpent => relaxation?.IsSpent == true;

    public bool Supports(Problem problem) =>
        (long)problem.Grid.Elements.Length * problem.Grid.Conditions.Length > SearchParameters.SmallProgram
        && LagrangianBound.Supports(problem);

    public double Run(double due, CancellationToken token)
    {
        var before = (relaxation ??= new(state.Problem)).Work;
        while (relaxation.Work - before < due && !IsSpent)
        {
            if (relaxation.Step(token) is { } bound)
            {
                state.Incumbent.Raise(bound);
            }
        }

        return relaxation.Work - before;
    }
}
