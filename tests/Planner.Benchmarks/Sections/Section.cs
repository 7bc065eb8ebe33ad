namespace Planner.Benchmarks;

/// <summary>One trial of a target. Null means that it has not been measured.</summary>
internal sealed record Trial(string Name, bool? IsMet);

/// <summary>A target, which is met if all its trials are.</summary>
internal sealed record Target(string Claim, IEnumerable<Trial> Trials);

/// <summary>A part of the benchmark: what to run, and what to make of the results.</summary>
internal abstract class Section
{
    /// <summary>Its name on the command line and in the page's markers.</summary>
    public abstract string Name { get; }

    public abstract IEnumerable<Job> Runs();

    public abstract string Tables(Results results);

    public abstract IEnumerable<Target> Targets(Results results);

    /// <summary>Its runs for the chart of cost against time.</summary>
    public virtual IEnumerable<Curve> Curves(Results results) => [];

    protected static Trial Try(string name, Result? result, Func<Result, bool> isMet) =>
        new(name, result is null ? null : result.Trouble is null && isMet(result));

    /// <summary>A trial against the peers. One that has not run, or has failed, is not beaten.</summary>
    protected static Trial Try(
        string name,
        Result? ours,
        IReadOnlyList<Result?> peers,
        Func<Result, Result, bool> beats
    ) =>
        Try(name, peers.Any(peer => peer is null or { Trouble: Child.Failed }) ? null : ours, result =>
            peers.All(peer => beats(result, peer!))
        );

    public static string NameOf(Work work) =>
        work switch
        {
            Work.Highs => "HiGHS",
            Work.Scip => "SCIP",
            _ => "Planner",
        };
}
