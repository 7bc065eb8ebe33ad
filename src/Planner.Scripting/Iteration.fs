namespace Planner

open Planner.Hosting

[<RequireQualifiedAccess>]
module Iteration =
    let firstWith (options: IterationOptions) (case: Case) : Iterate =
        Host.watch (fun run -> Iterate.First(case, options, run.Interrupt))

    let first (case: Case) : Iterate = firstWith (IterationOptions()) case

    let next (iterate: Iterate) : Iterate =
        Host.watch (fun run -> iterate.Next run.Interrupt)

    let paths (iterate: Iterate) : FlowPaths list =
        Host.watch (fun run -> List.ofSeq (FlowPaths.Of(iterate, run.Interrupt)))

    let runWith (options: IterationOptions) (case: Case) : IterationTrace =
        let describe (iterate: Iterate) =
            $"iteration {iterate.Number}, cost {Wording.number iterate.Cost}"

        Host.watch (fun run -> IterationTrace.Run(case, options, Host.progress run describe, run.Interrupt))

    let run (case: Case) : IterationTrace = runWith (IterationOptions()) case
