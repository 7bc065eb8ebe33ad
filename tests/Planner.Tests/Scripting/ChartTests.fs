module Planner.Tests.Scripting.ChartTests

open System.Text.Json.Nodes
open Expecto
open Plotly.NET
open Planner
open Planner.Tests
open Planner.Tests.Scripting.Systems

let private figure (chart: GenericChart) : JsonNode =
    JsonNode.Parse(GenericChart.toJson chart)

let private named (name: string) (chart: GenericChart) : JsonNode list =
    [ for trace in (figure chart).["data"].AsArray() do
          if string<JsonNode> trace["name"] = name then
              trace ]

let private numbers (values: JsonNode) : float list =
    [ for value in values.AsArray() -> value.GetValue<float>() ]

let private slider (chart: GenericChart) : string list =
    [ for step in (figure chart).["layout"].["sliders"].[0].["steps"].AsArray() -> string<JsonNode> step["label"] ]

[<Tests>]
let tests =
    testList
        "Scripting.charts"
        [ test "cost per iteration marks the adopted plan and the bound" {
              let chart =
                  feeder ()
                  |> Iteration.runWith (IterationOptions(Limit = 3))
                  |> Charts.costPerIteration

              Expect.equal (numbers (named "rounded plan" chart).Head["y"]) [ 15.0; 15.0; 15.0 ] "costs"
              Expect.equal (numbers (named "adopted" chart).Head["x"]) [ 1.0 ] "the first of equals"
              Expect.hasLength (named "lower bound, 9" chart) 1 "the bound"
          }

          test "a staircase rises by each step's cost at the start of the step" {
              let outline = (named "staircase" (Charts.staircases (feeder ()))).Head

              Expect.equal
                  (List.zip (numbers outline["x"]) (numbers outline["y"]))
                  [ 0, 0; 0, 10; 100, 10; 100, 20; 200, 20 ]
                  "corners"
          }

          test "a plan's diagram has every period and snapshot, with what has been built by then" {
              let chart = Charts.plan (feeder ()) (Plan.solve (feeder ()))
              Expect.equal (slider chart) [ "soon · day"; "soon · night"; "later · day"; "later · night" ] "the slider"

              for label in
                  [ "<b>T +100</b><br>130/200"
                    "<b>T +100</b><br>60/200"
                    "<b>T +200</b><br>250/300" ] do
                  Expect.stringContains (GenericChart.toJson chart) label "a label"
          }

          test "a failed check shows each outage" {
              let plan = Plan.solve (triangle ())

              let chart =
                  plan
                  |> Plan.verifyWith Physics.Transport true (triangle ())
                  |> Charts.verification (triangle ()) plan

              Expect.equal (List.sort (slider chart)) [ "back"; "direct"; "out" ] "no loss leaves 120 MW"
              Expect.hasLength (named "circuit lost" chart) 3 "one for each"
          }

          test "restyling keeps what the chart has set" {
              let layout =
                  (feeder ()
                   |> Iteration.run
                   |> Charts.costPerIteration
                   |> Chart.withYAxisStyle "M¥"
                   |> figure).["layout"]

              Expect.equal (string<JsonNode> layout["yaxis"].["title"].["text"]) "M¥" "the new title"
              Expect.isNotNull layout["yaxis"].["gridcolor"] "the old grid"
          }

          test "every chart draws a case with one bus, or with buses on one spot" {
              let lone = Case([ Generator("G", "a", 1.0) ], [ Load("L", "a", 1.0) ], [])
              let spot = [ for name in [ "a"; "b"; "c" ] -> Bus(name, X = 1.0, Y = 1.0) ]

              let heap =
                  let case = triangle () in Case(case.Generators, case.Loads, case.Lines, buses = spot)

              for name, chart in charts lone @ charts heap do
                  Expect.isFalse (GenericChart.toJson(chart).Contains "NaN") name
          }

          test "seeded cases with every feature are drawn, and come back equal from frames" {
              for seed in 1..25 do
                  let case = Oracle.RandomCases.any Oracle.RandomCases.mixed seed

                  let drawn =
                      match Plan.trySolve case with
                      | Ok _ -> charts case
                      | Error result -> [ "bottlenecks", Charts.plan case result ]

                  for name, chart in drawn do
                      Expect.isFalse (GenericChart.toJson(chart).Contains "NaN") $"{name}, seed {seed}"

                  Expect.equal (case |> Case.toFrames |> Map.toSeq |> Case.ofFrames "again") case $"seed {seed}"
          }

          test "a large grid leaves out its labels" {
              let json = GenericChart.toJson (Charts.diagram (mesh 50))
              Expect.isFalse (json.Contains "L17/23") "no load is named"
              Expect.isLessThan json.Length 400_000 "the size"
          } ]
