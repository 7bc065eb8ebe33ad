/// The one-line diagram: labelled in full for a small grid, and in outline for a large one.
module internal Planner.Drawing.Diagram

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

/// A chart of one step, or of several on a slider. Each has a name, a title and its traces.
let stepped
    (extent: System.Numerics.Vector2 seq)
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

    chart shown layout (steps |> List.collect (fun (_, _, traces) -> traces))

/// Draws the situations, starting at the one with index `active`. `note` ends every subtitle.
let draw (title: string) (note: string) (case: Case) (active: int) (situations: Situation list) : GenericChart =
    let index = dict (case.Buses |> Seq.mapi (fun position bus -> bus.Name, position))
    let edges = [| for line in case.LinesAt() -> index[line.From], index[line.To] |]
    let positions = Positions.ofBuses case edges
    let scenes = List.map (describe case) situations

    let extent, groups =
        if isSmall case then
            Labelled.draw case positions edges scenes
        else
            let nodes = Positions.fit 840.0 600.0 1.0 positions
            Seq.ofArray nodes, List.map (Outline.draw case nodes edges) scenes

    let key (situation: Situation) =
        if situation.Fault.IsSome then
            ""
        elif not (isSmall case) then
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
    |> stepped extent active
