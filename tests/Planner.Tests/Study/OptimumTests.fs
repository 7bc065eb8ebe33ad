module Planner.Tests.Study.OptimumTests

open Expecto
open Planner
open Planner.Formats
open Planner.Tests
open Planner.Tests.Oracle
open Planner.Tests.Oracle.Checks

/// Runs a check on random studies, and saves each one that fails under artifacts/faults.
let forMade (create: int -> Case) (first: int) (count: int) (check: Case -> unit) : unit =
    forSeeds count (fun seed ->
        let case = create (first + seed)

        try
            check case
        with error ->
            CaseFile.Save(case, Support.inRepo $"artifacts/faults/{case.Name}", true)

            failtest
                $"{case.Name}: {if error :? AssertException then
                                    error.Message
                                else
                                    string<exn> error}")

let forStudies: int -> int -> (Case -> unit) -> unit = forMade RandomStudies.create

let private rules method physics (nMinusOne, security, skipRadial) =
    SolveOptions(
        Method = method,
        Physics = physics,
        NMinusOne = nMinusOne,
        Security = security,
        SkipRadial = skipRadial,
        Threads = 1
    )

let private securities =
    [ "intact", (false, Security.None, false)
      "n-1", (true, Security.None, false)
      "corrective", (false, Security.Corrective, false)
      "preventive", (false, Security.Preventive, false)
      "preventive, without radial outages", (false, Security.Preventive, true) ]

let private expectOptimal (best: float) (case: Case) (plan: Plan) =
    let what = $"{plan.Method}, {plan.Warnings}"
    near plan.Cost best $"the cost by {what}"

    Expect.equal
        plan.Status
        (if best < infinity then
             PlanStatus.Optimal
         else
             PlanStatus.Infeasible)
        $"the status by {what}"

    for point in plan.History do
        atMost point.LowerBound best "a bound on the way"

    if best < infinity then
        near (plan.Builds |> Seq.sumBy _.Cost) plan.Costs.Construction "the builds' sum"
        near plan.Costs.Total plan.Cost "the sum of the parts"
        let check = Verification.Of(case, PlanJsonReader.Read("plan", PlanFile.ToJson plan))
        Expect.isTrue check.Holds $"the saved plan: {check}"
    else
        Expect.isNonEmpty plan.Bottlenecks "a reason"

[<Tests>]
let tests =
    testList
        "Engine.Study.optimum"
        [ for at, (physics, (name, security)) in
              List.indexed (List.allPairs [ Physics.Transport; Physics.DC ] securities) do
              test $"search and exact equal brute force: {physics}, {name}" {
                  let plans = ref 0

                  forStudies (10_000 * at) 25 (fun case ->
                      let best = StudyOracle.optimum (rules Method.Exact physics security) case
                      plans.Value <- plans.Value + (if best < infinity then 1 else 0)

                      for method in [ Method.Search; Method.Exact ] do
                          expectOptimal best case (Planning.Solve(case, rules method physics security)))

                  Expect.isGreaterThan plans.Value 3 "studies that have a plan"
              }

          for at, (physics, (name, security)) in
              List.indexed (List.allPairs [ Physics.Transport; Physics.DC ] (List.take 4 securities)) do
              test $"with storage and scenarios, search and exact equal brute force: {physics}, {name}" {
                  forMade
                      RandomStudies.withStorage
                      (600_000 + 10_000 * at)
                      (if name = "intact" then 20 else 6)
                      (fun case ->
                          let best = StudyOracle.optimum (rules Method.Exact physics security) case

                          for method in [ Method.Search; Method.Exact ] do
                              expectOptimal best case (Planning.Solve(case, rules method physics security)))
              }

          test "preventive security never costs less than corrective, nor that less than N-1 at the same ratings" {
              forStudies 200_000 15 (fun case ->
                  let cost security =
                      Planning.Solve(case, rules Method.Exact Physics.DC security).Cost

                  let corrective = cost (false, Security.Corrective, false)
                  atMost corrective (cost (false, Security.Preventive, false)) "corrective against preventive"

                  if case.Lines |> Seq.forall (fun line -> not line.EmergencyCapacity.HasValue) then
                      atMost (cost (true, Security.None, false)) corrective "N-1 against corrective")
          }

          test "a limit that does not bind changes nothing, and has no price" {
              forStudies 300_000 15 (fun case ->
                  let loose =
                      [ for kind in System.Enum.GetValues<LimitKind>() -> SystemLimit($"loose {kind}", kind, Max = 1e6) ]

                  let plan = Planning.Solve(case.WithLimits(Seq.append case.Limits loose))
                  near plan.Cost (Planning.Solve case).Cost "the cost"

                  Expect.all
                      (plan.Limits |> Seq.filter _.Name.StartsWith("loose"))
                      (fun each -> each.Price = 0.0)
                      "prices")
          }

          test "the paper's method takes prices over time, and its bound holds" {
              forStudies 400_000 40 (fun study ->
                  let case =
                      Case(
                          [ for row in study.Generators ->
                                Generator(row.Name, row.Bus, row.Capacity, MarginalCost = row.MarginalCost) ],
                          study.Loads |> Seq.filter (fun row -> row.Demand > 0.0),
                          [ for row in study.LinesAt() ->
                                Line(row.Name, row.From, row.To, row.Capacity, Circuits = row.Circuits) ],
                          [ for row in study.Steps ->
                                StepRow(
                                    row.Element,
                                    row.Capacity,
                                    row.Cost,
                                    Lifetime = row.Lifetime,
                                    AnnualCost = row.AnnualCost,
                                    Earliest = row.Earliest
                                ) ],
                          study.Buses,
                          study.Periods,
                          study.Snapshots
                      )
                          .WithSettings(study.Settings)

                  let best = StudyOracle.optimum (SolveOptions()) case
                  let iterated = Planning.Solve(case, SolveOptions(Method = Method.Iterate))
                  atMost best iterated.Cost "the iteration's cost"
                  atMost iterated.LowerBound best "its bound"
                  expectOptimal best case (Planning.Solve case))
          }

          test "the blamed limits, moved as far as is said, leave a plan, and moved half as far do not" {
              let blamed = ref 0

              forStudies 500_000 120 (fun case ->
                  let found = Planning.Solve(case, SolveOptions(Physics = Physics.DC)).Bottlenecks

                  if found.Count = 1 && found[0].Cause = BottleneckCause.Limit then
                      let words =
                          System.Text.RegularExpressions.Regex
                              .Match(found[0].Message, @"'(.*)'.* from (\S+) to (\S+)\.$")
                              .Groups

                      let from, target = float words[2].Value, float words[3].Value

                      let moved (share: float) =
                          let value = System.Nullable(from + share * (target - from) |> max 0.0)

                          [ for each in case.Limits ->
                                if each.Name <> words[1].Value then
                                    each
                                elif target > from then
                                    SystemLimit(
                                        each.Name,
                                        each.Kind,
                                        Max = value,
                                        Period = each.Period,
                                        Carrier = each.Carrier
                                    )
                                else
                                    SystemLimit(
                                        each.Name,
                                        each.Kind,
                                        Min = value,
                                        Period = each.Period,
                                        Carrier = each.Carrier
                                    ) ]
                          |> case.WithLimits
                          |> StudyOracle.optimum (SolveOptions(Physics = Physics.DC))

                      Expect.isLessThan (moved 1.0001) infinity "all the way"
                      Expect.equal (moved 0.5) infinity "half way"
                      blamed.Value <- blamed.Value + 1)

              Expect.isGreaterThan blamed.Value 5 "cases with one limit to blame"
          } ]
