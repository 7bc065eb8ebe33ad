module Planner.Tests.PowerFlowTests

open Expecto
open Planner
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases

/// 120 MW from A to B, directly or by way of C over two lines of reactance 0.1.
let triangle (direct: Line) (steps: StepRow list) : Case =
    let around =
        [ Line("AC", "A", "C", 100.0, Reactance = 0.1)
          Line("CB", "C", "B", 100.0, Reactance = 0.1) ]

    fedFromA (loadAtB 120.0) (direct :: around) steps

let private underDC (case: Case) =
    Verification.Of(case, planOf [], Physics.DC)

let private expectFlows (case: Case) (expected: float list) =
    let check = underDC case
    Expect.isTrue check.Holds $"{check}"
    Seq.iter2 (fun (flow: Power) wanted -> near flow.Value wanted flow.Name) check.Operations[0].Flows expected

[<Tests>]
let tests =
    testList
        "Engine.Physics.checking"
        [ test "a triangle is adequate by transport, but DC overloads its direct line" {
              let case = triangle (Line("AB", "A", "B", 50.0, Reactance = 0.1)) []
              Expect.isTrue (Verification.Of(case, planOf []).Holds) "transport"
              let failure = Seq.exactlyOne (underDC case).Failures
              Expect.equal (names failure.Elements, List.ofSeq failure.Buses) ([ "AB" ], [ "B" ]) "at fault"
              Expect.stringContains failure.Message "line AB" "the message"
              near failure.Shortfall (120.0 - 75.0) "two thirds of 75 MW fill the line"
          }

          test "the direct line takes 80 MW of 120" {
              expectFlows (triangle (Line("AB", "A", "B", 80.0, Reactance = 0.1)) []) [ 80.0; 40.0; 40.0 ]
          }

          test "parallel circuits halve the reactance" {
              expectFlows
                  (triangle (Line("BA", "B", "A", 50.0, Reactance = 0.1, Circuits = 2)) [])
                  [ -96.0; 24.0; 24.0 ]
          }

          test "a negative reactance drives a loop flow" {
              expectFlows (triangle (Line("AB", "A", "B", 200.0, Reactance = -0.05)) []) [ 160.0; -40.0; -40.0 ]
          }

          test "a line with no reactance is a controllable link" {
              expectFlows (triangle (Line("AB", "A", "B", 20.0)) []) [ 20.0; 100.0; 100.0 ]
          }

          test "each island balances by itself" {
              let islands second =
                  Case(
                      [ Generator("G", "A", 500.0); Generator("H", "C", second) ],
                      [ Load("L", "B", 40.0); Load("M", "D", 30.0) ],
                      [ Line("AB", "A", "B", 100.0, Reactance = 0.1)
                        Line("CD", "C", "D", 100.0, Reactance = 0.3) ]
                  )

              expectFlows (islands 30.0) [ 40.0; 30.0 ]
              near (Seq.exactlyOne (underDC (islands 25.0)).Failures).Shortfall 5.0 "the smaller island"
          }

          test "an outage is named with the MW that it cuts off, but a priced load may be dropped" {
              let case =
                  fedFromA (loadAtB 120.0) [ Line("T", "A", "B", 100.0, Circuits = 2, Reactance = 0.1) ] []

              for physics in [ Physics.Transport; Physics.DC ] do
                  let failure =
                      Seq.exactlyOne (Verification.Of(case, planOf [], physics, true).Failures)

                  Expect.equal (failure.Outage, failure.Shortfall) ("T", 20.0) $"{physics}"
                  let priced = Verification.Of(case.WithShedCost 1000.0, planOf [], physics, true)
                  Expect.equal (priced.Holds, priced.Cost) (true, 0.0) $"{physics}, priced"
          } ]
