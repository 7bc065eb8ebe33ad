using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

/// <summary>Finds the HiGHS and the SCIP that come with OR-Tools, when they are first called.</summary>
internal static class NativeSolvers
{
    private static readonly Dictionary<string, string[]> Names = new()
    {
        ["highs"] = ["libhighs.so.1", "highs.dll", "libhighs.1.dylib"],
        ["scip"] = ["libscip.so.10.0", "libscip.dll", "libscip.10.0.dylib"],
    };

    private static readonly Lazy<bool> Registration = new(() =>
    {
        NativeLibrary.SetDllImportResolver(typeof(NativeSolvers).Assembly, Find);
        return true;
    });

    private static readonly Lazy<Task> Loading = new(() => Task.Run(() => LinearProgram.Continuous().Dispose()));

    public static void Register() => _ = Registration.Value;

    /// <summary>
    /// Loading takes a tenth of a second, which a spare core can spend. A failure shows at the first real use.
    /// </summary>
    public static void LoadAhead() => _ = Loading.Value;

    /// <summary>
    /// OR-Tools loads them, so they are found wherever that was: in an application, a script or a notebook.
    /// </summary>
    private static nint Find(string name, Assembly assembly, DllImportSearchPath? path)
    {
        IEnumerable<string> Loaded(string[] files)
        {
            LinearProgram.Continuous().Dispose();
            using var process = Process.GetCurrentProcess();
            foreach (var module in process.Modules.Cast<ProcessModule>().Where(each => files.Contains(each.ModuleName)))
            {
                yield return module.FileName;
            }

            foreach (var file in files)
            {
                yield return file;
            }
        }

        if (!Names.TryGetValue(name, out var own))
        {
            return 0;
        }

        foreach (var each in own.Concat(Loaded(own)))
        {
            if (NativeLibrary.TryLoad(each, assembly, path, out var handle))
            {
                return handle;
            }
        }

        throw new PlannerException(
            $"The solver library '{name}', which comes with OR-Tools, could not be loaded on this system."
        );
    }
}
