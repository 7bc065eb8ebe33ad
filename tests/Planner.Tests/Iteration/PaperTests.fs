/// The stand-ins were chosen to give the paper's results, so these tests guard the samples and validate nothing else.
module Planner.Tests.PaperTests

open System
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Oracle
open Planner.Tests.Oracle.Checks

let private table (trace: IterationTrace) =
    [ for iterate in trace.Iterates -> summary iterate.Builds, iterate.Cost ]

let private tableTwo =
    let row last =
        List.sort
            [ for name in [ "(1,2)"; "(1,3)"; "(3,6)"; "(5,6)" ] -> name, "1", 1
              for name in [ "(1,2)"; "(1,3)"; "(3,6)"; last ] -> name, "2", 1 ]

    [ row "(2,4)", 37950.0; row "(3,5)", 37960.0 ]

/// Each first unit cost moved by up to 0.5%, which would break any tie either way.
let private nudged (seed: int) (case: Case) : Case =
    let random = Random seed

    let slopes =
        dict
            [ for each in case.Staircases ->
                  (each.Element, each.Period), each.UnitCost * (0.995 + 0.01 * random.NextDouble()) ]

    let nudge (row: StepRow) =
        StepRow(row.Element, row.Capacity, row.Cost, UnitCost = slopes[(row.Element, row.Period)], Period = row.Period)

    Case(case.Generators, case.Loads, case.Lines, Seq.map nudge case.Steps, case.Buses, case.Periods)

[<Tests>]
let tests =
    testList
        "Engine.Iteration.samples"
        [ test "paper-1 reaches 15,676 in its third iteration, and enumeration finds nothing cheaper" {
              let case = Samples.Load "paper-1"
              let adopted = IterationTrace.Run(case).Adopted
              Expect.equal (adopted.Number, adopted.Cost) (3, 15676.0) "adopted"
              Expect.equal (summary adopted.Builds) [ "G3", "1", 1; "T4", "1", 1; "T8", "1", 1 ] "the builds"
              near (BruteForce.optimum BruteForce.transport case) 15676.0 "the optimum"
          }

          test "paper-2 has Table 1's loads and gives Table 2" {
              let case = Samples.Load "paper-2"

              let demands =
                  [ for period in case.Periods -> [ for load in case.LoadsAt period.Name -> load.Demand ] ]

              Expect.equal demands [ [ 500.0; 550.0; 1000.0 ]; [ 600.0; 600.0; 1200.0 ] ] "Table 1"
              Expect.equal (table (IterationTrace.Run(case, IterationOptions(Limit = 2)))) tableTwo "Table 2"
              Expect.equal (IterationTrace.Run case).Adopted.Number 1 "adopted with default settings"
          }

          test "staircases penalises a third step, adopts two steps of a line, and misses the optimum" {
              let case = Samples.Load "staircases"
              let trace = IterationTrace.Run case

              Expect.equal
                  (table trace)
                  [ [ "T1", "1", 3; "T2", "1", 1 ], 1450.0
                    [ "T1", "1", 1; "T2", "1", 2 ], 1290.0 ]
                  "the trace"

              near trace.Iterates[0].Elements[0].NextUnitCost (4.0 * 200.0 / 140.0) "Eq. 9"
              near (BruteForce.optimum BruteForce.transport case) 1130.0 "the optimum"
          }

          for name in [ "paper-1"; "paper-2"; "staircases" ] do
              test $"no tie decides the trace of {name}" {
                  let case = Samples.Load name
                  let expected = table (IterationTrace.Run case)

                  forSeeds 20 (fun seed ->
                      Expect.equal
                          (table (IterationTrace.Run(case |> nudged seed |> Variants.shuffled seed)))
                          expected
                          "the trace")
              } ]
