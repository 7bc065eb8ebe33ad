namespace Planner;

/// <summary>The paper's method from the first approximation to its stop.</summary>
public sealed class IterationTrace
{
    private IterationTrace(IEnumerable<Iterate> iterates, double lowerBound) =>
        (Iterates, LowerBound) = (iterates.Freeze(), lowerBound);

    /// <summary>The iterations in order.</summary>
    public IReadOnlyList<Iterate> Iterates { get; }

    /// <summary>The first of the cheapest iterations: the method's answer.</summary>
    public Iterate Adopted => Iterates.MinBy(iterate => iterate.Cost)!;

    /// <summary>Why it stopped.</summary>
    public StopReason Stop => Iterates[^1].Stop!.Value;

    /// <summary>The cost of the relaxation; no plan costs less.</summary>
    public double LowerBound { get; }

    /// <summary>Runs the iteration until no cost changes, the costs repeat or the limit is reached.</summary>
    /// <param name="system">The case.</param>
    /// <param name="options">Default: the paper's β of 0.6.</param>
    /// <param name="progress">Told of each iteration.</param>
    /// <param name="cancellationToken">Stops the work with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="NoPlanException">Even with everything built, some load cannot be served.</exception>
    public static IterationTrace Run(
        Case system,
        IterationOptions? options = null,
        IProgress<Iterate>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        List<Iterate> iterates = [];
        foreach (var iterate in From(Iterate.First(system, options, cancellationToken), cancellationToken))
        {
            iterates.Add(iterate);
            progress?.Report(iterate);
        }

        var last = iterates[^1];
        var relaxation = Relaxation.Solve(
            last.Schedule.Grid,
            last.Approximation.Decomposition,
            Environment.ProcessorCount,
            null,
            cancellationToken
        );
        return new(iterates, Math.Min(relaxation.Bound, iterates.Min(iterate => iterate.Cost)));
    }

    /// <summary>The outcome on one line.</summary>
    public override string ToString() =>
        $"{Words.Count(Iterates.Count, "iteration")}; adopted number {Adopted.Number} "
        + $"at {Words.Number(Adopted.Cost)}, lower bound {Words.Number(LowerBound)}";

    internal static IEnumerable<Iterate> From(Iterate iterate, CancellationToken token)
    {
        yield return iterate;
        while (iterate.Stop is null)
        {
            yield return iterate = iterate.Next(token);
        }
    }
}
