/// Longitudes and latitudes in true proportion, over Natural Earth's coastlines and borders.
module internal Planner.Drawing.Earth

open System
open System.IO
open System.Numerics
open Planner
open Planner.Drawing.Figure

let private paths (name: string) : Lazy<(float * float) array array> =
    lazy
        (let assembly = Reflection.Assembly.GetExecutingAssembly()

         let resource =
             assembly.GetManifestResourceNames()
             |> Array.find _.EndsWith($"{name}.gz", StringComparison.Ordinal)

         use unzipped =
             new Compression.GZipStream(
                 assembly.GetManifestResourceStream resource,
                 Compression.CompressionMode.Decompress
             )

         use reader = new StreamReader(unzipped)

         [| for line in reader.ReadToEnd().Split '\n' ->
                line.Split ' '
                |> Array.map int
                |> Array.chunkBySize 2
                |> Array.scan (fun (x, y) step -> x + step[0], y + step[1]) (0, 0)
                |> Array.tail
                |> Array.map (fun (x, y) -> float x / 100.0, float y / 100.0) |])

let private coastlines = paths "coastlines"
let private borders = paths "borders"

/// The way to the North Pole, which is at sea, crosses a coast an odd number of times.
let private isOnLand (x: float, y: float) : bool =
    let mutable isInside = false

    for path in coastlines.Value do
        for index in 1 .. path.Length - 1 do
            let (x0, y0), (x1, y1) = path[index - 1], path[index]

            if (x0 <= x) <> (x1 <= x) && y0 + (y1 - y0) * (x - x0) / (x1 - x0) > y then
                isInside <- not isInside

    isInside

let private range (read: float * float -> float) (points: (float * float) array) : float * float =
    read (Array.minBy read points), read (Array.maxBy read points)

/// A schematic's positions are often in range too, but they start near the origin, or are whole, or lie at sea.
let isGeographic (case: Case) : bool =
    let given =
        [| for bus in case.Buses do
               if bus.X.HasValue && bus.Y.HasValue then
                   bus.X.Value, bus.Y.Value |]

    let isNearZero (low: float, high: float) =
        low - (high - low) / 4.0 <= 0.0 && high + (high - low) / 4.0 >= 0.0

    let isMostlyOnLand () =
        let sample = given |> Array.splitInto 25 |> Array.map Array.head
        2 * (Array.filter isOnLand sample).Length >= sample.Length

    given.Length > 1
    && 4 * given.Length >= 3 * case.Buses.Count
    && given |> Array.forall (fun (x, y) -> abs x <= 180.0 && abs y <= 85.0)
    && given |> Array.exists (fun (x, y) -> x <> round x || y <> round y)
    && not (isNearZero (range fst given) && isNearZero (range snd given))
    && isMostlyOnLand ()

/// The points on an equirectangular map that is true at their middle latitude, the map's corners, and its background.
let draw (width: float) (height: float) (points: (float * float) array) : Vector2 array * Vector2 list * Attributes =
    let (west, east), (south, north) = range fst points, range snd points
    let narrowing = cos (Double.DegreesToRadians((south + north) / 2.0))

    let scale =
        0.92
        * min (width / max 1e-4 (narrowing * (east - west))) (height / max 1e-4 (north - south))

    let project (x: float, y: float) =
        Geometry.point (scale * narrowing * (x - (west + east) / 2.0)) (scale * (y - (south + north) / 2.0))

    let corner =
        Geometry.point (width / 2.0) (min (height / 2.0) (scale * (north - south) / 2.0 + 60.0))

    let shape (all: (float * float) array array) (style: Attributes) =
        let text = Text.StringBuilder()

        let add (command: char) (at: Vector2) =
            text.Append(FormattableString.Invariant $"{command}{at.X:F1},{at.Y:F1}")
            |> ignore

        let isInView (one: Vector2) (other: Vector2) =
            let low, high = Vector2.Min(one, other), Vector2.Max(one, other)

            Vector2.LessThanAll(low, 1.3f * corner)
            && Vector2.GreaterThanAll(high, -1.3f * corner)

        for path in all do
            let mutable isDrawing = false

            for start, finish in path |> Array.map project |> Array.pairwise do
                if isInView start finish then
                    if not isDrawing then
                        add 'M' start

                    add 'L' finish

                isDrawing <- isInView start finish

        [ if text.Length > 0 then
              item ([ "type" => "path"; "path" => text.ToString(); "layer" => "below" ] @ style) ]

    Array.map project points,
    [ -corner; corner ],
    [ "shapes"
      => Array.ofList (
          shape coastlines.Value [ "line.color" => "rgba(86,180,233,0.75)"; "line.width" => 1 ]
          @ shape borders.Value [ "line.color" => Colour.faint; "line.width" => 1; "line.dash" => "3px,2px" ]
      ) ]
