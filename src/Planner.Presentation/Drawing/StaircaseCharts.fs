/// Staircases with their straight lines (Figs. 3, 4, 7 and 10), and how well each top step is used.
module internal Planner.Drawing.StaircaseCharts

open Plotly.NET
open Planner
open Planner.Wording
open Planner.Drawing.Figure

let private panelLimit = 16

/// The corners of a staircase: each step's cost falls due as soon as any of it is needed.
let private corners (staircase: Staircase) : (float * float) list =
    let tops =
        staircase.Steps
        |> Seq.scan (fun (x, y) step -> x + step.Capacity, y + step.Cost) (0.0, 0.0)

    (0.0, 0.0)
    :: [ for (left, _), (right, cost) in Seq.pairwise tops do
             yield! [ left, cost; right, cost ] ]

/// One staircase, its straight line and, in an iterate, its flow and the step that this rounds to.
let private panel
    (staircase: Staircase)
    (usage: StaircaseUse option)
    : (string * Attributes * string * (float * float) list) list =
    let outline = corners staircase
    let width, _ = List.last outline
    let slope = usage |> Option.map _.UnitCost |> Option.defaultValue staircase.UnitCost

    [ "staircase", [ "line.color" => Colour.blue; "line.width" => 2.5; "hoverinfo" => "x+y" ], "lines", outline
      "straight line",
      [ "line.color" => Colour.grey; "line.dash" => "dash" ],
      "lines",
      [ 0.0, 0.0; width, slope * width ]
      match usage with
      | Some used when used.Step > 0 ->
          let flow = used.Flow - used.Standing
          let top = outline[2 * used.Step]

          "flow above what stands",
          [ "line.color" => Colour.orange; "line.width" => 2.5 ],
          "lines",
          [ flow, 0.0; flow, snd top ]

          "rounded up to",
          [ "marker.color" => Colour.orange; "marker.size" => 10; "hoverinfo" => "x+y" ],
          "markers",
          [ top ]
      | _ -> () ]

let private panels (title: string) (caption: string) (all: (Staircase * StaircaseUse option) list) : GenericChart =
    let isUsed (usage: StaircaseUse option) =
        usage |> Option.exists (fun used -> used.Step > 0)

    let used = all |> List.filter (snd >> isUsed)

    let shown =
        (if all.Length > 12 && not used.IsEmpty then used else all)
        |> List.truncate panelLimit

    let columns =
        if shown.Length <= 3 then shown.Length
        elif shown.Length = 4 then 2
        elif shown.Length <= 9 then 3
        else 4

    let rows = (shown.Length + columns - 1) / max 1 columns
    let height = if rows = 1 then 260.0 else 190.0

    let suffix (index: int) =
        if index = 0 then "" else $"{index + 1}"

    // Each panel's share of the plot leaves room at its left for ticks, above for its name and below for ticks.
    let domain (index: int) =
        let left, upper =
            float (index % columns) / float columns, 1.0 - float (index / columns) / float rows

        let pixel = 1.0 / (height * float rows)

        [| left + 0.085 * float (index % columns) / float columns
           left + (1.0 - 0.085 * float (columns - 1 - index % columns)) / float columns |],
        [| max 0.0 (upper - (height - 24.0) * pixel); upper - 34.0 * pixel |]

    let axes (index: int) (staircase: Staircase, _) =
        let width, cost = List.last (corners staircase)
        let across, up = domain index

        let common =
            [ "nticks" => 5
              "tickfont.size" => 11
              "automargin" => false
              "title.font.size" => 12 ]

        axis
            $"xaxis{suffix index}"
            (if index + columns >= shown.Length then "MW added" else "")
            (common
             @ [ "domain" => across
                 "anchor" => $"y{suffix index}"
                 "range" => [| -0.02 * width; 1.06 * width |]
                 "tickangle" => 0 ])
        @ axis
            $"yaxis{suffix index}"
            (if index % columns = 0 then "cost" else "")
            (common
             @ [ "domain" => up
                 "anchor" => $"x{suffix index}"
                 "range" => [| 0.0; (if cost > 0.0 then 1.15 * cost else 1.0) |] ])

    let name (index: int) (staircase: Staircase, usage: StaircaseUse option) =
        let across, up = domain index
        let slope = usage |> Option.map _.UnitCost |> Option.defaultValue staircase.UnitCost

        let text =
            Wording.staircase staircase.Element staircase.Period
            |> shorten (if columns = 4 then 16 else 24)

        item
            [ "text" => $"<b>{escape text}</b>  a = {number slope}"
              "xref" => "paper"
              "yref" => "paper"
              "x" => across[0]
              "y" => up[1]
              "xanchor" => "left"
              "yanchor" => "bottom"
              "showarrow" => false
              "font.size" => 12 ]

    let traces (index: int) (staircase: Staircase, usage: StaircaseUse option) =
        // The legend comes from one panel that has everything in it.
        let isListed =
            index = (shown |> List.tryFindIndex (snd >> isUsed) |> Option.defaultValue 0)

        let place =
            [ "xaxis" => $"x{suffix index}"
              "yaxis" => $"y{suffix index}"
              "showlegend" => isListed ]

        [ for legend, style, mode, points in panel staircase usage ->
              scatter mode points ([ "name" => legend; "legendgroup" => legend ] @ place @ style) ]

    let what =
        if used.IsEmpty then
            "staircases"
        else
            "staircases, of those in use"

    if shown.IsEmpty then
        empty title "Nothing in this case has a staircase."
    else
        chart
            (heading title (caption + showing shown.Length all.Length what))
            [ "height" => top + 36 + int height * rows
              "margin.b" => 36
              "margin.l" => 72
              "annotations" => Array.ofList (List.mapi name shown)
              yield! List.concat (List.mapi axes shown) ]
            (List.concat (List.mapi traces shown))

let private ofSome (case: Case) (staircases: Staircase seq) : GenericChart =
    panels
        $"{case.Name}: staircases"
        "The slope a of each straight line is its first unit cost, for one MW."
        [ for each in staircases -> each, None ]

let ofCase (case: Case) : GenericChart = ofSome case case.Staircases

/// Every staircase, in as many charts as that takes, unless they would fill page after page.
let inParts (case: Case) : GenericChart list =
    if case.Staircases.Count > panelLimit && case.Staircases.Count <= 4 * panelLimit then
        case.Staircases
        |> Seq.chunkBySize panelLimit
        |> Seq.map (ofSome case)
        |> List.ofSeq
    else
        [ ofCase case ]

let ofIterate (iterate: Iterate) : GenericChart =
    let uses =
        dict [ for used in iterate.Elements -> (used.Kind, used.Element, used.Period), used ]

    panels
        $"{iterate.Case.Name}: rounding in iteration {iterate.Number}"
        "The flow pays the slope a for each MW; the plan pays for whole steps."
        [ for each in iterate.Case.Staircases -> each, Some uses[(each.Kind, each.Element, each.Period)] ]

let utilisation (iterate: Iterate) : GenericChart =
    let title = $"{iterate.Case.Name}: utilisation in iteration {iterate.Number}"
    let used = iterate.Elements |> Seq.filter (fun each -> each.Step > 0) |> List.ofSeq

    let shown =
        if used.Length <= 40 then
            used
        else
            used |> List.sortBy _.Utilisation |> List.take 40

    let name (each: StaircaseUse) = staircase each.Element each.Period
    let beta = iterate.Options.Beta

    let bars (isPenalised: bool) (legend: string) (colour: string) =
        let group =
            shown
            |> List.indexed
            |> List.filter (fun (_, each) -> each.IsPenalised = isPenalised)

        trace
            "bar"
            [ yield! named legend
              yield!
                  tooltips
                      [ for _, each in group ->
                            [ name each
                              $"λ = {number each.Utilisation}"
                              $"unit cost {number each.UnitCost} → {number each.NextUnitCost}" ] ]
              "x" => [| for position, _ in group -> position |]
              "y" => [| for _, each in group -> each.Utilisation |]
              "text"
              => [| for _, each in group -> if shown.Length <= 16 then number each.Utilisation else "" |]
              "textposition" => "auto"
              "insidetextanchor" => "start"
              "width" => 0.6
              "marker.color" => colour ]

    let span = [| -0.7; float shown.Length - 0.3 |]

    if shown.IsEmpty then
        empty title "Nothing is built in this iteration."
    else
        chart
            (heading
                title
                ("An element whose top step is used no more than β gets dearer."
                 + showing shown.Length used.Length "elements, the least used"))
            [ "barmode" => "overlay"
              yield! axis "xaxis" "element" (ticks (List.map name shown) @ [ "showgrid" => false; "range" => span ])
              yield! axis "yaxis" "λ, share of the top step in use" [ "range" => [| 0.0; 1.05 |] ] ]
            [ bars false "keeps its unit cost" Colour.blue
              bars true "penalised" Colour.orange
              scatter
                  "lines"
                  [ for x in span -> x, beta ]
                  (named $"β = {number beta}"
                   @ [ "line.color" => Colour.vermilion; "line.dash" => "dash" ]) ]
