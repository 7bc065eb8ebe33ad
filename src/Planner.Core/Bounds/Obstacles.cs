using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Numerics;
using Planner.Engine.Operating;

namespace Planner.Engine.Bounds;

/// <summary>
/// Where no plan exists, finds the limits and rules to blame: those that the 0-1 program breaks when it may break any
/// at a price, and no plan costs anything.
/// </summary>
internal static class Obstacles
{
    private const int MostRounds = 20;
    private const int MostNodes = 5000;

    /// <summary>
    /// None if the grid fails whatever is broken. The contingencies are those that proved there is no plan.
    /// </summary>
    public static IReadOnlyList<Bottleneck> Find(Problem problem, IEnumerable<Contingency> known, double seconds)
    {
        var (grid, evaluator) = (problem.Grid, new Evaluator(problem, 1));
        using var time = new Tracking.Budget(Math.Max(seconds, 0.2), CancellationToken.None);
        List<Contingency> copies =
        [
            .. Problem.CoreConditions(grid).Select(each => new Contingency(each, null)),
            .. known,
        ];
        IReadOnlyList<Bottleneck> found = [];
        for (var (round, before) = (0, 0); round < MostRounds && copies.Count > before; round++)
        {
            var (slacks, program) = (new Slacks(), LinearProgram.Integer());
            using var expansion = new ExpansionProgram(
                program,
                new(grid),
                Schedule.Full(grid),
                Units.Of(grid),
                slacks,
                problem.AreContinuous
            );
            expansion.AddCopies(copies, problem);
            var outcome = program.Solve(new(MostNodes, time.Remaining, 0, false), time.Token);
            if (outcome is Outcome.Infeasible or Outcome.Unknown)
            {
                return outcome == Outcome.Unknown ? found : [];
            }

            var broken = slacks.Used(expansion.Program);
            found = broken
                .Take(Limits.Faults)
                .Select(each => Describe(grid, each.Source, each.Excess, outcome == Outcome.Optimal, broken.Count > 1))
                .Freeze();
            before = copies.Count;
            try
            {
                copies.AddRange([
                    .. evaluator
                        .Telling(expansion.Steps.Read(), time.Token)
                        .Except(copies)
                        .Take(10 * SearchParameters.NewCopies),
                ]);
            }
            catch (OperationCanceledException)
            {
                // What has been found stands.
            }
        }

        return found;
    }

    private static Bottleneck Describe(Grid grid, object source, double excess, bool isLeast, bool isOneOfSeveral)
    {
        var (bottleneck, message) = source switch
        {
            SystemLimit limit => (
                new Bottleneck
                {
                    Cause = BottleneckCause.Limit,
                    Period = limit.Period ?? "",
                    Scenario = limit.Scenario,
                },
                Move(limit, excess, isLeast)
            ),
            ProjectRule rule => (
                new()
                {
                    Cause = BottleneckCause.Rule,
                    Elements = [grid.Case.Names.InRule(rule.Element)!, grid.Case.Names.InRule(rule.Other)!],
                },
                $"The rule '{rule}' is to blame: it would have to go"
            ),
            Commitment(var stairs, var level, var period) => (
                new()
                {
                    Cause = BottleneckCause.Rule,
                    Period = grid.Case.Periods[period].Name,
                    Elements = [grid.Elements[stairs.Element]],
                },
                $"Step {level} of {grid.Elements[stairs.Element]} is to blame: its latest, {grid.Case.Periods[period].Name}, would have to be later or go"
            ),
            _ => throw new System.Diagnostics.UnreachableException(),
        };
        return bottleneck with { Message = message + (isOneOfSeveral ? ", along with the other changes named." : ".") };
    }

    private static string Move(SystemLimit limit, double excess, bool isLeast)
    {
        var bound = (excess > 0 ? limit.Max : limit.Min) ?? 0;
        static string Rounded(double value) =>
            Words.Number(double.Parse($"{value:G8}", System.Globalization.CultureInfo.CurrentCulture));

        var unit = limit.Kind switch
        {
            LimitKind.Emissions => " t",
            LimitKind.Energy => " MWh",
            LimitKind.Capacity => " MW",
            _ => "",
        };
        return $"The {limit.Kind.ToString().ToLowerInvariant()} limit '{limit.Name}' is to blame{(limit.Scenario is null ? "" : $" in scenario {limit.Scenario}")}: its {(excess > 0 ? "max would have to rise" : "min would have to fall")} "
            + $"by {(isLeast ? "" : "at most ")}{Rounded(Math.Abs(excess))}{unit}, from {Words.Number(bound)} to {Rounded(Math.Abs(bound + excess) < 1e-9 * Math.Abs(bound) ? 0 : bound + excess)}";
    }
}
