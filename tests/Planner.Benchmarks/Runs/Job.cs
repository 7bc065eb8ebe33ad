namespace Planner.Benchmarks;

/// <summary>What one child process does.</summary>
internal enum Work
{
    Search,
    Iterate,
    Relax,
    Read,
    Command,
    Tool,
    Script,
    Notebook,
    CheckOutages,
    FirstPlan,
    Report,
    Explain,
    FromFile,
    TypicalDays,
    Flows,
    Evaluation,
    Highs,
    Scip,
    RoundingUp,
    Pypsa,
}

/// <summary>What a plan must hold under, written as in reference.csv.</summary>
internal sealed record Rules(
    Physics Physics,
    bool NMinusOne,
    Security Security = Security.None,
    bool SkipRadial = false
)
{
    public static Rules Transport { get; } = new(Physics.Transport, false);

    public static Rules DC { get; } = new(Physics.DC, false);

    public static Rules Outages { get; } = new(Physics.Transport, true);

    public static Rules Parse(string text) =>
        new(
            text.StartsWith("dc", StringComparison.Ordinal) ? Physics.DC : Physics.Transport,
            text.EndsWith("n-1", StringComparison.Ordinal)
        );

    public override string ToString() =>
        (Physics == Physics.DC ? "dc" : "transport")
        + (NMinusOne ? " n-1" : "")
        + (Security == Security.None ? "" : $" {Security}".ToLowerInvariant())
        + (SkipRadial ? " skip-radial" : "");
}

/// <summary>One run, with its time limit if it has one.</summary>
internal sealed record Job(Work Work, string Case, Rules Rules, double? Seconds = null, int Threads = 1)
{
    public bool IsPeer => Work is Work.Highs or Work.Scip or Work.RoundingUp or Work.Pypsa;

    public override string ToString() =>
        $"{Case} {Rules} {Work}"
        + (Seconds is null ? "" : $" {Seconds} s")
        + (Threads == 1 ? "" : $" {Threads} threads");
}
