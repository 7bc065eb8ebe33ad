/// Why each build is there, and how firm a plan is.
module Planner.Tests.Explaining.ReasonTests

open System
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases
open Planner.Tests.Study.OptimumTests

/// 150 MW over a line of 100, and three new routes of 100 MW at 10, 10.4 and 25.
let routes: Case =
    fedFromA
        (loadAtB 150.0)
        [ Line("old", "A", "B", 100.0)
          corridor "cheap"
          corridor "close"
          corridor "dear" ]
        [ StepRow("cheap", 100.0, 10.0)
          StepRow("close", 100.0, 10.4)
          StepRow("dear", 100.0, 25.0) ]

let private explain (element: string) (case: Case) (plan: Plan) : Explanation =
    Explanation.Of(case, plan, ExplainOptions(Element = element, Threads = 1, Seconds = 600.0))

let private elements (builds: Build seq) =
    [ for build in builds -> build.Element ]

let private forbidding (build: Build) (case: Case) : Case =
    case.WithStaircase(build.Element, [], build.Kind)

/// The plan with one build left out, as a user would write it.
let private without (build: Build) (plan: Plan) : Plan =
    Plan(
        Physics = plan.Physics,
        NMinusOne = plan.NMinusOne,
        Security = plan.Security,
        Builds =
            [| for each in plan.Builds do
                   if each <> build then
                       Build(each.Kind, each.Element, each.Period, each.Steps, nan, nan) |]
    )

let private expectAgreement (optimum: Case -> float) (case: Case) (plan: Plan) : unit =
    let explanation = explain null case plan
    Expect.equal (summary [ for each in explanation.Builds -> each.Build ]) (summary plan.Builds) "the builds"
    Expect.isNull explanation.CheaperPlan "a plan cheaper than the optimum"

    for reason in explanation.Builds do
        let narrowed = forbidding reason.Build case

        let committed (each: Case) =
            each.Steps |> Seq.filter (_.Latest >> isNull >> not) |> Seq.length

        let best =
            if committed narrowed < committed case then
                infinity
            else
                optimum narrowed

        near reason.NextBest.Cost best $"the next best: {reason}"

        Expect.equal
            reason.NextBest.Status
            (if best < infinity then
                 PlanStatus.Optimal
             else
                 PlanStatus.Infeasible)
            reason.Message

        Expect.equal (reason.Failures.Count > 0) reason.Needed.Value "failures, just where it is needed"

        if not (case.Steps |> Seq.exists _.Divisible) then
            let check = Verification.Of(case, without reason.Build plan)
            Expect.equal reason.Needed.Value (not check.Holds) $"needed: {reason}"

            if check.Holds then
                let running (costs: CostParts) = costs.Total - costs.Construction
                near (running plan.Costs + reason.Benefit.Total) (running check.Costs) "the benefit"

    let headroom = explanation.Headroom

    if
        Double.IsFinite headroom.Growth
        && case.Loads |> Seq.forall (_.ShedCost.HasValue >> not)
        && case.Steps |> Seq.forall (_.Capacity >> Double.IsFinite)
    then
        let holds (growth: float) =
            Verification
                .Of(
                    case.ScaleLoad(1.0 + growth),
                    Plan(
                        Physics = plan.Physics,
                        NMinusOne = plan.NMinusOne,
                        Security = plan.Security,
                        Builds = plan.Builds
                    )
                )
                .Holds

        Expect.equal (holds headroom.Growth, holds (headroom.Growth + 2e-4)) (true, false) headroom.Message

[<Tests>]
let tests =
    testList
        "Engine.Explaining.reasons"
        [ for rules in [ transport; dc; secure transport; secure dc ] do
              test $"needed agrees with verify, and the next best with the oracle, under {label rules}" {
                  forCases 30 RandomCases.sturdy (fun case ->
                      let plan = solve Method.Exact rules case

                      if plan.Status = PlanStatus.Optimal then
                          expectAgreement (optimum rules) case plan)
              }

          for physics, security in
              [ Physics.Transport, Security.None
                Physics.DC, Security.None
                Physics.DC, Security.Preventive ] do
              test $"and so in studies, under {physics} and security {security}" {
                  forStudies 8000 25 (fun case ->
                      let rules =
                          SolveOptions(Method = Method.Exact, Physics = physics, Security = security, Threads = 1)

                      let plan = Planning.Solve(case, rules)

                      if plan.Status = PlanStatus.Optimal then
                          expectAgreement (StudyOracle.optimum rules) case plan)
              }

          test "a needed build has its failure, its rival and its sentence" {
              let explanation = explain null routes (solve Method.Search transport routes)
              let reason = Seq.exactlyOne explanation.Builds

              Expect.equal
                  (elements reason.NextBest.Added, elements reason.NextBest.Removed)
                  ([ "close" ], [ "cheap" ])
                  "what comes and goes"

              Expect.equal
                  reason.Message
                  ("Line cheap is needed: without it, 50 MW cannot be served, with old at the limit. "
                   + "The best plan without it costs 0.4 more: it adds close.")
                  "the message"

              Expect.equal explanation.Headroom.Growth 0.3333 "200 MW of room for 150"
              Expect.equal (names explanation.Headroom.Failures[0].Elements) [ "cheap"; "old" ] "where it fails first"
          }

          test "a build that only saves money has its benefit" {
              // 60 MW move from 30 to 10 a MWh, for 10 hours in each of 4 years, at a factor of 0.5.
              let case = PriceTests.triangle [ StepRow("a-c", 80.0, 12000.0) ]
              let reason = (explain null case (solve Method.Search dc case)).Builds[0]

              Expect.equal
                  (reason.Needed.Value, reason.Benefit.Generation, reason.BenefitCostRatio.Value)
                  (false, 24000.0, 4.0)
                  reason.Message
          }

          test "of two caps only the one that cannot be kept is said to fail, and by the least that it must" {
              // Gas alone emits 50 t. Coal, which is cheaper, would break the first cap too.
              let case =
                  Case(
                      [ Generator("coal", "A", 200.0, MarginalCost = 10.0, Emissions = 1.0)
                        Generator("gas", "A", 200.0, MarginalCost = 30.0, Emissions = 0.5) ],
                      loadAtB 100.0,
                      [ Line("T", "A", "B", 200.0) ],
                      periods = [ Period "early"; Period "late" ]
                  )
                      .WithLimits
                      [ SystemLimit("loose", LimitKind.Emissions, Max = 75.0, Period = "early")
                        SystemLimit("tight", LimitKind.Emissions, Max = 40.0, Period = "late") ]

              Expect.equal
                  [ for failure in Verification.Of(case, planOf []).Failures -> failure.Message ]
                  [ "The emissions limit 'tight' is broken: the plan uses 50, and its max is 40." ]
                  "the failures"
          }

          test "a cheaper plan that comes up is offered, and holds" {
              let explanation = explain null routes (planOf [ lineBuild "dear" "1" 1 ])
              Expect.stringContains explanation.Builds[0].Message "cheaper than this one, by 15" "the message"

              Expect.equal
                  (elements explanation.CheaperPlan.Builds, explanation.CheaperPlan.Status)
                  ([ "cheap" ], PlanStatus.Feasible)
                  "the plan"

              Expect.isTrue (Verification.Of(routes, explanation.CheaperPlan).Holds) "it holds"
          }

          test "a candidate has its extra cost, and the price at which it is chosen" {
              let candidate =
                  Seq.exactlyOne (explain "dear" routes (solve Method.Search transport routes)).Candidates

              Expect.equal (candidate.Forced.Status, candidate.Forced.Cost) (PlanStatus.Optimal, 25.0) "forced in"
              near candidate.BreakEvenPrice.Value 10.0 candidate.Message
          }

          test "the oracle builds a candidate just below its break-even price, and gains nothing just above" {
              let priced = ref 0

              forCases 40 RandomCases.onePeriod (fun case ->
                  let plan = solve Method.Exact transport case

                  for staircase in
                      case.Staircases
                      |> Seq.filter (fun each -> not (Seq.contains each.Element (elements plan.Builds)))
                      |> Seq.truncate 2 do
                      for candidate in (explain staircase.Element case plan).Candidates do
                          if candidate.Element.Kind = staircase.Kind && candidate.Price > 0.0 then
                              let at (price: float) =
                                  let steps =
                                      [ for step in staircase.Steps ->
                                            struct (step.Capacity, step.Cost * price / candidate.Price) ]

                                  optimum transport (case.WithStaircase(staircase.Element, steps, staircase.Kind))

                              let even = candidate.BreakEvenPrice.GetValueOrDefault 0.0
                              near (at (1.01 * even)) plan.Cost $"above: {candidate}"

                              if even > 0.0 then
                                  priced.Value <- priced.Value + 1
                                  Expect.isLessThan (at (0.99 * even)) plan.Cost $"below: {candidate}")

              Expect.isGreaterThan priced.Value 3 "candidates with a price"
          }

          test "what cannot be asked is refused, and a plan that fails is not explained" {
              let plan = solve Method.Search transport routes

              for element, expected in [ "chaep", "Did you mean 'cheap'?"; "old", "no steps on offer" ] do
                  Expect.stringContains
                      (raised<PlannerException>(fun () -> explain element routes plan)).Message
                      expected
                      element

              let failing = explain null routes (planOf [])
              Expect.equal (failing.Verification.Holds, failing.Builds.Count) (false, 0) "a plan that fails"
          }

          test "an interrupted explanation says what it does not know" {
              let explanation =
                  Explanation.Of(
                      routes,
                      solve Method.Search transport routes,
                      null,
                      null,
                      Threading.CancellationToken true
                  )

              Expect.equal
                  (explanation.Builds[0].Needed, explanation.Builds[0].NextBest.Status)
                  (Nullable(), PlanStatus.Unknown)
                  "the answers"

              Expect.stringContains explanation.Warnings[0] "Not found in the time allowed" "the warning"
          }

          test "alternatives keep within their share, and mark each candidate" {
              let found =
                  Comparison.OfAlternatives(
                      routes,
                      solve Method.Search transport routes,
                      AlternativeOptions(Seconds = 600.0)
                  )

              Expect.equal [ for plan in found.Plans -> plan.Cost ] [ 10.0; 10.4 ] "the costs"

              Expect.equal
                  [ for each in found.Elements -> each.Element.Name, each.Presence ]
                  [ "cheap", Presence.Some; "close", Presence.Some; "dear", Presence.None ]
                  "the marks"

              Expect.stringContains found.Notes[0] "not all that exist" "the note"
          }

          test "Garver's alternatives hold, differ and keep within their share" {
              let case = Samples.Load "garver"

              let found =
                  Comparison.OfAlternatives(
                      case,
                      solve Method.Search transport case,
                      AlternativeOptions(Within = 0.0, Count = 2, Seconds = 600.0)
                  )

              Expect.equal (found.Plans |> Seq.distinctBy (_.Builds >> summary) |> Seq.length) 3 "different plans"

              for plan in found.Plans do
                  near (costOf transport case plan.Builds) 200.0 "the oracle's cost"
          }

          test "a plan made under transport says whether it holds under DC" {
              let verdicts = Collections.Generic.HashSet()

              forCases 60 RandomCases.sturdy (fun case ->
                  let plan = solve Method.Search transport case

                  if plan.HoldsUnderDC.HasValue then
                      verdicts.Add plan.HoldsUnderDC.Value |> ignore

                      Expect.equal
                          plan.HoldsUnderDC.Value
                          (costOf dc case plan.Builds < infinity)
                          "the oracle's verdict")

              Expect.equal verdicts.Count 2 "both verdicts"
              Expect.isFalse (solve Method.Search transport routes).HoldsUnderDC.HasValue "with no reactances"
          }

          test "ieee24's next best plans under DC are proved" {
              let case = shared "cases/ieee24"

              for reason in (explain null case (solve Method.Exact dc case)).Builds do
                  Expect.equal (reason.Needed.Value, reason.NextBest.Status) (true, PlanStatus.Optimal) reason.Message
                  Expect.isGreaterThan reason.NextBest.Cost 152.0 "the published optimum is the only one"
          } ]
