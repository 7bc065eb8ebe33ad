using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace Planner.Cli;

/// <summary>
/// Loads the assemblies that were compiled ahead of time for this platform in place of the portable ones.
/// </summary>
internal sealed class Precompiled(string folder) : AssemblyLoadContext(nameof(Precompiled))
{
    /// <summary>The precompiled copy of this program, or null if there is none or it is what is running.</summary>
    public static MethodInfo? EntryPoint()
    {
        var own = typeof(Precompiled).Assembly;
        var folder = Path.Combine(AppContext.BaseDirectory, "precompiled", RuntimeInformation.RuntimeIdentifier);
        return GetLoadContext(own) == Default ? new Precompiled(folder).Load(own.GetName())?.EntryPoint : null;
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        var file = Path.Combine(folder, assemblyName.Name + ".dll");
        return File.Exists(file) ? LoadFromAssemblyPath(file) : null;
    }
}
