module Planner.Tests.VerificationTests

open System
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Oracle
open Planner.Tests.Oracle.BruteForce
open Planner.Tests.Oracle.Checks
open Planner.Tests.Oracle.SmallCases

/// Any steps at any time that they are on offer, whether they help or not.
let private randomBuilds (random: Random) (case: Case) : Build list =
    [ for ladder in Tables.ladders case do
          let period = defaultArg ladder.Only (random.Next case.Periods.Count * random.Next 2)

          let ready =
              ladder.Units
              |> Array.takeWhile (fun step -> step.Ready <= period)
              |> Array.length

          let steps = min ready (random.Next(2 * ready + 1))

          if steps > 0 then
              Build(fst ladder.Owner, snd ladder.Owner, case.Periods[period].Name, steps, nan, nan) ]

/// The MW short in each period, snapshot and outage that fails; of a line's outages, the worst.
let private expectedFailures (rules: Rules) (case: Case) (builds: Build list) =
    [ for moment in Tables.allMoments case do
          let state = Operating.after case rules.Physics builds moment

          let states =
              if rules.NMinusOne && Operating.shortfall state < 1e-6 then
                  Operating.outages state
              else
                  [ state ]

          for line, own in states |> List.groupBy (fun each -> Option.map fst each.Lost) do
              let worst = own |> List.map Operating.shortfall |> List.max

              if worst > 1e-6 then
                  (case.Periods[moment.PeriodAt].Name, case.Snapshots[moment.SnapshotAt].Name, line), worst ]

let private agreesWithOracle (rules: Rules) (case: Case) (builds: Build list) =
    let check = Verification.Of(case, planOf builds, rules.Physics, rules.NMinusOne)
    let expected = Map(expectedFailures rules case builds)

    let found =
        check.Failures
        |> Seq.groupBy (fun each -> each.Period, each.Snapshot, Option.ofObj each.Outage)
        |> Map

    Expect.sequenceEqual found.Keys expected.Keys "what fails"

    for KeyValue((_, _, outage) as key, failures) in found do
        let megawatts = failures |> Seq.sumBy _.Shortfall

        // Under DC a line with unlike circuits has a failure for each kind.
        if rules.Physics = Physics.DC && outage.IsSome then
            atMost expected[key] megawatts $"the shortfall of {key}"
            atMost (failures |> Seq.map _.Shortfall |> Seq.max) expected[key] $"the shortfall of {key}"
        else
            near megawatts expected[key] $"the shortfall of {key}"

    if check.Holds then
        near check.Cost (costOf rules case builds) "the cost"

let private twoPeriods =
    overTime
        [ 90.0, 1.0; 150.0, 0.5 ]
        [ corridor "T"; corridor "U" ]
        [ StepRow("T", 100.0, 10.0); StepRow("T", 100.0, 8.0, Earliest = "2") ]

let private sound =
    [ Build(ElementKind.Line, "T", "1", 1, 100.0, 10.0)
      Build(ElementKind.Line, "T", "2", 1, 100.0, 4.0) ]

let private tampered: (string * Build list * string) list =
    [ "a build left out", [ sound[0] ], "50 MW short"
      "a build put off", [ lineBuild "T" "2" 2 ], "90 MW short"
      "a build before its lead time", [ lineBuild "T" "1" 2 ], "lead time"
      "more steps than there are", sound @ [ lineBuild "T" "2" 1 ], "0 remain"
      "a negative number of steps", sound @ [ lineBuild "T" "2" -1 ], "-1 steps"
      "an element with no staircase", sound @ [ lineBuild "U" "1" 1 ], "on offer"
      "an unknown element", sound @ [ lineBuild "X" "1" 1 ], "'X'"
      "an unknown period", [ sound[0]; lineBuild "T" "3" 1 ], "no such period"
      "a cost understated", [ sound[0]; Build(ElementKind.Line, "T", "2", 1, 100.0, 3.0) ], "cost of 3"
      "a capacity overstated", [ sound[0]; Build(ElementKind.Line, "T", "2", 1, 150.0, 4.0) ], "150 MW" ]

[<Tests>]
let tests =
    testList
        "Engine.Checking"
        [ for rules in [ transport; secure transport; dc; secure dc ] do
              test $"any builds fail where the oracle says, by as much: {rules.Physics}, N-1 {rules.NMinusOne}" {
                  forCases 120 RandomCases.sturdy (fun case ->
                      agreesWithOracle rules case (randomBuilds (Random case.Lines.Count) case))
              }

          test "a plan is costed afresh, and a wrong total fails" {
              let stating cost =
                  Verification.Of(twoPeriods, Plan(Builds = sound, Cost = cost))

              Expect.isTrue (stating 14.0).Holds "the right total"
              Expect.equal ((stating 13.0).Holds, (stating 13.0).Cost) (false, 14.0) "a wrong total"
          }

          for name, builds, words in tampered do
              test $"a plan fails with {name}" {
                  let check = Verification.Of(twoPeriods, planOf builds)
                  Expect.isFalse check.Holds "holds"
                  Expect.stringContains check.Failures[0].Message words "the cause"
              }

          test "the published plan for Garver's system holds under DC, and not with any one circuit fewer" {
              let garver = Samples.Load "garver"
              let published = [ "2-6", 4; "3-5", 1; "4-6", 2 ]

              let check fewer =
                  let builds =
                      [ for name, steps in published -> lineBuild name "1" (if name = fewer then steps - 1 else steps) ]

                  Verification.Of(garver, planOf builds, Physics.DC)

              Expect.equal ((check "").Holds, (check "").Cost) (true, 200.0) "the plan"
              Expect.all published (fun (name, _) -> not (check name).Holds) "one fewer"
          } ]
