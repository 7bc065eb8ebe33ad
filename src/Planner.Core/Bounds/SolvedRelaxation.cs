using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;

namespace Planner.Engine.Bounds;

/// <summary>A 0-1 program row by row, with the optimum of its linear relaxation.</summary>
internal sealed class SolvedRelaxation
{
    // Each variable's reduced cost, and the number of rows that share it.
    private readonly double[] reduced;
    private readonly int[] uses;
    private readonly ExpansionProgram expansion;
    private readonly double value;

    private SolvedRelaxation(ExpansionProgram expansion, HighsProgram program, (int Variable, double Factor)[][] rows)
    {
        (this.expansion, Program, Rows, value) = (expansion, program, rows, program.SafeValue());
        (reduced, uses) = ([.. program.Costs], new int[program.Variables]);
        for (var row = 0; row < rows.Length; row++)
        {
            foreach (var (variable, factor) in rows[row])
            {
                reduced[variable] -= program.Dual(row) * factor;
                uses[variable]++;
            }
        }
    }

    public StoredProgram Program { get; }

    public (int Variable, double Factor)[][] Rows { get; }

    /// <summary>The whole variables in a good solution.</summary>
    public required List<(int Variable, double Value)> Start { get; init; }

    /// <summary>
    /// Solves a program that is written for HiGHS, which has not yet seen it. Null if it has no optimum.
    /// </summary>
    public static SolvedRelaxation? Of(ExpansionProgram expansion, Schedule start, CancellationToken token)
    {
        var program = (HighsProgram)expansion.Program;
        var (starts, indices, factors) = program.Packed(program.Rows, (row, variable) => (row, variable));
        var rows = Enumerable
            .Range(0, program.Rows)
            .Select(row => starts[row]..starts[row + 1])
            .Select(span => indices[span].Zip(factors[span]).ToArray())
            .ToArray();
        return program.Solve(token) == Outcome.Optimal
            ? new(expansion, program, rows) { Start = expansion.Steps.ValuesIn(start) }
            : null;
    }

    /// <summary>The bound on a plan's cost, if whole solutions are so much dearer than the relaxation's.</summary>
    public double BoundWith(double gain) => expansion.Bound(value + gain);

    public bool IsFractional(int variable) =>
        Program.AreWhole[variable] == 1
        && Math.Abs(Program.ValueOf(variable) - Math.Round(Program.ValueOf(variable))) > 1e-6;

    /// <summary>
    /// A row's shares of the costs. Over all rows they sum to each variable's cost, whatever the duals are.
    /// </summary>
    public IEnumerable<(int Variable, double Cost)> CostsOf(int row) =>
        Rows[row]
            .Select(term =>
                (term.Variable, (Program.Dual(row) * term.Factor) + (reduced[term.Variable] / uses[term.Variable]))
            );

    /// <summary>How much the bound may lose by copies of each variable: more, the freer they are to differ.</summary>
    public double[] Freedom()
    {
        var variables = Enumerable.Range(0, Program.Variables);
        var typical = variables.Where(IsFractional).Select(each => Math.Abs(Program.Costs[each])).Append(1).Average();
        var (fractional, dearStep, dearFlow) = SearchParameters.Freedom;
        return
        [
            .. variables.Select(each =>
                Program.Lower[each] == Program.Upper[each] ? 0
                : IsFractional(each) ? fractional
                : Program.AreWhole[each] == 1 ? Math.Max(dearStep, 1 - (Math.Abs(reduced[each]) / typical))
                : Math.Abs(reduced[each]) < 1e-7 ? 1
                : dearFlow
            ),
        ];
    }
}
