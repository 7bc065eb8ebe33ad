using System.Runtime.InteropServices;

namespace Planner.Cli;

/// <summary>
/// Turns the first Ctrl+C, or a job scheduler's SIGTERM, into a cancellation. A second ends the process.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private long first;
    private bool isForgiving;

    public Interrupt() =>
        registrations = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];

    public CancellationToken Token => source.Token;

    // Wrappers such as timeout pass one signal on twice, to the process and to its group.
    private bool IsEcho => Environment.TickCount64 - first < 500;

    /// <summary>Lets one more signal pass, even if an earlier one stopped the search.</summary>
    public void Forgive()
    {
        lock (registrations)
        {
            isForgiving = true;
        }
    }

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        lock (registrations)
        {
            source.Dispose();
            first = -1;
        }
    }

    private void Handle(PosixSignalContext signal)
    {
        lock (registrations)
        {
            if (first == 0 || (isForgiving && first > 0 && !IsEcho))
            {
                (first, isForgiving) = (Environment.TickCount64, false);
                source.Cancel();
            }

            signal.Cancel = first < 0 || IsEcho;
        }
    }
}
