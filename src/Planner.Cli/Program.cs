using System.Text;
using Planner.Cli;

return Precompiled.EntryPoint() is { } main ? (int)main.Invoke(null, [args])! : Run(args);

// A function of its own, so that handing over loads none of the portable assemblies.
static int Run(string[] arguments)
{
    if (arguments is ["solve", _, ..])
    {
        WarmUp.Begin();
    }

    Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
    var output = new StreamWriter(StandardOutput.Open(), Console.OutputEncoding, 1 << 16);
    return CommandLine.Run(
        arguments,
        new(output, Console.Error)
        {
            Width = Console.IsOutputRedirected || Console.WindowWidth < 40 ? null : Console.WindowWidth,
            ShowsProgress = !Console.IsErrorRedirected,
        });
}
