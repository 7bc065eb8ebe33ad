/// The bounds that only large or unusual cases reach, held to brute force on small ones.
module Planner.Tests.BoundTests

open System
open System.Threading
open Expecto
open Planner
open Planner.Engine.Bounds
open Planner.Engine.Investment
open Planner.Engine.Network
open Planner.Engine.Operating
open Planner.Engine.Search
open Planner.Engine.Tracking
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks

/// One source, and one-way arcs on which nothing stands and one step carries every load.
let private fixedCharges (seed: int) =
    let random = Random seed

    let arcs =
        [ for bus in 1..5 -> random.Next bus, bus ]
        @ [ for _ in 1..5 -> random.Next 6, random.Next(1, 6) ]
        |> List.filter (fun (tail, head) -> tail <> head)
        |> List.distinct

    Case(
        [ Generator("G", "0", 100.0) ],
        [ for bus in 2..5 -> Load($"L{bus}", string bus, float (random.Next(1, 9))) ],
        [ for tail, head in arcs ->
              Line(
                  $"{tail}-{head}",
                  string tail,
                  string head,
                  100.0,
                  Circuits = 0,
                  OneWay = true,
                  FlowCost = float (random.Next 3)
              ) ],
        [ for tail, head in arcs -> StepRow($"{tail}-{head}", 100.0, float (random.Next(5, 40))) ]
    )

[<Tests>]
let tests =
    testList
        "Engine.Search.bounds"
        [ test "the Lagrangian bound never passes the optimum, and is seldom zero" {
              let positive = ResizeArray()

              forCases 40 RandomCases.sturdy (fun case ->
                  let problem = Problem(Grid case, Physics.DC, false)
                  let best = optimum dc case

                  if LagrangianBound.Supports problem && best < infinity then
                      let relaxation = LagrangianBound problem

                      for _ in 1..60 do
                          if not relaxation.IsSpent then
                              for bound in relaxation.Step CancellationToken.None |> Option.ofNullable |> Option.toList do
                                  atMost bound best "the bound"

                                  if bound > 0.0 then
                                      lock positive (fun () -> positive.Add case))

              Expect.isGreaterThan (Seq.distinct positive |> Seq.length) 5 "the cases with a bound"
          }

          test "enumeration alone goes from the dearest plan to the optimum, and proves it" {
              let proved = ResizeArray()

              let firm =
                  { RandomCases.mixed with
                      RunningCosts = false }

              forCases 60 firm (fun case ->
                  let best = optimum transport case

                  if best < infinity then
                      use budget = new Budget(infinity, CancellationToken.None)
                      let (grid, incumbent) = (Grid case, Incumbent(budget, null))

                      let state =
                          SearchState(Problem(grid, Physics.Transport, false), incumbent, SolveOptions(), Hints(), 0)

                      let move = Enumeration state

                      if move.Supports state.Problem then
                          let full = Schedule.Full grid
                          incumbent.Offer(full, full.Builds() |> Seq.sumBy _.Cost) |> ignore
                          move.Run(0.0, CancellationToken.None) |> ignore
                          near incumbent.Cost best "the plan"
                          near incumbent.Bound best "the bound"
                          proved.Add case)

              Expect.isGreaterThan proved.Count 20 "the cases that it takes"
          }

          test "no cut of a fixed-charge network excludes its optimum" {
              forSeeds 12 (fun seed ->
                  let case = fixedCharges seed
                  let plan = solve Method.Exact transport case
                  near plan.Cost (optimum transport case) "the optimum"

                  let guarded =
                      Planning.Solve(case, SolveOptions(Method = Method.Exact, Threads = 1, KnownOptimum = plan))

                  Expect.equal guarded.Status PlanStatus.Optimal "the status")
          }

          test "work goes to the bound while it closes the gap faster than the plan" {
              let share (planGain: float) (boundGain: float) =
                  let effort = EffortBalance()
                  effort.Record(false, 100.0, infinity, 1000.0, 0.0)
                  effort.Record(true, 100.0, 1000.0, 1000.0, boundGain)
                  effort.Record(false, 100.0, 1000.0, 1000.0 - planGain, 0.0)
                  effort.ForBound(100.0, false)

              Expect.equal (share 10.0 10.0) 1.0 "at the same pace"
              near (share 10.0 120.0) 2.0 "at twelve times the pace, with a plan's gains counted thrice"
              Expect.equal (EffortBalance().ForBound(100.0, false)) 1.0 "on a thread that never plans"
          }

          test "a gap stops the search, and is no proof" {
              // Garver's relaxation costs 171.5 and his optimum 200.
              let plan =
                  Planning.Solve(Case.sample "garver", SolveOptions(Gap = 0.3, Threads = 1))

              Expect.equal plan.Status PlanStatus.Feasible "the status"
              atMost (0.7 * plan.Cost) plan.LowerBound "the gap"
              atMost plan.LowerBound 200.0 "the bound"
          }

          test "with no time limit, a gap of nothing goes on to a proof" {
              let plan =
                  Planning.Solve(Case.sample "garver", SolveOptions(Gap = 0.0, Physics = Physics.DC))

              Expect.equal (plan.Status, plan.Cost) (PlanStatus.Optimal, 200.0) "Garver's optimum"
          } ]
