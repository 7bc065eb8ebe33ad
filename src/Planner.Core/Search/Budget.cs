using System.Diagnostics;

namespace Planner;

/// <summary>The clock of a run, and the token that is cancelled when the caller cancels or time is up.</summary>
internal sealed class Budget(double? seconds, CancellationToken caller) : IDisposable
{
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly CancellationTokenSource source = CancellationTokenSource.CreateLinkedTokenSource(caller);
    private double limit = seconds ?? double.PositiveInfinity;

    /// <summary>Without a limit effort is counted in work, and nothing may depend on the clock.</summary>
    public bool IsTimed => double.IsFinite(limit);

    public CancellationToken Token => source.Token;

    public double Elapsed => Stopwatch.GetElapsedTime(start).TotalSeconds;

    public double Remaining => limit - Elapsed;

    /// <summary>Ends the work so much sooner, to leave time for verifying its result.</summary>
    public void Reserve(double reserved) => limit -= reserved;

    public void Stop() => source.Cancel();

    public void Dispose() => source.Dispose();
}
