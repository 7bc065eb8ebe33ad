using Google.OrTools.LinearSolver;

namespace Planner.Benchmarks;

/// <summary>A general solver on the plain program, with its default settings and one thread.</summary>
internal static class Peer
{
    public static Result Run(Job job)
    {
        var system = Catalogue.Load(job.Case);
        using var solver = Solver.CreateSolver(job.Work == Work.Highs ? "HIGHS" : "SCIP");
        _ = new PlainProgram(solver, system, job.Rules, whole: true);
        var spent = job.Work == Work.ScipStarted ? StartFromRelaxation(solver, system, job) : 0;

        solver.EnableOutput();
        if (job.Work == Work.Highs)
        {
            solver.SetSolverSpecificParametersAsString("threads=1");
        }

        solver.SetTimeLimit((long)Math.Max(1, 1000 * (job.Seconds!.Value - spent)));
        var (status, seconds) = Product.Timed(solver.Solve);
        var result = new Result { Seconds = spent + seconds };
        return status switch
        {
            Solver.ResultStatus.OPTIMAL => result with
            {
                Status = PlanStatus.Optimal,
                Cost = solver.Objective().Value(),
            },
            Solver.ResultStatus.FEASIBLE => result with
            {
                Cost = solver.Objective().Value(),
                Bound = solver.Objective().BestBound(),
            },
            Solver.ResultStatus.INFEASIBLE => result with { Status = PlanStatus.Infeasible },
            _ => result,
        };
    }

    /// <summary>
    /// Solves the linear program, rounds it up and hands that plan over. Returns the seconds spent solving.
    /// </summary>
    private static double StartFromRelaxation(Solver solver, Case system, Job job)
    {
        // CLP is several times as fast as GLOP on the large grids.
        using var linear = Solver.CreateSolver("CLP");
        var relaxed = new PlainProgram(linear, system, job.Rules, whole: false);
        linear.SetTimeLimit((long)(1000 * job.Seconds!.Value));
        var (status, seconds) = Product.Timed(linear.Solve);
        if (status != Solver.ResultStatus.OPTIMAL)
        {
            SolverLog.Started(new(seconds, double.PositiveInfinity, double.NegativeInfinity));
            return seconds;
        }

        var values = relaxed.RoundedUp();
        var cost = linear
            .variables()
            .Zip(values, (variable, value) => value * linear.Objective().GetCoefficient(variable))
            .Sum();
        SolverLog.Started(new(seconds, cost, linear.Objective().Value()));
        solver.SetHint(solver.variables(), values);
        return seconds;
    }
}
