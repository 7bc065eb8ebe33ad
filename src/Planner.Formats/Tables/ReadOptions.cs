namespace Planner.Formats;

/// <summary>What MATPOWER and PyPSA files leave open.</summary>
public sealed record ReadOptions
{
    /// <summary>The MW of one step of an extendable PyPSA element that has no module size.</summary>
    public double? StepSize { get; init; }

    /// <summary>The most steps of an extendable PyPSA element; its own maximum size may allow fewer.</summary>
    public int? StepCount { get; init; }

    /// <summary>
    /// Whether to take a MATPOWER file's generator costs. They are for one hour and construction costs are not, so the
    /// case then needs a snapshot that says how many hours it stands for.
    /// </summary>
    public bool GeneratorCosts { get; init; }

    /// <summary>
    /// Whether a PyPSA network is to be the very program that PyPSA solves: an extendable element has any size from its
    /// minimum to its maximum, whatever stands today, all of it is paid for, and reactances stay as they are.
    /// </summary>
    public bool PypsaExact { get; init; }

    internal void Check()
    {
        if (PypsaExact && (StepSize is not null || StepCount is not null))
        {
            throw new PlannerException(
                "PyPSA's own program has no step size or count. Give those, or ask for it exactly, but not both."
            );
        }

        if (StepSize is { } size and not (> 0 and <= Limits.Power))
        {
            throw new PlannerException(
                $"The step size is {Words.Number(size)} MW; it must be above 0 and at most "
                    + $"{Words.Number(Limits.Power)}."
            );
        }

        if (StepCount is < 1 or > Limits.StepsInStaircase)
        {
            throw new PlannerException(
                $"The step count is {Words.Number(StepCount.Value)}; it must be from 1 to {Limits.StepsInStaircase}."
            );
        }
    }
}
