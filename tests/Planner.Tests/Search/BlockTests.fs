/// The bound by blocks, held to optima that other code finds.
module Planner.Tests.BlockTests

open System.Threading
open Expecto
open Planner
open Planner.Engine.Bounds
open Planner.Engine.Network
open Planner.Engine.Operating
open Planner.Engine.Tracking
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks

/// The relaxation's bound and the blocks' last, from a plan that holds. Small cases are never split unasked.
let private byBlocks (case: Case) (plan: Plan) =
    use budget = new Budget(infinity, CancellationToken.None)
    let (grid, incumbent) = (Grid case, Incumbent(budget, null))
    let struct (start, _) = Engine.Checking.BuildList.Read(grid, plan.Builds)
    incumbent.Offer(start, plan.Cost) |> ignore
    let problem = Problem.Of(grid, plan)
    problem.SettleLeastRunningCost CancellationToken.None |> ignore
    use master = new MasterProgram(problem, incumbent, Hints(), 0)
    let mutable work = 0.0
    use blocks = master.Split(start, &work, CancellationToken.None)
    let relaxed = blocks.Bound
    blocks.Run(incumbent, 2e9, CancellationToken.None) |> ignore
    relaxed, blocks.Bound

[<Tests>]
let tests =
    testList
        "Engine.Search.blocks"
        [ for name, rules in [ "transport", transport; "DC", dc ] do
              test $"blocks raise the relaxation's bound, but never past the optimum: {name}" {
                  let raised = ResizeArray()

                  let shape =
                      { RandomCases.medium with
                          Periods = 2
                          Sturdy = true }

                  forCases 20 shape (fun case ->
                      let plan = solve Method.Search rules case

                      if plan.Cost < infinity && IntegerProgram.covers rules case then
                          let relaxed, bound = byBlocks case plan
                          atMost bound (IntegerProgram.optimum rules case) "the bound"

                          if bound > relaxed + 1e-3 * abs relaxed then
                              raised.Add case)

                  Expect.isGreaterThan raised.Count 1 "the cases in which they gain"
              }

          test "nor past that of a study, with its rules, limits and security" {
              let raised = ResizeArray()

              Study.OptimumTests.forStudies 9000 60 (fun case ->
                  for physics, security in [ Physics.Transport, Security.Corrective; Physics.DC, Security.None ] do
                      let rules = SolveOptions(Physics = physics, Security = security, Threads = 1)
                      let plan = Planning.Solve(case, rules)

                      if plan.Cost < infinity then
                          let relaxed, bound = byBlocks case plan
                          atMost bound (StudyOracle.optimum rules case) "the bound"

                          if bound > relaxed then
                              raised.Add case)

              Expect.isGreaterThan raised.Count 5 "the cases in which they gain"
          }

          test "clusters keep to their size, and follow the heavy edges" {
              // A path of four items whose middle edge is light.
              let items =
                  ResizeArray [ for edges in [ [| 0 |]; [| 0; 1 |]; [| 1; 2 |]; [| 2 |] ] -> struct (1, edges) ]

              let clusters most =
                  Engine.Numerics.Clustering.Merge(items, [| 5.0; 1.0; 5.0 |], most)
                  |> Seq.map (Seq.sort >> List.ofSeq)
                  |> Seq.sort
                  |> List.ofSeq

              Expect.equal (clusters 3) [ [ 0; 1 ]; [ 2; 3 ] ] "up to three"
              Expect.equal (clusters 4) [ [ 0; 1; 2; 3 ] ] "up to four"
          } ]
