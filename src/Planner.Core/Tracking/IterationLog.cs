namespace Planner.Engine.Tracking;

/// <summary>The paper's iterations so far, for the plan's record. One thread adds, and any may read.</summary>
internal sealed class IterationLog
{
    public (IReadOnlyList<IterationSummary> Iterations, StopReason? Stop) Latest => latest.ToValueTuple();

    private volatile Tuple<IReadOnlyList<IterationSummary>, StopReason?> latest = new([], null);

    public void Add(IterationSummary iteration, StopReason? stop) => latest = new([.. latest.Item1, iteration], stop);
}
