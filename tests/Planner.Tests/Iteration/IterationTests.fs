module Planner.Tests.IterationTests

open System.Threading
open Expecto
open Planner
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases

/// a, C(0), f, k, C(k), λ and a′ of one staircase, and whether it is penalised.
let private expectUse (found: StaircaseUse) (expected: float list) (penalised: bool) =
    [ "a", found.UnitCost
      "C(0)", found.Standing
      "f", found.Flow
      "k", float found.Step
      "C(k)", found.Capacity
      "λ", found.Utilisation
      "a′", found.NextUnitCost ]
    |> List.iter2 (fun wanted (symbol, value) -> near value wanted $"{symbol} of {found.Element}") expected

    Expect.equal found.IsPenalised penalised $"Eq. 7 for {found.Element}"

/// 180 MW, of which T carries 50 for nothing. The other 130 cost 0.1 a MW on T and 0.2 on U.
let private byHand =
    fedFromA
        (loadAtB 180.0)
        [ Line("T", "A", "B", 50.0); corridor "U" ]
        [ StepRow("T", 100.0, 12.0)
          StepRow("T", 200.0, 18.0)
          StepRow("U", 140.0, 28.0) ]

/// One corridor, so that no penalty can move the flow: λ is 0.3 for ever.
let private stuck =
    fedFromA (loadAtB 130.0) [ corridor "T" ] [ StepRow("T", 100.0, 10.0, Count = 3) ]

let private outcome (trace: IterationTrace) =
    [ for each in trace.Iterates -> each.Cost ], trace.Stop

[<Tests>]
let equations =
    testList
        "Engine.Iteration.by hand"
        [ test "every number of Eqs 5, 6 and 9" {
              let first = Iterate.First byHand
              expectUse first.Elements[0] [ 0.1; 50.0; 180.0; 2.0; 350.0; 30.0 / 200.0; 0.1 * 300.0 / 130.0 ] true
              expectUse first.Elements[1] [ 0.2; 0.0; 0.0; 0.0; 0.0; 0.0; 0.2 ] false
              let second = first.Next()
              expectUse second.Elements[0] [ 3.0 / 13.0; 50.0; 50.0; 0.0; 50.0; 0.0; 3.0 / 13.0 ] false
              expectUse second.Elements[1] [ 0.2; 0.0; 130.0; 1.0; 140.0; 130.0 / 140.0; 0.2 ] false
              let trace = IterationTrace.Run byHand
              Expect.equal (outcome trace) ([ 30.0; 28.0 ], StopReason.NoCostChanged) "the trace"
              Expect.equal (trace.Adopted.Number, summary trace.Adopted.Builds) (2, [ "U", "1", 1 ]) "adopted"
              near trace.LowerBound 13.0 "130 MW at the slope of T's hull"
          }

          test "λ equal to β is penalised, and anything above it is not" {
              let penalised beta =
                  Iterate.First(stuck, IterationOptions(Beta = beta)).Elements[0].IsPenalised

              Expect.equal (List.map penalised [ 0.0; 0.29; 0.3; 1.0 ]) [ false; false; true; true ] "Eq. 7"
          }

          test "the two readings of Eq 9" {
              let third scaling =
                  Iterate.First(stuck, IterationOptions(Scaling = scaling)).Next().Next().Elements[0].UnitCost

              near (third Scaling.Cumulative) (0.1 * pown (200.0 / 130.0) 2) "cumulative"
              near (third Scaling.Original) (0.1 * 200.0 / 130.0) "original"

              let run scaling =
                  outcome (IterationTrace.Run(stuck, IterationOptions(Scaling = scaling, Limit = 3)))

              Expect.equal (run Scaling.Cumulative) ([ 20.0; 20.0; 20.0 ], StopReason.Limit) "cumulative"
              Expect.equal (run Scaling.Original) ([ 20.0; 20.0 ], StopReason.NoCostChanged) "original"
          }

          test "unit costs come from the case, and the caller's come before those" {
              let steps = [ StepRow("T", 100.0, 10.0, UnitCost = 0.5); StepRow("U", 100.0, 20.0) ]
              let case = fedFromA (loadAtB 90.0) [ corridor "T"; corridor "U" ] steps

              let own =
                  IterationOptions(UnitCosts = readOnlyDict [ ElementId(ElementKind.Line, "U"), 0.6 ])

              Expect.equal (Iterate.First(case).Cost, Iterate.First(case, own).Cost) (20.0, 10.0) "the first iterates"
          }

          test "a cost that rises for 2000 iterations does no harm" {
              let trace = IterationTrace.Run(stuck, IterationOptions(Limit = 2000))

              Expect.all
                  trace.Iterates
                  (fun each -> each.Cost = 20.0 && each.Elements[0].NextUnitCost < infinity)
                  "iterates"
          }

          test "a staircase for each period is asked for what rounding has not yet built" {
              let steps =
                  [ StepRow("T", 100.0, 10.0, Period = "1")
                    StepRow("T", 100.0, 8.0, Period = "2") ]

              let first = Iterate.First(overTime [ 90.0, 1.0; 130.0, 1.0 ] [ corridor "T" ] steps)
              expectUse first.Elements[0] [ 0.1; 0.0; 90.0; 1.0; 100.0; 0.9; 0.1 ] false
              expectUse first.Elements[1] [ 0.08; 100.0; 130.0; 1.0; 200.0; 0.3; 0.08 * 100.0 / 30.0 ] true
          }

          test "one staircase for all periods is judged by the last, and ties buy late" {
              let first =
                  Iterate.First(overTime [ 90.0, 1.0; 130.0, 1.0 ] [ corridor "T" ] (List.ofSeq stuck.Steps))

              expectUse first.Elements[0] [ 0.1; 0.0; 130.0; 2.0; 200.0; 0.3; 0.1 * 200.0 / 130.0 ] true
              Expect.equal (summary first.Builds) [ "T", "1", 1; "T", "2", 1 ] "the builds"
          } ]

let private followsTheEquations (beta: float) (iterate: Iterate) =
    for staircase, found in Seq.zip iterate.Case.Staircases iterate.Elements do
        let levels =
            staircase.Steps
            |> Seq.scan (fun sum step -> sum + step.Capacity) found.Standing
            |> Array.ofSeq

        let level =
            levels |> Array.findIndex (fun capacity -> found.Flow <= capacity + 1e-7)

        let share =
            if level = 0 then
                0.0
            else
                (found.Flow - levels[level - 1]) / (levels[level] - levels[level - 1])

        let penalised =
            if abs (share - beta) < 1e-9 then
                found.IsPenalised
            else
                0.0 < share && share <= beta

        let factor =
            if penalised then
                (levels[level] - found.Standing) / (found.Flow - found.Standing)
            else
                1.0

        expectUse
            found
            [ found.UnitCost
              found.Standing
              found.Flow
              float level
              levels[level]
              share
              found.UnitCost * factor ]
            penalised

[<Tests>]
let properties =
    testList
        "Engine.Iteration.properties"
        [ for name, shape in [ "one period", RandomCases.onePeriod; "many", RandomCases.mixed ] do
              test $"the plan holds and is the cheapest iterate, and the bound is below brute force: {name}" {
                  forCases 60 shape (fun case ->
                      let best, plan = optimum transport case, solve Method.Iterate transport case
                      Expect.equal (plan.Status = PlanStatus.Infeasible) (best = infinity) "whether a plan exists"

                      if best < infinity then
                          audit case plan
                          atMost plan.LowerBound best "the bound"
                          let adopted = plan.Iterations |> Seq.minBy _.Cost
                          near plan.Cost adopted.Cost "the cheapest iterate"
                          Expect.sequenceEqual plan.Builds adopted.Builds "no polishing")
              }

          test "every iterate follows Eqs 5 to 9, holds in every period and costs what it says" {
              forCases 60 RandomCases.mixed (fun case ->
                  if hasPlan case then
                      let trace = IterationTrace.Run(case, IterationOptions(Limit = 4))

                      for iterate in trace.Iterates do
                          followsTheEquations 0.6 iterate
                          near iterate.Cost (costOf transport case iterate.Builds) $"iteration {iterate.Number}"

                      for earlier, later in Seq.pairwise trace.Iterates do
                          Expect.sequenceEqual
                              (later.Elements |> Seq.map _.UnitCost)
                              (earlier.Elements |> Seq.map _.NextUnitCost)
                              "a′ is the next a")
          }

          test "an iterate is a value: stepping from it again gives the same, as does the whole run" {
              forCases 20 RandomCases.large (fun case ->
                  if hasPlan case then
                      let first = Iterate.First case
                      let second = first.Next()
                      second.Next() |> ignore
                      Expect.sequenceEqual (first.Next().Elements) second.Elements "the second iterate again"

                      for run, stepped in
                          Seq.zip (IterationTrace.Run(case, IterationOptions(Limit = 2))).Iterates [ first; second ] do
                          Expect.sequenceEqual run.Elements stepped.Elements "the run")
          }

          test "cancelling stops the iteration" {
              use source = new CancellationTokenSource()

              let run () =
                  IterationTrace.Run(stuck, null, observer (fun _ -> source.Cancel()), source.Token)
                  |> box

              raised<System.OperationCanceledException> run |> ignore
          } ]
