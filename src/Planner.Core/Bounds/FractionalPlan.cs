using Planner.Engine.Network;

namespace Planner.Engine.Bounds;

/// <summary>
/// The solution of the tightened relaxation, on the whole grid's staircases: a guide to where good plans lie.
/// </summary>
internal sealed class FractionalPlan
{
    private readonly Dictionary<(Stairs, int), double> levels = [];

    public FractionalPlan(BottleneckNetwork network, Func<Stairs, int, double> level)
    {
        foreach (var stairs in network.Small.Stairs)
        {
            for (var period = 0; period < network.Small.Periods; period++)
            {
                levels[(network.Original(stairs), period)] = level(stairs, period);
            }
        }
    }

    public double this[Stairs stairs, int period] => levels.GetValueOrDefault((stairs, period));
}
