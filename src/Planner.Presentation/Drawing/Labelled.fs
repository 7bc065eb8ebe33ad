/// A small grid's diagram, with every plant, load and line labelled.
module internal Planner.Drawing.Labelled

open System
open System.Numerics
open Plotly.NET
open Planner
open Planner.Drawing.Figure
open Planner.Drawing.Geometry
open Planner.Drawing.Scene
open Planner.Drawing.Symbols

/// Where everything in a small diagram goes. It is the same in every scene, so nothing jumps as the slider moves.
type private Sheet =
    { Nodes: Vector2 array
      Paths: Vector2 array array
      Lines: Labels.Place option array
      Buses: Labels.Place option array
      Plants: Labels.Place option array
      Loads: Labels.Place option array }

let private arrange (nodes: Vector2 array) (edges: (int * int) array) (scenes: Scene list) : Sheet =
    let paths = Labels.routes nodes edges

    // A line that is never built is faint, so a label minds crossing it less.
    let visible =
        paths
        |> Array.mapi (fun line path ->
            if scenes |> List.forall (fun scene -> scene.Lines[line].Mark = NotBuilt) then
                Array.chunkBySize 4 path |> Array.map Array.head
            else
                path)

    let middle = let low, high = bounds nodes in (low + high) / 2.0f

    let beside (hasSymbol: bool) (bus: int) =
        Labels.around paths middle nodes[bus] hasSymbol

    let wanted (places: int -> Vector2 -> Labels.Place list) (parts: Scene -> Part option array) =
        scenes
        |> List.map (parts >> Array.map (Option.map _.Label >> Option.defaultValue [] >> textSize))
        |> List.reduce (Array.map2 (fun one other -> Vector2.Max(one, other)))
        |> Array.mapi (fun index size -> if size = Vector2.Zero then [] else places index size)

    let groups =
        [| wanted (Labels.along visible) (_.Lines >> Array.map Some)
           wanted (beside false) (_.Buses >> Array.map Some)
           wanted (beside true) _.Plants
           wanted (beside true) _.Loads |]

    let chosen =
        groups
        |> Array.concat
        |> Array.filter (List.isEmpty >> not)
        |> Labels.choose (Array.map (square 16.0) nodes)
        |> System.Collections.Generic.Queue

    let placed =
        groups
        |> Array.map (Array.map (fun places -> if places.IsEmpty then None else Some(chosen.Dequeue())))

    { Nodes = nodes
      Paths = paths
      Lines = placed[0]
      Buses = placed[1]
      Plants = placed[2]
      Loads = placed[3] }

/// A line as the pieces on either side of its label, and an arrowhead beyond the label if power flows.
let private interrupted (path: Vector2 array) (place: Labels.Place option) (part: Part) =
    let run = if part.Flow < 0.0 then Array.rev path else path

    match place with
    | Some { Text = text } when not part.Label.IsEmpty ->
        let before, after = Labels.parted { text with Half = textSize part.Label } run

        let head =
            if after.Length >= min 16 before.Length then
                run.Length - after.Length + min 8 (after.Length / 2)
            else
                before.Length - 2

        [ before; after ],
        [ if abs part.Flow > 1e-6 then
              run, Math.Clamp(head, 0, run.Length - 1), stroke part ]
    | _ -> [ run ], []

let private inFull (case: Case) (sheet: Sheet) (scene: Scene) : Trace list =
    let placed (places: Labels.Place option array) (parts: Part option array) =
        [| for index in 0 .. parts.Length - 1 do
               match places[index], parts[index] with
               | Some place, Some part when not part.Label.IsEmpty -> index, place, part
               | _ -> () |]

    let plants, loads = placed sheet.Plants scene.Plants, placed sheet.Loads scene.Loads

    let atSymbols =
        Array.map (fun (_, place: Labels.Place, part) -> place.Symbol.Value.Centre, part)

    let colours = Array.map (fun (_, _, part) -> colour part)
    let lines = Array.map3 interrupted sheet.Paths sheet.Lines scene.Lines

    let labels =
        Array.concat
            [ placed sheet.Lines (Array.map Some scene.Lines)
              placed sheet.Buses (Array.map Some scene.Buses)
              plants
              loads ]

    let paths =
        [ for part, (pieces, _) in Array.zip scene.Lines lines do
              for piece in pieces -> stroke part, piece
          for bus, place, part in Array.append plants loads ->
              part.Mark, [| sheet.Nodes[bus]; place.Symbol.Value.Centre |] ]

    let marks =
        [| for part in scene.Buses -> if part.Mark <= Standing then Colour.slate else colour part |]

    [ yield!
          bands
              12.0
              [ for part, (pieces, _) in Array.zip scene.Lines lines do
                    for piece in pieces -> part, piece ]
      yield! strokes 1.0 paths
      arrows
          [| for _, heads in lines do
                 yield! heads |]
      symbols
          (atSymbols plants)
          ([ "marker.size" => 22; "marker.color" => colours plants ]
           @ inside (Array.create plants.Length "~") 17)
      symbols
          (atSymbols loads)
          [ "marker.symbol" => "triangle-down"
            "marker.size" => 19
            "marker.color" => colours loads ]
      symbols
          (Array.zip sheet.Nodes scene.Buses)
          [ "marker.symbol" => "square"
            "marker.size" => 25
            "marker.color" => marks
            "marker.line.color" => marks
            "marker.line.width"
            => [| for part in scene.Buses -> if part.Mark > Standing && part.Price.IsSome then 4 else 0 |]
            yield! byPrice scene.Buses
            yield! inside [| for bus in case.Buses -> shortName bus |] 12 ]
      captions
          [| for _, place, part in labels -> place.Text.Centre, part.Label |]
          (tooltips [ for _, _, part in labels -> part.Tooltip ]) ]

/// The points that the canvas must hold, the buses' and the lines' places, and the traces of each scene.
let draw
    (case: Case)
    (positions: (float * float) array)
    (edges: (int * int) array)
    (scenes: Scene list)
    : Vector2 seq * (Vector2 array * Vector2 array) * Trace list list =
    let width, height =
        if case.Buses.Count <= 4 then 480.0, 250.0
        elif case.Buses.Count <= 9 then 620.0, 380.0
        else 720.0, 620.0

    let sheet =
        arrange (positions |> Positions.fit width height 2.5 |> Positions.apart width height) edges scenes

    let boxes =
        [ yield! Array.map (square 14.0) sheet.Nodes
          for place in Array.choose id (Array.concat [ sheet.Lines; sheet.Buses; sheet.Plants; sheet.Loads ]) ->
              place.Text ]

    Seq.append
        (Array.concat sheet.Paths)
        [ for box in boxes do
              yield! [ box.Centre - box.Half; box.Centre + box.Half ] ],
    (sheet.Nodes, [| for path in sheet.Paths -> path[path.Length / 2] |]),
    List.map (inFull case sheet) scenes
