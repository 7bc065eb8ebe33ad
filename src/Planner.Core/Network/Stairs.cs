namespace Planner.Engine.Network;

/// <summary>
/// A staircase as the engine uses it: by index and in watts. Level k means that its first k steps stand.
/// </summary>
internal sealed class Stairs
{
    public Stairs(int index, int element, Staircase source, IReadOnlyDictionary<string, int> periods)
    {
        (Index, Element, Source) = (index, element, source);
        var count = source.Steps.Count;
        (Capacity, Cost, First) = (new long[count + 1], new double[count + 1], new int[count + 1]);
        First[0] = source.Period is null ? 0 : periods[source.Period];
        Last = source.Period is null ? periods.Count - 1 : First[0];
        for (var level = 1; level <= count; level++)
        {
            var step = source.Steps[level - 1];
            Capacity[level] = Watts.Add(Capacity[level - 1], Watts.Capacity(step.Capacity));
            Cost[level] = Cost[level - 1] + step.Cost;
            First[level] = Math.Max(First[level - 1], step.Earliest is null ? 0 : periods[step.Earliest]);
        }

        if (Capacity[count] > 4 * Limits.TotalPower * Watts.PerMegawatt)
        {
            throw new PlannerException($"The unlimited steps of '{source.Element}' are too many for so large a load.");
        }

        Top = Array.FindLastIndex(First, first => first <= Last);
    }

    public int Index { get; }

    public int Element { get; }

    public Staircase Source { get; }

    /// <summary>C(k) − C(0) for each level k.</summary>
    public long[] Capacity { get; }

    /// <summary>The cost of each level, before the period's factor.</summary>
    public double[] Cost { get; }

    /// <summary>The first period in which each level can stand.</summary>
    public int[] First { get; }

    /// <summary>The last period in which a step can be built.</summary>
    public int Last { get; }

    /// <summary>The highest level that can ever stand.</summary>
    public int Top { get; }

    public double StepCost(int level) => Source.Steps[level - 1].Cost;

    public long StepCapacity(int level) => Capacity[level] - Capacity[level - 1];

    public int TopAt(int period)
    {
        var level = Top;
        while (level > 0 && First[level] > period)
        {
            level--;
        }

        return level;
    }

    /// <summary>Eq. 5: the lowest level whose usable share carries the watts, or the top if none does.</summary>
    public int LevelFor(long watts, double share = 1)
    {
        var level = 0;
        while (level < Top && Watts.Share(Capacity[level], share) < watts)
        {
            level++;
        }

        return level;
    }
}
