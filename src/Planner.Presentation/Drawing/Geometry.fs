/// Points, boxes and paths on a canvas whose unit is a pixel.
module internal Planner.Drawing.Geometry

open System
open System.Numerics

/// A label's or a symbol's place: its centre, and half its width and height.
type Box = { Centre: Vector2; Half: Vector2 }

let point (x: float) (y: float) : Vector2 = Vector2(float32 x, float32 y)

let pair (at: Vector2) : float * float =
    Math.Round(float at.X, 1), Math.Round(float at.Y, 1)

let square (half: float) (centre: Vector2) : Box =
    { Centre = centre
      Half = point half half }

let contains (box: Box) (at: Vector2) : bool =
    abs (at.X - box.Centre.X) < box.Half.X && abs (at.Y - box.Centre.Y) < box.Half.Y

let overlap (one: Box) (other: Box) : float =
    let common =
        Vector2.Max(one.Half + other.Half - Vector2.Abs(one.Centre - other.Centre), Vector2.Zero)

    float (common.X * common.Y)

/// Half the size of these lines of text in the diagrams' font, estimated.
let textSize (lines: string list) : Vector2 =
    let width (line: string) =
        line |> Seq.sumBy (fun letter -> if letter >= '\u2e80' then 12.0 else 7.4)

    if lines.IsEmpty then
        Vector2.Zero
    else
        point ((lines |> List.map width |> List.max) / 2.0 + 4.0) (7.7 * float lines.Length + 2.0)

/// Points a few pixels apart on a curve whose middle lies `bend` pixels to the left of the straight line.
let curve (start: Vector2) (finish: Vector2) (bend: float) : Vector2 array =
    let along = finish - start
    let left = Vector2(-along.Y, along.X) / max 1.0f (along.Length())
    let count = max 8 (int (along.Length() / 4.0f))

    Array.init (count + 1) (fun index ->
        let t = float32 index / float32 count
        start + t * along + 4.0f * t * (1.0f - t) * float32 bend * left)

/// The direction of a path at one of its points, in degrees clockwise from up, as plotly.js turns a marker.
let bearing (path: Vector2 array) (index: int) : float =
    let along = path[min (index + 1) (path.Length - 1)] - path[max (index - 1) 0]
    Math.Round(Math.Atan2(float along.X, float along.Y) * 180.0 / Math.PI)

/// Several paths as one run of points, with a break after each.
let joined (paths: Vector2 array seq) : (float * float) seq =
    seq {
        for path in paths do
            for index in 0 .. path.Length - 1 do
                if index % 4 = 0 || index = path.Length - 1 then
                    pair path[index]

            nan, nan
    }

/// The lower left and upper right corners of all the points.
let bounds (points: Vector2 seq) : Vector2 * Vector2 =
    match List.ofSeq points with
    | [] -> Vector2.Zero, Vector2.Zero
    | all -> all |> List.reduce (fun a b -> Vector2.Min(a, b)), all |> List.reduce (fun a b -> Vector2.Max(a, b))

/// Hidden axes that show the canvas at one pixel to the unit, with `below` pixels left under it.
let canvas (points: Vector2 seq) (below: int) : Figure.Attributes =
    let low, high = bounds points

    [ "xaxis.visible", box false
      "xaxis.range", box [| low.X - 12.0f; high.X + 12.0f |]
      "yaxis.visible", box false
      "yaxis.range", box [| low.Y - 12.0f; high.Y + 12.0f |]
      "yaxis.scaleanchor", box "x"
      "margin.l", box 12
      "margin.r", box 12
      "margin.b", box below
      "height", box (int (high.Y - low.Y) + 24 + Figure.top + below) ]
