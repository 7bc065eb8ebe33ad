namespace Planner;

/// <summary>Finds the cheapest plan for a case.</summary>
public static class Planning
{
    /// <summary>
    /// Plans a case and verifies the plan. If none exists or none is found in time, the result's status says so.
    /// </summary>
    /// <param name="system">The case.</param>
    /// <param name="options">Default: the search, under transport, with a fixed amount of work.</param>
    /// <param name="progress">Told of each better plan or bound, from the thread that found it.</param>
    /// <param name="cancellationToken">Ends the run early, with the best plan so far.</param>
    /// <exception cref="PlannerException">The options are not valid.</exception>
    public static Plan Solve(
        Case system,
        SolveOptions? options = null,
        IProgress<Progress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new();
        options.Check();
        return options.Days is { } days
            ? TypicalDaysRun.Solve(system, days, options with { Days = null }, progress, cancellationToken)
            : new PlanningRun(system, options, progress, cancellationToken).Finish();
    }
}
