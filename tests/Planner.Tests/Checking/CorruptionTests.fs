/// A plan's own dispatch is spoilt in one respect at a time, and verification must refuse it for that reason.
module Planner.Tests.CorruptionTests

open Expecto
open Planner
open Planner.Engine.Checking
open Planner.Engine.Network
open Planner.Engine.Operating
open Planner.Formats
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks

/// Equal reactances, plants at a (10) and b (30), and 150 MW at c. Under DC, a gives 90 MW and b 60: 2,700.
let private triangle (atC: Bus) =
    Case(
        [ Generator("Ga", "a", 200.0, MarginalCost = 10.0)
          Generator("Gb", "b", 140.0, MarginalCost = 30.0) ],
        [ Load("L", "c", 150.0) ],
        [ Line("ab", "a", "b", 200.0, Reactance = 0.1)
          Line("bc", "b", "c", 200.0, Reactance = 0.1, OneWay = true)
          Line("ac", "a", "c", 80.0, Reactance = 0.1) ],
        buses = [ Bus "a"; Bus("b", Capacity = 125.0); atC ]
    )

let private case = triangle (Bus "c")

let private stating (outputs: float list) (flows: float list) (unserved: float) =
    let powers names values =
        List.map2 (fun name value -> Power(name, value)) names values

    Operation(
        "1",
        "1",
        Dispatch = powers [ "Ga"; "Gb" ] outputs,
        Flows = powers [ "ab"; "bc"; "ac" ] flows,
        Unserved = [ Power("L", unserved) ]
    )

let private verdict (physics: Physics) (operation: Operation) (costs: CostParts) =
    Verification.Of(case, Plan(Physics = physics, Operations = [ operation ], Costs = costs))

let private right = stating [ 90.0; 60.0 ] [ 10.0; 70.0; 80.0 ] 0.0

let private spoilt =
    [ "a balance", Physics.DC, stating [ 91.0; 60.0 ] [ 10.0; 70.0; 80.0 ] 0.0, "bus a does not balance"
      "a rating", Physics.DC, stating [ 120.0; 30.0 ] [ 30.0; 60.0; 90.0 ] 0.0, "line ac carries 90 MW, above"
      "a plant's size", Physics.Transport, stating [ 0.0; 150.0 ] [ -50.0; 100.0; 50.0 ] 0.0, "has 140 MW available"
      "a substation", Physics.Transport, stating [ 150.0; 0.0 ] [ 130.0; 130.0; 20.0 ] 0.0, "above its limit of 125"
      "a one-way line", Physics.Transport, stating [ 70.0; 0.0 ] [ -10.0; -10.0; 80.0 ] 0.0, "backwards"
      "firm load", Physics.DC, stating [ 120.0; 0.0 ] [ 40.0; 40.0; 80.0 ] 30.0, "30 MW of load L unserved"
      "the voltage law", Physics.DC, stating [ 90.0; 60.0 ] [ 11.0; 71.0; 79.0 ] 0.0, "voltage law"
      "the merit order", Physics.DC, stating [ 75.0; 75.0 ] [ 0.0; 75.0; 75.0 ] 0.0, "duality gap is 29"
      "the merit order", Physics.Transport, right, "not the cheapest"
      "a name", Physics.DC, Operation("1", "1", Flows = [ Power("ad", 1.0) ]), "'ad'" ]

[<Tests>]
let tests =
    testList
        "Engine.Checking.corruption"
        [ test "the right dispatch passes" {
              let check = verdict Physics.DC right (CostParts(Generation = 2700.0))
              Expect.equal (check.Holds, check.Cost) (true, 2700.0) $"{check}"
          }

          for name, physics, operation, words in spoilt do
              test $"a plan is refused for {name} under {physics}" {
                  let failure = Seq.exactlyOne (verdict physics operation (CostParts())).Failures
                  Expect.stringContains failure.Message words "the cause"
              }

          test "a plan is refused for the parts of its cost" {
              let check =
                  verdict Physics.DC right (CostParts(Construction = 100.0, Generation = 2600.0))

              Expect.stringContains check.Failures[0].Message "construction cost of 100" "the cause"
          }

          test "wrong prices cannot pass a dear dispatch" {
              let state =
                  FeasibilityCheck(BuiltGrid(case, [], 0), Engine.Model.Moment(0, 0, 0), Physics.DC)

              let dear =
                  StatedOperation.Read(case, stating [ 75.0; 75.0 ] [ 0.0; 75.0; 75.0 ] 0.0)
                  |> fst

              Expect.isNull (state.Examine dear) "it is feasible"

              forSeeds 200 (fun seed ->
                  let random, proof = System.Random seed, OperatingPoint case
                  let loop = random.Next(-3, 4) * 100 |> float

                  for at in 0..2 do
                      proof.Prices[at] <- float (10 * random.Next 6)
                      proof.AnglePrices[at] <- if at = 2 && seed % 2 = 0 then -loop else loop

                  Expect.isNotNull (OptimalityCheck(state, dear, proof).Examine()) "the fault")
          }

          for rules in [ transport; dc; secure dc ] do
              test $"a saved plan passes, and not once a flow is moved: {label rules}" {
                  forCases 25 RandomCases.sturdy (fun case ->
                      let plan = solve Method.Search rules case

                      if plan.Cost < infinity then
                          let json = System.Text.Json.Nodes.JsonNode.Parse(PlanFile.ToJson plan)

                          let check () =
                              Verification.Of(case, PlanJsonReader.Read("plan.json", json.ToJsonString()))

                          Expect.isTrue (check ()).Holds $"{check ()}"
                          let flows, line = json["operations"].[0].["flows"], case.Lines[0].Name
                          flows[line] <- flows[line].GetValue<float>() + 0.001
                          Expect.isFalse (check ()).Holds "a kilowatt more")
              }

          test "a plan may still be tried on another case, where its own flows do not count" {
              let garver = Samples.Load "garver"
              let check = Verification.Of(garver.ScaleLoad 0.9, Planning.Solve garver)
              Expect.isTrue check.Holds $"{check}"
              Expect.stringContains (Seq.exactlyOne check.Warnings) "another case" "the warning"
          } ]
