module Planner.Tests.Formats.OverlayTests

open System
open System.IO
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures

let candidates: (string * string) list =
    [ "steps.csv", "element,from,to,circuit,capacity,cost\n,2,1,1,,10\nnew,,,,80,30\n2-3-1,,,,40,\nsun,,,,50,5\n"
      "lines.csv", "name,from,to,circuit,capacity,circuits,reactance\nnew,1,LOW,,80,0,0.2\n,3,2,1,300,,\n"
      "generators.csv", "name,bus,capacity,marginal_cost\nG1-1,,,12\nsun,3,0,\n"
      "buses.csv", "name,area\n3,east\n"
      "periods.csv", "name\n2030\n2035\n2040\n"
      "growth.csv", "period,area,factor\n2030,,1.1\n2035,east,2\n2040,,1.5\n"
      "outages.csv", "name,element\nfirst,2-1\n" ]

let private loadOver (files: (string * string) list) =
    withTempFolder (fun folder ->
        writeFiles folder [ "grid.raw", RawTests.grid 33 ]
        writeFiles (Path.Combine(folder, "more")) files
        CaseFile.Load(Path.Combine(folder, "grid.raw"), ReadOptions(With = Path.Combine(folder, "more"))))

[<Tests>]
let tests =
    testList
        "Formats.Overlay"
        [ test "rows add to the grid, or change only what they give" {
              let loaded = loadOver candidates
              let case = loaded.Case

              Expect.sequenceEqual
                  [ for step in case.Steps -> step.Element, step.Capacity ]
                  [ "T1-2-1", 200.0; "new", 80.0; "sun", 50.0 ]
                  "the steps"

              Expect.equal case.Generators[0] (Generator("G1-1", "1", 400.0, MarginalCost = 12.0)) "a plant with a cost"
              Expect.equal case.Buses[2] (Bus("3", Label = "LOW", Area = "east")) "a bus with an area"
              let line = lineNamed "T2-3-1" case

              Expect.equal
                  (line.From, line.Capacity, line.EmergencyCapacity, line.Shift)
                  ("2", 300.0, Nullable 340.0, Nullable -5.0)
                  "a new rating"

              Expect.equal (lineNamed "new" case).To "3" "a bus by its label"
              Expect.equal case.Outages[0].Element "T1-2-1" "a branch by its buses"
              expectWarned [ "1 row has no cost" ] loaded
          }

          test "growth holds from its period on, an area's before the system's, and shunts do not grow" {
              let case = (loadOver candidates).Case

              Expect.equal
                  [ for period in case.Periods -> [ for load in case.LoadsAt period.Name -> Math.Round(load.Demand, 6) ] ]
                  [ [ 255.2; 55.0; 4.0 ]; [ 255.2; 100.0; 4.0 ]; [ 348.0; 100.0; 4.0 ] ]
                  "the loads"
          }

          test "growth gives the loads a profile" {
              let case =
                  (loadOver
                      [ "growth.csv", "factor,profile\n1,day\n"
                        "profiles.csv", "snapshot,day\nnoon,1\nnight,0.5\n" ])
                      .Case

              expectNear (case.LoadsAt(null, "night") |> Seq.sumBy _.Demand) 145.0 "the load at night"
          }

          test "tables lie over a case folder too, and parallel lines are counted in order" {
              withTempFolder (fun folder ->
                  let grid, more = Path.Combine(folder, "grid"), Path.Combine(folder, "projects.csv")
                  writeFiles grid (cleanWith [ "lines.csv", "name,from,to,capacity\nT,A,B,100\nU,B,A,70\n" ])
                  File.WriteAllText(more, "from,to,circuit,cost\nA,B,2,5\n")
                  let step = Seq.last (CaseFile.Load(grid, ReadOptions(With = more))).Case.Steps
                  Expect.equal (step.Element, step.Capacity) ("U", 70.0) "the step"
                  File.WriteAllText(more, "from,to,cost\nA,B,5\n")

                  expectRefused [ "projects.csv, row 2"; "'1' (T)"; "'2' (U)" ] (fun () ->
                      CaseFile.Load(grid, ReadOptions(With = more))))
          }

          test "a template has the overloaded branch first, and changes nothing until it is filled in" {
              withTempFolder (fun folder ->
                  let source, path =
                      inRepo "notebooks/cases/coast12.raw", Path.Combine(folder, "t.xlsx")

                  let grid = (CaseFile.Load source).Case

                  let weak =
                      grid
                          .Without("T7-10-1")
                          .Without("T8-10-1")
                          .Without("T11-12-1")
                          .Without("T6-9-1")
                          .WithLine(Line("spur", "6", "9", 60.0, Reactance = 0.1))

                  Expect.isGreaterThan (GridFile.Template(weak, path)) 0 "the overloaded"

                  let steps =
                      WorkbookReader.Sheets(path, File.ReadAllBytes path, Findings()).[0].Read.Invoke Schema.Steps

                  let first =
                      steps.Rows
                      |> Seq.skip 1
                      |> Seq.takeWhile (fun row -> (string<obj> row[9]).StartsWith "overloaded")

                  Expect.contains [ for row in first -> string<obj> row[0] ] "spur" "100 MW over 60"
                  GridFile.Template(grid, path) |> ignore
                  Expect.equal (CaseFile.Load(source, ReadOptions(With = path))).Case grid "the case"
                  File.AppendAllText(path, "typed")
                  expectRefused [ "has changed" ] (fun () -> GridFile.Template(grid, path)))
          }

          for name, file, text, parts in
              [ "a branch that is not there",
                "steps.csv",
                "from,to,cost\n1,4,5\n",
                [ "steps.csv, row 2, column to"; "No branch" ]
                "a wrong circuit", "steps.csv", "from,to,circuit,cost\n1,2,7,5\n", [ "row 2, column circuit"; "T1-2-1" ]
                "an unknown area", "growth.csv", "area,factor\n9,1.2\n", [ "growth.csv, row 2, column area"; "'2'" ]
                "an unknown period", "growth.csv", "period,factor\n2030,1.2\n", [ "row 2, column period"; "'periods'" ]
                "a new plant with no size",
                "generators.csv",
                "name,bus\nnew,1\n",
                [ "generators.csv, row 2, column capacity" ] ] do
              test $"refuses {name}" { expectRefused parts (fun () -> loadOver [ file, text ]) } ]
