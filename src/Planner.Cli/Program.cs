using System.Text;
using Planner.Cli;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
var output = new StreamWriter(StandardOutput.Open(), Console.OutputEncoding, 1 << 16);
return CommandLine.Run(
    args,
    new(output, Console.Error)
    {
        Width = Console.IsOutputRedirected || Console.WindowWidth < 40 ? null : Console.WindowWidth,
        ShowsProgress = !Console.IsErrorRedirected,
    });
