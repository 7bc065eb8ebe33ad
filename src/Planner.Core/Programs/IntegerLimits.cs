namespace Planner;

/// <summary>How far SCIP may go. A limit on nodes gives the same answer on every run; one on time does not.</summary>
/// <param name="Nodes">Branch-and-bound nodes; −1 for no limit.</param>
/// <param name="Seconds">Wall-clock time.</param>
/// <param name="Seed">Varies SCIP's own random choices.</param>
internal sealed record IntegerLimits(long Nodes, double Seconds, int Seed = 0)
{
    public string Settings() => string.Join(
        '\n',
        FormattableString.Invariant($"limits/totalnodes = {Nodes}"),
        FormattableString.Invariant($"randomization/randomseedshift = {Seed & 0xffff}"),
        "misc/catchctrlc = FALSE",
        "heuristics/completesol/maxunknownrate = 1",
        Environment.GetEnvironmentVariable("SCIPX")?.Replace(';', '\n') ?? "");
}
