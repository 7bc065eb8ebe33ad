/// A larger grid's diagram, in outline.
module internal Planner.Drawing.Outline

open System.Numerics
open Plotly.NET
open Planner
open Planner.Drawing.Figure
open Planner.Drawing.Scene
open Planner.Drawing.Symbols

/// Tooltips take the place of labels. On the largest grids, only what is built or at fault keeps a symbol.
let draw (case: Case) (nodes: Vector2 array) (edges: (int * int) array) (scene: Scene) : Trace list =
    let isHuge, isNamed = nodes.Length + edges.Length > 5000, nodes.Length <= 60
    let isMarked (part: Part) = part.Mark > Proposed
    let middle (path: Vector2 array) = (path[0] + path[1]) / 2.0f

    let lines =
        Array.map2 (fun (start, finish) part -> [| nodes[start]; nodes[finish] |], part) edges scene.Lines

    let size =
        if isNamed then 21
        elif nodes.Length <= 150 then 8
        elif nodes.Length <= 500 then 6
        else 4

    // Where nearly every line may be extended, saying so would hide the grid.
    let muted (part: Part) =
        if part.Mark = Extensible then Standing else stroke part

    let prices = byPrice scene.Buses

    let whole (bus: int) =
        let parts =
            scene.Buses[bus] :: List.choose id [ scene.Plants[bus]; scene.Loads[bus] ]

        { scene.Buses[bus] with
            Mark = parts |> List.map _.Mark |> List.max
            Tooltip = List.collect _.Tooltip parts }

    let buses (hasPlant: bool, mark: Mark option) (members: int array) =
        let noun, shape =
            if hasPlant then
                "bus with plants", "circle"
            else
                "bus", "square"

        let parts = [| for bus in members -> nodes[bus], whole bus |]

        symbols
            parts
            [ if mark.IsNone then
                  yield! named noun
              if isNamed then
                  yield! inside [| for bus in members -> shortName case.Buses[bus] |] 11
              "marker.symbol" => shape
              "marker.size"
              => (if hasPlant then size + 2 else size - 1) + (if prices.IsEmpty then 0 else 8)
              "marker.opacity" => (if prices.IsEmpty then 1.0 else 0.55)
              "marker.color"
              => (if mark.IsSome then colour (snd parts[0])
                  elif isNamed then Colour.slate
                  elif hasPlant then Colour.orange
                  else Colour.grey) ]

    let kind (bus: int) =
        scene.Plants[bus].IsSome, whole bus |> Some |> Option.filter isMarked |> Option.map _.Mark

    [ yield!
          bands
              (if isHuge then 4.0
               elif isNamed then 12.0
               else 7.0)
              [ for path, part in lines -> part, path ]
      yield!
          strokes
              (if isHuge then 0.35
               elif isNamed then 0.9
               else 0.55)
              [ for path, part in lines -> muted part, path ]
      if isNamed then
          arrows
              [| for path, part in lines do
                     if abs part.Flow > 1e-6 then
                         let run = if part.Flow < 0.0 then Array.rev path else path
                         [| run[0]; Vector2.Lerp(run[0], run[1], 0.58f) |], 1, muted part |]
      symbols
          [| for path, part in lines do
                 if not isHuge || isMarked part then
                     middle path, part |]
          [ "marker.color" => Colour.clear; "hoverlabel.bgcolor" => Colour.slate ]
      for (_, mark) as key, members in Array.init nodes.Length id |> Array.groupBy kind |> Array.sortBy (fst >> snd) do
          if mark.IsSome || (prices.IsEmpty && not isHuge) then
              buses key members
      if not prices.IsEmpty then
          symbols
              (nodes
               |> Array.mapi (fun bus at -> at, if isHuge then scene.Buses[bus] else whole bus))
              [ yield! prices
                if isNamed then
                    yield! inside [| for bus in case.Buses -> shortName bus |] 11
                "marker.symbol"
                => [| for plants in scene.Plants -> if plants.IsSome then "circle" else "square" |]
                "marker.size" => size + 1
                "marker.line.width" => 0 ]
      if isNamed then
          captions
              [| for bus, at in Seq.zip case.Buses nodes do
                     if shortName bus = "" then
                         at + Vector2(0.0f, 22.0f), [ Wording.shorten 18 bus.Name ] |]
              [ "cliponaxis" => false ] ]
