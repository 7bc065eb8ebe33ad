/// What the stores hold over time, and what a plan costs in each future.
module internal Planner.Drawing.StorageCharts

open System.Linq
open Plotly.NET
open Planner
open Planner.Wording
open Planner.Drawing.Figure
open Planner.Drawing.OperationCharts

let private mostCurves = 8
let private mostPoints = 800

/// A curve for each store and scenario. Over many snapshots it is a band from the least to the most of each run.
let content (case: Case) (plan: Plan) : GenericChart =
    let title = $"{case.Name}: stored energy"
    let futures = plan.Operations |> Seq.groupBy _.Scenario |> List.ofSeq

    let all =
        [ for scenario, operations in futures do
              let held =
                  (operations
                   |> Seq.indexed
                   |> Seq.collect (fun (at, each) ->
                       each.Storage |> Seq.map (fun store -> store.Name, (at, store.Content))))
                      .ToLookup(fst, snd)

              for store in held do
                  if store |> Seq.exists (fun (_, content) -> content <> 0.0) then
                      (if futures.Length > 1 then
                           $"{store.Key}, {scenario}"
                       else
                           store.Key),
                      Array.ofSeq store ]

    let shown =
        all
        |> List.sortByDescending (fun (_, points) -> points |> Seq.map (snd >> abs) |> Seq.max)
        |> List.truncate mostCurves

    if shown.IsEmpty then
        empty title "No store holds anything."
    else
        let labels =
            [| for each in snd futures.Head -> condition case each.Period each.Snapshot |]

        let length =
            if labels.Length <= mostPoints then
                1
            else
                24 * (1 + (labels.Length - 1) / (24 * mostPoints))

        let every = 1 + (labels.Length - 1) / 6

        let curve (index: int) (name: string, points: (int * float) array) =
            let style =
                named (shorten 32 name)
                @ [ "line.color" => shades[index]; "hoverinfo" => "y+name" ]

            let edge (pick: float array -> float) =
                [ for run in Array.chunkBySize length points -> float (fst run[0]), pick (Array.map snd run) ]

            if length = 1 then
                scatter (if points.Length <= 48 then "lines+markers" else "lines") (edge Array.head) style
            else
                scatter
                    "lines"
                    (edge Array.max @ List.rev (edge Array.min))
                    (style @ [ "fill" => "toself"; "line.width" => 1; "opacity" => 0.6 ])

        chart
            (heading
                title
                ((if length = 1 then
                      "At the end of each snapshot."
                  else
                      $"From the least to the most in each {length} snapshots.")
                 + showing shown.Length all.Length "curves, the fullest"))
            [ yield!
                  axis
                      "xaxis"
                      ""
                      [ "tickvals" => [| 0..every .. labels.Length - 1 |]
                        "ticktext"
                        => [| for at in 0..every .. labels.Length - 1 -> escape (shorten 24 labels[at]) |] ]
              yield! axis "yaxis" "content (MWh)" [ "rangemode" => "tozero" ] ]
            (List.mapi curve shown)

let scenarios (case: Case) (plan: Plan) : GenericChart =
    let title = $"{case.Name}: cost by scenario"

    let shown =
        plan.Scenarios
        |> Seq.sortByDescending _.Probability
        |> Seq.truncate 24
        |> _.ToHashSet()

    let bars =
        [ for each in Seq.filter shown.Contains plan.Scenarios do
              $"{shorten 20 each.Name} ({percent each.Probability})", each.Costs
          "expected", plan.Costs ]

    let labels = List.map fst bars

    if plan.Scenarios.Count = 0 then
        empty title "The plan has no scenarios."
    else
        chart
            (heading
                title
                ("One set of builds serves every future, and only the running costs differ."
                 + showing shown.Count plan.Scenarios.Count "scenarios, the likeliest"))
            [ "barmode" => "relative"
              "bargap" => 0.45
              "legend.traceorder" => "normal"
              yield! axis "xaxis" "" (ticks labels @ [ "showgrid" => false ])
              yield! axis "yaxis" $"cost, in {unit case}" [] ]
            [ for name, colour, part in
                  [ "construction", Colour.blue, (fun (costs: CostParts) -> costs.Construction)
                    "generation", Colour.orange, _.Generation
                    "carriage", Colour.green, _.Carriage
                    "unserved load", Colour.vermilion, _.UnservedLoad ] do
                  if bars |> List.exists (fun (_, costs) -> part costs <> 0.0) then
                      stacked name colour labels [ for _, costs in bars -> part costs ] "" ]
