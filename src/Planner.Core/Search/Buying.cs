using System.Runtime.CompilerServices;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Search;

/// <summary>
/// How one trial buys. By default: many steps at a time, at their true prices, for as long as it takes.
/// </summary>
internal sealed record Buying
{
    /// <summary>The size of the noise in the prices of steps, and what fixes it for each.</summary>
    public (double Size, ulong Salt) Noise { get; init; }

    /// <summary>See <see cref="OverloadPrices"/>.</summary>
    public bool WithBypasses { get; init; } = true;

    /// <summary>Whether steps are chosen by their appraisal rather than by their own overloads.</summary>
    public bool ByAppraisal { get; init; }

    /// <summary>The MW likely to be needed; a larger step's price is spread over no more than these.</summary>
    public double Need { get; init; } = double.PositiveInfinity;

    /// <summary>A staircase that may not be bought.</summary>
    public Stairs? Barred { get; init; }

    /// <summary>
    /// The staircase whose top step alone has been taken away, so that its substitutes can be learnt.
    /// </summary>
    public Stairs? Missing { get; init; }

    /// <summary>
    /// The most that the builds may come to, after likely sales. If finite, steps are bought one at a time.
    /// </summary>
    public double Ceiling { get; init; } = double.PositiveInfinity;

    public static Buying Noisy(Random random) =>
        new() { Noise = (2 * SearchParameters.Noise * random.NextDouble(), (ulong)random.NextInt64()) };

    /// <summary>The factor, from 1 up, by which the noise raises something's price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Draw(int index)
    {
        var draw = 1 + (Noise.Size * Hashing.Uniform(Noise.Salt, index));
        return draw * draw;
    }
}
