/// The one-line diagram: labelled in full for a small grid, and in outline for a large one.
module internal Planner.Drawing.Diagram

open System.Numerics
open Plotly.NET
open Planner
open Planner.Wording
open Planner.Drawing.Figure
open Planner.Drawing.Geometry
open Planner.Drawing.Scene

let private isSmall (case: Case) : bool =
    case.Buses.Count <= 15 && case.LinesAt().Count <= 24

/// How many situations one diagram of this case can hold and still draw within seconds.
let room (case: Case) : int =
    max 1 (min 48 (40_000 / (1 + case.Buses.Count + case.LinesAt().Count)))

/// A slider that shows one group of traces at a time, each under its own title.
let private slider (active: int) (steps: (string * string * Trace list) list) : Attributes =
    let step (index: int) (name: string, title: string, _) =
        let visible =
            [| for other, (_, _, traces) in List.indexed steps do
                   for _ in traces -> other = index |]

        item
            [ "label" => escape (shorten 30 name)
              "method" => "update"
              "args" => [| box (dict [ "visible", visible ]); dict [ "title.text", title ] |] ]

    [ "sliders"
      => [| item
                [ "active" => active
                  "steps" => Array.ofList (List.mapi step steps)
                  "x" => 0.06
                  "len" => 0.88
                  "pad.t" => 10
                  "currentvalue.visible" => false
                  "bgcolor" => Colour.grey
                  "bordercolor" => Colour.faint
                  "tickcolor" => Colour.grey ] |] ]

let private steppedOver
    (background: Attributes)
    (extent: Vector2 seq)
    (active: int)
    (steps: (string * string * Trace list) list)
    : GenericChart =
    for position, (_, _, traces) in List.indexed steps do
        for trace in traces do
            trace.SetProperty("visible", (position = active))

    let _, shown, _ = steps[active]

    let layout =
        if steps.Length > 1 then
            canvas extent 70 @ slider active steps
        else
            canvas extent 8

    chart shown (layout @ background) (steps |> List.collect (fun (_, _, traces) -> traces))

/// A chart of one step, or of several on a slider. Each has a name, a title and its traces.
let stepped (extent: Vector2 seq) (active: int) (steps: (string * string * Trace list) list) : GenericChart =
    steppedOver [] extent active steps

/// Where each element that is built lies, so that a page can point at it.
let private sites
    (case: Case)
    (nodes: Vector2 array, middles: Vector2 array)
    (situations: Situation list)
    : Attributes =
    let buses = dict (Seq.zip (case.Buses |> Seq.map _.Name) nodes)

    let places =
        dict
            [ for bus in buses -> ElementId(ElementKind.Bus, bus.Key), bus.Value
              for plant in case.GeneratorsAt() -> ElementId(ElementKind.Generator, plant.Name), buses[plant.Bus]
              for store in case.StorageAt() -> ElementId(ElementKind.Storage, store.Name), buses[store.Bus]
              for line, middle in Seq.zip (case.LinesAt()) middles -> ElementId(ElementKind.Line, line.Name), middle ]

    let built =
        situations
        |> List.choose _.Builds
        |> Seq.concat
        |> Seq.map (fun build -> ElementId(build.Kind, build.Element))
        |> Seq.distinct

    [ "meta"
      => [| for element in Seq.filter places.ContainsKey built do
                let x, y = pair places[element]

                [| box (phrase element.Kind)
                   element.Name
                   escape (shorten 40 element.Name)
                   x
                   y |] |] ]

/// Draws the situations, starting at the one with index `active`. `note` ends every subtitle.
let draw (title: string) (note: string) (case: Case) (active: int) (situations: Situation list) : GenericChart =
    let index = dict (case.Buses |> Seq.mapi (fun position bus -> bus.Name, position))
    let edges = [| for line in case.LinesAt() -> index[line.From], index[line.To] |]
    let positions = Positions.ofBuses case edges
    let scenes = List.map (describe case) situations

    let isMap = Earth.isGeographic case
    let isLabelled = isSmall case && not isMap

    let outlined (nodes: Vector2 array) (extent: Vector2 seq) =
        extent,
        (nodes, [| for start, finish in edges -> (nodes[start] + nodes[finish]) / 2.0f |]),
        List.map (Outline.draw case nodes edges) scenes

    let (extent, places, groups), background =
        if isMap then
            let nodes, corners, earth = Earth.draw 780.0 760.0 positions
            outlined nodes corners, earth
        elif isLabelled then
            Labelled.draw case positions edges scenes, []
        else
            let nodes = Positions.fit 840.0 600.0 1.0 positions
            outlined nodes (Seq.append nodes [ for node in nodes -> node + Vector2(0.0f, 18.0f) ]), []

    let key (situation: Situation) =
        if situation.Fault.IsSome then
            ""
        elif not isLabelled then
            " Point at an element for its figures."
        elif situation.Builds.IsNone then
            " Capacities and loads in MW; * has a staircase."
        elif situation.Operation.IsSome then
            " Flow/capacity in MW; + is built."
        else
            " Capacities in MW; + is built."

    List.zip situations groups
    |> List.map (fun (situation, traces) ->
        situation.Name, heading title ((situation.Caption + key situation + note).Trim()), traces)
    |> steppedOver (background @ sites case places situations) extent active
