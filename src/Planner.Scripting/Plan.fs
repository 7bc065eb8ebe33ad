namespace Planner

open System
open Planner.Formats
open Planner.Hosting

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Plan =
    let private describe (progress: Progress) : string =
        let gap = Plan(Cost = progress.Cost, LowerBound = progress.LowerBound).Gap

        [ if Double.IsFinite progress.Cost then
              $"cost {Wording.number progress.Cost}"
          else
              "no plan yet"
          if Double.IsFinite progress.LowerBound then
              $"lower bound {Wording.number progress.LowerBound}"
          if Double.IsFinite gap then
              $"gap {Wording.percent gap}" ]
        |> String.concat ", "

    let trySolveWith (options: SolveOptions) (case: Case) : Result<Plan, Plan> =
        let plan =
            Host.watch (fun run -> Planning.Solve(case, options, Host.progress run describe, run.Interrupt))

        if Double.IsFinite plan.Cost then Ok plan else Error plan

    let trySolve (case: Case) : Result<Plan, Plan> = trySolveWith (SolveOptions()) case

    let solveWith (options: SolveOptions) (case: Case) : Plan =
        match trySolveWith options case with
        | Ok plan -> plan
        | Error result when result.Status = PlanStatus.Infeasible -> raise (NoPlanException result.Bottlenecks)
        | Error result -> raise (PlannerException(string<Plan> result))

    let solve (case: Case) : Plan = solveWith (SolveOptions()) case

    let verifyWith (physics: Physics) (nMinusOne: bool) (case: Case) (plan: Plan) : Verification =
        Host.watch (fun run -> Verification.Of(case, plan, physics, nMinusOne, run.Interrupt))

    let verify (case: Case) (plan: Plan) : Verification =
        verifyWith plan.Physics (plan.NMinusOne || plan.Security <> Security.None) case plan

    let verifyUnder (rules: SolveOptions) (case: Case) (plan: Plan) : Verification =
        Host.watch (fun run -> Verification.Under(case, plan, rules, run.Interrupt))

    let explainWith (options: ExplainOptions) (case: Case) (plan: Plan) : Explanation =
        let explanation =
            Host.watch (fun run -> Explanation.Of(case, plan, options, Host.progress run id, run.Interrupt))

        if explanation.Verification.Holds then
            explanation
        else
            raise (PlannerException(string<Verification> explanation.Verification))

    let explain (case: Case) (plan: Plan) : Explanation =
        explainWith (ExplainOptions()) case plan

    let headroom (case: Case) (plan: Plan) : Headroom =
        Host.watch (fun run -> Headroom.Of(case, plan, run.Interrupt))

    let regret (effort: SolveOptions) (case: Case) (plan: Plan) : Regret list =
        Host.watch (fun run -> Regret.Of(case, plan, effort, run.Interrupt))
        |> List.ofSeq

    let alternatives (options: AlternativeOptions) (case: Case) (plan: Plan) : Comparison =
        Host.watch (fun run -> Comparison.OfAlternatives(case, plan, options, run.Interrupt))

    let compare (plans: (string * Plan) seq) : Comparison =
        Comparison.Of [ for name, plan in plans -> struct (name, plan) ]

    let exportAt (period: string) (snapshot: string) (path: string) (case: Case) (plan: Plan) : string list =
        GridFile.Export(case, plan, path, period, snapshot) |> List.ofSeq

    let export (path: string) (case: Case) (plan: Plan) : string list = exportAt null null path case plan

    let save (path: string) (plan: Plan) : unit = PlanFile.Save(plan, path)

    let load (path: string) : Plan = PlanFile.Load path
