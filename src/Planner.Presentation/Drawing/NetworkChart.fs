/// The extended network of Fig. 2, from the source at the top to the sink at the bottom.
module internal Planner.Drawing.NetworkChart

open System.Numerics
open Microsoft.Msagl.Core.Layout
open Microsoft.Msagl.Layout.Layered
open Plotly.NET
open Planner
open Planner.Wording
open Planner.Drawing.Figure
open Planner.Drawing.Geometry

let private label (arc: NetworkArc) : string list =
    [ shorten 18 arc.Name; $"{number arc.Flow}/{number arc.Capacity}" ]

/// Node positions, and a path for each arc from rim to rim. The layout is stretched to make room for labels.
let private layered (nodes: int) (arcs: NetworkArc array) : Vector2 array * Vector2 array array =
    let graph, edges =
        Positions.graph nodes 12.0 [ for arc in arcs -> arc.From, arc.To ]

    LayeredLayout(graph, SugiyamaLayoutSettings(NodeSeparation = 30.0, LayerSeparation = 30.0)).Run()
    let extent = graph.BoundingBox

    let stretched (at: Microsoft.Msagl.Core.Geometry.Point) =
        point (at.X * min 4.0 (800.0 / extent.Width)) (at.Y * 1.9)

    let centres = [| for node in graph.Nodes -> stretched node.Center |]

    let path (arc: NetworkArc) (edge: Edge) =
        let start, finish, spline = centres[arc.From], centres[arc.To], edge.Curve
        let steps = max 8 (int spline.Length)

        let inner =
            Array.init (steps + 1) (fun step ->
                stretched spline[spline.ParStart + (spline.ParEnd - spline.ParStart) * float step / float steps])

        Array.concat
            [ curve start inner[0] 0.0
              inner[1 .. steps - 1]
              curve inner[steps] finish 0.0 ]
        |> Array.filter (fun at -> min (Vector2.Distance(at, start)) (Vector2.Distance(at, finish)) > 17.0f)

    centres, Array.map2 path arcs edges

let private strokes (weight: float) (arcs: (NetworkArc * Vector2 array) array) : Trace list =
    let pens =
        [ false, "arc", Colour.grey, 1.5; true, "minimum cut", Colour.vermilion, 3.5 ]

    [ for inCut, name, colour, width in pens do
          let paths =
              [ for arc, path in arcs do
                    if arc.IsInCut = inCut then
                        path ]

          if not paths.IsEmpty then
              scatter "lines" (joined paths) (named name @ [ "line.color" => colour; "line.width" => weight * width ]) ]

let private nodes (size: int) (placed: (NetworkNode * Vector2) array) : Trace list =
    let short (node: NetworkNode) =
        match node.Kind with
        | NodeKind.Source -> "s₀"
        | NodeKind.Sink -> "t₀"
        | NodeKind.BusEntry -> escape (shorten 3 node.Bus) + "′"
        | _ -> escape (shorten 4 node.Bus)

    [ for isSupplied, name, colour in [ true, "source side", Colour.blue; false, "sink side", Colour.slate ] do
          let side = placed |> Array.filter (fun (node, _) -> node.IsSupplied = isSupplied)

          scatter
              (if size > 20 then "markers+text" else "markers")
              [ for _, at in side -> pair at ]
              [ yield! named name
                yield! tooltips [ for node, _ in side -> [ node.Name ] ]
                "marker.size" => size
                "marker.color" => colour
                "text" => Array.map (fst >> short) side
                "textfont.color" => "white" ] ]

let draw (network: ExtendedNetwork) : GenericChart =
    // An element that is only proposed has no capacity, and is no arc of the system as it stands.
    // The two arcs of a two-way line are drawn as one, in the direction that matters.
    let pairs =
        network.Arcs
        |> Seq.filter (fun arc -> arc.Capacity > 0.0)
        |> Seq.groupBy (fun arc -> arc.Kind, arc.Name, min arc.From arc.To, max arc.From arc.To)

    let arcs =
        [| for _, both in pairs -> both |> Seq.maxBy (fun arc -> arc.IsInCut, arc.Flow) |]

    let title =
        heading $"The extended network: maximum flow {number network.MaxFlow} MW"

    let all = Array.ofSeq network.Nodes

    if all.Length <= 30 && arcs.Length <= 60 then
        let centres, paths = layered all.Length arcs

        let places =
            arcs
            |> Array.mapi (fun index arc -> Labels.along paths index (textSize (label arc)))
            |> Labels.choose (Array.map (square 18.0) centres)

        let labels = places |> Array.map _.Text.Centre

        let pieces =
            [| for arc, path, place in Array.zip3 arcs paths places do
                   let before, after = Labels.parted place.Text path
                   yield! [ arc, before; arc, after ] |]

        let corners =
            [ for arc, at in Array.zip arcs labels do
                  yield! [ at - textSize (label arc); at + textSize (label arc) ] ]

        let rims =
            [ for at in centres do
                  yield! [ at - Vector2 14.0f; at + Vector2 14.0f ] ]

        let head (arc: NetworkArc) (path: Vector2 array) =
            path, path.Length - 1, (if arc.IsInCut then Scene.AtFault else Scene.Standing)

        chart
            (title "Flow/capacity in MW, from the source s₀ to the sink t₀; a two-way line is drawn once.")
            (canvas (corners @ rims @ List.ofArray (Array.concat paths)) 8)
            [ yield! strokes 1.0 pieces
              Symbols.arrows (Array.map2 head arcs paths)
              yield! nodes 34 (Array.zip all centres)
              Symbols.captions (Array.zip labels (Array.map label arcs)) [] ]
    else
        let isInner (node: NetworkNode) =
            node.Kind <> NodeKind.Source && node.Kind <> NodeKind.Sink

        let inner =
            arcs |> Array.filter (fun arc -> isInner all[arc.From] && isInner all[arc.To])

        let centres =
            Positions.automatic all.Length [ for arc in inner -> arc.From, arc.To ]
            |> Positions.fit 840.0 600.0 1.0

        let shown = Array.zip all centres |> Array.filter (fst >> isInner)

        chart
            (title "The source, the sink and their arcs are left out at this size.")
            (canvas (Array.map snd shown) 8)
            [ yield! strokes 0.5 [| for arc in inner -> arc, [| centres[arc.From]; centres[arc.To] |] |]
              if shown.Length <= 3000 then
                  yield! nodes (if shown.Length <= 60 then 26 else 5) shown ]
