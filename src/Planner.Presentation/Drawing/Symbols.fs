/// The strokes, symbols, arrowheads and captions that diagrams are made of.
module internal Planner.Drawing.Symbols

open System.Numerics
open Plotly.NET
open Planner
open Planner.Wording
open Planner.Drawing.Figure
open Planner.Drawing.Geometry
open Planner.Drawing.Scene

/// A mark's name in the legend, its colour, line width and dashes.
let private pen (mark: Mark) : string * string * float * string =
    match mark with
    | NotBuilt -> "not built", Colour.faint, 1.0, "dot"
    | Standing -> "standing", Colour.grey, 2.0, "solid"
    | Light -> "under 50%", Colour.grey, 1.8, "solid"
    | Medium -> "50–80%", "#c9b200", 2.4, "solid"
    | Heavy -> "80–100%", "#f28500", 3.0, "solid"
    | Full -> "at its limit", "#d7191c", 4.0, "solid"
    | InSome -> "built in some", Colour.orange, 5.0, "solid"
    | InAll -> "built in all", Colour.blue, 5.0, "solid"
    | Extensible -> "may be extended", Colour.blue, 2.0, "solid"
    | Proposed -> "proposed", Colour.blue, 1.5, "dash"
    | BuiltEarlier -> "built earlier", Colour.green, 3.5, "solid"
    | Built -> "built", Colour.blue, 5.0, "solid"
    | Lost -> "circuit lost", Colour.purple, 4.0, "dot"
    | AtFault -> "at its limit, or short", Colour.vermilion, 5.0, "solid"

let colour (part: Part) : string =
    let _, shade, _, _ = pen part.Mark
    shade

let strokes (weight: float) (paths: (Mark * Vector2 array) seq) : Trace list =
    [ for mark, group in paths |> Seq.groupBy fst |> Seq.sortBy fst do
          let name, shade, width, dash = pen mark

          let style =
              [ "line.color" => shade; "line.width" => weight * width; "line.dash" => dash ]

          scatter "lines" (joined (Seq.map snd group)) (named name @ style) ]

let symbols (parts: (Vector2 * Part) array) (attributes: Attributes) : Trace =
    scatter "markers" (Seq.map (fst >> pair) parts) (tooltips (parts |> Seq.map (snd >> _.Tooltip)) @ attributes)

/// Where lines are coloured by their loading, what is built shows as a band behind them.
let bands (width: float) (paths: (Part * Vector2 array) seq) : Trace list =
    [ for mark, group in paths |> Seq.groupBy (fst >> _.Mark) |> Seq.sortBy fst do
          let name, shade, _, _ = pen mark
          let loaded = group |> Seq.filter (fst >> _.Loading.IsSome)

          if mark > Proposed && not (Seq.isEmpty loaded) then
              scatter
                  "lines"
                  (joined (Seq.map snd loaded))
                  (named name @ [ "line.color" => shade; "line.width" => width; "opacity" => 0.45 ]) ]

/// Colours buses by their prices, if they have any. A few extreme ones do not stretch the scale.
let byPrice (buses: Part seq) : Attributes =
    match buses |> Seq.choose _.Price |> Array.ofSeq |> Array.sort with
    | [||] -> []
    | sorted ->
        let low, high =
            sorted[sorted.Length / 50], sorted[sorted.Length - 1 - sorted.Length / 50]

        let margin = if high > low then 0.0 else max 1e-9 (abs high / 10.0)

        [ "marker.color" => [| for part in buses -> defaultArg part.Price low |]
          "marker.colorscale"
          => [| [| box 0; "#12a5a0" |]; [| 0.5; "#3f51b5" |]; [| 1; "#b0187f" |] |]
          "marker.cmin" => low - margin
          "marker.cmax" => high + margin
          "marker.colorbar"
          => dict
              [ "title", box (dict [ "text", "price of one MWh"; "side", "right" ])
                "thickness", 10
                "len", 0.6
                "outlinewidth", 0
                "exponentformat", "none" ] ]

let inside (texts: string array) (size: int) : Attributes =
    [ "mode" => "markers+text"
      "text" => texts
      "textfont.color" => "white"
      "textfont.size" => size ]

/// A bus's name, if it fits inside its symbol.
let shortName (bus: Bus) : string =
    if bus.Name.Length <= 3 then escape bus.Name else ""

/// Lines of plain text centred on their points, the first line in bold.
let captions (labels: (Vector2 * string list) array) (attributes: Attributes) : Trace =
    let markup (lines: string list) =
        lines
        |> List.mapi (fun index line -> if index = 0 then $"<b>{escape line}</b>" else escape line)
        |> String.concat "<br>"

    scatter
        "text"
        (Seq.map (fst >> pair) labels)
        ([ "text" => Array.map (snd >> markup) labels; "textfont.size" => 12 ]
         @ attributes)

/// An arrowhead at a point of each path, pointing along it, to suit a line with that mark.
let arrows (heads: (Vector2 array * int * Mark) array) : Trace =
    let pens = [| for _, _, mark in heads -> pen mark |]

    scatter
        "markers"
        [ for path, index, _ in heads -> pair path[index] ]
        [ "marker.symbol" => "arrow"
          "marker.size" => [| for _, _, width, _ in pens -> 10.0 + 2.4 * width |]
          "marker.line.width" => 0
          "marker.opacity" => 1
          "marker.angle" => [| for path, index, _ in heads -> bearing path index |]
          "marker.color" => [| for _, shade, _, _ in pens -> shade |] ]
