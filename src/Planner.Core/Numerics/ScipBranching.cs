using System.Globalization;

namespace Planner.Engine.Numerics;

/// <summary>SCIP keeps its tree when it stops at a limit, so a pause is a limit on the nodes.</summary>
internal sealed class ScipBranching(int seed, bool hasGoodStart, bool hasAngles) : IBranching
{
    private const double Vast = 1e20;
    private const double Gap = 1e-7;
    private const int Solving = 9;

    // Diving finds plans, which the search has done; the bound rises only at the best node.
    private static readonly string[] BestFirst =
    [
        "nodeselection/bfs/stdpriority = 900000",
        "nodeselection/bfs/maxplungedepth = 0",
    ];

    // Our own cuts know nothing of the voltage law.
    private static readonly string[] RootCuts =
    [
        "separating/gomory/freq = 0",
        "separating/maxroundsroot = 25",
        "separating/aggregation/maxroundsroot = 25",
    ];

    // It only holds the rows, and is never solved itself.
    private readonly HighsProgram program = new();
    private IReadOnlyList<(int Variable, double Value)> hint = [];
    private nint[] variables = [];
    private nint scip;
    private long nodes;
    private long rootWork;

    public LinearProgram Program => program;

    public double Bound { get; private set; } = double.NegativeInfinity;

    public long Work { get; private set; }

    public void Hint(IReadOnlyList<(int Variable, double Value)> values) => hint = values;

    public Outcome Advance(double work, CancellationToken token)
    {
        scip = scip == 0 ? Load() : scip;

        // Early nodes probe their branches, and are far dearer than later ones.
        Require(
            Scip.SetLong(
                scip,
                "limits/totalnodes",
                nodes + (long)Math.Clamp(work * nodes / Math.Max(1, Work - rootWork), 1, Math.Max(1, 2 * nodes))
            )
        );
        using (Interruption.Of(() => _ = Scip.Stage(scip) is >= 5 and <= Solving ? Scip.Interrupt(scip) : 0, token))
        {
            Require(Scip.Solve(scip));
        }

        var stage = Scip.Stage(scip);
        if (stage < Solving)
        {
            return Outcome.Unknown;
        }

        var (best, iterations) = (
            Scip.Best(scip),
            (nodes = Scip.Nodes(scip)) == 0 ? 0 : Scip.Iterations(scip) + Scip.ProbingIterations(scip)
        );
        (Bound, Work) = (
            Scip.Bound(scip),
            (25_000 * program.Terms)
                + (iterations * (15_000 + (20L * program.Rows)))
                + (nodes * (100_000 + (40 * program.Terms)))
        );
        rootWork = nodes <= 1 ? Work : rootWork;
        Require(
            best == 0
                ? 1
                : Scip.Values(scip, best, program.Variables, variables, program.Values = new double[program.Variables])
        );
        return best == 0 ? (stage == Scip.Solved ? Outcome.Infeasible : Outcome.Unknown)
            : stage == Scip.Solved || Scip.Gap(scip) <= Gap ? Outcome.Optimal
            : Outcome.Feasible;
    }

    public void Dispose()
    {
        program.Dispose();
        for (var at = 0; at < variables.Length; at++)
        {
            _ = Scip.ReleaseVariable(scip, ref variables[at]);
        }

        (variables, _) = ([], scip == 0 ? 0 : Scip.Free(ref scip));
    }

    private static void Require(int status) => _ = status == 1 ? 0 : throw new SolverException();

    private nint Load()
    {
        const int Binary = 0,
            Whole = 1,
            Continuous = 3;
        Require(Scip.Create(out var own));
        Scip.SetQuiet(own, 1);
        Require(Scip.IncludePlugins(own));
        Require(Scip.CreateProblem(own, "master"));
        foreach (
            var setting in new IntegerLimits(-1, double.PositiveInfinity, seed, hasGoodStart)
                .Settings()
                .Split('\n')
                .Concat(hasGoodStart ? BestFirst : [])
                .Concat(hasAngles ? RootCuts : [])
                .Select(line => line.Split(" = "))
        )
        {
            var value = setting[1] is "TRUE" or "FALSE"
                ? (setting[1] == "TRUE" ? 1 : 0)
                : double.Parse(setting[1], CultureInfo.InvariantCulture);
            _ = Scip.Parameter(own, setting[0]) is not 0 and var parameter
                ? Scip.TypeOf(parameter) switch
                {
                    0 => Scip.SetFlag(own, setting[0], (uint)value),
                    1 => Scip.SetWhole(own, setting[0], (int)value),
                    2 => Scip.SetLong(own, setting[0], (long)value),
                    _ => Scip.SetReal(own, setting[0], value),
                }
                : throw new SolverException();
        }

        Require(Scip.SetReal(own, "limits/gap", Gap));
        Require(Scip.SetReal(own, "numerics/feastol", 1e-7));
        var made = new nint[program.Variables];
        for (var at = 0; at < made.Length; at++)
        {
            Require(
                Scip.CreateVariable(
                    own,
                    out made[at],
                    0,
                    Math.Max(program.Lower[at], -Vast),
                    Math.Min(program.Upper[at], Vast),
                    program.Costs[at],
                    program.AreWhole[at] == 0 ? Continuous
                        : program.Lower[at] >= 0 && program.Upper[at] <= 1 ? Binary
                        : Whole
                )
            );
            Require(Scip.AddVariable(own, made[at]));
        }

        var (starts, indices, factors) = program.Packed(program.Rows, (row, variable) => (row, variable));
        var terms = Array.ConvertAll(indices, variable => made[variable]);
        for (var row = 0; row < program.Rows; row++)
        {
            var span = starts[row]..starts[row + 1];
            Require(
                Scip.CreateRow(
                    own,
                    out var added,
                    row.ToString(CultureInfo.InvariantCulture),
                    starts[row + 1] - starts[row],
                    terms.AsSpan(span),
                    factors.AsSpan(span),
                    Math.Clamp(program.RowLower[row], -Vast, Vast),
                    Math.Clamp(program.RowUpper[row], -Vast, Vast)
                )
            );
            Require(Scip.AddRow(own, added));
            Require(Scip.ReleaseRow(own, ref added));
        }

        if (hint.Count > 0)
        {
            Require(Scip.CreateHint(own, out var start, 0));
            hint.ToList().ForEach(each => Require(Scip.SetValue(own, start, made[each.Variable], each.Value)));
            Require(Scip.AddSolution(own, ref start, out _));
        }

        variables = made;
        return own;
    }
}
