module Planner.Tests.SearchTests

open System.Threading
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases



[<Tests>]
let optimality =
    testList
        "Engine.Search.optimum"
        [ test "search and exact equal brute force: one period" {
              forCases 80 RandomCases.onePeriod (matchesBruteForce transport)
          }

          test "search and exact equal brute force: periods and snapshots" {
              forCases 100 RandomCases.mixed (matchesBruteForce transport)
          }

          test "search and exact equal brute force: awkward numbers" {
              forCases 30 { RandomCases.mixed with Rough = true } (matchesBruteForce transport)
          }

          test "on larger cases exact equals the plain program, and the search brackets it" {
              forCases 20 RandomCases.medium (matchesPlainProgram transport)
          }

          test "the search is never dearer than the iteration, nor its bound weaker" {
              forCases 15 RandomCases.medium (fun case ->
                  if hasPlan case then
                      let iterated, searched =
                          solve Method.Iterate transport case, solve Method.Search transport case

                      atMost searched.Cost iterated.Cost "the cost"
                      atMost iterated.LowerBound searched.LowerBound "the bound"
                      audit case searched

                      for earlier, later in Seq.pairwise searched.History do
                          Expect.isTrue (earlier.Seconds <= later.Seconds) "time runs on"
                          atMost later.Cost earlier.Cost "the cost over time"
                          atMost earlier.LowerBound later.LowerBound "the bound over time")
          }

          test "the unit of money scales a proved optimum, and the unit of power leaves it as it is" {
              forCases 20 RandomCases.mixed (fun case ->
                  let best = optimum transport case

                  for money, power in [ 1e6, 1.0; 1e-6, 1.0; 1.0, 1e3; 1.0, 1e-3; 1e9, 1e-3 ] do
                      let plan = solve Method.Exact transport (Variants.inUnits money power case)
                      near (plan.Cost / money) best $"the cost with money times {money} and power times {power}"

                      Expect.equal
                          plan.Status
                          (if best < infinity then
                               PlanStatus.Optimal
                           else
                               PlanStatus.Infeasible)
                          "the status")
          }

          for name, cost in [ "garver", 200.0; "paper-1", 15676.0; "paper-2", 37950.0 ] do
              test $"the default method proves {name}" {
                  let plan = Planning.Solve(Samples.Load name)

                  Expect.equal
                      (plan.Method, plan.Status, plan.Cost, plan.Gap)
                      (Method.Search, PlanStatus.Optimal, cost, 0.0)
                      "the plan"
              }

          for name in
              [ "garver6-rescheduled"
                "ieee24"
                "south46-rescheduled"
                "grid118"
                "fctp-n104" ] do
              test $"exact proves the reference optimum of {name}" {
                  let plan = solve Method.Exact transport (shared $"cases/{name}")
                  near plan.Cost (referenceValue "best" "transport" name) "the cost"
                  Expect.equal plan.Status PlanStatus.Optimal "the status"
              } ]

[<Tests>]
let running =
    testList
        "Engine.Search.running"
        [ test "a seed gives the same plan on every run and with any thread count" {
              forCases 8 RandomCases.medium (fun case ->
                  let run (threads: int) =
                      let plan = Planning.Solve(case, SolveOptions(Seed = 7, Threads = threads))
                      plan.Status, plan.Cost, plan.LowerBound, List.ofSeq plan.Builds

                  let first = run 1

                  for threads in [ 1; 2; 5 ] do
                      Expect.equal (run threads) first $"{threads} threads")
          }

          test "and so it does on a grid large enough for the bottleneck network and the guided annealing" {
              let case = SyntheticGrid.Generate(900, 1, 3)

              let run (threads: int) =
                  let plan = Planning.Solve(case, SolveOptions(Threads = threads))
                  plan.Cost, plan.LowerBound, List.ofSeq plan.Builds

              Expect.equal (run 3) (run 1) "the plan"
          }

          // The limit is never reached: it only chooses the order of work, by turns or side by side.
          for threads in [ 1; 2 ] do
              test $"with a time limit and {threads} threads the search equals brute force" {
                  forCases 15 RandomCases.sturdy (fun case ->
                      for rules in [ transport; secure dc ] do
                          let untimed = options Method.Search rules

                          let timed =
                              SolveOptions(
                                  Physics = untimed.Physics,
                                  NMinusOne = untimed.NMinusOne,
                                  Seconds = 600.0,
                                  Threads = threads
                              )

                          near (Planning.Solve(case, timed).Cost) (optimum rules case) "the cost")
              }

          for method in [ Method.Iterate; Method.Search; Method.Exact ] do
              test $"cancelling returns the best plan so far: {method}" {
                  let case = RandomCases.create RandomCases.large 1
                  use source = new CancellationTokenSource()
                  let seen = ResizeArray()

                  let stopAtFirstPlan (point: Progress) =
                      if point.Cost < infinity then
                          seen.Add point.Cost
                          source.Cancel()

                  let plan =
                      Planning.Solve(case, SolveOptions(Method = method), observer stopAtFirstPlan, source.Token)

                  near plan.Cost (Seq.min seen) "the best cost reported"
                  Expect.isGreaterThan plan.LowerBound -infinity "there is a bound already"
                  audit case plan
              }

          test "a run that is cancelled before it starts claims nothing" {
              let plan = Planning.Solve(Samples.Load "garver", null, null, CancellationToken true)
              Expect.equal (plan.Status, plan.Cost, plan.Builds.Count) (PlanStatus.Unknown, infinity, 0) "the result"
          }

          for words, wrong in
              [ "beta", SolveOptions(Iteration = IterationOptions(Beta = 1.5))
                "from 0 to 1", SolveOptions(Iteration = IterationOptions(Beta = nan))
                "iteration limit", SolveOptions(Iteration = IterationOptions(Limit = 0))
                "time limit", SolveOptions(Seconds = -1.0)
                "thread count", SolveOptions(Threads = 0)
                "'9-9'",
                SolveOptions(
                    Iteration = IterationOptions(UnitCosts = readOnlyDict [ ElementId(ElementKind.Line, "9-9"), 1.0 ])
                )
                "DC", options Method.Iterate dc
                "outages", options Method.Iterate (secure transport) ] do
              test $"bad options are explained: {words}" {
                  let error =
                      raised<PlannerException>(fun () -> Planning.Solve(Samples.Load "garver", wrong))

                  Expect.stringContains error.Message words "the message"
              } ]
