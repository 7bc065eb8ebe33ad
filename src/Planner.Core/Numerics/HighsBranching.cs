using System.Runtime.InteropServices;

namespace Planner.Engine.Numerics;

/// <summary>
/// HiGHS cannot stop and go on, so it runs on a thread of its own and waits inside a callback between turns. Only one
/// of the two threads ever works.
/// </summary>
internal sealed class HighsBranching(int seed, bool hasGoodStart) : IBranching
{
    private const int Improving = 4;
    private const int Interrupt = 6;

    private readonly HighsProgram program = new();
    private readonly SemaphoreSlim resumed = new(0);
    private readonly SemaphoreSlim paused = new(0);
    private IReadOnlyList<(int Variable, double Value)> hint = [];
    private Thread? solver;
    private Outcome? result;
    private double[]? best;
    private double until;
    private long rootCalls;
    private volatile bool isAbandoned;
    private CancellationToken turn;

    public LinearProgram Program => program;

    public double Bound { get; private set; } = double.NegativeInfinity;

    public long Work { get; private set; }

    public void Hint(IReadOnlyList<(int Variable, double Value)> values) => hint = values;

    public Outcome Advance(double work, CancellationToken token)
    {
        (until, turn) = (Work + work, token);
        if (result is null)
        {
            solver ??= Start();
            resumed.Release();
            paused.Wait(CancellationToken.None);
        }

        program.Values = best ?? [];
        return result is Outcome.Optimal or Outcome.Infeasible ? result.Value
            : result is not null ? throw new SolverException()
            : best is null ? Outcome.Unknown
            : Outcome.Feasible;
    }

    public void Dispose()
    {
        isAbandoned = true;
        resumed.Release();
        solver?.Join();
        program.Dispose();
        resumed.Dispose();
        paused.Dispose();
    }

    private Thread Start()
    {
        var highs = program.LoadAsInteger();
        Highs.SetOption(highs, "mip_rel_gap", "1e-7");
        Highs.SetOption(highs, "random_seed", FormattableString.Invariant($"{seed & 0xffff}"));
        foreach (
            var heuristic in hasGoodStart
                ? ["rins", "rens", "root_reduced_cost", "feasibility_jump"]
                : Array.Empty<string>()
        )
        {
            Highs.SetOption(highs, $"mip_heuristic_run_{heuristic}", "false");
            Highs.SetOption(highs, "mip_heuristic_effort", "0");
        }

        _ =
            hint.Count > 0
                ? Highs.SetSolution(
                    highs,
                    hint.Count,
                    [.. hint.Select(each => each.Variable)],
                    [.. hint.Select(each => each.Value)]
                )
                : 0;
        var thread = new Thread(
            () =>
            {
                resumed.Wait(CancellationToken.None);
                Highs.Callback callback = Report;
                Highs.SetCallback(highs, Marshal.GetFunctionPointerForDelegate(callback), 0);
                Highs.StartCallback(highs, Improving);
                Highs.StartCallback(highs, Interrupt);
                Highs.Run(highs);
                GC.KeepAlive(callback);
                if ((result = Highs.OutcomeOf(highs)) == Outcome.Optimal)
                {
                    Highs.Solution(
                        highs,
                        best = new double[program.Variables],
                        new double[program.Variables],
                        new double[program.Rows],
                        new double[program.Rows]
                    );
                    Highs.Figure(highs, "mip_dual_bound", out var bound);
                    Highs.Figure(highs, "objective_function_value", out var value);
                    Bound = program.AreWhole.Contains(1) ? Math.Min(bound, value) : value;
                }

                Work += 20_000 * program.Terms;
                paused.Release();
            },
            64 << 20
        )
        {
            IsBackground = true,
        };
        thread.Start();
        return thread;
    }

    private void Report(int kind, nint message, nint state, nint answer, nint user)
    {
        long Item(string name) => Math.Max(0, Marshal.ReadInt64(Highs.Item(state, name)));

        if (kind == Improving)
        {
            Marshal.Copy(Highs.Item(state, "mip_solution"), best = new double[program.Variables], 0, best.Length);
            return;
        }

        Bound = Math.Max(Bound, BitConverter.Int64BitsToDouble(Marshal.ReadInt64(Highs.Item(state, "mip_dual_bound"))));
        Work = Math.Max(
            Work,
            (20_000 * program.Terms)
                + ((rootCalls += Item("mip_node_count") == 0 ? 1 : 0) * 2_500 * program.Terms)
                + (Item("mip_total_lp_iterations") * (30_000 + (12L * program.Rows)))
        );
        if (!isAbandoned && (Work >= until || turn.IsCancellationRequested))
        {
            paused.Release();
            resumed.Wait(CancellationToken.None);
        }

        Marshal.WriteInt32(answer, isAbandoned ? 1 : 0);
    }
}
