/// The one-line diagram: labelled in full for a small grid, and in outline for a large one.
module internal Planner.Drawing.Diagram

open System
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

let private colour (part: Part) : string =
    let _, shade, _, _ = pen part.Mark
    shade

let private strokes (weight: float) (paths: (Mark * Vector2 array) seq) : Trace list =
    [ for mark, group in paths |> Seq.groupBy fst |> Seq.sortBy fst do
          let name, shade, width, dash = pen mark
          let style = [ "line.color" => shade; "line.width" => weight * width; "line.dash" => dash ]
          scatter "lines" (joined (Seq.map snd group)) (named name @ style) ]

let private symbols (parts: (Vector2 * Part) array) (attributes: Attributes) : Trace =
    scatter "markers" (Seq.map (fst >> pair) parts) (tooltips (parts |> Seq.map (snd >> _.Tooltip)) @ attributes)

let private inside (texts: string array) (size: int) : Attributes =
    [ "mode" => "markers+text"; "text" => texts; "textfont.color" => "white"; "textfont.size" => size ]

/// A bus's name, if it fits inside its symbol.
let private shortName (bus: Bus) : string = if bus.Name.Length <= 3 then escape bus.Name else ""

/// Lines of plain text centred on their points, the first line in bold.
let captions (labels: (Vector2 * string list) array) (attributes: Attributes) : Trace =
    let markup (lines: string list) =
        lines |> List.mapi (fun index line -> if index = 0 then $"<b>{escape line}</b>" else escape line) |> String.concat "<br>"

    scatter "text" (Seq.map (fst >> pair) labels) ([ "text" => Array.map (snd >> markup) labels; "textfont.size" => 12 ] @ attributes)

/// An arrowhead at a point of each path, pointing along it, to suit a line with that mark.
let arrows (heads: (Vector2 array * int * Mark) array) : Trace =
    let pens = [| for _, _, mark in heads -> pen mark |]

    scatter "markers" [ for path, index, _ in heads -> pair path[index] ] [
        "marker.symbol" => "arrow"
        "marker.size" => [| for _, _, width, _ in pens -> 10.0 + 2.4 * width |]
        "marker.line.width" => 0
        "marker.opacity" => 1
        "marker.angle" => [| for path, index, _ in heads -> bearing path index |]
        "marker.color" => [| for _, shade, _, _ in pens -> shade |] ]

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
    let visible = paths |> Array.mapi (fun line path -> if scenes |> List.forall (fun scene -> scene.Lines[line].Mark = NotBuilt) then Array.chunkBySize 4 path |> Array.map Array.head else path)
    let middle = let low, high = bounds nodes in (low + high) / 2.0f
    let beside (hasSymbol: bool) (bus: int) = Labels.around paths middle nodes[bus] hasSymbol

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
        groups |> Array.concat |> Array.filter (List.isEmpty >> not) |> Labels.choose (Array.map (square 16.0) nodes)
        |> System.Collections.Generic.Queue

    let placed = groups |> Array.map (Array.map (fun places -> if places.IsEmpty then None else Some(chosen.Dequeue())))
    { Nodes = nodes; Paths = paths; Lines = placed[0]; Buses = placed[1]; Plants = placed[2]; Loads = placed[3] }

/// A line as the pieces on either side of its label, and an arrowhead beyond the label if power flows.
let private interrupted (path: Vector2 array) (place: Labels.Place option) (part: Part) =
    let run = if part.Flow < 0.0 then Array.rev path else path

    match place with
    | Some { Text = text } when not part.Label.IsEmpty ->
        let before, after = Labels.parted { text with Half = textSize part.Label } run
        let head = if after.Length >= min 16 before.Length then run.Length - after.Length + min 8 (after.Length / 2) else before.Length - 2
        [ before; after ], [ if abs part.Flow > 1e-6 then run, Math.Clamp(head, 0, run.Length - 1), part.Mark ]
    | _ -> [ run ], []

let private inFull (case: Case) (sheet: Sheet) (scene: Scene) : Trace list =
    let placed (places: Labels.Place option array) (parts: Part option array) =
        [| for index in 0 .. parts.Length - 1 do
               match places[index], parts[index] with
               | Some place, Some part when not part.Label.IsEmpty -> index, place, part
               | _ -> () |]

    let plants, loads = placed sheet.Plants scene.Plants, placed sheet.Loads scene.Loads
    let atSymbols = Array.map (fun (_, place: Labels.Place, part) -> place.Symbol.Value.Centre, part)
    let colours = Array.map (fun (_, _, part) -> colour part)
    let lines = Array.map3 interrupted sheet.Paths sheet.Lines scene.Lines

    let labels =
        Array.concat [ placed sheet.Lines (Array.map Some scene.Lines); placed sheet.Buses (Array.map Some scene.Buses); plants; loads ]

    let paths =
        [ for part, (pieces, _) in Array.zip scene.Lines lines do
              for piece in pieces -> part.Mark, piece
          for bus, place, part in Array.append plants loads -> part.Mark, [| sheet.Nodes[bus]; place.Symbol.Value.Centre |] ]

    [ yield! strokes 1.0 paths
      arrows [| for _, heads in lines do yield! heads |]
      symbols (atSymbols plants) ([ "marker.size" => 22; "marker.color" => colours plants ] @ inside (Array.create plants.Length "~") 17)
      symbols (atSymbols loads) [ "marker.symbol" => "triangle-down"; "marker.size" => 19; "marker.color" => colours loads ]
      symbols (Array.zip sheet.Nodes scene.Buses) [
          "marker.symbol" => "square"
          "marker.size" => 25
          "marker.color" => [| for part in scene.Buses -> if part.Mark <= Standing then Colour.slate else colour part |]
          yield! inside [| for bus in case.Buses -> shortName bus |] 12 ]
      captions
          [| for _, place, part in labels -> place.Text.Centre, part.Label |]
          (tooltips [ for _, _, part in labels -> part.Tooltip ]) ]

/// Tooltips take the place of labels. On the largest grids, only what is built or at fault keeps a symbol.
let private inOutline (case: Case) (nodes: Vector2 array) (edges: (int * int) array) (scene: Scene) : Trace list =
    let isHuge, isNamed = nodes.Length + edges.Length > 5000, nodes.Length <= 60
    let isMarked (part: Part) = part.Mark > Proposed
    let middle (path: Vector2 array) = (path[0] + path[1]) / 2.0f
    let lines = Array.map2 (fun (start, finish) part -> [| nodes[start]; nodes[finish] |], part) edges scene.Lines
    let size = if isNamed then 21 elif nodes.Length <= 150 then 8 elif nodes.Length <= 500 then 6 else 4

    // Where nearly every line may be extended, saying so would hide the grid.
    let muted (part: Part) = if part.Mark = Extensible then Standing else part.Mark

    let whole (bus: int) =
        let parts = scene.Buses[bus] :: List.choose id [ scene.Plants[bus]; scene.Loads[bus] ]
        { scene.Buses[bus] with Mark = parts |> List.map _.Mark |> List.max; Tooltip = List.collect _.Tooltip parts }

    let buses (hasPlant: bool, mark: Mark option) (members: int array) =
        let noun, shape = if hasPlant then "bus with plants", "circle" else "bus", "square"
        let parts = [| for bus in members -> nodes[bus], whole bus |]

        symbols parts [
            if mark.IsNone then yield! named noun
            if isNamed then yield! inside [| for bus in members -> shortName case.Buses[bus] |] 11
            "marker.symbol" => shape
            "marker.size" => (if hasPlant then size + 2 else size - 1)
            "marker.color" => (if mark.IsSome then colour (snd parts[0]) elif isNamed then Colour.slate elif hasPlant then Colour.orange else Colour.grey) ]

    let kind (bus: int) = scene.Plants[bus].IsSome, whole bus |> Some |> Option.filter isMarked |> Option.map _.Mark

    [ yield! strokes (if isHuge then 0.35 elif isNamed then 0.9 else 0.55) [ for path, part in lines -> muted part, path ]
      if isNamed then
          arrows [| for path, part in lines do
                        if abs part.Flow > 1e-6 then
                            let run = if part.Flow < 0.0 then Array.rev path else path
                            [| run[0]; Vector2.Lerp(run[0], run[1], 0.58f) |], 1, muted part |]
      symbols
          [| for path, part in lines do if not isHuge || isMarked part then middle path, part |]
          [ "marker.color" => Colour.clear; "hoverlabel.bgcolor" => Colour.slate ]
      for (_, mark) as key, members in Array.init nodes.Length id |> Array.groupBy kind |> Array.sortBy (fst >> snd) do
          if not isHuge || mark.IsSome then buses key members ]

let private isSmall (case: Case) : bool = case.Buses.Count <= 15 && case.Lines.Count <= 24

/// How many situations one diagram of this case can hold and still draw within seconds.
let room (case: Case) : int = max 1 (min 48 (40_000 / (1 + case.Buses.Count + case.Lines.Count)))

/// A slider that shows one group of traces at a time, each under its own title.
let private slider (active: int) (steps: (string * string * Trace list) list) : Attributes =
    let step (index: int) (name: string, title: string, _) =
        let visible = [| for other, (_, _, traces) in List.indexed steps do for _ in traces -> other = index |]
        item [ "label" => escape (shorten 30 name); "method" => "update"; "args" => [| box (dict [ "visible", visible ]); dict [ "title.text", title ] |] ]

    [ "sliders"
      => [| item [ "active" => active
                   "steps" => Array.ofList (List.mapi step steps)
                   "x" => 0.06
                   "len" => 0.88
                   "pad.t" => 10
                   "currentvalue.visible" => false
                   "bgcolor" => Colour.grey
                   "bordercolor" => Colour.faint
                   "tickcolor" => Colour.grey ] |] ]

/// Draws the situations, starting at the one with index `active`. `note` ends every subtitle.
let draw (title: string) (note: string) (case: Case) (active: int) (situations: Situation list) : GenericChart =
    let index = dict (case.Buses |> Seq.mapi (fun position bus -> bus.Name, position))
    let edges = [| for line in case.Lines -> index[line.From], index[line.To] |]
    let positions = Positions.ofBuses case edges
    let scenes = List.map (describe case) situations

    let extent, groups =
        if isSmall case then
            let width, height = if case.Buses.Count <= 4 then 480.0, 250.0 elif case.Buses.Count <= 9 then 620.0, 380.0 else 720.0, 620.0
            let sheet = arrange (Positions.fit width height 2.5 positions) edges scenes
            let boxes =
                [ yield! Array.map (square 14.0) sheet.Nodes
                  for place in Array.choose id (Array.concat [ sheet.Lines; sheet.Buses; sheet.Plants; sheet.Loads ]) -> place.Text ]

            Seq.append (Array.concat sheet.Paths) [ for box in boxes do yield! [ box.Centre - box.Half; box.Centre + box.Half ] ],
            List.map (inFull case sheet) scenes
        else
            let nodes = Positions.fit 840.0 600.0 1.0 positions
            Seq.ofArray nodes, List.map (inOutline case nodes edges) scenes

    let key (situation: Situation) =
        if situation.Fault.IsSome then ""
        elif not (isSmall case) then " Point at an element for its figures."
        elif situation.Builds.IsNone then " Capacities and loads in MW; * has a staircase."
        elif situation.Operation.IsSome then " Flow/capacity in MW; + is built."
        else " Capacities in MW; + is built."

    let steps =
        List.zip situations groups
        |> List.mapi (fun position (situation, traces) ->
            for trace in traces do
                trace.SetProperty("visible", (position = active))

            situation.Name, heading title ((situation.Caption + key situation + note).Trim()), traces)

    let _, shown, _ = steps[active]
    let layout = if steps.Length > 1 then canvas extent 70 @ slider active steps else canvas extent 8
    chart shown layout (List.concat groups)
