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

/// How an arc is drawn in one view.
type Stroke =
    { Mark: Scene.Mark
      Label: string list
      IsReversed: bool }

/// One picture of a network: a stroke for each arc, and for each node whether it is coloured as the source is.
type View =
    { Strokes: Stroke array
      IsSourceSide: bool array }

/// The legend: each mark's name, colour and line width, and the names of the two kinds of node.
type Key =
    { Pens: (Scene.Mark * string * string * float) list
      SourceSide: string
      SinkSide: string }

/// Node positions, and a path for each arc from rim to rim. The layout is stretched to make room for labels.
let private layered (nodes: int) (arcs: (int * int) array) : Vector2 array * Vector2 array array =
    let graph, edges = Positions.graph nodes 12.0 (List.ofArray arcs)

    LayeredLayout(graph, SugiyamaLayoutSettings(NodeSeparation = 30.0, LayerSeparation = 30.0)).Run()
    let extent = graph.BoundingBox

    let stretched (at: Microsoft.Msagl.Core.Geometry.Point) =
        point (at.X * min 4.0 (800.0 / extent.Width)) (at.Y * 1.9)

    let centres = [| for node in graph.Nodes -> stretched node.Center |]

    let path (tail: int, head: int) (edge: Edge) =
        let start, finish, spline = centres[tail], centres[head], edge.Curve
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

let private strokes (key: Key) (weight: float) (arcs: (Stroke * Vector2 array) array) : Trace list =
    [ for mark, name, colour, width in key.Pens do
          let paths =
              [ for stroke, path in arcs do
                    if stroke.Mark = mark then
                        path ]

          if not paths.IsEmpty then
              scatter "lines" (joined paths) (named name @ [ "line.color" => colour; "line.width" => weight * width ]) ]

let private nodes (key: Key) (size: int) (placed: (NetworkNode * Vector2 * bool) array) : Trace list =
    let short (node: NetworkNode) =
        match node.Kind with
        | NodeKind.Source -> "s₀"
        | NodeKind.Sink -> "t₀"
        | NodeKind.BusEntry -> escape (shorten 3 node.Bus) + "′"
        | _ -> escape (shorten 4 node.Bus)

    [ for wanted, name, colour in [ true, key.SourceSide, Colour.blue; false, key.SinkSide, Colour.slate ] do
          let side =
              placed |> Array.filter (fun (_, _, isSourceSide) -> isSourceSide = wanted)

          scatter
              (if size > 20 then "markers+text" else "markers")
              [ for _, at, _ in side -> pair at ]
              [ yield! named name
                yield! tooltips [ for node, _, _ in side -> [ node.Name ] ]
                "marker.size" => size
                "marker.color" => colour
                "text" => [| for node, _, _ in side -> short node |]
                "textfont.color" => "white" ] ]

let private labelled (key: Key) (all: NetworkNode array) (arcs: (int * int) array) (views: View list) =
    let centres, paths = layered all.Length arcs

    let sizes =
        Array.init arcs.Length (fun arc ->
            views
            |> List.map (fun view -> textSize view.Strokes[arc].Label)
            |> List.reduce (fun one other -> Vector2.Max(one, other)))

    let places =
        sizes
        |> Array.mapi (Labels.along paths)
        |> Labels.choose (Array.map (square 18.0) centres)

    let head (stroke: Stroke) (path: Vector2 array) =
        (if stroke.IsReversed then Array.rev path else path), path.Length - 1, stroke.Mark

    let traces (view: View) =
        let pieces =
            [| for stroke, path, place in Array.zip3 view.Strokes paths places do
                   let before, after = Labels.parted place.Text path
                   yield! [ stroke, before; stroke, after ] |]

        [ yield! strokes key 1.0 pieces
          Symbols.arrows (Array.map2 head view.Strokes paths)
          yield! nodes key 34 (Array.zip3 all centres view.IsSourceSide)
          Symbols.captions
              (Array.map2 (fun (place: Labels.Place) stroke -> place.Text.Centre, stroke.Label) places view.Strokes)
              [] ]

    [ for place in places do
          yield! [ place.Text.Centre - place.Text.Half; place.Text.Centre + place.Text.Half ]
      for at in centres do
          yield! [ at - Vector2 14.0f; at + Vector2 14.0f ]
      yield! Array.concat paths ],
    List.map traces views

let private outlined (key: Key) (all: NetworkNode array) (arcs: (int * int) array) (views: View list) =
    let isInner (node: int) = not (isNull all[node].Bus)

    let inner =
        arcs
        |> Array.indexed
        |> Array.filter (fun (_, (tail, head)) -> isInner tail && isInner head)

    let centres =
        Positions.automatic all.Length (List.ofArray (Array.map snd inner))
        |> Positions.fit 840.0 600.0 1.0

    let shown = Array.filter isInner [| 0 .. all.Length - 1 |]

    let traces (view: View) =
        [ yield!
              strokes
                  key
                  0.5
                  [| for arc, (tail, head) in inner -> view.Strokes[arc], [| centres[tail]; centres[head] |] |]
          if shown.Length <= 3000 then
              let placed =
                  [| for node in shown -> all[node], centres[node], view.IsSourceSide[node] |]

              yield! nodes key (if shown.Length <= 60 then 26 else 5) placed ]

    [ for node in shown -> centres[node] ], List.map traces views

/// The extent and each view's traces, with a note if the network is too large to draw whole.
let pictures
    (key: Key)
    (network: ExtendedNetwork)
    (arcs: (int * int) array)
    (views: View list)
    : string option * (Vector2 list * Trace list list) =
    let all = Array.ofSeq network.Nodes

    if all.Length <= 30 && arcs.Length <= 60 then
        None, labelled key all arcs views
    else
        Some "The source, the sink and their arcs are left out at this size.", outlined key all arcs views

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

    let key =
        { Pens =
            [ Scene.Standing, "arc", Colour.grey, 1.5
              Scene.AtFault, "minimum cut", Colour.vermilion, 3.5 ]
          SourceSide = "source side"
          SinkSide = "sink side" }

    let stroke (arc: NetworkArc) =
        { Mark = if arc.IsInCut then Scene.AtFault else Scene.Standing
          Label = [ shorten 18 arc.Name; $"{number arc.Flow}/{number arc.Capacity}" ]
          IsReversed = false }

    let view =
        { Strokes = Array.map stroke arcs
          IsSourceSide = [| for node in network.Nodes -> node.IsSupplied |] }

    let note, (extent, traces) =
        pictures key network [| for arc in arcs -> arc.From, arc.To |] [ view ]

    let caption =
        "Flow/capacity in MW, from the source s₀ to the sink t₀; a two-way line is drawn once."

    chart (title (defaultArg note caption)) (canvas extent 8) (List.concat traces)
