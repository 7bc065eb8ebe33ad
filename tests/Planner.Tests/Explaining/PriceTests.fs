/// Prices, loading and congestion.
module Planner.Tests.Explaining.PriceTests

open System
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks
open Planner.Tests.Study.OptimumTests

/// By hand: a–c carries two thirds of a's output and a third of b's, so a gives 90 MW and b 60.
let triangle (steps: StepRow list) : Case =
    let line (name: string) (capacity: float) =
        Line(name, name.Substring(0, 1), name.Substring 2, capacity, Reactance = 0.1)

    Case(
        [ Generator("Ga", "a", 500.0, MarginalCost = 10.0)
          Generator("Gb", "b", 500.0, MarginalCost = 30.0) ],
        [ Load("L", "c", 150.0) ],
        [ line "a-b" 200.0; line "b-c" 200.0; line "a-c" 80.0 ],
        steps,
        periods = [ Period("now", CostFactor = 0.5, Years = 4.0) ],
        snapshots = [ Snapshot("peak", Hours = 10.0) ]
    )

let private pricesOf (plan: Plan) =
    [ for price in plan.Operations[0].Prices -> price.Bus, price.Value, price.IsUnique ]
    |> List.sort

let private withLoads (loads: Load seq) (case: Case) : Case = case.With(loads = loads)

/// Expects a price between the slopes of a cost on either side, and returns whether those differ.
let private expectBetween (price: BusPrice) (weight: float) (step: float) (cost: float -> float) : bool =
    let less, more =
        (cost 0.0 - cost -step) / step / weight, (cost step - cost 0.0) / step / weight

    let slack = 1e-3 + 1e-5 * abs price.Value + 1e-8 * abs (cost 0.0) / step / weight
    atMost (less - slack) price.Value $"what one MW less saves at {price.Bus}"
    atMost price.Value (more + slack) $"the price at {price.Bus}"
    more - less > slack

[<Tests>]
let tests =
    testList
        "Engine.Explaining.prices"
        [ test "the triangle's are 10, 30 and 50, undiscounted" {
              let plan = solve Method.Search dc (triangle [])
              Expect.equal (pricesOf plan) [ "a", 10.0, true; "b", 30.0, true; "c", 50.0, true ] "prices"
              Expect.equal [ for each in plan.Operations[0].Loading -> each.Value ] [ 0.05; 0.35; 1.0 ] "loading"
              let saved = PlanJsonReader.Read("plan", PlanFile.ToJson plan).Operations[0]

              Expect.equal
                  (saved.Prices, saved.Loading)
                  (plan.Operations[0].Prices, plan.Operations[0].Loading)
                  "as saved"
          }

          for rules in [ transport; dc ] do
              test $"behind a line that is just full the price is not unique, under {label rules}" {
                  let case =
                      Case(
                          [ Generator("far", "A", 500.0, MarginalCost = 10.0)
                            Generator("near", "B", 50.0, MarginalCost = 30.0) ],
                          [ Load("L", "B", 100.0) ],
                          [ Line("T", "A", "B", 100.0, Reactance = 0.1) ]
                      )

                  let plan =
                      PlanJsonReader.Read("plan", PlanFile.ToJson(solve Method.Search rules case))

                  Expect.equal [ for _, _, isUnique in pricesOf plan -> isUnique ] [ true; false ] "unique at A and B"
              }

              test $"each lies between the oracle's costs of a little less and a little more, under {label rules}" {
                  let seen, missed = ref 0, ref 0

                  forCases 150 RandomCases.sturdy (fun case ->
                      let plan = solve Method.Search rules case

                      // A step of no limit grows with the load.
                      let isFixed = case.Steps |> Seq.forall (_.Capacity >> Double.IsFinite)

                      for moment, operation in Seq.zip (Tables.allMoments case) plan.Operations do
                          let weight = Tables.weight case moment

                          for load in case.LoadsAt(operation.Period, operation.Snapshot) do
                              if
                                  isFixed
                                  && not load.ShedCost.HasValue
                                  && load.Demand > 0.01
                                  && plan.Cost <> plan.Costs.Construction
                                  && weight > 0.0
                              then
                                  let scope = load.Name, operation.Period, operation.Snapshot

                                  let cost (change: float) =
                                      Load(
                                          load.Name,
                                          load.Bus,
                                          load.Demand + change,
                                          Period = operation.Period,
                                          Snapshot = operation.Snapshot
                                      )
                                      |> Seq.singleton
                                      |> Seq.append (
                                          case.Loads
                                          |> Seq.filter (fun row -> (row.Name, row.Period, row.Snapshot) <> scope)
                                      )
                                      |> fun loads -> costOf rules (withLoads loads case) plan.Builds

                                  let price = operation.Prices |> Seq.find (fun each -> each.Bus = load.Bus)
                                  let differ = expectBetween price weight 0.005 cost
                                  Expect.isTrue (price.IsUnique || differ) $"{price} is unique"
                                  seen.Value <- seen.Value + Convert.ToInt32 differ
                                  missed.Value <- missed.Value + Convert.ToInt32(differ && price.IsUnique))

                  Expect.isGreaterThan seen.Value 5 "prices that are not unique"
                  Expect.isLessThanOrEqual missed.Value (if rules = dc then seen.Value / 5 else 0) "those not marked"
              }

          for physics in [ Physics.Transport; Physics.DC ] do
              for security in [ Security.None; Security.Corrective; Security.Preventive ] do
                  test $"so do a study's, with its limits, under {physics} and security {security}" {
                      forStudies 7000 25 (fun case ->
                          let plan =
                              Planning.Solve(case, SolveOptions(Physics = physics, Security = security, Threads = 1))

                          let bare = Plan(Physics = physics, Security = security, Builds = plan.Builds)

                          for operation in Seq.truncate 1 plan.Operations do
                              for price in operation.Prices do
                                  expectBetween
                                      price
                                      (Planner.Engine.Network.Grid case).Conditions[0].Weight
                                      0.1
                                      (fun change ->
                                          let probe =
                                              Load(
                                                  "probe",
                                                  price.Bus,
                                                  change,
                                                  Period = operation.Period,
                                                  Snapshot = operation.Snapshot
                                              )

                                          let check =
                                              Verification.Of(withLoads (Seq.append case.Loads [ probe ]) case, bare)

                                          if check.Holds then check.Cost else infinity)
                                  |> ignore)
                  }

          test "lines are ranked by hours and rent, before and after the builds" {
              // A second circuit lets a serve it all. Before, a–c earns 80 × (50 − 10) for ten hours.
              let case = triangle [ StepRow("a-c", 80.0, 100.0) ]

              Expect.equal
                  (List.ofSeq (LineCongestion.Of(case, solve Method.Search dc case)))
                  [ LineCongestion("a-c", "now", 10.0, 0.0, 32000.0, 0.0)
                    LineCongestion("b-c", "now", 0.0, 0.0, 14000.0, 0.0)
                    LineCongestion("a-b", "now", 0.0, 0.0, 2000.0, 0.0) ]
                  "the lines"
          }

          test "where firm load would go unserved there are hours but no rent" {
              let case =
                  SmallCases.fedFromA
                      (SmallCases.loadAtB 150.0)
                      [ Line("T", "A", "B", 100.0) ]
                      [ StepRow("T", 100.0, 1.0) ]

              Expect.equal
                  (List.ofSeq (LineCongestion.Of(case, solve Method.Search transport case)))
                  [ LineCongestion("T", "1", 1.0, 0.0, Nullable(), 0.0) ]
                  "the line"
          } ]
