namespace Planner.Engine.Numerics;

/// <summary>How far SCIP may go. A limit on nodes gives the same answer on every run; one on time does not.</summary>
/// <param name="Nodes">Branch-and-bound nodes; −1 for no limit.</param>
/// <param name="Seconds">Wall-clock time.</param>
/// <param name="Seed">Varies SCIP's own random choices.</param>
/// <param name="HasGoodStart">
/// Whether the hint is likely to be near the optimum, so that effort is better spent on the bound.
/// </param>
internal sealed record IntegerLimits(long Nodes, double Seconds, int Seed, bool HasGoodStart)
{
    private static readonly string[] CostlyHeuristics =
    [
        "adaptivediving",
        "alns",
        "clique",
        "coefdiving",
        "conflictdiving",
        "crossover",
        "distributiondiving",
        "farkasdiving",
        "feaspump",
        "fracdiving",
        "gins",
        "guideddiving",
        "intshifting",
        "linesearchdiving",
        "locks",
        "lpface",
        "objpscostdiving",
        "pscostdiving",
        "rens",
        "rins",
        "rootsoldiving",
        "vbounds",
        "veclendiving",
    ];

    private static readonly string[] CheapNodes =
    [
        "branching/relpscost/maxreliable = 1",
        "conflict/enable = FALSE",
        "separating/gomory/freq = -1",
        "separating/maxrounds = 0",
        "separating/maxroundsroot = 8",
    ];

    public string Settings() =>
        string.Join(
            '\n',
            (string[])
                [
                    FormattableString.Invariant($"limits/totalnodes = {Nodes}"),
                    FormattableString.Invariant($"randomization/randomseedshift = {Seed & 0xffff}"),
                    "misc/catchctrlc = FALSE",
                    "heuristics/completesol/maxunknownrate = 1",
                    // Our own cutting planes have done most of what this separator would; it and the restarts take most
                    // of the time.
                    "separating/aggregation/maxroundsroot = 4",
                    "separating/aggregation/freq = 0",
                    "presolving/maxrestarts = 0",
                    .. HasGoodStart
                        ? [.. CheapNodes, .. CostlyHeuristics.Select(name => $"heuristics/{name}/freq = -1")]
                        : (string[])[],
                ]
        );
}
