/// Storage, scenarios and typical days, on cases that can be worked by hand and by properties.
module Planner.Tests.Study.StorageTests

open System
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Formats.Fixtures
open Planner.Tests.Oracle
open Planner.Tests.Oracle.Checks
open Planner.Tests.Study.OptimumTests

let private sunAndDark =
    [ "generators.csv", "name,bus,capacity,marginal_cost,profile\nsun,A,300,0,sun\ngas,A,100,50,\n"
      "loads.csv", "name,bus,demand\ntown,A,100\n"
      "lines.csv", "name,from,to,capacity\n"
      "storage.csv", "name,bus,capacity,hours,charge_efficiency,discharge_efficiency\nbattery,A,100,1,0.9,0.9\n"
      "profiles.csv", "snapshot,sun\nnoon,1\nnight,0\n" ]

let private load (files: (string * string) list) =
    (loadFiles (files @ sunAndDark |> List.distinctBy fst)).Case

/// A line of 50 MW feeds a load of 80 MW at its highest, on the given days of twelve two-hour snapshots.
let private days (peaks: float list) =
    let shape =
        [ for peak in peaks do
              for hour in 0..11 -> if hour = 9 then peak else 0.3 + 0.01 * float hour ]

    Case.Create(
        [ Generator("G", "A", 500.0, MarginalCost = 1.0) ],
        [ Load("L", "B", 80.0, Profile = "load") ],
        [ Line("T", "A", "B", 50.0) ],
        [ StepRow("T", 50.0, 900.0); StepRow("battery", 10.0, 100.0, Count = 5) ],
        snapshots = (shape |> List.mapi (fun at _ -> Snapshot($"{at}", Hours = 2.0, Duration = 2.0))),
        profiles = [ Profile("load", shape) ],
        storage = [ Store("battery", "B", 0.0, 2.0) ]
    )

let private futures =
    Case.Create(
        [ Generator("far", "A", 500.0, MarginalCost = 1.0)
          Generator("near", "B", 500.0, MarginalCost = 11.0) ],
        [ Load("L", "B", 100.0); Load("L", "B", 200.0, Scenario = "high") ],
        [ Line("T", "A", "B", 100.0) ],
        [ StepRow("T", 100.0, 400.0) ],
        scenarios = [ Scenario("low", 0.75); Scenario("high", 0.25) ]
    )

[<Tests>]
let tests =
    testList
        "Engine.Study.storage"
        [ test "a battery that is 90% efficient each way leaves 19 MWh to gas" {
              for physics in [ Physics.Transport; Physics.DC ] do
                  let plan = Planning.Solve(load [], SolveOptions(Physics = physics))
                  near plan.Cost 950.0 "the cost"
                  Expect.equal plan.Status PlanStatus.Optimal "the status"
                  near plan.Operations[0].Storage[0].Content 90.0 "the content at noon"
          }

          test "nothing is carried from one sequence to another" {
              let case = load [ "snapshots.csv", "name,sequence\nnoon,a\nnight,b\n" ]
              near (Planning.Solve case).Cost 5000.0 "the cost"
          }

          test "charging and discharging at once gets a warning" {
              let case =
                  load
                      [ "generators.csv", "name,bus,capacity,marginal_cost\npaid,A,300,-10\n"
                        "profiles.csv", "snapshot\nnoon\n" ]

              let plan = Planning.Solve case
              near plan.Cost -1190.0 "19 MW are burnt"
              expectMentions [ "battery"; "at once" ] (String.concat " " plan.Warnings)
          }

          test "energy balances over each sequence" {
              forMade RandomStudies.withStorage 700_000 30 (fun case ->
                  let plan = Planning.Solve case

                  let snapshot (each: Operation) =
                      case.Snapshots |> Seq.find (fun own -> own.Name = each.Snapshot)

                  for store, (_, sequence) in
                      plan.Operations
                      |> Seq.groupBy (fun each -> each.Period, each.Scenario, (snapshot each).Sequence)
                      |> Seq.allPairs case.Storage do
                      let state (each: Operation) =
                          each.Storage |> Seq.find (fun own -> own.Name = store.Name)

                      let mutable content =
                          store.Initial.GetValueOrDefault (state (Seq.last sequence)).Content

                      for each in sequence do
                          let hours, taken = (snapshot each).Duration, (state each).Charging

                          let given =
                              taken
                              + (each.Dispatch
                                 |> Seq.filter (fun own -> own.Name = store.Name)
                                 |> Seq.sumBy _.Value)

                          let kept =
                              content * (1.0 - store.Loss) ** hours
                              + hours * (taken * store.ChargeEfficiency - given / store.DischargeEfficiency)

                          content <- (state each).Content
                          atMost (kept - 1e-4) content "no energy is lost"
                          atMost content (kept + hours * store.Inflow + 1e-4) "none comes from nowhere")
          }

          test "a plan whose store holds what it never took in is refused" {
              let case = load []
              let text = PlanFile.ToJson(Planning.Solve case)

              let changed =
                  Text.RegularExpressions.Regex.Replace(text, "(\"battery\": ?)90", "${1}95")

              Expect.notEqual changed text "the text"
              let check = Verification.Of(case, PlanJsonReader.Read("plan", changed))
              Expect.isFalse check.Holds "the verdict"
              expectMentions [ "battery" ] check.Failures[0].Message
          }

          test "one schedule serves all scenarios, and the regret is what each would have saved alone" {
              let plan = Planning.Solve futures
              near plan.Cost (0.75 * 100.0 + 0.25 * 1200.0) "the expected cost"
              Expect.sequenceEqual [ for each in plan.Scenarios -> each.Costs.Total ] [ 100.0; 1200.0 ] "by scenario"

              Expect.sequenceEqual
                  [ for each in Regret.Of(futures, plan) -> each.Own.Cost, each.Amount ]
                  [ 100.0, 0.0; 600.0, 600.0 ]
                  "the regrets"
          }

          test "one scenario equals none" {
              forStudies 800_000 15 (fun study ->
                  let make (scenarios: Scenario list) =
                      Case
                          .Create(
                              study.Generators,
                              study.Loads,
                              study.Lines,
                              study.Steps,
                              study.Buses,
                              study.Periods,
                              study.Snapshots,
                              scenarios = scenarios
                          )
                          .WithSettings
                          study.Settings

                  near (Planning.Solve(make [ Scenario("only", 1.0) ])).Cost (Planning.Solve(make [])).Cost "the cost")
          }

          test "as many typical days as days equal the year" {
              let case = days [ 0.5; 1.0; 0.7; 0.6 ]
              let whole = Planning.Solve case
              near whole.Costs.Construction 300.0 "30 MW of battery"
              near (Planning.Solve(case.Cluster 4)).Cost whole.Cost "clustered"
              near (Planning.Solve(case, SolveOptions(Days = 4))).Cost whole.Cost "by the option"
          }

          test "typical days keep the peak and the hours, and their plan has the year's cost and no bound" {
              let case = days [ 0.5; 0.52; 0.51; 1.0; 0.5; 0.53; 0.6; 0.55 ]
              let reduced = case.Cluster 3
              Expect.equal reduced.Snapshots.Count 36 "the snapshots"
              near (reduced.Snapshots |> Seq.sumBy _.Hours) 192.0 "the hours"
              Expect.contains reduced.Profiles[0].Values 1.0 "the peak"
              let plan = Planning.Solve(case, SolveOptions(Days = 3))
              near plan.Cost (300.0 + 160.0 * Seq.sum case.Profiles[0].Values) "the cost"

              Expect.equal
                  (plan.Status, plan.LowerBound, plan.Operations.Count)
                  (PlanStatus.Feasible, -infinity, 96)
                  "the claims"

              Expect.isTrue (Verification.Of(case, PlanJsonReader.Read("plan", PlanFile.ToJson plan))).Holds "saved"
          }

          test "a day on which the plan fails is added" {
              // Each town's peak is lower than the system's, and on a day of its own.
              let shape (day: int) (peak: float) =
                  [ for hour in 0..239 ->
                        if hour / 24 = day then peak
                        elif hour / 24 = 0 then 0.9
                        else 0.3 ]

              let towns = [ 1..5 ]

              let case =
                  Case.Create(
                      [ Generator("G", "A", 900.0) ],
                      [ for town in towns -> Load($"L{town}", $"B{town}", 100.0, Profile = $"p{town}") ],
                      [ for town in towns -> Line($"T{town}", "A", $"B{town}", 95.0) ],
                      [ for town in towns -> StepRow($"T{town}", 10.0, 1.0) ],
                      snapshots = [ for hour in 0..239 -> Snapshot $"{hour}" ],
                      profiles = [ for town in towns -> Profile($"p{town}", shape town 1.0) ]
                  )

              let plan = Planning.Solve(case, SolveOptions(Days = 2))
              Expect.isLessThan (Planning.Solve(case.Cluster 2)).Cost 5.0 "on the typical days alone"
              near plan.Cost 5.0 "on all"
          }

          test "a few plants over many hours are sized as the screening curve says" {
              // Base load pays from 100 hours on, so it serves the 300 MW that last so long, and the peaker the rest.
              let shape = [ for hour in 1..400 -> float hour + 0.5 ]

              for isDivisible in [ true; false ] do
                  let case =
                      Case.Create(
                          [ Generator("base", "A", 0.0, MarginalCost = 1.0)
                            Generator("peak", "A", 0.0, MarginalCost = 3.0) ],
                          [ Load("L", "A", 1.0, Profile = "load") ],
                          [],
                          [ StepRow("base", 0.5, 105.5, Count = 1000, Divisible = isDivisible)
                            StepRow("peak", 0.5, 5.0, Count = 1000, Divisible = isDivisible) ],
                          snapshots = [ for hour in shape -> Snapshot $"{hour}" ],
                          profiles = [ Profile("load", shape) ]
                      )

                  let plan = Planning.Solve case
                  let running = shape |> List.sumBy (fun load -> load + 2.0 * max 0.0 (load - 300.5))
                  near plan.Cost (211.0 * 300.5 + 10.0 * 100.0 + running) "the cost"
                  Expect.equal plan.Status PlanStatus.Optimal "the status"
          }

          test "cases with every new table are saved whole" {
              forMade RandomStudies.withStorage 900_000 20 (fun case ->
                  Expect.equal (CaseFile.FromTables(CaseFile.ToTables case)).Case case "the case")
          }

          for name, files, parts in
              [ "a profile of the wrong length",
                [ "snapshots.csv", "name\nnoon\nnight\ndawn\n" ],
                [ "profiles.csv"; "dawn" ]
                "a gap in a profile",
                [ "profiles.csv", "snapshot,sun\nnoon,1\nnight,\n" ],
                [ "profiles.csv, row 3, column sun" ]
                "a word in a profile",
                [ "profiles.csv", "snapshot,sun\nnoon,1\nnight,dark\n" ],
                [ "profiles.csv, row 3, column sun"; "such as 12.5." ]
                "a repeated hour",
                [ "profiles.csv", "snapshot,sun\n2030-10-27 01:00,1\n2030-10-27 02:00,1\n2030-10-27 02:00,0\n" ],
                [ "profiles.csv, row 4"; "Clocks" ]
                "a missing hour",
                [ "profiles.csv",
                  "snapshot,sun\n2030-03-31 00:00,1\n2030-03-31 01:00,1\n2030-03-31 03:00,0\n2030-03-31 04:00,0\n" ],
                [ "profiles.csv, row 4"; "Clocks" ]
                "a profile that is not there",
                [ "profiles.csv", "snapshot,sunn\nnoon,1\n" ],
                [ "generators.csv, row 2, column profile" ]
                "probabilities that do not sum to 1",
                [ "scenarios.csv", "name,probability\na,0.5\nb,0.4\n" ],
                [ "scenarios.csv"; "0.9" ]
                "an efficiency above 1",
                [ "storage.csv", "name,bus,capacity,hours,charge_efficiency\nbattery,A,100,1,90\n" ],
                [ "storage.csv, row 2, column charge_efficiency" ] ] do
              test $"{name} gets its place and cause" {
                  let said =
                      try
                          String.concat "\n" (loadFiles (files @ sunAndDark |> List.distinctBy fst)).Warnings
                      with :? InputException as error ->
                          error.Message

                  expectMentions parts said
              } ]
