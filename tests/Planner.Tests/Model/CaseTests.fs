module Planner.Tests.CaseTests

open Expecto
open Planner
open Planner.Tests.Oracle
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases

let private plant = Generator("G", "A", 100.0)
let private load = Load("L", "B", 50.0)
let private line = Line("T", "A", "B", 100.0)
let private step = StepRow("T", 100.0, 10.0)

let private withPlant (row: Generator) () =
    Case([ plant; row ], [ load ], [ line ])

let private withLoad (row: Load) () =
    Case([ plant ], [ load; row ], [ line ])

let private withLine (row: Line) () =
    Case([ plant ], [ load ], [ line; row ])

let private withStep (row: StepRow) () =
    Case([ plant ], [ load ], [ line ], [ step; row ])

let private withBus (row: Bus) () =
    Case([ plant ], [ load ], [ line ], buses = [ Bus "A"; row; Bus "B" ])

let private withPeriod (row: Period) () =
    Case([ plant ], [ load ], [ line ], periods = [ Period "1"; row ])

let private withSnapshot (row: Snapshot) () =
    Case([ plant ], [ load ], [ line ], snapshots = [ Snapshot "1"; row ])

/// The second row of the table is wrong in this column, and the message has these words.
let private faulty: (string * string * string * (unit -> Case)) list =
    [ "generators", "name", "duplicate", withPlant plant
      "generators", "name", "missing", withPlant (Generator(" ", "A", 1.0))
      "generators", "bus", "must agree", withPlant (Generator("G", "B", 1.0, Period = "1"))
      "generators", "capacity", "-1", withPlant (Generator("H", "A", -1.0))
      "generators", "capacity", "out of range", withPlant (Generator("H", "A", infinity))
      "generators", "marginal_cost", "out of range", withPlant (Generator("H", "A", 1.0, MarginalCost = nan))
      "generators", "availability", "1.5", withPlant (Generator("H", "A", 1.0, Availability = 1.5))
      "generators", "snapshot", "'peak'", withPlant (Generator("H", "A", 1.0, Snapshot = "peak"))
      "loads", "demand", "-5000000000", withLoad (Load("M", "B", -5e9))
      "loads", "demand", "out of range", withLoad (Load("M", "B", nan))
      "loads", "shed_cost", "-1", withLoad (Load("M", "B", 5.0, ShedCost = -1.0))
      "loads", "period", "'2030'", withLoad (Load("M", "B", 5.0, Period = "2030"))
      "lines", "name", "duplicate", withLine line
      "lines", "to", "itself", withLine (Line("U", "A", "A", 1.0))
      "lines", "capacity", "-1", withLine (Line("U", "A", "B", -1.0))
      "lines", "circuits", "-1", withLine (Line("U", "A", "B", 1.0, Circuits = -1))
      "lines", "reactance", "out of range", withLine (Line("U", "A", "B", 1.0, Reactance = infinity))
      "lines", "flow_cost", "-2", withLine (Line("U", "A", "B", 1.0, FlowCost = -2.0))
      "steps", "element", "'X'", withStep (StepRow("X", 1.0, 1.0))
      "steps", "capacity", "more than 0", withStep (StepRow("T", 0.0, 1.0))
      "steps", "capacity", "out of range", withStep (StepRow("T", nan, 1.0))
      "steps", "cost", "-1", withStep (StepRow("T", 1.0, -1.0))
      "steps", "count", "out of range", withStep (StepRow("T", 1.0, 1.0, Count = 1_000_000_000))
      "steps", "unit_cost", "first row", withStep (StepRow("T", 1.0, 1.0, UnitCost = 2.0))
      "steps", "reactance", "no reactance", withStep (StepRow("G", 1.0, 1.0, Reactance = 0.1))
      "steps", "earliest", "'2'", withStep (StepRow("T", 1.0, 1.0, Earliest = "2"))
      "steps", "period", "all its rows", withStep (StepRow("T", 1.0, 1.0, Period = "1"))
      "buses", "name", "duplicate", withBus (Bus "A")
      "buses", "capacity", "-1", withBus (Bus("C", Capacity = -1.0))
      "periods", "name", "duplicate", withPeriod (Period "1")
      "periods", "cost_factor", "-1", withPeriod (Period("2", CostFactor = -1.0))
      "periods", "years", "out of range", withPeriod (Period("2", Years = infinity))
      "snapshots", "hours", "-1", withSnapshot (Snapshot("2", Hours = -1.0)) ]

let private faultsOf (make: unit -> Case) =
    (raised<CaseException>(make >> box)).Faults

[<Tests>]
let validation =
    testList
        "Engine.Model.validation"
        [ for table, column, words, make in faulty do
              test $"{table}, {column}: {words}" {
                  let fault = Seq.exactlyOne (faultsOf make)

                  Expect.equal
                      (fault.Table, Option.ofNullable fault.Row, fault.Column)
                      (table, Some 1, column)
                      "the place"

                  Expect.stringContains fault.Message words "the cause"
              }

          test "an unknown bus gets the nearest name" {
              let buses = [ Bus "North"; Bus "South" ]

              let faults =
                  faultsOf (fun () -> Case([ Generator("G", "Nrth", 1.0) ], [], [], buses = buses))

              Expect.stringContains (Seq.exactlyOne faults).Message "'North'" "the suggestion"
          }

          test "all faults are reported at once, up to fifty" {
              let count rows =
                  (faultsOf (fun () -> Case([ plant ], List.init rows (fun row -> Load($"L{row}", "A", nan)), [])))
                      .Count

              Expect.equal (count 7, count 500) (7, 50) "faults"
          }

          test "a name that two tables share needs a kind" {
              let make (row: StepRow) () =
                  Case([ Generator("T", "A", 1.0) ], [ load ], [ line ], [ row ])

              Expect.stringContains (Seq.exactlyOne (faultsOf (make step))).Message "kind" "the remedy"
              let case = make (StepRow("T", 1.0, 1.0, Kind = ElementKind.Generator)) ()
              Expect.equal case.Staircases[0].Kind ElementKind.Generator "the kind given"
          } ]

[<Tests>]
let rows =
    testList
        "Engine.Model.rows"
        [ test "the most specific row wins, and a period is more specific than a snapshot" {
              let loads =
                  [ Load("L", "A", 4.0, Period = "2", Snapshot = "night")
                    Load("L", "A", 3.0, Period = "1")
                    Load("L", "A", 2.0, Snapshot = "night")
                    Load("L", "A", 1.0)
                    Load("M", "A", 9.0, Period = "3") ]

              let periods = List.map Period [ "1"; "2"; "3" ]

              let case =
                  Case([ plant ], loads, [], periods = periods, snapshots = [ Snapshot "day"; Snapshot "night" ])

              let at period snapshot =
                  [ for row in case.LoadsAt(period, snapshot) -> row.Demand ]

              Expect.equal
                  [ at "1" "night"; at "2" "day"; at "2" "night"; at "3" "night" ]
                  [ [ 3.0; 0.0 ]; [ 1.0; 0.0 ]; [ 4.0; 0.0 ]; [ 2.0; 9.0 ] ]
                  "demands"
          }

          test "a staircase expands its counts, and its unit cost is its whole cost over its whole capacity" {
              let steps = [ StepRow("T", 50.0, 10.0, Count = 2); StepRow("T", infinity, 60.0) ]

              let staircase =
                  Seq.exactlyOne (overTime [ 300.0, 1.0; 120.0, 1.0 ] [ line ] steps).Staircases

              Expect.equal
                  [ for each in staircase.Steps -> each.Capacity ]
                  [ 50.0; 50.0; 300.0 ]
                  "inf is the greatest load"

              near staircase.UnitCost (80.0 / 400.0) "the unit cost"
          }

          test "cases with the same rows are equal, and keep no hold on the caller's lists" {
              let loads = ResizeArray [ load ]
              let case = Case([ plant ], loads, [ line ], name = "one")
              loads.Add(Load("M", "B", 1.0))
              let same = Case([ plant ], [ load ], [ line ], name = "other")
              Expect.equal (case, hash case) (same, hash same) "equal"
              Expect.notEqual case (Case([ plant ], loads, [ line ])) "another load"
          } ]

[<Tests>]
let whatIf =
    let case =
        fedFromA (loadAtB 150.0) [ line ] [ StepRow("T", 100.0, 10.0, Count = 3) ]

    let costOf (changed: Case) =
        (solve Method.Iterate BruteForce.transport changed).Cost

    testList
        "Engine.Model.what if"
        [ test "load grows" { Expect.equal (costOf (case.ScaleLoad 2.0), costOf case) (20.0, 10.0) "costs" }
          test "a line is added" { Expect.equal (costOf (case.WithLine(Line("U", "B", "A", 50.0)))) 0.0 "cost" }
          test "load is priced" { near (costOf (case.WithShedCost 0.05)) 2.5 "50 MW unserved" }

          test "a staircase is replaced" {
              Expect.equal (costOf (case.WithStaircase("T", [ struct (30.0, 1.0); struct (30.0, 2.0) ]))) 3.0 "cost"
          }

          test "an element goes with its steps, and a bus with all that hangs on it" {
              let noLine = case.Without "T"
              Expect.equal (noLine.Lines.Count, noLine.Steps.Count, noLine.Loads.Count) (0, 0, 1) "without the line"
              let noBus = case.Without "B"
              Expect.equal (noBus.Lines.Count, noBus.Loads.Count, noBus.Generators.Count) (0, 0, 1) "without the bus"
          }

          test "parallel circuits are offered on limited lines that have no staircase" {
              let wider =
                  case
                      .WithLine(Line("U", "A", "B", 20.0))
                      .WithLine(Line("V", "A", "B", infinity))
                      .WithParallelCircuits(2, fun each -> each.Capacity / 10.0)

              Expect.equal
                  [ for each in wider.Staircases ->
                        each.Element, each.Steps.Count, each.Steps[0].Capacity, each.Steps[0].Cost ]
                  [ "T", 3, 100.0, 10.0; "U", 2, 20.0, 2.0 ]
                  "staircases"
          }

          test "a change is validated like any case" {
              raised<CaseException>(fun () -> case.ScaleLoad -1.0) |> ignore

              raised<CaseException>(fun () -> case.WithLine(Line("U", "A", "Z", 1.0)))
              |> ignore

              Expect.stringContains (raised<PlannerException>(fun () -> case.Without "T9")).Message "'T9'" "the name"
          } ]
