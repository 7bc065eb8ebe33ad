module Planner.Tests.Scripting.FacadeTests

open System.IO
open Deedle
open Expecto
open Planner
open Planner.Tests.Support
open Planner.Tests.Scripting.Systems

let private column<'T> (name: string) (frame: Frame<int, string>) : 'T list =
    List.ofSeq (frame.GetColumn<'T>(name).Values)

let private cases =
    testList
        "cases"
        [ test "a case comes back equal from its frames" {
              for case in [ Case.sample "garver"; Case.sample "paper-2"; feeder (); hostile () ] do
                  Expect.equal (case |> Case.toFrames |> Map.toSeq |> Case.ofFrames "again") case case.Name
          }

          test "frames may hold whole numbers where names and MW go" {
              let frames =
                  [ "generators", Frame.ofRecords [ {| name = "G"; bus = 1; capacity = 50 |} ]
                    "loads", Frame.ofRecords [ {| name = "L"; bus = 2; demand = 40 |} ]
                    "lines", Frame.ReadCsvString "name,from,to,capacity,reactance\nT,1,2,45.5,\nU,1,2,10,0.25" ]

              let lines =
                  [ Line("T", "1", "2", 45.5); Line("U", "1", "2", 10.0, Reactance = 0.25) ]

              Expect.equal
                  (Case.ofFrames "typed" frames)
                  (Case([ Generator("G", "1", 50.0) ], [ Load("L", "2", 40.0) ], lines))
                  "the case"
          }

          test "a fault in a frame names its table and column" {
              let frames =
                  (Case.toFrames (triangle ()))
                      .Add(
                          "loads",
                          Frame.ofRecords
                              [ {| name = "L"
                                   bus = "b"
                                   demand = "lots" |} ]
                      )

              let message =
                  Expect.throwsC (fun () -> Case.ofFrames "bad" (Map.toSeq frames) |> ignore) _.Message

              Expect.stringContains message "loads" "the table"
              Expect.stringContains message "demand" "the column"
          }

          test "what-if changes give new cases with the costs worked by hand" {
              let cost change =
                  (feeder () |> change |> Plan.solve).Cost

              Expect.equal (cost id) 15.0 "as it is"
              Expect.equal (cost (Case.scaleLoad 0.5)) 5.0 "125 MW, and only later"
              Expect.equal (cost (Case.withLine (Line("U", "a", "b", 100.0)))) 5.0 "200 MW stand"
              Expect.equal (cost (Case.withStaircase "T" [ 150.0, 12.0 ])) 12.0 "one large step, at once"
              Expect.floatClose Accuracy.high (cost (Case.withShedCost 0.01)) 1.05 "30 MWh, then 150 MWh at half price"

              let doubled =
                  Case.without "out"
                  >> Case.withParallelCircuits 3 (fun line -> line.Capacity / 10.0)

              Expect.equal (triangle () |> doubled |> Plan.solve).Cost 10.0 "two more circuits of 50 MW"
          }

          test "a case and its plan are saved and loaded" {
              withTempFolder (fun folder ->
                  let case, plan =
                      Path.Combine(folder, "case.xlsx"), Path.Combine(folder, "plan.json")

                  Case.save case (feeder ())
                  Plan.save plan (Plan.solve (feeder ()))
                  let check = Plan.verify (Case.load case) (Plan.load plan)
                  Expect.equal (check.Holds, check.Cost) (true, 15.0) "it holds")
          } ]

let private plans =
    testList
        "plans"
        [ test "an iterate is a value" {
              let first = Iteration.first (Case.sample "paper-1")
              Expect.sequenceEqual (Iteration.next first).Elements (Iteration.next first).Elements "the same twice"
              Expect.equal (first.Number, (Iteration.next first).Number) (1, 2) "numbers"
          }

          test "with no plan, solve raises and trySolve gives the bottleneck" {
              let case = triangle () |> Case.without "out"
              Expect.stringContains (Expect.throwsC (fun () -> Plan.solve case |> ignore) _.Message) "direct" "the line"

              let bottlenecks =
                  Frames.bottlenecks (Expect.wantError (Plan.trySolve case) "no plan")

              Expect.equal (column "shortfall" bottlenecks) [ 70.0 ] "120 MW behind 50"
          }

          test "a check under DC physics names the overloaded line" {
              let plan = Plan.solve (triangle ())
              Expect.isTrue (Plan.verify (triangle ()) plan).Holds "under transport"

              let failures =
                  plan |> Plan.verifyWith Physics.DC false (triangle ()) |> Frames.failures

              Expect.equal (column "elements" failures) [ "direct" ] "at fault"
              Expect.floatClose Accuracy.medium (List.exactlyOne (column "shortfall" failures)) 45.0 "75 MW fill it"
          }

          test "a sweep keeps its keys in order, and has a row where there is no plan" {
              let frame =
                  [ 2.0; 0.1; 1.0; 0.5; 1.0 ]
                  |> Sweep.run (fun factor -> Case.scaleLoad factor (feeder ()), SolveOptions())

              Expect.sequenceEqual frame.RowKeys [ 2.0; 0.1; 1.0; 0.5 ] "keys"

              Expect.sequenceEqual
                  (frame.GetColumn<string> "status").Values
                  [ "infeasible"; "optimal"; "optimal"; "optimal" ]
                  "status"

              Expect.sequenceEqual frame?cost.Values [ 0.0; 15.0; 5.0 ] "costs"
          }

          test "a sweep passes the options on, and raises a bad setting's own error" {
              let secure =
                  Sweep.run (fun rule -> triangle (), SolveOptions(NMinusOne = rule)) [ false; true ]

              Expect.sequenceEqual (secure.GetColumn<string> "status").Values [ "optimal"; "infeasible" ] "N-1"

              let bad beta =
                  feeder (), SolveOptions(Iteration = IterationOptions(Beta = beta))

              Expect.throwsT<PlannerException> (fun () -> Sweep.run bad [ 0.5; 2.0 ] |> ignore) "β of 2"
          } ]

let private frames =
    testList
        "frames"
        [ test "Table 2 has a column for each period" {
              let table =
                  feeder ()
                  |> Iteration.runWith (IterationOptions(Limit = 2))
                  |> Frames.iterations

              Expect.sequenceEqual
                  table.ColumnKeys
                  [ "iteration"; "built in soon"; "built in later"; "cost"; "adopted" ]
                  "columns"

              Expect.equal (column "built in later" table) [ "T"; "T" ] "builds"
              Expect.equal (column "adopted" table) [ true; false ] "the first of equals"
          }

          test "the trace holds the numbers of Eqs. 5, 6 and 9" {
              let trace =
                  feeder () |> Iteration.runWith (IterationOptions(Limit = 2)) |> Frames.trace

              Expect.equal (column "iteration" trace) [ 1; 2 ] "iterations"

              for name, expected in
                  [ "unit_cost", 0.1
                    "flow", 250.0
                    "capacity", 300.0
                    "utilisation", 0.5
                    "next_unit_cost", 0.1 * 200.0 / 150.0 ] do
                  Expect.floatClose Accuracy.high (List.head (column name trace)) expected name
          }

          test "a plan's frames cover every period and snapshot" {
              let plan = Plan.solve (feeder ())
              Expect.equal (column "cost" (Frames.builds plan)) [ 10.0; 5.0 ] "builds"
              Expect.equal (column "cost" (Frames.costs plan)) [ 15.0; 0.0; 0.0; 0.0 ] "parts"
              Expect.equal (column "output" (Frames.dispatch plan)) [ 130.0; 60.0; 250.0; 60.0 ] "dispatch"
              Expect.equal (column "flow" (Frames.flows plan)) [ 130.0; 60.0; 250.0; 60.0 ] "flows"
              Expect.equal (List.sum (column<float> "unserved" (Frames.unserved plan))) 0.0 "unserved"
              Expect.equal (List.last (column "cost" (Frames.history plan))) 15.0 "history"
          }

          test "a case's frames show demand, steps, adequacy and the cut" {
              let case = feeder ()
              Expect.equal (column "L" (Frames.demand case)) [ 130.0; 60.0; 250.0; 60.0 ] "demand"
              Expect.equal (column "step" (Frames.staircases case)) [ 1; 2 ] "steps"
              Expect.equal (column "max_flow" (Frames.adequacy (Case.adequacy case))) [ 100.0; 100.0 ] "adequacy"

              let cut =
                  case
                  |> Case.extendedNetworkAt "soon" "day"
                  |> Frames.arcs
                  |> Frame.filterRowValues (fun row -> row.GetAs<bool> "in_cut")

              Expect.equal (column "name" cut) [ "T" ] "the cut"
          }

          test "the relaxation's frames show its purchases, rounds and prices" {
              let relaxation = Case.relax (feeder ())

              let rounded name frame =
                  column<float> name frame |> List.map (fun value -> System.Math.Round(value, 6))

              Expect.equal (rounded "capacity" (Frames.purchases relaxation)) [ 30.0; 120.0 ] "bought as late as may be"
              Expect.equal (List.head (rounded "short in later" (Frames.rounds relaxation))) 150.0 "the first round"
              Expect.equal (List.last (rounded "master_value" (Frames.rounds relaxation))) 9.0 "30 × 0.1 + 120 × 0.05"
              Expect.allEqual (column "elements" (Frames.cuts relaxation)) "T" "cuts"

              let line =
                  Frames.tau relaxation
                  |> Frame.filterRowValues (fun row -> row.GetAs<string> "arc" = "T")

              Expect.floatClose
                  Accuracy.medium
                  (List.sum (rounded "tau" line))
                  0.1
                  "one MW more of T saves its unit cost"

              Expect.allEqual (rounded "sigma" (Frames.sigma relaxation)) 0.0 "no limit binds"
              Expect.contains (column "node" (Frames.alpha relaxation)) "b" "nodes"
          } ]

let private printing =
    testList
        "printing"
        [ test "every value prints in a few lines" {
              let case = mesh 10
              let plan = case |> Plan.solveWith (SolveOptions(Method = Method.Iterate))

              let values: obj list =
                  [ case
                    Case.adequacy case
                    Iteration.first case
                    Iteration.run case
                    plan
                    Plan.verify case plan
                    Case.relax case
                    Case.extendedNetwork case
                    Case.blockMatrix case
                    Frames.flows plan
                    Charts.history plan ]

              for value in values do
                  let text = Expect.wantSome (Display.tryText value) $"{value.GetType()}"
                  Expect.isLessThan (text.Split('\n').Length) 26 text
          }

          test "a long table is cut with a count" {
              let frame = Frame.ofColumns [ "n", Series.ofValues [ 1.0 .. 1234.0 ] ]
              Expect.stringEnds (Display.tryText frame).Value "20\n… 1,214 more rows" "text"
              Expect.stringContains (Pages.Html.frame frame) "… 1,214 more rows" "HTML"
          }

          test "other values are left alone" {
              Expect.equal (List.map Display.tryText [ null; box 1; "text" ]) [ None; None; None ] "none"
          } ]

[<Tests>]
let tests = testList "Scripting" [ cases; plans; frames; printing ]
