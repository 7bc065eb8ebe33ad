module Planner.Tests.SecurePlanningTests

open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases

let private both = [ Method.Search; Method.Exact ]

/// The standing path carries 100 MW of 120. A free 30 MW direct line suffices by transport, but under DC it would take
/// most of the flow and overload, even beside the other new circuit.
let private harmful =
    PowerFlowTests.triangle
        (Line("AB", "A", "B", 30.0, Circuits = 0, Reactance = 0.1))
        [ StepRow("AB", 30.0, 0.0)
          StepRow("AC", 100.0, 5.0)
          StepRow("CB", 100.0, 6.0) ]

[<Tests>]
let tests =
    testList
        "Engine.Physics.planning"
        [ for rules, count in [ dc, 80; secure transport, 60; secure dc, 50 ] do
              test $"search and exact equal brute force: {label rules}" {
                  forCases count RandomCases.sturdy (matchesBruteForce rules)
              }

          for rules in [ dc; secure dc ] do
              test $"awkward numbers, and still brute force's optimum: {label rules}" {
                  forCases 15 { RandomCases.sturdy with Rough = true } (matchesBruteForce rules)
              }

          for rules in [ dc; secure transport ] do
              test $"on larger cases exact equals the plain program, and the search brackets it: {label rules}" {
                  forCases
                      6
                      { RandomCases.sturdy with
                          Buses = 8
                          Plans = 1e30 }
                      (matchesPlainProgram rules)
              }

          test "the units of money and power do not matter under DC" {
              forCases 15 RandomCases.sturdy (fun case ->
                  let best = optimum dc case

                  for money, power in [ 1e6, 10.0; 1e-6, 1e3 ] do
                      let plan = solve Method.Exact dc (Variants.inUnits money power case)
                      near (plan.Cost / money) best $"the cost with money times {money} and power times {power}")
          }

          for method in both do
              test $"under N-1, 80 MW on a new corridor of 100 MW circuits builds two: {method}" {
                  let line = Line("T", "A", "B", 100.0, Circuits = 0, Reactance = 0.1)
                  let case = fedFromA (loadAtB 80.0) [ line ] [ StepRow("T", 100.0, 10.0, Count = 5) ]

                  for rules in [ secure transport; secure dc ] do
                      Expect.equal (summary (solve method rules case).Builds) [ "T", "1", 2 ] (label rules)
              }

              test $"a plan is found where building everything fails: {method}" {
                  let everything = planOf [ for name in [ "AB"; "AC"; "CB" ] -> lineBuild name "1" 1 ]
                  Expect.isFalse (Verification.Of(harmful, everything, Physics.DC).Holds) "everything built"
                  Expect.equal (summary (solve method dc harmful).Builds) [ "AC", "1", 1; "CB", "1", 1 ] "the plan"
              }

              test $"no plan is proved and explained where only the voltage law forbids one: {method}" {
                  let plan =
                      solve method dc (PowerFlowTests.triangle (Line("AB", "A", "B", 50.0, Reactance = 0.1)) [])

                  Expect.equal plan.Status PlanStatus.Infeasible "the status"
                  Expect.contains (names plan.Bottlenecks[0].Elements) "AB" "the line at fault"
              }

          test "Garver's system under DC costs 200" {
              Expect.equal (solve Method.Search dc (Samples.Load "garver")).Cost 200.0 "the cost"
          }

          for file, cost in [ "case3_tnep", 2.0; "case5_tnep", 1.0 ] do
              test $"{file} costs {cost} under DC, as PowerModels finds" {
                  let plan = solve Method.Exact dc (shared $"files/matpower/{file}.m")
                  Expect.equal (plan.Status, plan.Cost) (PlanStatus.Optimal, cost) "the plan"
              }

          for name, rules in
              [ "garver6-rescheduled", dc
                "ieee24", dc
                "garver6", secure transport
                "garver6-rescheduled", secure transport
                "garver6-rescheduled", secure dc ] do
              test $"the search finds the reference optimum of {name}: {label rules}" {
                  near
                      (solve Method.Search rules (shared $"cases/{name}")).Cost
                      (referenceValue "best" (label rules) name)
                      "the cost"
              } ]
