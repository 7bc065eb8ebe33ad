module Planner.Tests.Formats.PlanFileTests

open System.IO
open System.Text.Json
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures

let private build = Build(ElementKind.Line, "=東京 <b>", "2030", 4, 400.0, 0.1 + 0.2)

let fullPlan: Plan =
    Plan(
        Status = PlanStatus.Feasible,
        Method = Method.Exact,
        Physics = Physics.DC,
        NMinusOne = true,
        Cost = 6.3,
        LowerBound = -1.5,
        Costs = CostParts(Construction = 0.1 + 0.2, Generation = 1.0, Carriage = 2.0, UnservedLoad = 3.0),
        Builds = [ build ],
        Iterations = [ IterationSummary(1, 250.0, Builds = [ build ]) ],
        Stop = StopReason.CostsRepeat,
        History = [ Progress(0.0, infinity, -infinity); Progress(0.25, 6.3, -1.5) ],
        Operations =
            [ Operation(
                  "2030",
                  "peak",
                  Dispatch = [ Power("G", 5.0) ],
                  Flows = [ Power("T", -5.0) ],
                  Unserved = [ Power("L", 1.0) ]
              ) ]
    )

let private noPlan =
    Plan(
        Status = PlanStatus.Infeasible,
        Bottlenecks =
            [ Bottleneck(
                  Period = "1",
                  Snapshot = "1",
                  Outage = "T",
                  Cause = BottleneckCause.Outage,
                  Shortfall = 40.0,
                  Buses = [ "B" ],
                  Elements = [ ElementId(ElementKind.Bus, "B") ],
                  Message = "Short."
              ) ]
    )

let loadText (text: string) : Plan =
    withTempFolder (fun folder ->
        writeFiles folder [ "plan.json", text ]
        PlanFile.Load(Path.Combine(folder, "plan.json")))

let private contract =
    """{ "formatVersion": 1, "status": "optimal", "physics": "transport", "n1": false, "cost": 200, "lowerBound": 200,
         "builds": [{ "kind": "line", "element": "2-6", "period": "1", "steps": 4, "capacity": 400, "cost": 120 }],
         "iterations": [{ "number": 1, "cost": 250 }], "addedLater": {} }"""

[<Tests>]
let tests =
    testList
        "Formats.PlanFile"
        [ test "the whole plan comes back equal" {
              for plan in [ fullPlan; noPlan; Plan() ] do
                  Expect.equal (loadText (PlanFile.ToJson plan)) plan "the plan"
          }

          test "a result with no plan has no cost and no builds, and names its bottleneck" {
              use json = JsonDocument.Parse(PlanFile.ToJson noPlan)
              let fields = [ for field in json.RootElement.EnumerateObject() -> field.Name ]
              Expect.isEmpty (Set.intersect (set fields) (set [ "cost"; "builds"; "lowerBound" ])) "absent fields"
              Expect.equal (json.RootElement.GetProperty("status").GetString()) "infeasible" "the status"
              let bottleneck = json.RootElement.GetProperty("bottlenecks").[0]
              Expect.equal (bottleneck.GetProperty("elements").[0].GetString()) "B" "the element"
          }

          test "reads a plan with only the contract's fields, and ignores later ones" {
              let plan = loadText contract
              Expect.equal (plan.Status, plan.Cost, plan.LowerBound) (PlanStatus.Optimal, 200.0, 200.0) "the summary"
              Expect.sequenceEqual plan.Builds [ Build(ElementKind.Line, "2-6", "1", 4, 400.0, 120.0) ] "the builds"
              Expect.sequenceEqual plan.Iterations [ IterationSummary(1, 250.0) ] "the iterations"
          }

          for name, before, after, parts in
              [ "a newer version", "\"formatVersion\": 1", "\"formatVersion\": 3", [ "version 3"; "newer" ]
                "no version", "formatVersion", "version", [ "not a saved plan" ]
                "half a step", "\"steps\": 4", "\"steps\": 1.5", [ "builds[0].steps"; "'1.5'" ]
                "an unknown physics", "transport", "ac", [ "physics"; "transport, dc" ]
                "a misspelt list of builds", "builds", "build", [ "builds"; "missing" ]
                "broken JSON", "120 }]", "120 ]", [ "line 2"; "not valid JSON" ] ] do
              test $"refuses {name}" { expectRefused parts (fun () -> loadText (contract.Replace(before, after))) }

          test "saving replaces a plan but no other file" {
              withTempFolder (fun folder ->
                  let path = Path.Combine(folder, "new", "plan.json")
                  PlanFile.Save(noPlan, path)
                  PlanFile.Save(fullPlan, path)
                  Expect.equal (PlanFile.Load path) fullPlan "the plan"
                  writeFiles folder clean
                  expectRefused [ "not a plan" ] (fun () -> PlanFile.Save(fullPlan, Path.Combine(folder, "lines.csv"))))
          }

          test "a plan's tables can stand in its case's folder, and replace an earlier plan's" {
              withTempFolder (fun folder ->
                  writeFiles folder clean
                  PlanFile.SaveCsv(fullPlan, folder) |> ignore

                  let read name =
                      File.ReadAllText(Path.Combine(folder, name))

                  Expect.equal (read "flows.csv") "period,snapshot,line,power\n2030,peak,T,-5\n" "the flows"
                  Expect.stringContains (read "builds.csv") "line,'=東京 <b>,2030,4,400," "the builds"
                  let loaded = CaseFile.Load folder
                  Expect.equal (loaded.Case, loaded.Warnings.Count) (cleanCase, 0) "the case"
                  PlanFile.SaveCsv(noPlan, folder) |> ignore
                  Expect.isFalse (File.Exists(Path.Combine(folder, "flows.csv"))) "stale flows")
          } ]
