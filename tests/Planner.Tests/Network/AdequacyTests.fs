module Planner.Tests.AdequacyTests

open Expecto
open Planner
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases

let private standing (case: Case) (moment: Tables.Moment) =
    Operating.after (case.WithShedCost(System.Nullable())) Physics.Transport [] moment

let private demand (case: Case) (moment: Tables.Moment) =
    Tables.loadsAt case moment |> List.sumBy _.Demand

/// The one bottleneck of a case with no plan, on which every method must agree.
let private bottleneck (case: Case) : Bottleneck =
    let error = raised<NoPlanException>(fun () -> IterationTrace.Run case)

    for method in [ Method.Iterate; Method.Search; Method.Exact ] do
        let plan = solve method transport case
        Expect.equal (plan.Status, plan.Cost, plan.Builds.Count) (PlanStatus.Infeasible, infinity, 0) $"{method}"
        Expect.sequenceEqual plan.Bottlenecks error.Bottlenecks $"the bottlenecks of {method}"

    Expect.stringContains error.Message error.Bottlenecks[0].Message "the error's message"
    Seq.exactlyOne error.Bottlenecks

let private facts (found: Bottleneck) =
    found.Cause, List.ofSeq found.Buses, names found.Elements, found.Shortfall

[<Tests>]
let adequacy =
    testList
        "Engine.Network.adequacy"
        [ test "each period reports its worst snapshot as a linear program finds it, in any order of rows" {
              forCases 150 RandomCases.mixed (fun case ->
                  for variant in [ case; Variants.shuffled 1 case ] do
                      for period, found in Seq.indexed (Adequacy.Of variant).Periods do
                          let moments = Tables.moments case period
                          let worst = moments |> List.map (standing case >> Operating.shortfall) |> List.max

                          let own =
                              moments
                              |> List.find (fun each -> case.Snapshots[each.SnapshotAt].Name = found.Snapshot)

                          let supply =
                              Tables.plantsAt case own
                              |> List.sumBy (fun row -> row.Capacity * row.Availability)

                          near found.Load (demand case own) "L"
                          near found.Generation supply "G"
                          near (found.Load - found.MaxFlow) worst "the shortfall"
                          near (found.Bottlenecks |> Seq.sumBy _.Shortfall) worst "the bottlenecks together"
                          Expect.equal found.IsAdequate (worst < 1e-6) "Eq. 2")
          }

          test "the extended network's flow conserves and fits, and equals its cut" {
              forCases 150 RandomCases.mixed (fun case ->
                  let network = ExtendedNetwork.Of(case, "P0", "S0")
                  let first = List.head (Tables.allMoments case)

                  let sum (keep: NetworkArc -> bool) value =
                      network.Arcs |> Seq.filter keep |> Seq.sumBy value

                  near network.MaxFlow (demand case first - Operating.shortfall (standing case first)) "the maximum"
                  near (sum _.IsInCut _.Capacity) network.MaxFlow "the cut"
                  Expect.all network.Arcs (fun arc -> 0.0 <= arc.Flow && arc.Flow <= arc.Capacity) "capacities"

                  for index, node in Seq.indexed network.Nodes do
                      let expected =
                          match node.Kind with
                          | NodeKind.Source -> network.MaxFlow
                          | NodeKind.Sink -> -network.MaxFlow
                          | _ -> 0.0

                      near
                          (sum (fun arc -> arc.From = index) _.Flow
                           - sum (fun arc -> arc.To = index) _.Flow)
                          expected
                          node.Name)
          }

          test "a substation's limit counts its own plants and what passes through" {
              let case =
                  Case(
                      [ Generator("G", "A", 100.0); Generator("H", "B", 100.0) ],
                      [ Load("L", "B", 30.0); Load("M", "C", 90.0) ],
                      [ Line("T", "A", "B", infinity); Line("U", "B", "C", infinity) ],
                      buses = [ Bus "A"; Bus("B", Capacity = 70.0); Bus "C" ]
                  )

              Expect.equal (Adequacy.Of case).Periods[0].MaxFlow 70.0 "the maximum flow"
              Expect.equal (facts (bottleneck case)) (BottleneckCause.Congestion, [ "B"; "C" ], [ "B" ], 50.0) "why"
          } ]

[<Tests>]
let bottlenecks =
    testList
        "Engine.Network.no plan"
        [ test "140 MW behind a 100 MW line that cannot grow" {
              let found = bottleneck (fedFromA (loadAtB 140.0) [ Line("T", "A", "B", 100.0) ] [])
              Expect.equal (facts found) (BottleneckCause.Congestion, [ "B" ], [ "T" ], 40.0) "the bottleneck"
              Expect.stringContains found.Message "40 MW" "the shortfall"
              Expect.stringContains found.Message "line T" "the line"
          }

          test "a load on a bus with no line is never dropped" {
              let found =
                  bottleneck (fedFromA [ Load("L", "B", 10.0); Load("M", "C", 5.0) ] [ Line("T", "A", "B", 100.0) ] [])

              Expect.equal (facts found) (BottleneckCause.IslandedLoad, [ "C" ], [], 5.0) "the bottleneck"
              Expect.stringContains found.Message "C" "the bus"
          }

          test "too little generation is told apart" {
              let found =
                  bottleneck (fedFromA (loadAtB 1200.0) [ Line("T", "A", "B", infinity) ] [ StepRow("G", 50.0, 1.0) ])

              Expect.equal
                  (facts found)
                  (BottleneckCause.TooLittleGeneration, [ "A"; "B" ], [ "G" ], 150.0)
                  "the bottleneck"
          }

          test "a one-way line carries nothing backwards" {
              let found =
                  bottleneck (fedFromA (loadAtB 10.0) [ Line("T", "B", "A", 100.0, OneWay = true) ] [])

              Expect.equal (List.ofSeq found.Buses, found.Shortfall) ([ "B" ], 10.0) "the bottleneck"
          }

          test "the first period that fails is named" {
              let found =
                  bottleneck (overTime [ 90.0, 1.0; 110.0, 1.0; 500.0, 1.0 ] [ Line("T", "A", "B", 100.0) ] [])

              Expect.equal (found.Period, found.Shortfall) ("2", 10.0) "the period"
          }

          test "a step that comes too late blames the lead time" {
              let steps = [ StepRow("T", 100.0, 10.0, Earliest = "2") ]
              let found = bottleneck (overTime [ 90.0, 1.0; 90.0, 1.0 ] [ corridor "T" ] steps)

              Expect.equal
                  (found.Period, facts found)
                  ("1", (BottleneckCause.LeadTime, [ "B" ], [ "T" ], 90.0))
                  "the bottleneck"

              Expect.stringContains found.Message "lead time" "the cause"
          } ]
