namespace Planner.Engine.Numerics;

/// <summary>
/// Stops a native solver on a cancellation. An interrupt that comes just as it starts is lost, so it is repeated.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private readonly Lock gate = new();
    private readonly CancellationTokenRegistration registration;
    private bool isSolving = true;

    private Interruption(Action interrupt, CancellationToken token) =>
        registration = token.Register(() => new Thread(() => Repeat(interrupt)) { IsBackground = true }.Start());

    public static Interruption Of(Action interrupt, CancellationToken token) => new(interrupt, token);

    /// <summary>Once the solver has returned.</summary>
    public void Dispose()
    {
        registration.Dispose();
        lock (gate)
        {
            isSolving = false;
        }
    }

    private void Repeat(Action interrupt)
    {
        for (var again = true; again; Thread.Sleep(20))
        {
            lock (gate)
            {
                again = isSolving;
                (again ? interrupt : null)?.Invoke();
            }
        }
    }
}
