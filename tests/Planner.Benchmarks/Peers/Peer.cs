using Google.OrTools.LinearSolver;

namespace Planner.Benchmarks;

/// <summary>A general solver on the plain program, with its default settings and one thread.</summary>
internal static class Peer
{
    public static Result Run(Job job)
    {
        var system = Catalogue.Load(job.Case);
        using var solver = Solver.CreateSolver(job.Work == Work.Highs ? "HIGHS" : "SCIP");
        _ = new PlainProgram(solver, system, job.Rules);
        solver.EnableOutput();
        if (job.Work == Work.Highs)
        {
            solver.SetSolverSpecificParametersAsString("threads=1");
        }

        solver.SetTimeLimit((long)Math.Max(1, 1000 * job.Seconds!.Value));
        var (status, seconds) = Product.Timed(solver.Solve);
        var result = new Result { Seconds = seconds };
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
}
