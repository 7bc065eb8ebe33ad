using System.Diagnostics;

namespace Planner.Engine.Tracking;

/// <summary>
/// The time that a piece of work may take, and a token that is cancelled when it is up or the caller cancels.
/// </summary>
internal sealed class Budget : IDisposable
{
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly CancellationTokenSource source;
    private double limit;

    public Budget(double seconds, CancellationToken caller)
    {
        (source, limit) = (CancellationTokenSource.CreateLinkedTokenSource(caller), seconds);
        Token = source.Token;
        Reserve(0);
    }

    /// <summary>Without a limit effort is counted in work, and nothing may depend on the clock.</summary>
    public bool IsTimed => double.IsFinite(limit);

    public CancellationToken Token { get; }

    public double Elapsed => Stopwatch.GetElapsedTime(start).TotalSeconds;

    public double Remaining => limit - Elapsed;

    /// <summary>Ends the work so much sooner.</summary>
    public void Reserve(double seconds)
    {
        limit -= seconds;
        if (Remaining < int.MaxValue / 1000)
        {
            source.CancelAfter(TimeSpan.FromSeconds(Math.Max(0, Remaining)));
        }
    }

    /// <summary>The result of some work; the default if it takes too long, or is beyond a solver.</summary>
    public static T? Try<T>(double seconds, Func<CancellationToken, T> work, CancellationToken caller)
    {
        using var time = new Budget(seconds, caller);
        try
        {
            return seconds > 0 && !caller.IsCancellationRequested ? work(time.Token) : default;
        }
        catch (Exception error) when (error is OperationCanceledException or Numerics.SolverException)
        {
            return default;
        }
    }

    public void Stop() => source.Cancel();

    public void Dispose() => source.Dispose();
}
