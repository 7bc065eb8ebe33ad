using Planner.Engine.Numerics;

namespace Planner.Engine.Investment;

/// <summary>
/// Lets a program break limits and rules at a price, to find which of them leave a case without a plan.
/// </summary>
internal sealed class Slacks
{
    // A limit's row has a size of 1,000, so breaking a rule weighs as much as moving a limit by a hundred times itself.
    private const double RulePrice = 1e5;

    private readonly List<(object Source, int Variable, double Unit)> all = [];

    /// <summary>The scale is the size of one unit of the row in the user's terms.</summary>
    public void Add(LinearProgram program, int row, object source, double scale)
    {
        foreach (var sign in (ReadOnlySpan<int>)[1, -1])
        {
            var variable = program.AddVariable(0, LinearProgram.Infinity, source is SystemLimit ? 1 : RulePrice);
            program.SetFactor(row, variable, -sign);
            all.Add((source, variable, sign * scale));
        }
    }

    /// <summary>
    /// What the solution breaks, and by how much it is above the most or, if negative, below the least.
    /// </summary>
    public List<(object Source, double Excess)> Used(LinearProgram program) =>
        [
            .. all.Where(each => program.ValueOf(each.Variable) > (each.Source is SystemLimit ? 1e-6 : 1e-3))
                .GroupBy(
                    each => (each.Source, Math.Sign(each.Unit)),
                    each => program.ValueOf(each.Variable) * each.Unit
                )
                .Select(each => (each.Key.Source, each.MaxBy(Math.Abs))),
        ];
}
