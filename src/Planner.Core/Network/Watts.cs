namespace Planner.Engine.Network;

/// <summary>
/// Flows run on whole watts, with demands rounded down and capacities up, so that 0.1 + 0.2 MW fits into 0.3 MW.
/// <see cref="Limits"/> keeps every sum of them in range.
/// </summary>
internal static class Watts
{
    public const long Unlimited = long.MaxValue;
    public const double PerMegawatt = 1e6;

    public static long Capacity(double megawatts) =>
        double.IsPositiveInfinity(megawatts) ? Unlimited : Up(megawatts * PerMegawatt);

    public static long Demand(double megawatts) => -Up(-megawatts * PerMegawatt);

    public static double InMegawatts(long watts) => watts == Unlimited ? double.PositiveInfinity : watts / PerMegawatt;

    /// <summary>Adds capacities; a sum too large to hold is more than any load, and so no limit.</summary>
    public static long Add(long a, long b) => a > Unlimited - b ? Unlimited : a + b;

    public static long Times(long watts, int count) =>
        count == 0 ? 0
        : watts == Unlimited ? Unlimited
        : watts * count;

    public static long Share(long watts, double share) => share == 1 ? watts : Up(watts * share);

    // A decimal such as 0.3 is not exact in binary: what is whole but for that error counts as whole.
    private static long Up(double watts) =>
        (long)(
            Math.Abs(watts - Math.Round(watts)) <= Math.Abs(watts) * 1e-15 ? Math.Round(watts) : Math.Ceiling(watts)
        );
}
