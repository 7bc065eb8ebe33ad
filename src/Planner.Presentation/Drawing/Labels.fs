/// Finds room in a small diagram for its lines, symbols and labels.
module internal Planner.Drawing.Labels

open System
open System.Numerics
open Planner.Drawing.Geometry

/// One place that a label could take: its box, that of its symbol if it has one, and how bad the place is in itself.
type Place =
    { Text: Box
      Symbol: Box option
      Penalty: float }

/// A path for each edge, bent where it would run through a node or over a parallel edge.
let routes (nodes: Vector2 array) (edges: (int * int) array) : Vector2 array array =
    let route (taken: Set<int * int * float>) (start: int, finish: int) =
        let low, high = min start finish, max start finish

        let others =
            nodes
            |> Array.indexed
            |> Array.filter (fun (node, _) -> node <> low && node <> high)

        let isClear bend =
            curve nodes[low] nodes[high] bend
            |> Array.forall (fun at -> others |> Array.forall (fun (_, node) -> Vector2.Distance(at, node) > 22.0f))

        let free =
            [ for step in -6 .. 6 -> 36.0 * float step ]
            |> List.sortBy abs
            |> List.filter (fun bend -> not (taken.Contains((low, high, bend))))

        let bend =
            free
            |> List.truncate 5
            |> List.tryFind isClear
            |> Option.orElse (List.tryHead free)
            |> Option.defaultValue 0.0

        let path = curve nodes[low] nodes[high] bend
        (if start = low then path else Array.rev path), taken.Add((low, high, bend))

    Array.mapFold route Set.empty edges |> fst

let private crossings (paths: Vector2 array seq) (box: Box) : float =
    paths
    |> Seq.sumBy (Array.sumBy (fun at -> if contains box at then 40.0 else 0.0))

/// Places along an edge's own path, the middle being best.
let along (paths: Vector2 array array) (edge: int) (size: Vector2) : Place list =
    let path = paths[edge]
    let others = Array.removeAt edge paths

    [ for share in 0.14..0.03..0.86 do
          let text =
              { Centre = path[int (share * float (path.Length - 1))]
                Half = size }

          { Text = text
            Symbol = None
            Penalty = crossings others text + 200.0 * abs (share - 0.5) } ]

/// The pieces of a path on either side of a label that sits on it.
let parted (text: Box) (path: Vector2 array) : Vector2 array * Vector2 array =
    path[.. Array.findIndex (contains text) path - 1], path[Array.findIndexBack (contains text) path + 1 ..]

/// Places around a node, for a label alone or for one beyond a symbol on a short stub. Outward is best.
let around
    (paths: Vector2 array array)
    (middle: Vector2)
    (node: Vector2)
    (hasSymbol: bool)
    (size: Vector2)
    : Place list =
    let outward = (node - middle) / max 1.0f (Vector2.Distance(node, middle))

    [ for turn in 0..15 do
          let direction =
              point (cos (float turn * Math.PI / 8.0)) (sin (float turn * Math.PI / 8.0))

          let anchor = if hasSymbol then node + 44.0f * direction else node

          let reach =
              (size + Vector2(14.0f)) / Vector2.Max(Vector2.Abs direction, Vector2(0.01f))

          let text =
              { Centre = anchor + min reach.X reach.Y * direction
                Half = size }

          let symbol = if hasSymbol then Some(square 13.0 anchor) else None

          { Text = text
            Symbol = symbol
            Penalty =
              List.sumBy (crossings paths) (text :: Option.toList symbol)
              + (if turn % 4 = 0 then 0.0
                 elif turn % 2 = 0 then 12.0
                 else 24.0)
              - 30.0 * float (Vector2.Dot(direction, outward)) } ]

/// Gives each label in turn the best of its places, given where the others are, and goes round a few times.
let choose (obstacles: Box array) (labels: Place list array) : Place array =
    let boxes (place: Place) =
        place.Text :: Option.toList place.Symbol

    let chosen = labels |> Array.map (List.minBy _.Penalty)

    for _ in 1..4 do
        for label in 0 .. labels.Length - 1 do
            let others =
                Array.append
                    obstacles
                    [| for place in Array.removeAt label chosen do
                           yield! boxes place |]

            let covered (box: Box) = Array.sumBy (overlap box) others

            chosen[label] <-
                labels[label]
                |> List.minBy (fun place -> place.Penalty + 5.0 * List.sumBy covered (boxes place))

    chosen
