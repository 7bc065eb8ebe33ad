/// Files saved by earlier releases must open in every later one. Add a folder for each release; never change one.
module Planner.Tests.Formats.CompatibilityTests

open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support

let private saved (name: string) =
    inRepo $"tests/Planner.Tests/Formats/Saved/0.1.0/{name}"

/// It uses every table and column.
let private case =
    Case(
        [ Generator("Coal", "North", 300.0, MarginalCost = 2.0)
          Generator("Wind", "=Süd", 40.0, Availability = 0.5, Period = "2040", Snapshot = "peak") ],
        [ Load("City", "=Süd", 90.0)
          Load("City", "=Süd", 150.0, Period = "2040", Snapshot = "peak")
          Load("Mill, 007", "007", 10.0, ShedCost = 1000.0) ],
        [ Line("1-2", "North", "=Süd", 100.0, Reactance = 0.1)
          Line("Spur", "North", "007", infinity, Circuits = 2, OneWay = true, FlowCost = 0.5) ],
        [ StepRow(
              "1-2",
              100.0,
              40.0,
              Count = 2,
              UnitCost = 0.5,
              Kind = ElementKind.Line,
              Reactance = 0.2,
              Earliest = "2040"
          )
          StepRow("Coal", 50.0, 70.0, Period = "2030") ],
        [ Bus("North", Capacity = 500.0, X = 0.0, Y = 1.5)
          Bus("=Süd", X = 1.0, Y = -1.5)
          Bus "007" ],
        [ Period("2030", Years = 10.0); Period("2040", CostFactor = 0.5, Years = 10.0) ],
        [ Snapshot("peak", Hours = 1.0); Snapshot("night", Hours = 3.0) ]
    )

[<Tests>]
let tests =
    testList
        "Formats.Compatibility"
        [ for name in [ "case"; "case.xlsx" ] do
              test $"{name} of release 0.1.0 opens" {
                  let loaded = CaseFile.Load(saved name)
                  Expect.equal loaded.Case case "the case"
                  Expect.isEmpty loaded.Warnings "the warnings"
              }

          test "a plan of release 0.1.0 opens and holds" {
              // Coal makes 100 MW, and 140 at the peak of 2040; the spur carries 10. The periods weigh 10 and 5.
              let generation = 2.0 * (100.0 * 4.0 * 10.0 + (140.0 + 100.0 * 3.0) * 5.0)

              let costs =
                  CostParts(Construction = 20.0, Generation = generation, Carriage = 0.5 * 10.0 * 4.0 * 15.0)

              let plan = PlanFile.Load(saved "plan.json")
              Expect.sequenceEqual plan.Builds [ Build(ElementKind.Line, "1-2", "2040", 1, 100.0, 20.0) ] "the builds"
              Expect.equal (plan.Costs, plan.Cost) (costs, costs.Total) "the costs"
              Expect.contains plan.Operations[2].Flows (Power("1-2", 130.0)) "the peak of 2040"
              Expect.isTrue (Verification.Of(case, plan)).Holds "it holds"
          }

          for name in [ "case"; "case.xlsx" ] do
              test $"{name} of release 0.2.0 opens whole, and its plan holds" {
                  let folder = inRepo "tests/Planner.Tests/Formats/Saved/0.2.0"
                  let loaded = CaseFile.Load $"{folder}/{name}"
                  let plan = PlanFile.Load $"{folder}/plan.json"
                  Expect.isEmpty loaded.Warnings "the warnings"
                  Expect.equal loaded.Case.Fingerprint plan.CaseFingerprint "every table as it was saved"

                  // The electrolyser draws 4 MW. At a load of 30 the battery saves 5 MWh of sun, and gas makes 29; at
                  // 50, 68.
                  let cost = 100.0 + 10.0 * (29.0 + 68.0) / 2.0
                  Expect.equal (plan.Cost, plan.Currency) (cost, "EUR") "the cost"

                  Expect.sequenceEqual
                      [ for each in plan.Scenarios -> each.Costs.Generation ]
                      [ 290.0; 680.0 ]
                      "the scenarios"

                  Expect.sequenceEqual [ for each in plan.Limits -> each.Name ] [ "CO2" ] "the limits"
                  let check = Verification.Of(loaded.Case, plan)
                  Expect.isTrue check.Holds "it holds"
                  Expect.floatClose Accuracy.medium check.Cost cost "the cost, worked out again"
              } ]
