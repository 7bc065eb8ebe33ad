namespace Planner.Cli;

/// <summary>The exit statuses.</summary>
internal static class Exit
{
    public const int Success = 0;

    /// <summary>An inadequate system, no plan, or a plan that fails.</summary>
    public const int Negative = 1;

    public const int BadInput = 2;

    public static int SuccessIf(bool holds) => holds ? Success : Negative;
}
