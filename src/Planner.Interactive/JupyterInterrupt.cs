using System.Collections;
using System.Reflection;
using System.Runtime.InteropServices;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Commands;

namespace Planner.Interactive;

/// <summary>
/// Makes Jupyter's interrupt cancel the running cell. By itself the kernel ignores the interrupt as a message, and
/// shuts down on it as a signal.
/// </summary>
internal static class JupyterInterrupt
{
    private static PosixSignalRegistration? registration;

    public static void Follow(Kernel kernel)
    {
        if (registration is not null || Environment.GetCommandLineArgs() is not [_, "jupyter", ..])
        {
            return;
        }

        // On Windows, Jupyter sends no signal.
        if (!OperatingSystem.IsWindows() && DropShutdownHandlers())
        {
            registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
            {
                signal.Cancel = true;
                _ = kernel.RootKernel.SendAsync(new Cancel());
            });
        }
    }

    // The runtime calls every handler of a signal, and has no public way to remove those of the kernel's host.
    private static bool DropShutdownHandlers()
    {
        const int Sigint = 2;
        var table = typeof(PosixSignalRegistration)
            .GetField("s_registrations", BindingFlags.NonPublic | BindingFlags.Static);
        if (table?.GetValue(null) is not IDictionary handlers)
        {
            return false;
        }

        lock (handlers)
        {
            handlers.Remove(Sigint);
        }

        return true;
    }
}
