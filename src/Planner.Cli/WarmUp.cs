using System.Security.Cryptography;

namespace Planner.Cli;

/// <summary>
/// On a small case, most of the wait is the runtime loading and compiling code. So while the real case is read and
/// planned, a spare core runs what follows planning on a made-up triangle, and throws the result away.
/// </summary>
internal static class WarmUp
{
    public static void Begin()
    {
        if (Environment.ProcessorCount > 1)
        {
            _ = Task.Factory.StartNew(() => Run(TextWriter.Null), TaskCreationOptions.LongRunning);
        }
    }

    public static bool Run(TextWriter output)
    {
        var triangle = new Case(
            generators: [new("G", "A", 3)],
            loads: [new("B", "B", 1), new("C", "C", 1.5)],
            lines: [Line("A", "B"), Line("B", "C"), Line("A", "C")],
            steps: [new("AB", 1, 2) { Count = 2 }, new("AC", 1, 3)]
        );
        var period = triangle.Periods[0].Name;
        var plan = new Plan
        {
            Status = PlanStatus.Feasible,
            Cost = 7,
            Builds = [new(ElementKind.Line, "AB", period, 2, 2, 4), new(ElementKind.Line, "AC", period, 1, 1, 3)],
        };
        var holds =
            Verification.Under(triangle, plan, new() { Threads = 1 }).Holds
            && Verification.Under(triangle, plan, new() { Threads = 1, Physics = Physics.DC }).Holds;

        // A case's fingerprint loads the system's cryptography library.
        SHA256.HashData([]);
        PlanText.Print(triangle, plan, new(output, output));
        return holds;
    }

    private static Line Line(string from, string to) => new(from + to, from, to, 1) { Reactance = 1 };
}
