using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using Microsoft.DotNet.Interactive;

namespace Planner.Interactive;

/// <summary>The entry point that .NET Interactive calls when a notebook references this package.</summary>
public sealed class KernelExtension : IKernelExtension
{
    /// <summary>Makes the library's values display by themselves, and its long runs show progress.</summary>
    public Task OnLoadAsync(Kernel kernel)
    {
        AssemblyLoadContext.Default.Resolving += KernelsFSharpCore;
        JupyterInterrupt.Follow(kernel);
        Register();
        return Task.CompletedTask;
    }

    // The kernel bundles an older FSharp.Core than Plotly.NET and Deedle ask for, and cannot load a second one.
    private static Assembly? KernelsFSharpCore(AssemblyLoadContext context, AssemblyName wanted) =>
        wanted.Name == "FSharp.Core"
            ? context.Assemblies.FirstOrDefault(loaded => loaded.GetName().Name == wanted.Name)
            : null;

    // Not inlined, because no F# type may be touched before the handler above is in place.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Register()
    {
        Formatters.Register();
        Hosting.Host.attach(() => new CellRun(KernelInvocationContext.Current));
        KernelInvocationContext.Current?.DisplayAs(Pages.Html.assets(), "text/html");
    }
}
