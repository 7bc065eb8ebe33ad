module Planner.Tests.Formats.RawTests

open System
open System.Text
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Formats.Fixtures

/// A grid with every kind of record that is read, in the layout of a revision.
let grid (revision: int) : string =
    let since (first: int) (text: string) = if revision >= first then text else ""
    let before (first: int) (text: string) = if revision < first then text else ""

    let rates (first: int) =
        $"{first}, {first + 20}, {first + 40}" + since 34 ", 0, 0, 0, 0, 0, 0, 0, 0, 0"

    let bus (number: int) (name: string) (kV: int) (kind: int) (shunt: int) =
        $"""{number},'{name}',{kV},{kind},{before 31 $"{shunt},0,"}2,1,{since 31 "1,"}1.1"""

    let name = since 34 "'',"

    [ since 34 "@!IC,SBASE,REV\n" + $"0, 100.0, {revision} / made up"
      "0, a title"
      ""
      since 34 "GENERAL, THRSHZ=0.0001\n0 / END OF SYSTEM-WIDE DATA\n"
      + bus 1 "HILL / A, B" 230 3 0
      bus 2 "Müller" 230 1 4
      bus 3 "LOW" 115 1 0
      bus 4 "THIRD" 10 1 0
      bus 5 "OFF" 10 4 0
      "0 / END OF BUS DATA"
      "2,'A',1,1,1,100,20,10,0,100"
      "3 '1' 1 1 1 5E1"
      "3,'2',0,1,1,999"
      "5,'1',1,1,1,999"
      "0"
      since 31 "2,'1',1,4,0\n0\n"
      + $"""1,'1',50,0,,,1,0,{since 35 "0,"}100,0,1,0,0,1,1,100,400,40"""
      "0"
      $"1,-2,'1',0.01,0.1,0.02,{name}{rates 200},0,0,0,0,1"
      $"1,2,'X',0.01,0.1,0.02,{name}{rates 200},0,0,0,0,0"
      "0"
      since 34 $"1,2,'@1',0.0001,{rates 300},1,1\n0\n" + "2,3,0,'1',2,2,1,0,0,2,'',1"
      "0.0,0.1,200"
      $"241.5,0,-5,{rates 150}"
      "115"
      "2,3,4,'T',3,3,1,0,0,2,'',3"
      "3E6,0.05,100,0,0.06,100,0,0.08,100"
      $"1,253,0,{rates 90}"
      $"1,0,0,{rates 60}"
      $"1,0,0,{rates 30}"
      "0"
      "2,1,0,10,'WEST'"
      "0"
      "'POLE',2,10,200,500"
      "1,2"
      "3,2"
      "0"
      "'VSC',1,0"
      "1,1,1,100,1,0,0,0,80,0"
      "3,2,1,20,1,0,0,0,70,0"
      "0"
      "Q"
      "" ]
    |> String.concat "\n"

let private loadWith (options: ReadOptions) (text: string) =
    loadFile "grid.raw" options (Encoding.UTF8.GetBytes text)

let private load = loadWith null

[<Tests>]
let tests =
    testList
        "Formats.Raw"
        [ for revision in 30..35 do
              test $"reads revision {revision} as the manual defines it" {
                  let case = (load (grid revision)).Case
                  Expect.equal case.Buses[0] (Bus("1", Label = "HILL / A, B", Area = "2")) "a bus"

                  Expect.sequenceEqual
                      [ for bus in case.Buses -> bus.Name ]
                      [ "1"; "2"; "3"; "4"; "T2-3-4-T star" ]
                      "the buses"

                  expectNear
                      (case.Loads |> Seq.sumBy _.Demand)
                      (100.0 + 11.0 + 121.0 + 50.0 + 4.0)
                      "the load at 1.1 per unit"

                  Expect.sequenceEqual case.Generators [ Generator("G1-1", "1", 400.0) ] "the plant"

                  Expect.equal
                      case.Lines[0]
                      (Line("T1-2-1", "1", "2", 200.0, Reactance = 0.1, EmergencyCapacity = 220.0))
                      "a branch"

                  // The pairs' reactances are 0.04, 0.06 and 0.08, so the first two windings' are 0.03 and 0.01.
                  for name, capacity, reactance in
                      [ "T2-3-1", 150.0, 0.05 * 1.05
                        "T2-3-4-T winding 1", 90.0, 0.03 * 1.1
                        "T2-3-4-T winding 2", 60.0, 0.01
                        "DC POLE", 100.4, 0.0
                        "DC VSC", 70.0, 0.0
                        if revision >= 34 then
                            "T1-2-@1", 300.0, 1e-4 ] do
                      expectNear (lineNamed name case).Capacity capacity name
                      expectNear ((lineNamed name case).Reactance.GetValueOrDefault()) reactance name

                  Expect.equal case.Lines.Count (if revision >= 34 then 7 else 6) "the lines"
                  Expect.equal (lineNamed "T2-3-1" case).Shift (Nullable -5.0) "the shift"
                  expectNear (lineNamed "DC POLE" case).Efficiency (100.0 / 100.4) "200 A through 10 ohms"
              }

          test "options pick the ratings and the minimum outputs" {
              let case =
                  (loadWith (ReadOptions(Rating = 2, EmergencyRating = 3, MinimumOutputs = true)) (grid 33)).Case

              Expect.equal
                  (case.Lines[0].Capacity, case.Lines[0].EmergencyCapacity, case.Generators[0].Minimum)
                  (220.0, Nullable 240.0, 0.1)
                  "them"

              expectRefused [ "3 ratings" ] (fun () -> loadWith (ReadOptions(Rating = 4)) (grid 33))
          }

          test "the file's ending, its line endings and its code page do not matter" {
              for name, bytes in
                  [ "grid.txt", Encoding.UTF8.GetBytes(grid 35)
                    "GRID.RAW", Encoding.Latin1.GetBytes((grid 35).Replace("\n", "\r\n"))
                    "grid.raw", Encoding.UTF8.GetBytes((grid 35).Replace("\n", "\r")) ] do
                  Expect.equal (loadFile name null bytes).Case (load (grid 35)).Case name
          }

          for name, text, parts in
              [ "an unknown revision", grid 29, [ "line 1, field REV"; "29" ]
                "a branch to a missing bus", (grid 33).Replace("1,-2,", "1,-9,"), [ "line 19, field J"; "no bus 9" ]
                "a truncated record",
                (grid 33).Replace("'1',0.01,0.1,0.02,200, 220, 240,0,0,0,0,1", "'1',0.01"),
                [ "line 19, field X" ]
                "a transformer without its last line",
                (grid 33).Replace("1,0,0,30, 50, 70\n", ""),
                [ "line 30"; "from line 26" ]
                "a word for a number", (grid 33).Replace("5E1", "many"), [ "line 11, field PL"; "many" ]
                "a file cut short", (grid 33).Split("1,2,'X'")[0], [ "line 19"; "cut short" ] ] do
              test $"refuses {name}" { expectRefused ("grid.raw" :: parts) (fun () -> load text) } ]
