using System.Diagnostics;

namespace Planner.Cli;

/// <summary>One line on a terminal that shows a long run's latest news, and is wiped when the run ends.</summary>
internal sealed class ProgressLine<T> : IProgress<T>, IDisposable
    where T : class
{
    private const int Longest = 79;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly ManualResetEventSlim ended = new();
    private readonly Thread? painter;
    private volatile T? latest;

    public ProgressLine(Terminal terminal, Func<T, string> describe)
    {
        if (terminal.ShowsProgress)
        {
            // A thread of its own, since the solver may keep the pool's busy.
            painter = new(() => Paint(terminal.Error, describe)) { IsBackground = true };
            painter.Start();
        }
    }

    public void Report(T value) => latest = value;

    public void Dispose()
    {
        ended.Set();
        painter?.Join();
        ended.Dispose();
    }

    private void Paint(TextWriter screen, Func<T, string> describe)
    {
        var width = 0;
        while (!ended.Wait(250))
        {
            var line = $"{clock.Elapsed.TotalSeconds:0} s  {(latest is { } news ? describe(news) : "working")}";
            width = Math.Min(Math.Max(width, line.Length), Longest);
            screen.Write($"\r{line.PadRight(width)[..width]}");
        }

        if (width > 0)
        {
            // The terminal's echo of Ctrl+C takes two more places.
            screen.Write($"\r{new string(' ', Math.Min(width + 2, Longest))}\r");
        }
    }
}
