/// Checks on the checkers: brute force against the benchmark's integer program, and the reach of the random cases.
module Planner.Tests.OracleTests

open Expecto
open Planner
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks

[<Tests>]
let tests =
    testList
        "Engine.Oracle"
        [ for rules in [ transport; secure transport; dc; secure dc ] do
              test $"the peers' program equals brute force: {label rules}" {
                  forCases 15 RandomCases.sturdy (fun case ->
                      if IntegerProgram.covers rules case then
                          near (IntegerProgram.optimum rules case) (optimum rules case) "the optimum")
              }

          test "the random cases include some with no plan, and some that DC and outages make dearer" {
              let costs =
                  [ for seed in 1..40 ->
                        let case = RandomCases.create RandomCases.sturdy seed
                        optimum transport case, optimum dc case, optimum (secure transport) case ]

              let dearer cost than = than + 1e-6 < cost && cost < infinity

              for what, holds in
                  [ "no plan", fun (plain, _, _) -> plain = infinity
                    "no plan under DC alone", fun (plain, lawful, _) -> plain < lawful && lawful = infinity
                    "dearer under DC", fun (plain, lawful, _) -> dearer lawful plain
                    "dearer under N-1", fun (plain, _, safe) -> dearer safe plain ] do
                  Expect.exists costs holds what
          } ]
