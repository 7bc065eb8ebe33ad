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
