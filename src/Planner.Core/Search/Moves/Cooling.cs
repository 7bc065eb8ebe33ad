using Planner.Engine.Network;

namespace Planner.Engine.Search;

/// <summary>One fall of an annealer's temperature over so much work, in stages.</summary>
internal sealed class Cooling(double due, (double Hot, double Cold) range)
{
    /// <summary>The work allowed, as the annealers count it.</summary>
    public double Work { get; } = due / SearchParameters.AnnealerWork;

    /// <summary>The temperature after some work; null once a stage, from 1, is over.</summary>
    public double? Temperature(long done, int stage) =>
        done / Work is var share && share < (double)stage / SearchParameters.Stages
            ? range.Hot * Math.Pow(range.Cold / range.Hot, share)
            : null;
}
