/// Proofs must hold for the user's own numbers, however far apart they lie.
module Planner.Tests.SpreadTests

open System
open Expecto
open Planner
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases

let private tiny =
    { RandomCases.sturdy with
        Buses = 4
        Snapshots = 1
        Plans = 12.0 }

let private spread (case: Case) =
    Variants.spread (case.Lines.Count + 7 * case.Steps.Count + 49 * case.Loads.Count) case

/// With no absolute slack: a cost of 1e-6 is held to its own size.
let private isClose (a: float) (b: float) =
    a = b || abs (a - b) <= 2e-6 * min (abs a) (abs b)

let private expectTrue (rules: Rules) (case: Case) (best: float) (plan: Plan) =
    for bound in plan.LowerBound :: [ for point in plan.History -> point.LowerBound ] do
        Expect.isTrue (bound <= best || isClose bound best) $"{plan.Method}: a bound of {bound} is above {best}"

    Expect.equal (plan.Status = PlanStatus.Infeasible) (best = infinity) $"{plan.Method}: {plan} {plan.Warnings}"

    if plan.Cost < infinity then
        let cost = exactCostOf rules case plan.Builds
        Expect.isTrue (isClose plan.Cost cost) $"{plan.Method}: the plan costs {cost}, not {plan.Cost}"

    if plan.Method <> Method.Iterate then
        Expect.isTrue (isClose plan.Cost best) $"{plan.Method}: {plan} {plan.Warnings}, but the optimum is {best}"

    if plan.Method = Method.Exact && plan.Status = PlanStatus.Feasible then
        Expect.isNonEmpty plan.Warnings "the reason why there is no proof"

let private withSteps (case: Case) (more: StepRow list) =
    Case(case.Generators, case.Loads, case.Lines, Seq.append case.Steps more, case.Buses, case.Periods, case.Snapshots)

let private guarded (rules: Rules) (case: Case) (known: Plan) =
    Planning.Solve(
        case,
        SolveOptions(
            Method = Method.Exact,
            Physics = rules.Physics,
            NMinusOne = rules.NMinusOne,
            Threads = 1,
            KnownOptimum = known
        )
    )

[<Tests>]
let tests =
    testList
        "Engine.Search.spread"
        [ for rules in [ transport; dc ] do
              test $"the exact oracle agrees with the plain one on ordinary numbers: {label rules}" {
                  forCases 10 tiny (fun case -> near (exactOptimum rules case) (optimum rules case) "the optimum")
              }

              test $"costs from 1e-6 to 1e12 in one case: {label rules}" {
                  forCases 60 tiny (fun plain ->
                      let case = spread plain
                      let best = exactOptimum rules case

                      for method in [ Method.Search; Method.Exact; Method.Iterate ] do
                          if method <> Method.Iterate || rules = transport then
                              expectTrue rules case best (solve method rules case))
              }

              test $"a step never worth building, or another unit of money, changes nothing: {label rules}" {
                  forCases 25 tiny (fun case ->
                      let best = exactOptimum rules case

                      let never =
                          [ for row in case.Steps ->
                                StepRow(row.Element, 10.0, 1e12, Kind = row.Kind, Period = row.Period) ]

                      for money, other in
                          [ 1.0, withSteps case never
                            1e-6, Variants.inUnits 1e-6 1.0 (withSteps case never)
                            1e9, Variants.inUnits 1e9 1.0 case ] do
                          if best < infinity then
                              let plan = solve Method.Exact rules other
                              expectTrue rules other (money * best) plan
                              Expect.equal plan.Status PlanStatus.Optimal "the status")
              }

          for rules in [ transport; dc; secure transport; secure dc ] do
              test $"no cut or bound excludes a known optimum: {label rules}" {
                  forCases 25 RandomCases.sturdy (fun case ->
                      let best = solve Method.Exact rules case
                      near best.Cost (optimum rules case) "the optimum"

                      if best.Cost < infinity then
                          near (guarded rules case best).Cost best.Cost "the cost")
              }

          test "the known-optimum mode speaks up when it is given a plan that a bound or a row excludes" {
              let case =
                  fedFromA (loadAtB 120.0) [ corridor "T" ] [ StepRow("T", 100.0, 10.0, Count = 5) ]

              let complaint steps cost =
                  let known = Plan(Builds = [ lineBuild "T" "1" steps ], Cost = cost)
                  (raised<InvalidOperationException>(fun () -> guarded transport case known)).Message

              Expect.stringContains (complaint 2 11.0) "A bound of 12" "the relaxation's bound"
              Expect.stringContains (complaint 1 20.0) "A row from" "too few steps"
          }

          test "a prohibitive price for a little unserved load does not drown the plants' own" {
              let case =
                  Case(
                      [ Generator("dear", "A", 100.0, MarginalCost = 2e-5)
                        Generator("cheap", "A", 100.0, MarginalCost = 1e-5) ],
                      [ Load("L", "B", 120.0, ShedCost = 1e12) ],
                      [ Line("T", "A", "B", 110.0, Reactance = 0.1) ]
                  )

              for rules in [ transport; dc ] do
                  let outputs = (solve Method.Search rules case).Operations[0].Dispatch
                  Expect.equal [ for each in outputs -> each.Value ] [ 10.0; 100.0 ] (label rules)
          }

          test "no power circles through a link" {
              let lines =
                  [ Line("AC", "A", "B", 1000.0, Reactance = 0.1)
                    Line("link", "A", "B", 1000.0) ]

              let flows =
                  (solve Method.Search dc (fedFromA (loadAtB 100.0) lines [])).Operations[0].Flows

              Expect.equal (flows |> Seq.sumBy (fun each -> abs each.Value)) 100.0 "the MW on both"
          }

          for name, rules, cost in
              [ "tiny-beside-huge-costs", transport, 3500.0
                "prohibitive-step-dispatch", dc, 2.0
                "loop-through-link", dc, 0.0 ] do
              test $"the reported fault {name} is mended" {
                  let plan = solve Method.Search rules (shared $"faults/proofs/{name}")
                  Expect.equal (plan.Status, plan.Cost) (PlanStatus.Optimal, cost) "the plan"
              }

          test "the reported fault prohibitive-last-step is mended" {
              let plan = solve Method.Search dc (shared "faults/proofs/prohibitive-last-step")
              atMost plan.LowerBound 154.42 "the bound"
              atMost 154.42 plan.Cost "the cost"
          } ]
