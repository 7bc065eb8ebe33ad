using System.Runtime.CompilerServices;

namespace Planner.Engine.Numerics;

/// <summary>Random numbers that need no storing.</summary>
internal static class Hashing
{
    /// <summary>From 0 to 1, and the same whenever the salt and the index are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Uniform(ulong salt, int index)
    {
        var hash = (salt + (ulong)index) * 0x9E3779B97F4A7C15;
        return (long)(((hash ^ (hash >> 31)) * 0xBF58476D1CE4E5B9) >> 40) * (1.0 / (1 << 24));
    }
}
