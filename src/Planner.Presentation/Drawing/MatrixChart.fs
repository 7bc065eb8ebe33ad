/// The block matrix of Fig. 5.
module internal Planner.Drawing.MatrixChart

open Plotly.NET
open Planner
open Planner.Wording
open Planner.Drawing.Figure

/// Each run of headings in one block: the block's name, and where the run starts and ends.
let private blocks (headings: MatrixHeading seq) : (string * float * float) list =
    let all = Array.ofSeq headings

    let starts =
        [ for index in 0 .. all.Length - 1 do
              if index = 0 || all[index].Block <> all[index - 1].Block then
                  index ]

    [ for first, next in List.pairwise (starts @ [ all.Length ]) ->
          all[first].Block, float first - 0.5, float next - 0.5 ]

let draw (matrix: BlockMatrix) : GenericChart =
    let rows, columns = blocks matrix.Rows, blocks matrix.Columns
    let longest = max matrix.Rows.Count matrix.Columns.Count

    // Of the entries that would fall on one dot of the screen, one is enough.
    let cell = 1 + longest / 500

    let entries =
        matrix.Entries
        |> Seq.distinctBy (fun entry -> entry.Row / cell, entry.Column / cell, entry.Value > 0.0)
        |> Array.ofSeq

    let dots (isPositive: bool) (name: string) (shape: string) (colour: string) =
        let group = entries |> Array.filter (fun entry -> (entry.Value > 0.0) = isPositive)

        scatter
            "markers"
            [ for entry in group -> float entry.Column, float entry.Row ]
            [ yield! named name
              if cell = 1 then
                  yield!
                      tooltips
                          [ for entry in group ->
                                [ matrix.Rows[entry.Row].Name
                                  matrix.Columns[entry.Column].Name
                                  number entry.Value ] ]
              "marker.symbol" => shape
              "marker.color" => colour
              "marker.size" => max 2 (min 12 (520 / max 1 longest)) ]

    let shade (upper: float, lower: float) (left: float, right: float) =
        let isInside (entry: MatrixEntry) =
            float entry.Row > upper
            && float entry.Row < lower
            && float entry.Column > left
            && float entry.Column < right

        if Array.exists isInside entries then
            Some(
                item
                    [ "type" => "rect"
                      "x0" => left
                      "x1" => right
                      "y0" => upper
                      "y1" => lower
                      "layer" => "below"
                      "fillcolor" => "rgba(139,146,155,0.13)"
                      "line.color" => Colour.faint
                      "line.width" => 1 ]
            )
        else
            None

    let labelled (runs: (string * float * float) list) : Attributes =
        let shown = if runs.Length <= 24 then runs else []

        [ yield! ticks [ for name, _, _ in shown -> name ]
          "tickvals" => [| for _, first, last in shown -> (first + last) / 2.0 |]
          "showgrid" => false
          "mirror" => true ]

    let size =
        count matrix.Rows.Count "row" + " and " + count matrix.Columns.Count "column"

    chart
        (heading "The dual's coefficient matrix" $"{size}. Only the linking rows tie the periods' blocks together.")
        [ "height" => 620
          "legend.itemsizing" => "constant"
          if rows.Length * columns.Length <= 900 then
              "shapes"
              => [| for _, upper, lower in rows do
                        for _, left, right in columns do
                            yield! Option.toList (shade (upper, lower) (left, right)) |]
          yield!
              axis
                  "xaxis"
                  "dual variables"
                  (labelled columns @ [ "range" => [| -0.5; float matrix.Columns.Count - 0.5 |] ])
          yield! axis "yaxis" "constraints" (labelled rows @ [ "range" => [| float matrix.Rows.Count - 0.5; -0.5 |] ]) ]
        [ dots true "positive" "square" Colour.blue
          dots false "negative" "circle" Colour.orange ]
