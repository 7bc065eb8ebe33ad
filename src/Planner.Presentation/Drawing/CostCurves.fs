/// One element's cost against its capacity, under the paper's symbols (Figs. 3 and 4).
module internal Planner.Drawing.CostCurves

open Plotly.NET
open Planner
open Planner.Wording
open Planner.Drawing.Figure

/// C(k) and the cost of reaching it, from k = 0.
let private levels (standing: float) (staircase: Staircase) : (float * float) list =
    staircase.Steps
    |> Seq.scan (fun (capacity, cost) step -> capacity + step.Capacity, cost + step.Cost) (standing, 0.0)
    |> List.ofSeq

let private draw (caption: string) (marks: (string * float) list) (traces: Trace list) : GenericChart =
    chart
        (heading "Cost and capacity" caption)
        [ "height" => 380
          "margin.b" => 72
          yield!
              axis
                  "xaxis"
                  "capacity in MW"
                  [ "range" => [| 0.0; 1.08 * (marks |> List.map snd |> List.max) |]
                    "tickvals" => [| for _, capacity in marks -> capacity |]
                    "ticktext"
                    => [| for symbol, capacity in marks -> $"{symbol}<br>{number capacity}" |] ]
          yield! axis "yaxis" "construction cost" [] ]
        traces

let private straight (standing: float) (last: float) (staircase: Staircase) (style: Attributes) : Trace =
    scatter
        "lines"
        [ 0.0, 0.0; standing, 0.0; last, staircase.UnitCost * (last - standing) ]
        (named $"straight line, a = {number staircase.UnitCost}" @ style)

let proportional (standing: float) (staircase: Staircase) : GenericChart =
    let last, _ = List.last (levels standing staircase)

    draw
        $"The capacity C(0) that {staircase.Element} has is free, and each MW of the increase ΔC costs a."
        [ "C(0)", standing; "C(0) + ΔC", last ]
        [ straight standing last staircase [ "line.color" => Colour.blue; "line.width" => 2.5 ] ]

let approximated (standing: float) (staircase: Staircase) : GenericChart =
    let all = levels standing staircase

    let corners =
        [ yield! [ 0.0, 0.0; standing, 0.0 ]
          for (left, _), (right, cost) in List.pairwise all do
              yield! [ left, cost; right, cost ] ]

    draw
        $"A flow in {staircase.Element} between C(k−1) and C(k) pays the straight line; the plan pays for k steps."
        [ for step, (capacity, _) in List.indexed all -> $"C({step})", capacity ]
        [ scatter "lines" corners (named "staircase" @ [ "line.color" => Colour.blue; "line.width" => 2.5 ])
          straight standing (fst (List.last all)) staircase [ "line.color" => Colour.grey; "line.dash" => "dash" ] ]
