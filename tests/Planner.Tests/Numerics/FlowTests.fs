module Planner.Tests.FlowTests

open System
open Expecto
open Google.OrTools.Graph
open Planner
open Planner.Engine.Numerics
open Planner.Tests.Oracle.Checks

type private Graph =
    { Nodes: int
      Tails: int array
      Heads: int array
      Capacities: int64 array }

/// Parallel, opposite and empty arcs; small capacities, which make ties and degenerate pivots, or large ones.
let private randomGraph (random: Random) : Graph =
    let nodes = random.Next(2, (if random.Next 5 = 0 then 120 else 14))
    let tails = Array.init (random.Next(1, 7 * nodes)) (fun _ -> random.Next nodes)
    let most = if random.Next 2 = 0 then 4L else 1_000_000_000L

    { Nodes = nodes
      Tails = tails
      Heads = tails |> Array.map (fun tail -> (tail + random.Next(1, nodes)) % nodes)
      Capacities = tails |> Array.map (fun _ -> random.NextInt64 most) }

let private outflows (graph: Graph) (flows: int64 array) : int64 array =
    let net = Array.zeroCreate graph.Nodes

    for arc, flow in Array.indexed flows do
        net[graph.Tails[arc]] <- net[graph.Tails[arc]] + flow
        net[graph.Heads[arc]] <- net[graph.Heads[arc]] - flow

    net

let private expectFlow (graph: Graph) (supplies: int64 array) (flows: int64 array) =
    Expect.isTrue (Array.forall2 (fun flow limit -> 0L <= flow && flow <= limit) flows graph.Capacities) "capacities"
    Expect.equal (outflows graph flows) supplies "conservation"

let private incidence (graph: Graph) =
    Incidence(graph.Nodes, ReadOnlySpan graph.Tails, ReadOnlySpan graph.Heads)

let private randomFlows (random: Random) (graph: Graph) =
    graph.Capacities
    |> Array.map (fun limit -> random.NextInt64(limit + 1L) * int64 (random.Next 2))

let private randomCosts (random: Random) (graph: Graph) =
    let least, most = [| 0, 2; 0, 1000; -20, 100 |][random.Next 3]
    graph.Tails |> Array.map (fun _ -> int64 (random.Next(least, most)))

let private simplex (graph: Graph) (supplies: int64 array) =
    NetworkSimplex(ReadOnlySpan supplies, graph.Tails, graph.Heads, ReadOnlySpan graph.Capacities)

let private flowsOf (graph: Graph) (solved: NetworkSimplex) =
    Array.init graph.Tails.Length solved.Flow

let private total (costs: int64 array) (flows: int64 array) = Array.map2 (*) costs flows |> Array.sum

let private peerMaximum (graph: Graph) : int64 =
    use peer = new MaxFlow()

    for arc, limit in Array.indexed graph.Capacities do
        peer.AddArcWithCapacity(graph.Tails[arc], graph.Heads[arc], limit) |> ignore

    Expect.equal (peer.Solve(0, 1)) MaxFlow.Status.OPTIMAL "the peer's status"
    peer.OptimalFlow()

let private peerMinimum (graph: Graph) (supplies: int64 array) (costs: int64 array) : int64 option =
    use peer = new MinCostFlow()

    for arc, limit in Array.indexed graph.Capacities do
        peer.AddArcWithCapacityAndUnitCost(graph.Tails[arc], graph.Heads[arc], limit, costs[arc])
        |> ignore

    supplies |> Array.iteri (fun node supply -> peer.SetNodeSupply(node, supply))

    if peer.Solve() = MinCostFlowBase.Status.OPTIMAL then
        Some(peer.OptimalCost())
    else
        None

let private expectOptimal (graph: Graph) (costs: int64 array) (solved: NetworkSimplex) =
    let prices = solved.Potentials costs

    for arc, cost in Array.indexed costs do
        let reduced = cost + prices[graph.Tails[arc]] - prices[graph.Heads[arc]]
        Expect.isTrue (reduced >= 0L || solved.Flow arc = graph.Capacities[arc]) "an arc that gains is full"
        Expect.isTrue (reduced <= 0L || solved.Flow arc = 0L) "an arc that loses is empty"

let private onGraphs (name: string) (count: int) (check: Random -> Graph -> unit) : Test =
    test name {
        forSeeds count (fun seed ->
            let random = Random seed
            check random (randomGraph random))
    }

[<Tests>]
let tests =
    testList
        "Engine.Flows"
        [ onGraphs "a maximum flow conserves, fits, equals both its cuts and agrees with OR-Tools" 500 (fun _ graph ->
              let flow = MaximumFlow(incidence graph, ReadOnlySpan graph.Capacities, 0, 1)

              let supplies =
                  Array.append [| flow.Value; -flow.Value |] (Array.zeroCreate (graph.Nodes - 2))

              expectFlow graph supplies (Array.init graph.Tails.Length flow.Flow)
              Expect.equal flow.Value (peerMaximum graph) "OR-Tools"

              for side in [ flow.SmallestSinkSide(); flow.LargestSinkSide() ] do
                  let across arc limit =
                      if side[graph.Heads[arc]] && not side[graph.Tails[arc]] then
                          limit
                      else
                          0L

                  Expect.isTrue (side[1] && not side[0]) "the cut parts the sink from the source"
                  Expect.equal (graph.Capacities |> Array.mapi across |> Array.sum) flow.Value "the cut")

          onGraphs
              "potentials prove a minimum-cost flow, and OR-Tools agrees on its cost or that there is none"
              500
              (fun random graph ->
                  let supplies, costs =
                      outflows graph (randomFlows random graph), randomCosts random graph

                  let more = if random.Next 3 = 0 then Array.max graph.Capacities else 0L
                  supplies[0] <- supplies[0] + more
                  supplies[1] <- supplies[1] - more
                  let solved = simplex graph supplies

                  let cost =
                      if solved.Solve costs then
                          Some(total costs (flowsOf graph solved))
                      else
                          None

                  Expect.equal cost (peerMinimum graph supplies costs) "OR-Tools"

                  if cost.IsSome then
                      expectFlow graph supplies (flowsOf graph solved)
                      expectOptimal graph costs solved)

          onGraphs
              "a warm start reaches the cost of a cold one, and leaves the basis that it copied alone"
              200
              (fun random graph ->
                  let supplies = outflows graph (randomFlows random graph)
                  let first = simplex graph supplies
                  Expect.isTrue (first.Solve(randomCosts random graph)) "feasible"
                  let before, warm = flowsOf graph first, first.Copy()

                  for _ in 1..4 do
                      let costs, cold = randomCosts random graph, simplex graph supplies
                      Expect.isTrue (warm.Solve costs && cold.Solve costs) "feasible"
                      Expect.equal (total costs (flowsOf graph warm)) (total costs (flowsOf graph cold)) "the cost"
                      expectFlow graph supplies (flowsOf graph warm)
                      expectOptimal graph costs warm
                      Expect.isTrue (warm.Solve costs && warm.Pivots = 0L) "the same costs again need no pivot"

                  Expect.equal (flowsOf graph first) before "the first flow")

          onGraphs "the largest costs allowed do not overflow" 100 (fun random graph ->
              let supplies = outflows graph (randomFlows random graph)
              let largest = NetworkSimplex.LargestCost graph.Nodes
              let costs = graph.Tails |> Array.map (fun _ -> largest - random.NextInt64 3L)
              let solved = simplex graph supplies
              Expect.isTrue (solved.Solve costs) "feasible"
              expectFlow graph supplies (flowsOf graph solved)
              expectOptimal graph costs solved)

          onGraphs "removing circulations keeps every balance and leaves no cycle" 200 (fun random graph ->
              let before = randomFlows random graph
              let flows = Array.copy before
              Circulations.Remove(incidence graph, flows)
              expectFlow { graph with Capacities = before } (outflows graph before) flows

              let peel (arcs: int list) _ =
                  let entered = set [ for arc in arcs -> graph.Heads[arc] ]
                  arcs |> List.filter (fun arc -> entered.Contains graph.Tails[arc])

              let used = List.filter (fun arc -> flows[arc] > 0L) [ 0 .. flows.Length - 1 ]
              Expect.isEmpty (List.fold peel used [ 1 .. graph.Nodes ]) "arcs on a cycle")

          onGraphs "rerouting sends as much as a maximum flow, and can be undone" 200 (fun _ graph ->
              let before = graph.Capacities |> Array.collect (fun limit -> [| limit; 0L |])
              let room, journal, plenty = Array.copy before, Journal(), 1L <<< 50
              let left = Rerouting(incidence graph).Send(room, 0, 1, plenty, journal)
              Expect.equal (plenty - left) (peerMaximum graph) "the amount sent"
              journal.Undo()
              Expect.equal room before "the room after undoing")

          test "costs that span 200 orders of magnitude are all told apart" {
              let costs = [| 1e200; 1.000000001e-6; 1e31; 1e-6; 3.0; 1e9; 0.0; 1e30 |]

              for count in 1 .. costs.Length do
                  for units in 1..count do
                      let own, ones = Array.take count costs, Array.create count 1L
                      let supplies = [| int64 units; -(int64 units) |]

                      let solved =
                          NetworkSimplex(
                              ReadOnlySpan supplies,
                              Array.create count 0,
                              Array.create count 1,
                              ReadOnlySpan ones
                          )

                      Expect.isTrue (IntegerCosts.Of(own, 2).Solve(solved, Threading.CancellationToken.None)) "feasible"

                      let used =
                          [ for arc, cost in Array.indexed own do
                                if solved.Flow arc = 1L then
                                    cost ]

                      Expect.equal
                          (List.sort used)
                          (own |> List.ofArray |> List.sort |> List.take units)
                          "the arcs used"
          } ]
