/// Cost against iterations, rounds, time and periods.
module internal Planner.Drawing.CostCharts

open System
open Plotly.NET
open Planner
open Planner.Wording
open Planner.Drawing.Figure

let private boundStyle (name: string) : Attributes =
    named name @ [ "line.color" => Colour.green; "line.dash" => "dash" ]

/// Fig. 8, from each iteration's number and cost.
let perIteration (name: string) (stop: StopReason option) (bound: float) (costs: (int * float) list) : GenericChart =
    let title = $"{name}: cost per iteration"

    if costs.IsEmpty then
        empty title "The paper's iteration was not run."
    else
        let adopted, least = List.minBy snd costs
        let last = costs |> List.map fst |> List.max

        let reason =
            stop
            |> Option.map (fun why -> $" It stopped when {Wording.stop why}.")
            |> Option.defaultValue ""

        // A figure goes on the side that the line leaves free.
        let side (index: int) (_, cost) =
            let near =
                [ for other in [ index - 1; index + 1 ] do
                      yield! List.tryItem other costs |> Option.map snd |> Option.toList ]

            if not near.IsEmpty && cost < List.average near && cost > bound then
                "bottom center"
            else
                "top center"

        chart
            (heading title $"Iteration {adopted} is the first to reach the lowest cost, {number least}.{reason}")
            (axis "xaxis" "iteration" (counting last)
             @ axis "yaxis" "total cost, in the case's money" [])
            [ scatter
                  "lines+markers"
                  [ for each, cost in costs -> float each, cost ]
                  [ yield! named "rounded plan"
                    yield! tooltips [ for each, cost in costs -> [ $"iteration {each}"; $"cost {number cost}" ] ]
                    "line.color" => Colour.blue
                    "marker.size" => 10 ]
              if costs.Length <= 12 then
                  // Large clear markers hold the figures off the real ones.
                  scatter
                      "markers+text"
                      [ for each, cost in costs -> float each, cost ]
                      [ "text" => [| for _, cost in costs -> number cost |]
                        "textposition" => Array.ofList (List.mapi side costs)
                        "cliponaxis" => false
                        "marker.color" => Colour.clear
                        "marker.size" => 22 ]
              scatter
                  "markers"
                  [ float adopted, least ]
                  (named "adopted"
                   @ [ "marker.symbol" => "diamond"
                       "marker.size" => 15
                       "marker.color" => Colour.orange ])
              if Double.IsFinite bound then
                  scatter "lines" [ 0.5, bound; float last + 0.5, bound ] (boundStyle $"lower bound, {number bound}") ]

let history (plan: Plan) : GenericChart =
    let title = "Cost and lower bound over time"

    // A run starts from a bound of 0, which says nothing and would flatten the rest of the chart.
    let bound (point: Progress) =
        if point.LowerBound = 0.0 && plan.LowerBound > 0.0 then
            nan
        else
            point.LowerBound

    let series (read: Progress -> float) =
        [ for point in plan.History do
              if Double.IsFinite(read point) then
                  max 0.001 point.Seconds, read point ]

    let costs, bounds = series _.Cost, series bound

    let steps (points: (float * float) list) (style: Attributes) =
        scatter "lines+markers" points (style @ [ "line.shape" => "hv"; "marker.size" => 6; "hoverinfo" => "x+y" ])

    let outcome =
        if Double.IsFinite plan.Gap then
            $"cost {number plan.Cost}, lower bound {number plan.LowerBound}, gap {percent plan.Gap}"
        else
            "no plan"

    let times = List.map fst (costs @ bounds)

    // Over less than a decade, a logarithmic axis may have one tick or none.
    let timeAxis =
        if not times.IsEmpty && List.max times >= 10.0 * List.min times then
            axis "xaxis" "time (s), on a logarithmic scale" [ "type" => "log"; "dtick" => "D2"; "tickformat" => "~g" ]
        else
            axis "xaxis" "time (s)" [ "rangemode" => "tozero" ]

    if plan.History.Count = 0 then
        empty title "This plan has no history."
    else
        chart
            (heading title $"Method {phrase plan.Method}: {outcome}. The optimum lies between the two lines.")
            (timeAxis @ axis "yaxis" "total cost, in the case's money" [])
            [ steps costs (named "best plan" @ [ "line.color" => Colour.blue ])
              steps bounds (boundStyle "lower bound") ]

let convergence (relaxation: Relaxation) : GenericChart =
    let title = "The decomposition, round by round"
    let rounds = List.ofSeq relaxation.Rounds
    let mode = if rounds.Length <= 40 then "lines+markers" else "lines"
    let byPeriod = Shortfalls.byPeriod relaxation

    let shortfalls =
        if byPeriod.Length < Colour.series.Length then
            [ for period, values in byPeriod -> $"period {period}", (fun round -> values[round]) ]
        else
            [ "worst period", (fun round -> byPeriod |> List.map (fun (_, values) -> values[round]) |> List.max) ]

    if rounds.IsEmpty then
        empty title "With one period and one snapshot it is a single minimum-cost flow, and has no rounds."
    else
        chart
            (heading title $"The cuts raise the master's value until it ends at {number relaxation.Cost}.")
            [ "height" => 520
              yield! axis "xaxis" "round" (counting (List.last rounds).Number @ [ "anchor" => "y2" ])
              yield! axis "yaxis" "master's value (cost)" [ "domain" => [| 0.54; 1.0 |] ]
              yield! axis "yaxis2" "load unserved (MW)" [ "domain" => [| 0.0; 0.46 |]; "rangemode" => "tozero" ] ]
            [ scatter
                  mode
                  [ for round in rounds -> float round.Number, round.MasterValue ]
                  (named "master" @ [ "line.color" => Colour.blue; "hoverinfo" => "x+y" ])
              for index, (name, unserved) in List.indexed shortfalls do
                  scatter
                      mode
                      [ for round in rounds -> float round.Number, unserved round.Number ]
                      (named name
                       @ [ "yaxis" => "y2"
                           "line.color" => Colour.series[index + 1]
                           "marker.symbol" => index + 1
                           "marker.size" => 8
                           "hoverinfo" => "x+y" ]) ]

let schedule (case: Case) (plan: Plan) : GenericChart =
    let title = $"{case.Name}: build schedule"
    let periods = case.Periods |> Seq.map _.Name |> List.ofSeq

    let all =
        plan.Builds
        |> List.ofSeq
        |> List.groupBy (fun build -> ElementId(build.Kind, build.Element))

    let shown =
        if all.Length <= 30 then
            all
        else
            all |> List.sortByDescending (snd >> List.sumBy _.Cost) |> List.take 30

    let spent (period: string) =
        plan.Builds
        |> Seq.filter (fun build -> build.Period = period)
        |> Seq.sumBy _.Cost

    let column (build: Build) =
        match List.tryFindIndex ((=) build.Period) periods with
        | Some index -> float index
        | None -> raise (PlannerException $"The plan builds in period '{build.Period}', which the case does not have.")

    let bars (kind: ElementKind) (name: string) (colour: string) =
        let group =
            [ for row, (element, builds) in List.indexed shown do
                  if element.Kind = kind then
                      for build in builds -> row, build ]

        trace
            "bar"
            [ yield! named name
              yield!
                  tooltips
                      [ for _, build in group ->
                            [ build.Element; count build.Steps "step"; $"cost {number build.Cost}" ] ]
              "orientation" => "h"
              "y" => [| for row, _ in group -> row |]
              "base" => [| for _, build in group -> column build - 0.47 |]
              "x" => Array.create group.Length 0.94
              "width" => 0.78
              "text"
              => [| for _, build in group -> $"+{number build.Capacity} MW for {number build.Cost}" |]
              "textposition" => "inside"
              "insidetextanchor" => "middle"
              "textangle" => 0
              "marker.color" => colour ]

    if all.IsEmpty then
        empty title "Nothing is built."
    else
        chart
            (heading
                title
                ($"Construction costs {number (List.sumBy spent periods)} in all. What is built stays."
                 + showing shown.Length all.Length "elements, the dearest"))
            [ "height" => top + 80 + 32 * shown.Length
              "barmode" => "overlay"
              yield!
                  axis
                      "xaxis"
                      "period"
                      [ yield! ticks [ for period in periods -> $"{shorten 16 period} (cost {number (spent period)})" ]
                        "range" => [| -0.5; float periods.Length - 0.5 |]
                        "showgrid" => false ]
              yield!
                  axis
                      "yaxis"
                      ""
                      (ticks [ for element, _ in shown -> element.Name ]
                       @ [ "range" => [| float shown.Length - 0.4; -0.6 |]; "ticksuffix" => " " ]) ]
            [ bars ElementKind.Generator "plant" Colour.orange
              bars ElementKind.Line "line" Colour.blue
              bars ElementKind.Bus "substation" Colour.green
              if case.Storage.Count > 0 then
                  bars ElementKind.Storage "store" Colour.purple ]
