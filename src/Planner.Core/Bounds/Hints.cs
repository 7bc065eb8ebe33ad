using Planner.Engine.Investment;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>
/// What plans and bounds learn from each other. Each value is immutable, so any thread may replace it.
/// </summary>
internal sealed class Hints
{
    /// <summary>The part of the grid that has been seen to matter; null for all of it.</summary>
    public BottleneckNetwork? Network { get; set; }

    /// <summary>Cuts that have lately needed a step.</summary>
    public IReadOnlyList<Cut> Cuts { get; set; } = [];

    /// <summary>Likewise contingencies, the most telling first.</summary>
    public IReadOnlyList<Contingency> Contingencies { get; set; } = [];

    /// <summary>Where the cutting planes have left the relaxation.</summary>
    public FractionalPlan? Guide { get; set; }

    /// <summary>A good plan of an easier problem, to build on.</summary>
    public Schedule? Start { get; set; }
}
