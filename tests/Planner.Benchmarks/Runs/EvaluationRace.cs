using Google.OrTools.LinearSolver;
using Planner.Engine.Checking;
using Planner.Engine.Investment;
using Planner.Engine.Network;
using Planner.Engine.Operating;

namespace Planner.Benchmarks;

/// <summary>
/// One DC evaluation of a good plan in its first snapshot, by our simplex, GLOP and HiGHS: from cold, and after one
/// circuit is added or taken away. All must agree. No clock counts writing the program or ordering its buses.
/// </summary>
internal static class EvaluationRace
{
    public const string Cold = "cold";
    public const string Changed = "changed";
    public const string Ours = "Planner";
    private const string Glop = "use_dual_simplex:true change_status_to_imprecise:false";
    private const int Changes = 40;
    private const int Repeats = 5;

    // Ours is over before the runtime has optimised it, as it has in any real search.
    private const int OwnRepeats = 100;

    public static IReadOnlyList<string> Peers { get; } = ["GLOP", "HiGHS"];

    public static Result Run(Case system)
    {
        var grid = new Grid(system);
        var plan = BuildList
            .Read(grid, Planning.Solve(system, new() { Physics = Physics.DC, Threads = 1 }).Builds)
            .Schedule;
        var (condition, problem, random) = (grid.Conditions[0], new Problem(grid, Physics.DC, false), new Random(1));
        var built = Array.FindAll(
            grid.Stairs,
            each => grid.IsLine(each.Element) && plan[each, 0] > 0 && plan[each, 0] < each.Top
        );

        // Each change is followed by its undoing, which is one more change.
        List<Schedule> trials = [];
        for (var change = 0; change < Changes / 2; change++)
        {
            var (trial, stairs) = (plan.Copy(), built[random.Next(built.Length)]);
            trial[stairs, 0] += change % 2 == 0 ? -1 : 1;
            trials.AddRange(trial, plan);
        }

        Dictionary<string, double> figures = [];
        double[] Race(string name, Func<Func<Schedule, (double Cost, double Seconds)>> begin)
        {
            double[] costs = [];
            for (var repeat = 0; repeat < (name == Ours ? OwnRepeats : Repeats); repeat++)
            {
                var evaluate = begin();
                var (first, rest) = (evaluate(plan), trials.ConvertAll(each => evaluate(each)));
                figures[$"{name} {Cold}"] = Math.Min(figures.GetValueOrDefault($"{name} {Cold}", 1e9), first.Seconds);
                figures[$"{name} {Changed}"] = Math.Min(
                    figures.GetValueOrDefault($"{name} {Changed}", 1e9),
                    rest.Average(each => each.Seconds)
                );
                costs = [first.Cost, .. rest.Select(each => each.Cost)];
            }

            return costs;
        }

        var ours = Race(
            Ours,
            () =>
            {
                var own = problem.NewOperator();
                return schedule => Product.Timed(() => own.Run(schedule, condition, default));
            }
        );
        foreach (var peer in Peers)
        {
            foreach (var (theirs, own) in Race(peer, () => Begin(peer, grid)).Zip(ours))
            {
                if (theirs != own && !(Math.Abs(theirs - own) <= 1e-6 * Math.Min(Math.Abs(own), Math.Abs(theirs))))
                {
                    throw new InvalidOperationException($"{peer} finds {theirs}, and Planner {own}.");
                }
            }
        }

        return new() { Figures = figures };
    }

    /// <summary>
    /// GLOP keeps its basis if it does without its presolve. HiGHS, through OR-Tools, always starts afresh.
    /// </summary>
    private static Func<Schedule, (double, double)> Begin(string peer, Grid grid)
    {
        var (solver, system) = (Solver.CreateSolver(peer == "GLOP" ? "GLOP" : "HIGHS_LP"), grid.Case);
        var program = new AngleProgram(solver, system, system.Periods[0], system.Snapshots[0]);
        Schedule? last = null;
        return schedule =>
        {
            foreach (var stairs in grid.Stairs.Where(each => schedule[each, 0] != (last?[each, 0] ?? 0)))
            {
                if (grid.IsLine(stairs.Element))
                {
                    program.SetCircuits(
                        stairs.Element - grid.Plants,
                        grid.LineAt(stairs.Element).Circuits + schedule[stairs, 0]
                    );
                }
                else
                {
                    program
                        .Outputs[stairs.Element]
                        .SetUb(Watts.InMegawatts(schedule.Capacity(grid.Conditions[0], stairs.Element)));
                }
            }

            solver.SetSolverSpecificParametersAsString(
                peer != "GLOP"
                    ? "threads=1\noutput_flag=false"
                    : $"{Glop} use_preprocessing:{(last is null ? "true" : "false")}"
            );
            var (status, seconds) = Product.Timed(solver.Solve);
            var cost = status == Solver.ResultStatus.OPTIMAL ? solver.Objective().Value() : double.PositiveInfinity;
            if (last is null && peer == "GLOP")
            {
                solver.SetSolverSpecificParametersAsString($"{Glop} use_preprocessing:false");
                solver.Solve();
            }

            last = schedule;
            return (cost, seconds);
        };
    }
}
