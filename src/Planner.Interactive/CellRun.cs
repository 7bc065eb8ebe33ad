using System.Diagnostics;
using System.Globalization;
using Microsoft.DotNet.Interactive;
using Planner.Hosting;

namespace Planner.Interactive;

/// <summary>
/// A call into the engine from a cell. It follows the interrupt, and shows progress once it takes long.
/// </summary>
internal sealed class CellRun : IRun
{
    private readonly KernelInvocationContext? cell;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly ManualResetEventSlim finished = new();
    private readonly Thread ticker;
    private volatile string status = "working";

    public CellRun(KernelInvocationContext? cell)
    {
        this.cell = cell;
        Interrupt = cell?.CancellationToken ?? CancellationToken.None;

        // A thread of its own, since the engine may keep the whole thread pool busy.
        ticker = new Thread(ShowProgress) { IsBackground = true };
        ticker.Start();
    }

    public CancellationToken Interrupt { get; }

    public void Report(string status) => this.status = status;

    public void Dispose()
    {
        finished.Set();
        ticker.Join();
        finished.Dispose();
    }

    private void ShowProgress()
    {
        if (cell is null || finished.Wait(TimeSpan.FromSeconds(1)))
        {
            return;
        }

        var line = cell.DisplayAs(Line(), "text/plain");
        while (!finished.Wait(TimeSpan.FromSeconds(0.5)))
        {
            line.Update(Line());
        }

        line.Update("");
    }

    private string Line() => string.Create(CultureInfo.InvariantCulture, $"{clock.Elapsed.TotalSeconds:0} s: {status}");
}
