/// How a plan's grid runs, and when its money is spent.
module internal Planner.Drawing.OperationCharts

open System.Linq
open Plotly.NET
open Planner
open Planner.Wording
open Planner.Drawing.Figure

/// Okabe and Ito's colours, and then Paul Tol's muted ones.
let shades =
    Array.append Colour.series [| "#ddcc77"; "#5b4fc4"; "#44aa99"; "#999933"; "#882255"; Colour.grey |]

let unit (case: Case) : string =
    Option.ofObj case.Settings.Currency |> Option.defaultValue "the case's money"

let stacked (name: string) (colour: string) (labels: string list) (values: float list) (suffix: string) =
    trace
        "bar"
        [ yield! named (shorten 24 name)
          yield!
              tooltips
                  [ for label, value in List.zip labels values -> [ name; label; $"{number (round value)} {suffix}" ] ]
          "x" => Array.init values.Length id
          "y" => Array.ofList values
          "marker.color" => colour ]

let private hoursOf (case: Case) : Operation -> float =
    let hours = case.Snapshots.ToLookup(_.Name, _.Hours)
    let chances = case.Scenarios.ToLookup(_.Name, _.Probability)
    fun operation -> Seq.sum hours[operation.Snapshot] * Seq.fold (*) 1.0 chances[operation.Scenario]

/// A bar for each period and snapshot or, where those are many, the mean of each run of them.
let dispatch (case: Case) (plan: Plan) : GenericChart =
    let title = $"{case.Name}: dispatch by carrier"
    let hasCarriers = case.Generators |> Seq.exists (_.Carrier >> isNull >> not)

    let carriers =
        (case.Generators |> Seq.filter (_.Carrier >> isNull >> not)).ToLookup(_.Name, _.Carrier)

    let hours = hoursOf case

    let stores = (case.Storage |> Seq.map _.Name).ToHashSet()

    let carrier (plant: string) =
        carriers[plant]
        |> Seq.tryHead
        |> Option.defaultValue (
            if not hasCarriers then plant
            elif stores.Contains plant then "storage"
            else "no carrier"
        )

    let runs =
        plan.Operations
        |> Array.ofSeq
        |> Array.chunkBySize (1 + (plan.Operations.Count - 1) / 120)

    let means (read: Operation -> Power seq) (group: string -> string) (run: Operation array) =
        (run |> Seq.collect read)
            .ToLookup((fun power -> group power.Name), (fun power -> power.Value / float run.Length))

    let all = runs |> Array.map (means (fun each -> each.Dispatch) carrier)

    let ranked =
        plan.Operations
        |> Seq.collect (fun each ->
            each.Dispatch
            |> Seq.map (fun power -> carrier power.Name, abs power.Value * max 1e-9 (hours each)))
        |> fun all -> all.AggregateBy(fst, 0.0, (fun sum (_, energy) -> sum + energy))
        |> Seq.map (fun each -> each.Key, each.Value)
        |> Seq.filter (fun (_, energy) -> energy > 0.0)
        |> Seq.sortByDescending snd
        |> Seq.map fst
        |> List.ofSeq

    let named, rest = List.splitAt (min ranked.Length (shades.Length - 1)) ranked

    let labels =
        [ for run in runs -> conditionIn case run[0].Period run[0].Snapshot run[0].Scenario ]

    let output (names: string list) =
        [ for run in all -> names |> List.sumBy (fun name -> Seq.sum run[name]) ]

    let unserved =
        [ for run in runs -> Seq.sum (means (fun each -> each.Unserved) (fun _ -> "") run).[""] ]

    let every = 1 + (labels.Length - 1) / 12

    if runs.Length = 0 then
        empty title "The plan has no dispatch."
    else
        chart
            (heading
                title
                ((if hasCarriers then
                      ""
                  else
                      "The case names no carriers, so each plant stands for itself. ")
                 + (if runs[0].Length > 1 then
                        $"Each bar is the mean of {runs[0].Length} snapshots."
                    else
                        "A bar for each period and snapshot.")))
            [ "barmode" => "relative"
              "height" => 460
              "legend.orientation" => "v"
              "legend.x" => 1.01
              "legend.y" => 1
              "legend.yanchor" => "top"
              "legend.traceorder" => "reversed"
              "margin.t" => 72
              yield!
                  axis
                      "xaxis"
                      ""
                      [ "tickvals" => [| 0..every .. labels.Length - 1 |]
                        "ticktext"
                        => [| for at in 0..every .. labels.Length - 1 -> escape (shorten 24 labels[at]) |]
                        "showgrid" => false ]
              yield! axis "yaxis" "output (MW)" [] ]
            [ for name, shade in Seq.zip named shades do
                  stacked name shade labels (output [ name ]) "MW"
              if not rest.IsEmpty then
                  stacked $"{rest.Length} more" Colour.grey labels (output rest) "MW"
              if List.sum unserved > 0.0 then
                  stacked "unserved load" "#d7191c" labels unserved "MW" ]

/// For each period, the hours in which the price that the load pays is at least so high.
let priceDuration (case: Case) (plan: Plan) : GenericChart =
    let title = $"{case.Name}: price duration"
    let hours = hoursOf case

    let mean (operation: Operation) =
        let loads =
            case
                .LoadsAt(operation.Period, operation.Snapshot, operation.Scenario)
                .ToLookup(_.Bus, fun load -> max 0.0 load.Demand)

        let weights =
            [ for price in operation.Prices -> Seq.sum loads[price.Bus], price.Value ]

        match List.sumBy fst weights with
        | 0.0 -> List.averageBy snd weights
        | total -> List.sumBy (fun (load, price) -> load * price) weights / total

    let curve (name: string) (read: Operation -> float) (operations: Operation seq) (style: Attributes) =
        let sorted =
            [ for each in operations -> read each, hours each ] |> List.sortDescending

        let ends = sorted |> List.scan (fun sum (_, length) -> sum + length) 0.0

        scatter
            "lines"
            (List.zip ends (List.map fst sorted @ [ fst (List.last sorted) ]))
            (named name @ [ "line.shape" => "hv"; "hoverinfo" => "x+y" ] @ style)

    let periods =
        plan.Operations
        |> Seq.filter (fun each -> each.Prices.Count > 0)
        |> Seq.groupBy _.Period
        |> List.ofSeq

    let across (pick: float seq -> float) (operation: Operation) =
        operation.Prices |> Seq.map _.Value |> pick

    if periods.IsEmpty then
        empty title "The plan has no prices."
    else
        chart
            (heading
                title
                "The mean of the buses' prices, weighted by their load, from the dearest hour to the cheapest.")
            (axis "xaxis" "hours a year" []
             @ axis "yaxis" $"price of one MWh, in {unit case}" [ "rangemode" => "tozero" ])
            [ for index, (period, operations) in List.indexed periods do
                  let style = [ "line.color" => shades[index % shades.Length]; "line.width" => 2.5 ]
                  curve (if periods.Length > 1 then shorten 24 period else "mean") mean operations style

                  if periods.Length = 1 then
                      for name, pick, shade in
                          [ "dearest bus", Seq.max, Colour.vermilion
                            "cheapest bus", Seq.min, Colour.green ] do
                          curve name (across pick) operations [ "line.color" => shade; "line.dash" => "dot" ] ]

let outlay (case: Case) (plan: Plan) : GenericChart =
    let title = $"{case.Name}: outlay by year"

    let paid =
        plan.Builds.ToLookup(
            (fun build -> build.Kind, build.Period),
            (fun build -> build.Outlay.GetValueOrDefault build.Cost)
        )

    let years =
        [ for period in case.Periods ->
              if period.Year.HasValue then
                  $"{period.Year.Value}"
              else
                  period.Name ]

    if plan.Builds.Count = 0 then
        empty title "Nothing is built."
    else
        chart
            (heading title "The price paid, undiscounted. All of a period's builds are paid for in its first year.")
            [ "barmode" => "stack"
              "bargap" => 0.45
              "height" => 360
              "legend.traceorder" => "normal"
              yield! axis "xaxis" "" (ticks years @ [ "showgrid" => false ])
              yield! axis "yaxis" $"outlay, in {unit case}" [] ]
            [ for kind, name, colour in
                  [ ElementKind.Line, "lines", Colour.blue
                    ElementKind.Generator, "plants", Colour.orange
                    ElementKind.Bus, "substations", Colour.green
                    ElementKind.Storage, "stores", Colour.purple ] do
                  if plan.Builds |> Seq.exists (fun build -> build.Kind = kind) then
                      stacked name colour years [ for period in case.Periods -> Seq.sum paid[kind, period.Name] ] "" ]
