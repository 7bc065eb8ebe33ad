/// Cases with an answer that can be seen at a glance, which every method must give.
module Planner.Tests.SmallAnswerTests

open Expecto
open Planner
open Planner.Tests.Oracle
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases

let private circuits = [ StepRow("T", 100.0, 10.0, Count = 5) ]

let private retiring =
    Case(
        [ Generator("old", "A", 100.0)
          Generator("old", "A", 0.0, Period = "2")
          Generator("new", "A", 0.0) ],
        [ Load("L", "A", 80.0) ],
        [],
        [ StepRow("new", 100.0, 40.0) ],
        periods = [ Period "1"; Period("2", CostFactor = 0.5) ]
    )

let private windy =
    Case(
        [ Generator("wind", "A", 0.0)
          Generator("wind", "A", 0.0, Availability = 0.25, Snapshot = "calm") ],
        [ Load("L", "A", 60.0) ],
        [],
        [ StepRow("wind", 100.0, 7.0, Count = 5) ],
        snapshots = [ Snapshot "gale"; Snapshot "calm" ]
    )

let private answers: (string * Case * float * (string * string * int) list) list =
    [ "120 MW over 100 MW circuits builds two",
      fedFromA (loadAtB 120.0) [ corridor "T" ] circuits,
      20.0,
      [ "T", "1", 2 ]
      "exactly 100 MW builds one", fedFromA (loadAtB 100.0) [ corridor "T" ] circuits, 10.0, [ "T", "1", 1 ]
      "a kilowatt more builds two", fedFromA (loadAtB 100.001) [ corridor "T" ] circuits, 20.0, [ "T", "1", 2 ]
      "a tenth and two tenths of a MW fit into three",
      fedFromA [ Load("L", "B", 0.1); Load("M", "B", 0.2) ] [ Line("T", "A", "B", 0.3) ] circuits,
      0.0,
      []
      "the cheap second step cannot be had alone",
      fedFromA (loadAtB 150.0) [ corridor "T" ] [ StepRow("T", 100.0, 10.0); StepRow("T", 200.0, 8.0) ],
      18.0,
      [ "T", "1", 2 ]
      "the large step is bought at once, with no small one to regret",
      overTime [ 90.0, 1.0; 250.0, 1.0 ] [ corridor "T"; corridor "U" ] (StepRow("U", 300.0, 18.0) :: circuits),
      18.0,
      [ "U", "1", 1 ]
      "with a discount a step waits until it is needed",
      overTime [ 90.0, 1.0; 150.0, 0.8 ] [ corridor "T" ] circuits,
      18.0,
      [ "T", "1", 1; "T", "2", 1 ]
      "with rising costs it is built early",
      overTime [ 0.0, 1.0; 100.0, 1.5 ] [ corridor "T" ] circuits,
      10.0,
      [ "T", "1", 1 ]
      "what is built stays when demand falls",
      overTime [ 150.0, 1.0; 20.0, 0.8; 190.0, 0.5 ] [ corridor "T" ] circuits,
      20.0,
      [ "T", "1", 2 ]
      "a plant that retires is replaced", retiring, 20.0, [ "new", "2", 1 ]
      "the calmest snapshot sizes a wind farm", windy, 21.0, [ "wind", "1", 3 ]
      "no load needs nothing", fedFromA [] [ corridor "T" ] circuits, 0.0, [] ]

/// 50 MW made at 2, carried at 0.5, and 10 MW more unserved at 30, for 3 hours in each year of one period.
let private running (years: float list) : Case =
    Case(
        [ Generator("G", "A", 100.0, MarginalCost = 2.0) ],
        [ Load("L", "B", 60.0, ShedCost = 30.0) ],
        [ Line("T", "A", "B", 50.0, FlowCost = 0.5) ],
        periods = [ for length in years -> Period($"{length} years", Years = length) ],
        snapshots = [ Snapshot("all", Hours = 3.0) ]
    )

[<Tests>]
let tests =
    testList
        "Engine.Search.small answers"
        [ for method in [ Method.Iterate; Method.Search; Method.Exact ] do
              for name, case, cost, builds in answers do
                  test $"{name}: {method}" {
                      let plan = solve method BruteForce.transport case
                      Expect.equal (plan.Cost, summary plan.Builds) (cost, builds) "the plan"
                  }

              test $"periods of 2 and of 10 years weigh their running costs one to five: {method}" {
                  let parts years =
                      let costs = (solve method BruteForce.transport (running years)).Costs
                      costs.Generation, costs.Carriage, costs.UnservedLoad

                  Expect.equal (parts [ 2.0 ]) (600.0, 150.0, 1800.0) "2 years"
                  Expect.equal (parts [ 10.0 ]) (3000.0, 750.0, 9000.0) "10 years"
                  Expect.equal (parts [ 2.0; 10.0 ]) (3600.0, 900.0, 10800.0) "both"
              } ]
