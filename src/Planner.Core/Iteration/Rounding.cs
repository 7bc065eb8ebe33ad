using Planner.Engine.Investment;
using Planner.Engine.Network;

namespace Planner.Engine.Iteration;

/// <summary>Eqs. 5–9 for one staircase.</summary>
/// <param name="Before">The watts that the element's earlier staircases have built.</param>
/// <param name="Needed">f − C(0): the watts asked of this one.</param>
/// <param name="Level">k of Eq. 5.</param>
/// <param name="Utilisation">λ of Eq. 6; 0 if no step is needed.</param>
/// <param name="Factor">The ratio of Eq. 9, which multiplies the unit cost of a staircase that is penalised.</param>
internal readonly record struct Rounding(long Before, long Needed, int Level, double Utilisation, double Factor)
{
    /// <summary>Eq. 7.</summary>
    public bool IsPenalised(double beta) => Utilisation > 0 && Utilisation <= beta;

    /// <summary>
    /// Rounds U up to whole steps. A staircase for all periods builds each step in the first period that reaches into
    /// it, and is judged by the last; one for a single period is asked for what earlier rounding has not yet built.
    /// </summary>
    public static (Schedule Schedule, Rounding[] Staircases) Of(Grid grid, long[][] needed)
    {
        var (schedule, roundings) = (new Schedule(grid), new Rounding[grid.Stairs.Length]);
        for (var element = 0; element < grid.Elements.Length; element++)
        {
            long before = 0;
            foreach (var stairs in grid.StairsOf[element])
            {
                for (var period = stairs.First[0]; period <= stairs.Last; period++)
                {
                    var level = stairs.LevelFor(needed[period][element] - before);
                    schedule.Raise(stairs, period, level == 0 ? 0 : Math.Min(level, stairs.TopAt(period)));
                }

                roundings[stairs.Index] = Of(
                    stairs,
                    before,
                    needed[stairs.Last][element] - before,
                    schedule.Final(stairs)
                );
                before += stairs.Capacity[schedule.Final(stairs)];
            }
        }

        return (schedule, roundings);
    }

    private static Rounding Of(Stairs stairs, long before, long needed, int level)
    {
        needed = Math.Min(needed, stairs.Capacity[level]);
        return level == 0
            ? new(before, needed, 0, 0, 1)
            : new(
                before,
                needed,
                level,
                (double)(needed - stairs.Capacity[level - 1]) / stairs.StepCapacity(level),
                (double)stairs.Capacity[level] / needed
            );
    }
}
