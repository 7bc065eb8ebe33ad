namespace Planner.Engine.Model;

/// <summary>
/// The largest case that is accepted. Each limit is far above real use and keeps memory and sums in range.
/// </summary>
internal static class Limits
{
    public const int Rows = 5_000_000;
    public const int Periods = 200;
    public const int SystemLimits = 1_000;
    public const int Rules = 10_000;
    public const int LossesInOutage = 20;
    public const int Snapshots = 100_000;
    public const int Scenarios = 1_000;
    public const int Circuits = 10_000;
    public const int StepsInStaircase = 10_000;
    public const int Steps = 10_000_000;
    public const int NameLength = 1_000;

    /// <summary>Periods × scenarios × snapshots.</summary>
    public const long Conditions = 2_000_000;

    /// <summary>Those × (plants + loads + stores); and all the profiles' values together.</summary>
    public const long OperatingValues = 50_000_000;

    /// <summary>MW in one cell.</summary>
    public const double Power = 1e9;

    /// <summary>MW in one element with all its steps, and in all loads together: 1e17 W, a ninetieth of 2^63.</summary>
    public const double TotalPower = 1e11;

    /// <summary>Any other number in one cell.</summary>
    public const double Magnitude = 1e15;

    /// <summary>Faults reported at once.</summary>
    public const int Faults = 50;
}
