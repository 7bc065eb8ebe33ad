/// A flow being built on the extended network, with a slider that adds one path at a time.
module internal Planner.Drawing.PathChart

open Plotly.NET
open Planner
open Planner.Wording
open Planner.Drawing.Figure
open Planner.Drawing.NetworkChart

/// What is drawn as one stroke: both directions of a line, standing or on offer.
let private edge (kind: ArcKind) (name: string) (tail: int) (head: int) =
    kind, name, min tail head, max tail head

let private edgeOf (arc: PathArc) = edge arc.Kind arc.Name arc.From arc.To

let private pens =
    [ Scene.Standing, "arc", Colour.grey, 1.5
      Scene.Built, "this path", Colour.blue, 4.0
      Scene.Lost, "undone", Colour.purple, 4.0
      Scene.AtFault, "its limit", Colour.vermilion, 4.0 ]

let private mark (taken: PathArc option) : Scene.Mark =
    match taken with
    | None -> Scene.Standing
    | Some arc when arc.Undoes.Count > 0 -> Scene.Lost
    | Some arc when arc.IsLimit -> Scene.AtFault
    | Some _ -> Scene.Built

/// A position of the slider: the flow of one period and snapshot, as far as one of its paths.
type private Stage =
    { Flow: FlowPaths
      Path: FlowPath
      Name: string
      Caption: string
      IsSourceSide: bool array }

let private draw
    (title: string)
    (key: Key)
    (network: ExtendedNetwork)
    (hasCapacities: bool)
    (all: Stage list)
    : GenericChart =
    let stages = List.truncate (max 1 (min 48 (40_000 / (1 + network.Arcs.Count)))) all

    let standing =
        [ for arc in network.Arcs do
              if arc.Capacity > 0.0 then
                  edge arc.Kind arc.Name arc.From arc.To, (arc.From, arc.To, arc.Capacity) ]

    let taken =
        [ for stage in stages do
              for arc in stage.Path.Arcs -> edgeOf arc, (arc.From, arc.To, 0.0) ]

    let edges = standing @ taken |> List.distinctBy fst |> Array.ofList

    let view (stage: Stage) =
        let sent =
            System.Linq.Enumerable.ToLookup(
                [ for path in Seq.take stage.Path.Number stage.Flow.Paths do
                      for arc in path.Arcs -> arc, path ],
                fst >> edgeOf
            )

        let stroke ((_, name, _, _) as id, (tail, _, capacity)) =
            let flow =
                sent[id]
                |> Seq.sumBy (fun (arc, path) -> if arc.From = tail then path.Flow else -path.Flow)

            let now = stage.Path.Arcs |> Seq.tryFind (fun arc -> edgeOf arc = id)
            let megawatts = number (System.Math.Round(abs flow, 6))

            { Mark = mark now
              Label =
                [ shorten 18 name
                  (if hasCapacities then
                       $"{megawatts}/{number capacity}"
                   else
                       megawatts) ]
              IsReversed =
                now
                |> Option.map (fun arc -> arc.From <> tail)
                |> Option.defaultValue (flow < 0.0) }

        { Strokes = Array.map stroke edges
          IsSourceSide = stage.IsSourceSide }

    if stages.IsEmpty then
        empty title "No path leads from the source to the sink."
    else
        let note, (extent, groups) =
            pictures key network [| for _, (tail, head, _) in edges -> tail, head |] (List.map view stages)

        let ending =
            defaultArg
                note
                (if hasCapacities then
                     "Flow so far/capacity in MW."
                 else
                     "Flow so far in MW.")
            + showing stages.Length all.Length "paths"

        List.map2
            (fun (stage: Stage) traces -> stage.Name, heading title $"{stage.Caption} {ending}", traces)
            stages
            groups
        |> Diagram.stepped extent (stages.Length - 1)

let private stagesOf (flow: FlowPaths) : Stage list =
    [ for path in flow.Paths ->
          { Flow = flow
            Path = path
            Name = $"{path.Number}"
            Caption = $"Path {path.Number} of {flow.Paths.Count}: {number path.Flow} MW"
            IsSourceSide = Array.create flow.Nodes.Count false } ]

let ofIterate (iterate: Iterate) (flows: FlowPaths seq) : GenericChart =
    [ for flow in flows do
          let time = condition iterate.Case flow.Period flow.Snapshot

          for stage in stagesOf flow do
              let caption = $"{stage.Caption} at {number stage.Path.UnitCost} each."

              if time = "" then
                  { stage with Caption = caption }
              else
                  { stage with
                      Name = $"{time} · {stage.Name}"
                      Caption = $"In {time}. {caption}" } ]
    |> draw
        $"{iterate.Case.Name}: the paths of iteration {iterate.Number}"
        { Pens = pens
          SourceSide = ""
          SinkSide = "node" }
        (ExtendedNetwork.Of iterate.Case)
        false

/// After the last path, the nodes that can still be labelled are picked out.
let ofLabelling (network: ExtendedNetwork) (flow: FlowPaths) : GenericChart =
    [ for stage in stagesOf flow ->
          { stage with
              Caption = stage.Caption + "."
              IsSourceSide = [| for price in flow.Prices -> stage.Path.Number = flow.Paths.Count && price = 0.0 |] } ]
    |> draw
        $"The labelling method: maximum flow {number network.MaxFlow} MW"
        { Pens = pens
          SourceSide = "can still be labelled"
          SinkSide = "node" }
        network
        true
