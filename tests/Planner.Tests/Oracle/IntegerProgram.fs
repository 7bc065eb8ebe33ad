/// The optimum of a case too large for brute force, from the benchmark's plain program, which uses none of the engine.
module Planner.Tests.Oracle.IntegerProgram

open Google.OrTools.LinearSolver
open Planner
open Planner.Tests.Oracle.BruteForce

/// Its big M is only a guess for a line with no limit.
let covers (rules: Rules) (case: Case) : bool =
    rules.Physics = Physics.Transport
    || case.Lines |> Seq.forall (fun line -> line.Capacity < infinity)

/// The least cost of any plan; infinite if there is none.
let optimum (rules: Rules) (case: Case) : float =
    use solver = Solver.CreateSolver "SCIP"
    use parameters = new MPSolverParameters()
    parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0.0)

    Benchmarks.PlainProgram(solver, case, Benchmarks.Rules(rules.Physics, rules.NMinusOne))
    |> ignore

    match solver.Solve parameters with
    | Solver.ResultStatus.OPTIMAL -> solver.Objective().Value()
    | Solver.ResultStatus.INFEASIBLE -> infinity
    | status -> invalidOp $"The plain program ended {status}."
