module Planner.Tests.PathTests

open System.Threading
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Oracle
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases

let private rows (flow: FlowPaths) =
    [ for path in flow.Paths ->
          String.concat " " path.Buses,
          path.Flow,
          path.UnitCost,
          [ for arc in path.Arcs do
                if arc.IsLimit then
                    arc.Name ] ]

let private charge (flow: FlowPaths) : float =
    flow.Paths |> Seq.sumBy (fun path -> path.Flow * path.UnitCost)

/// The MW that the paths leave on the arcs that match, less what they take back.
let private carried (matches: PathArc -> float) (flow: FlowPaths) : float =
    flow.Paths |> Seq.sumBy (fun path -> path.Flow * Seq.sumBy matches path.Arcs)

let private along (arc: NetworkArc) (taken: PathArc) : float =
    let ends =
        if taken.Undoes.Count = 0 then
            taken.From, taken.To, 1.0
        else
            taken.To, taken.From, -1.0

    match ends with
    | tail, head, sign when (taken.Kind, taken.Name, tail, head) = (arc.Kind, arc.Name, arc.From, arc.To) -> sign
    | _ -> 0.0

let private areRoutes (flow: FlowPaths) : unit =
    for path in flow.Paths do
        Expect.isGreaterThan path.Flow 0.0 "a path's flow"

        let froms, tos =
            [ for arc in path.Arcs -> arc.From ], [ for arc in path.Arcs -> arc.To ]

        Expect.equal (froms @ [ flow.Nodes.Count - 1 ]) (flow.Nodes.Count - 2 :: tos) "from the source to the sink"

        for arc in path.Arcs do
            for number in arc.Undoes do
                Expect.isLessThan number path.Number "an earlier path"

                Expect.exists
                    flow.Paths[number - 1].Arcs
                    (fun earlier -> (earlier.Name, earlier.From, earlier.To) = (arc.Name, arc.To, arc.From))
                    "the path that is undone went the other way"

    for earlier, later in Seq.pairwise flow.Paths do
        atMost earlier.UnitCost later.UnitCost "the cheapest comes first"

let private endsAt (case: Case) (operation: Operation) (flow: FlowPaths) : unit =
    Expect.equal (flow.Period, flow.Snapshot) (operation.Period, operation.Snapshot) "the time"
    let load = case.LoadsAt(flow.Period, flow.Snapshot) |> Seq.sumBy _.Demand
    near (flow.Paths |> Seq.sumBy _.Flow) load "the flows' sum"
    let arcs = ExtendedNetwork.Of(case).Arcs

    for kind, powers in [ ArcKind.Generator, operation.Dispatch; ArcKind.Line, operation.Flows ] do
        for power in powers do
            // A line's own direction comes first.
            let both = arcs |> Seq.filter (fun arc -> arc.Kind = kind && arc.Name = power.Name)
            let sent = both |> Seq.map (fun arc -> carried (along arc) flow) |> Seq.reduce (-)
            near sent power.Value power.Name

/// What the loads pay at these prices, less every rent that they leave. No flow can cost less.
let private dualValue (iterate: Iterate) (prices: float array) : float =
    let case = iterate.Case
    let moment = List.exactlyOne (Tables.allMoments case)
    let weight, network = Tables.weight case moment, ExtendedNetwork.Of case

    let term (arc: NetworkArc) =
        let rent (capacity: float) (cost: float) =
            match prices[arc.To] - prices[arc.From] - cost with
            | gain when gain > 1e-9 -> gain * capacity
            | _ -> 0.0

        let element (running: float) (share: float) =
            Seq.zip case.Staircases iterate.Elements
            |> Seq.filter (fun (each, _) -> int each.Kind = int arc.Kind && each.Element = arc.Name && share > 0.0)
            |> Seq.sumBy (fun (each, used) ->
                let slope = used.UnitCost * case.Periods[0].CostFactor / share
                rent (share * (each.Steps |> Seq.sumBy _.Capacity)) (weight * running + slope))
            |> fun offered -> -offered - rent arc.Capacity (weight * running)

        match arc.Kind with
        | ArcKind.Load ->
            let load = Tables.loadsAt case moment |> List.find (fun row -> row.Name = arc.Name)

            let most =
                if load.ShedCost.HasValue then
                    weight * load.ShedCost.Value
                else
                    infinity

            load.Demand * min most prices[arc.From]
        | ArcKind.Generator ->
            let plant =
                Tables.plantsAt case moment |> List.find (fun row -> row.Name = arc.Name)

            element plant.MarginalCost plant.Availability
        | ArcKind.Line -> element (case.Lines |> Seq.find (fun row -> row.Name = arc.Name)).FlowCost 1.0
        | _ -> element 0.0 1.0

    network.Arcs
    |> Seq.filter (fun arc -> arc.Kind <> ArcKind.Load || arc.Capacity > 0.0)
    |> Seq.sumBy term

let private forIterates (count: int) (shape: RandomCases.Shape) (check: Iterate -> unit) : unit =
    forCases count shape (fun case ->
        if hasPlan case then
            let first = Iterate.First case
            List.iter check [ first; first.Next() ])

let private byHand =
    [ test "the paths and prices of three buses" {
          let flow = FlowPaths.Of(Iterate.First(Samples.Load "staircases"))[0]

          Expect.equal
              (rows flow)
              [ "A B", 100.0, 0.0, [ "T1" ]
                "A C", 100.0, 0.0, [ "T2" ]
                "A B", 90.0, 4.0, [ "L1" ]
                "A B C", 50.0, 4.0, [ "T3" ]
                "A C", 80.0, 5.5, [ "L2" ] ]
              "the paths"

          Expect.sequenceEqual flow.Prices [ 0.0; 4.0; 5.5; 0.0; 5.5 ] "A, B, C, the source and the sink"
      }

      test "a path that undoes an earlier one names it, and is refunded" {
          // The cheap plant first serves the near load, and is then needed for the load that only it can reach.
          let case =
              Case(
                  [ Generator("G", "A", 100.0); Generator("H", "B", 100.0, MarginalCost = 5.0) ],
                  [ Load("L", "C", 100.0); Load("M", "D", 100.0) ],
                  [ Line("AC", "A", "C", 100.0, FlowCost = 1.0, OneWay = true)
                    Line("AD", "A", "D", 100.0, FlowCost = 3.0)
                    Line("BC", "B", "C", 100.0) ],
                  snapshots = [ Snapshot("hour", Hours = 1.0) ]
              )

          let last = Seq.last (FlowPaths.Of(Iterate.First case)[0]).Paths
          Expect.sequenceEqual last.Buses [ "B"; "C"; "A"; "D" ] "the route"
          Expect.equal last.UnitCost 7.0 "5 − 1 + 3"

          Expect.equal
              [ for arc in last.Arcs do
                    for path in arc.Undoes -> arc.Name, path ]
              [ "AC", 1 ]
              "undone"
      }

      test "with no load there is no path" {
          let case = fedFromA (loadAtB 0.0) [ corridor "T" ] []
          Expect.isEmpty (FlowPaths.Of(Iterate.First case)[0]).Paths "the paths"
      }

      test "cancelling stops it" {
          let first = Iterate.First(Samples.Load "staircases")

          raised<System.OperationCanceledException>(fun () -> FlowPaths.Of(first, CancellationToken true))
          |> ignore
      } ]

let private properties =
    [ for name, count, shape in
          [ "one period", 150, RandomCases.onePeriod
            "many", 60, RandomCases.mixed
            "large, with ties",
            30,
            { RandomCases.large with
                Periods = 1
                Snapshots = 1
                RunningCosts = false }
            "rough",
            40,
            { RandomCases.onePeriod with
                Rough = true } ] do
          test $"the paths serve the load and end at the iterate's own flow: {name}" {
              forIterates count shape (fun iterate ->
                  let flows = FlowPaths.Of iterate
                  Expect.equal flows.Count iterate.Operations.Count "one for each period and snapshot"
                  Seq.iter areRoutes flows
                  Seq.iter2 (endsAt iterate.Case) iterate.Operations flows)
          }

      test "the prices prove the flow cheapest" {
          forIterates 150 RandomCases.onePeriod (fun iterate ->
              let flow = Seq.exactlyOne (FlowPaths.Of iterate)
              near (dualValue iterate (Array.ofSeq flow.Prices)) (charge flow) "the dual's value")
      }

      test "the elements' costs and a long-term iterate's paths add up to the oracle's cost" {
          forIterates 40 RandomCases.mixed (fun iterate ->
              if iterate.Operations.Count > 1 then
                  near
                      ((iterate.Elements |> Seq.sumBy _.Cost) + Seq.sumBy charge (FlowPaths.Of iterate))
                      (BruteForce.costOf BruteForce.transport iterate.Case iterate.Builds)
                      "the total")
      }

      test "the labelling ends at the network's own flow, and at a cut of that capacity" {
          forCases 100 RandomCases.medium (fun case ->
              let network = ExtendedNetwork.Of case
              let flow = FlowPaths.Labelling network
              areRoutes flow

              for arc in network.Arcs do
                  near (carried (along arc) flow) arc.Flow arc.Name

              let cut =
                  network.Arcs
                  |> Seq.filter (fun arc -> flow.Prices[arc.From] < flow.Prices[arc.To])

              near (cut |> Seq.sumBy _.Capacity) (flow.Paths |> Seq.sumBy _.Flow) "the cut")
      } ]

[<Tests>]
let tests = testList "Engine.Iteration.paths" (byHand @ properties)
