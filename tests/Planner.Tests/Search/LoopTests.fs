module Planner.Tests.LoopTests

open System.Threading
open Expecto
open Planner
open Planner.Engine.Bounds
open Planner.Engine.Network
open Planner.Engine.Operating
open Planner.Engine.Search
open Planner.Engine.Tracking
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases

/// Each better plan's cost, in a run whose limit is never reached and which ends after so much work instead.
let private costsWithin (seconds: float) (work: float) (physics: Physics) (case: Case) : float list =
    let costs = ResizeArray()
    use budget = new Budget(seconds, CancellationToken.None)

    let incumbent =
        Incumbent(budget, observer (fun (now: Progress) -> costs.Add now.Cost))

    let settings = SolveOptions(Physics = physics, Seconds = seconds, Threads = 1)

    use loop =
        new SearchLoop(SearchState(Problem(Grid case, physics, false), incumbent, settings, Hints(), 0))

    loop.Advance(work, budget.Token) |> ignore
    costs |> Seq.filter (fun cost -> cost < infinity) |> Seq.distinct |> List.ofSeq

[<Tests>]
let tests =
    testList
        "Engine.Search.loop"
        [ for physics in [ Physics.Transport; Physics.DC ] do
              test $"a longer run goes through every plan of a shorter one: {physics}" {
                  let case = SyntheticGrid.Generate(400, 1, 2)
                  let short = costsWithin 1000.0 2e8 physics case
                  let long = costsWithin 9000.0 1.5e9 physics case
                  Expect.isNonEmpty short "the shorter run's plans"
                  Expect.equal (List.truncate short.Length long) short "the first plans"
              }

          test "under DC too a seed gives one plan with any thread count" {
              let case = SyntheticGrid.Generate(60, 2, 1).WithShedCost 0.2

              let run (threads: int) =
                  let plan =
                      Planning.Solve(case, SolveOptions(Physics = Physics.DC, Threads = threads))

                  plan.Cost, plan.LowerBound, List.ofSeq plan.Builds

              Expect.equal (run 3) (run 1) "the plan"
          }

          test "a price on load never makes a plan dearer" {
              let case = SyntheticGrid.Generate(120, 1, 4)

              for rules in [ transport; dc ] do
                  atMost
                      (solve Method.Search rules (case.WithShedCost 1e4)).Cost
                      (solve Method.Search rules case).Cost
                      "the cost"
          }

          test "a bound under DC and N-1 is at least the optimum under transport and N-1" {
              let case = shared "cases/ieee24"
              let plan = solve Method.Search (secure dc) case
              atMost (referenceValue "best" "transport n-1" "ieee24") plan.LowerBound "the bound"
          }

          test "a grid that is already secure is recognised" {
              let plan =
                  solve Method.Search (secure dc) (shared "faults/search/nothing-to-build-n-1")

              Expect.equal (plan.Status, plan.Cost) (PlanStatus.Optimal, 0.0) "the plan"
          }

          test "a synthetic grid is the same for a seed, and its size is checked" {
              Expect.equal (SyntheticGrid.Generate(50, 2, 7)) (SyntheticGrid.Generate(50, 2, 7)) "the case"
              forSeeds 30 (fun seed -> Expect.isTrue (hasPlan (SyntheticGrid.Generate(4 + seed, 1, seed))) "a plan")
              Expect.stringContains (raised<PlannerException>(fun () -> SyntheticGrid.Generate 3)).Message "buses" "why"
          } ]
