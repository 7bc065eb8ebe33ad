/// Where the nodes of a drawing go.
module internal Planner.Drawing.Positions

open System.Numerics
open Microsoft.Msagl.Core.Geometry
open Microsoft.Msagl.Core.Geometry.Curves
open Microsoft.Msagl.Core.Layout
open Microsoft.Msagl.Layout.MDS
open Planner

/// An Msagl graph of round nodes, with its edges in the order given.
let graph (nodes: int) (radius: float) (edges: (int * int) seq) : GeometryGraph * Edge array =
    let result = GeometryGraph()

    let made =
        Array.init nodes (fun _ -> Node(CurveFactory.CreateCircle(radius, Point())))

    let links = [| for start, finish in edges -> Edge(made[start], made[finish]) |]
    Array.iter result.Nodes.Add made
    Array.iter result.Edges.Add links
    result, links

/// Lays a graph out by multidimensional scaling. Stress majorisation is quadratic, so large graphs go without.
let automatic (nodes: int) (edges: (int * int) seq) : (float * float) array =
    let laidOut, _ = graph nodes 12.0 edges

    let settings =
        MdsLayoutSettings(
            RemoveOverlaps = (nodes <= 150),
            IterationsWithMajorization = (if nodes <= 500 then 40 else 0),
            PivotNumber = 30
        )

    if nodes > 0 then
        MdsGraphLayout(settings, laidOut).Run()

    [| for node in laidOut.Nodes -> node.Center.X, node.Center.Y |]

/// Fits points into a canvas. A small diagram is a schematic, so it may be stretched to make room for labels.
let fit (width: float) (height: float) (stretch: float) (points: (float * float) array) : Vector2 array =
    let extent (values: float array) (room: float) =
        let low = Array.fold min infinity values
        let span = Array.fold max -infinity values - low
        low, (if span > 0.0 then room / span else infinity)

    let left, wide = extent (Array.map fst points) width
    let bottom, high = extent (Array.map snd points) height

    let limit =
        if min wide high = infinity then
            1.0
        else
            stretch * min wide high

    [| for x, y in points -> Geometry.point ((x - left) * min wide limit) ((y - bottom) * min high limit) |]

/// Eases apart nodes that lie too close for a label between them, such as the two sides of a transformer.
let apart (width: float) (height: float) (nodes: Vector2 array) : Vector2 array =
    let push (all: Vector2 array) (node: int) (other: int) =
        // Nodes on one spot have no direction between them, so each gets a small one of its own.
        let own (index: int) =
            Geometry.point (cos (float index)) (sin (float index))

        let away = all[node] - all[other] + 0.1f * (own node - own other)

        if node = other then
            Vector2.Zero
        else
            0.3f * max 0.0f (140.0f - away.Length()) * away / max 0.01f (away.Length())

    let step (all: Vector2 array) (_: int) =
        all
        |> Array.mapi (fun node at ->
            let moved = Seq.init all.Length (push all node) |> Seq.fold (+) at
            Vector2.Clamp(moved, Vector2 -20.0f, Geometry.point (width + 20.0) (height + 20.0)))

    List.fold step nodes [ 1..60 ]

/// The case's own positions. The odd bus without one goes near its neighbours; if many lack one, all are laid out.
let ofBuses (case: Case) (edges: (int * int) array) : (float * float) array =
    let given =
        [| for bus in case.Buses ->
               if bus.X.HasValue && bus.Y.HasValue then
                   Some(bus.X.Value, bus.Y.Value)
               else
                   None |]

    let known = Array.choose id given

    if 4 * known.Length < 3 * given.Length then
        automatic given.Length edges
    else
        let mean (points: (float * float) array) =
            Array.averageBy fst points, Array.averageBy snd points

        let neighbours =
            System.Linq.Enumerable.ToLookup(Array.append edges [| for a, b in edges -> b, a |], fst)

        let spread =
            lazy (let xs = Array.map fst known in (Array.max xs - Array.min xs) / sqrt (float known.Length))

        let guess (bus: int) =
            let near =
                [| for _, other in neighbours[bus] do
                       yield! Option.toArray given[other] |]

            let x, y = mean (if near.Length = 0 then known else near)
            x + 0.6 * spread.Value * cos (float bus), y + 0.6 * spread.Value * sin (float bus)

        given
        |> Array.mapi (fun bus at -> at |> Option.defaultWith (fun () -> guess bus))
