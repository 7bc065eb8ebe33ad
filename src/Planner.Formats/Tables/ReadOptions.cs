namespace Planner.Formats;

internal enum GridFormat
{
    Tables,
    Pypsa,
    Matpower,
    Raw,
    Pandapower,
}

/// <summary>What other programs' files leave open.</summary>
public sealed record ReadOptions
{
    /// <summary>The MW of one step of an extendable PyPSA element that has no module size.</summary>
    public double? StepSize { get; init; }

    /// <summary>The most steps of an extendable PyPSA element; its own maximum size may allow fewer.</summary>
    public int? StepCount { get; init; }

    /// <summary>
    /// Whether to take a MATPOWER or pandapower file's costs. They are for one hour and construction costs are not, so
    /// the case then needs a snapshot that says how many hours it stands for.
    /// </summary>
    public bool GeneratorCosts { get; init; }

    /// <summary>
    /// Whether a PyPSA network is to be the very program that PyPSA solves: an extendable element has any size from its
    /// minimum to its maximum, whatever stands today, all of it is paid for, and reactances stay as they are.
    /// </summary>
    public bool PypsaExact { get; init; }

    /// <summary>
    /// A workbook or folder of our own tables to lay over the grid: candidates, periods, growth and so on.
    /// </summary>
    public string? With { get; init; }

    /// <summary>
    /// Whether the plants of a MATPOWER, PSS/E or pandapower file must keep to their minimum outputs.
    /// </summary>
    public bool MinimumOutputs { get; init; }

    /// <summary>Which of a PSS/E or MATPOWER branch's ratings is the normal one, from 1. Default: the first.</summary>
    public int? Rating { get; init; }

    /// <summary>Which is the emergency one. Default: the second.</summary>
    public int? EmergencyRating { get; init; }

    /// <summary>The two ratings' places from 0, in a file that has so many.</summary>
    internal (int Normal, int Emergency) Ratings(string source, int count) =>
        Rating is < 1 || EmergencyRating is < 1 || Rating > count || EmergencyRating > count
            ? throw new InputException(source, $"Its branches have {count} ratings, so choose from 1 to {count}.")
            : ((Rating ?? 1) - 1, (EmergencyRating ?? 2) - 1);

    internal void WarnOfIgnored(GridFormat format, Findings findings)
    {
        void Warn(bool isGiven, string message, params GridFormat[] formats)
        {
            if (isGiven && !formats.Contains(format))
            {
                findings.Warn(message);
            }
        }

        Warn(
            PypsaExact,
            "The option for PyPSA's exact program is ignored: this is not a PyPSA network.",
            GridFormat.Pypsa
        );
        Warn(
            StepSize is not null || StepCount is not null,
            "The step size and count are ignored: they are for the extendable elements of a PyPSA network.",
            GridFormat.Pypsa
        );
        Warn(
            GeneratorCosts && format == GridFormat.Raw,
            "A RAW file has no generator costs. Give the plants theirs in tables laid over it."
        );
        Warn(
            MinimumOutputs,
            "The option for minimum outputs is ignored: this file's own always hold.",
            GridFormat.Matpower,
            GridFormat.Raw,
            GridFormat.Pandapower
        );
        Warn(
            (Rating ?? EmergencyRating) is not null,
            "The choice of ratings is ignored: it is for PSS/E and MATPOWER files.",
            GridFormat.Matpower,
            GridFormat.Raw
        );
    }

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
