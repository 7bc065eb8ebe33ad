/// The tables from which a reader redoes an iteration by hand.
module Planner.Tests.Scripting.WorkingTests

open System.Text.RegularExpressions
open Deedle
open Expecto
open Planner
open Planner.Tests.Scripting.Systems

let private values (name: string) (frame: Frame<int, string>) : 'T list =
    List.ofSeq (frame.GetColumn<'T>(name).Values)

let private shown (iterate: Iterate) : string =
    Regex.Replace((Display.tryText iterate).Value, " +", " ")

[<Tests>]
let tests =
    testList
        "Scripting.working"
        [ test "the elements' costs add up to the total" {
              let first = Iteration.first (Case.sample "paper-1")
              let costs = [ 22800.0; 0.0; 0.0; 1250.0; 1350.0; 0.0; 1400.0; 876.0 ]
              Expect.equal (values "cost" (Frames.elements first)) costs "the steps of G1, T2, T3, T7 and T8"
              Expect.stringEnds (shown first) "total 27,676" "the last row"
          }

          test "one row holds Eqs. 5, 6 and 9, under the paper's symbols" {
              let text = shown (Iteration.first (Case.sample "staircases"))
              Expect.stringContains text "flow f step k capacity below C(k−1) capacity C(k) utilisation λ" "the titles"
              Expect.stringContains text "T1 4 100 240 3 220 300 0.25 yes 5.714 800" "the row"
          }

          test "running costs have a row of their own, even where nothing is built" {
              let first = feeder () |> Case.withShedCost 0.01 |> Iteration.first
              Expect.stringEnds (shown first) "running the grid 1.05\ntotal 1.05" "30 MWh, then 150 at half price"
              Expect.contains (values "elements" (Frames.paths first)) "L unserved, L" "the path of what is shed"
          }

          test "a path's row names its buses, its limit and what it undoes" {
              let paths =
                  Case.sample "paper-1" |> Iteration.first |> Iteration.next |> Frames.paths

              let row = paths.Rows[7]

              Expect.equal
                  [ for name in [ "buses"; "limit"; "undoes" ] -> row.GetAs<string> name ]
                  [ "2 → 1 → 4 → 5 → 6"; "T6, T8"; "path 7 on T1" ]
                  "path 8"

              Expect.equal (row.GetAs<float> "unit_cost") 54.5 "G2 at 42 and T2 at 12.5"
              Expect.equal (List.sum (values "flow" paths)) 1350.0 "the load"
          }

          test "a long-term iterate has paths for each period" {
              let paths = Frames.paths (Iteration.first (feeder ()))
              Expect.equal (values "period" paths) [ "soon"; "soon"; "later"; "later" ] "the periods"
              Expect.equal (values "flow" paths) [ 130.0; 60.0; 250.0; 60.0 ] "the loads by day and night"
          }

          test "the labelling stops at the full line" {
              let network = Case.extendedNetwork (feeder ())
              Expect.equal (values "limit" (Frames.labelling network)) [ "T" ] "the limit"
              Expect.equal (values "labelled" (Frames.labels network)) [ true; false; true; false ] "a and the source"
          } ]
