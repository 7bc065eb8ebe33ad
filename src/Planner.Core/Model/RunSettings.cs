namespace Planner.Engine.Model;

/// <summary>The options of a run that its plan does not otherwise show, and the release that made it.</summary>
internal sealed record RunSettings(
    string Version,
    int Seed,
    double? Seconds,
    double Beta,
    int Iterations,
    Scaling Scaling
)
{
    public static string ThisVersion { get; } = typeof(RunSettings).Assembly.GetName().Version!.ToString(3);

    public static RunSettings Of(SolveOptions options) =>
        new(
            ThisVersion,
            options.Seed,
            options.Seconds is { } limit && double.IsFinite(limit) ? Words.Round(limit, 3) : null,
            options.Iteration.Beta,
            options.Iteration.Limit,
            options.Iteration.Scaling
        );
}
