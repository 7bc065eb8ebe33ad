/// A plan written back as a grid, read again by us and by programs that we did not write.
module Planner.Tests.Formats.ExportTests

open System
open System.IO
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Oracle
open Planner.Tests.Formats.Fixtures

let private dc = SolveOptions(Physics = Physics.DC, Threads = 1)

let private close (actual: float) (expected: float) (what: string) =
    Expect.floatClose { absolute = 1e-3; relative = 1e-6 } actual expected what

let private coast (name: string) =
    (CaseFile.Load(inRepo $"notebooks/cases/{name}")).Case.ScaleLoad(1.6).WithParallelCircuits(2, fun _ -> 1.0)

/// Exports in each format. Read again, the grid must need nothing and have the plan's load.
let private roundTrip (folder: string) (case: Case) (plan: Plan) : unit =
    let last = plan.Operations |> Seq.last

    let served =
        (case.LoadsAt(last.Period, last.Snapshot, last.Scenario) |> Seq.sumBy _.Demand)
        - (last.Unserved |> Seq.sumBy _.Value)

    for name in [ "out.m"; "out.raw"; "out" ] do
        let path = Path.Combine(folder, name)
        GridFile.Export(case, plan, path, null, last.Snapshot, last.Scenario) |> ignore

        let again =
            (CaseFile.Load(path, ReadOptions(MinimumOutputs = (case.Storage.Count > 0)))).Case

        close (again.LoadsAt() |> Seq.sumBy _.Demand) served $"the load in {name}"

        // A store cannot repeat one snapshot for ever, and a RAW file's link has no losses to take a surplus.
        if
            (name <> "out" || case.Storage.Count = 0)
            && (name <> "out.raw"
                || case.Lines |> Seq.forall (fun line -> line.Efficiency = 1.0)
                || case.Loads |> Seq.forall (fun load -> load.Demand >= 0.0))
        then
            let check = Verification.OfStandingGrid(again, dc)
            Expect.isTrue check.Holds $"{name}: {check}"

/// PyPSA's linear power flow on each folder must give its plan's flows between each two buses.
let private expectFlows (exports: (string * Case * Plan) list) =
    let rows =
        (runPython "pypsa_flows.py" [ for folder, _, _ in exports -> folder ])
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
        |> Array.map _.Split('\t')

    for at, (folder, case, plan) in List.indexed exports do
        let last = Seq.last plan.Operations

        let links =
            File.ReadAllLines(
                Path.Combine(
                    folder,
                    if File.Exists(Path.Combine(folder, "links.csv")) then
                        "links.csv"
                    else
                        "buses.csv"
                )
            )

        let theirs =
            rows
            |> Array.filter (fun row -> row[0] = string<int> at)
            |> Array.groupBy (fun row -> row[1], row[2])

        for (from, target), own in theirs do
            if not (links |> Array.exists _.Contains($",{from},{target},")) then
                let ours =
                    Seq.zip (case.LinesAt()) last.Flows
                    |> Seq.filter (fun (line, _) -> (line.From, line.To) = (from, target))

                close
                    (own |> Array.sumBy (fun row -> float row[3]))
                    (ours |> Seq.sumBy (snd >> _.Value))
                    $"{case.Name}: {from} to {target}"

[<Tests>]
let tests =
    testList
        "Formats.Export"
        [ test "random studies are written in every format, and PyPSA finds their flows" {
              withTempFolder (fun root ->
                  [ for seed in 1 .. 40 * Checks.moreSeeds do
                        let case =
                            if seed % 4 = 0 then
                                RandomStudies.withStorage seed
                            else
                                RandomStudies.create seed

                        let plan, folder = Planning.Solve(case, dc), Path.Combine(root, $"{seed}")

                        if
                            plan.Status <> PlanStatus.Infeasible
                            && not (plan.Warnings |> Seq.exists _.Contains("both ways"))
                        then
                            roundTrip folder case plan
                            Path.Combine(folder, "out"), case, plan ]
                  |> expectFlows)
          }

          test "other people's grids are written in every format, and PyPSA finds their flows" {
              withTempFolder (fun root ->
                  [ for name, growth in
                        [ "psse/RTS-GMLC.RAW", 1.05
                          "psse/RTS_GMLC.m", 1.05
                          "psse/t_psse_case3.raw", 1.0
                          "psse/pm_three_winding_test.raw", 14.0
                          "psse/IEEE_14_bus_rev35.raw", 1.0
                          "pandapower/mv_oberrhein.json", 1.8
                          "matpower/case24_ieee_rts.mat", 1.1
                          "matpower/case5_tnep.m", 1.0
                          "matpower/pglib_opf_case300_ieee.m", 1.1
                          "pypsa/scigrid-de", 1.0 ] do
                        let grid = (CaseFile.Load(dataPath $"files/{name}")).Case.ScaleLoad growth

                        let case =
                            if grid.Storage.Count > 0 then
                                grid
                            else
                                grid.WithParallelCircuits(2, fun _ -> 1.0).WithShedCost 1.0

                        let plan, folder = Planning.Solve(case, dc), Path.Combine(root, case.Name)
                        roundTrip folder case plan
                        Path.Combine(folder, "out"), case, plan ]
                  |> expectFlows)
          }

          for revision in [ 30; 33; 35 ] do
              test $"a RAW file of revision {revision} keeps what is not modelled, and a new circuit copies its twin" {
                  withTempFolder (fun folder ->
                      let source, target, more =
                          Path.Combine(folder, "grid.raw"),
                          Path.Combine(folder, "new.raw"),
                          Path.Combine(folder, "more")

                      File.WriteAllText(source, (RawTests.grid revision).Replace(",-5,", ",-1,"), Text.Encoding.Latin1)

                      writeFiles
                          more
                          [ "steps.csv", "element,cost,latest\nT1-2-1,1,1\nT2-3-1,1,1\nT2-3-4-T winding 1,1,1\n" ]

                      let case = (CaseFile.Load(source, ReadOptions(With = more))).Case
                      let plan = Planning.Solve(case, dc)
                      GridFile.Export(case, plan, target) |> ignore

                      let text, again =
                          File.ReadAllText(target, Text.Encoding.Latin1), (CaseFile.Load target).Case

                      expectMentions
                          [ "2,'Müller',230"
                            "2,'A',1,1,1,100,20,10,0,100"
                            "1, -2, '2', 0.01, 0.1, 0.02,"
                            "/ NEW: T1-2-1"
                            "2,1,0,10,'WEST'" ]
                          text

                      let reactances (lines: Line seq) =
                          lines
                          |> Seq.choose (_.Reactance >> Option.ofNullable)
                          |> Seq.map (fun x -> Math.Round(x, 9))
                          |> Seq.sort

                      Expect.sequenceEqual
                          (reactances again.Lines)
                          (reactances (Seq.append case.Lines [ for step in case.Steps -> lineNamed step.Element case ]))
                          "the branches"

                      expectRefused [ "is the source" ] (fun () -> GridFile.Export(case, plan, source)))
              }

          test "Octave runs an exported script, which has the resistances and balances" {
              withTempFolder (fun folder ->
                  for name in [ "coast12.m"; "coast12.raw" ] do
                      let case = coast name
                      let plan = Planning.Solve(case, dc)
                      GridFile.Export(case, plan, Path.Combine(folder, "planned.m")) |> ignore

                      let said =
                          runProgram
                              (programIn "PLANNER_OCTAVE")
                              [ "--eval"
                                $"cd '{folder}'; m = planned; printf('%%d %%.3f %%.3f %%d', rows(m.branch), sum(m.gen(:, 2)), sum(m.bus(:, 3)), all(m.branch(:, 3) > 0))" ]

                      Expect.equal
                          said
                          $"""{15 + (plan.Builds |> Seq.sumBy _.Steps)} 1056.000 1056.000 {if name = "coast12.m" then 1 else 0}"""
                          name)
          }

          test "a plan that does not hold is refused, and so is a file that is not ours" {
              withTempFolder (fun folder ->
                  let case, path = coast "coast12.m", Path.Combine(folder, "mine.m")
                  expectRefused [ "does not hold" ] (fun () -> GridFile.Export(case, Plan(Physics = Physics.DC), path))
                  writeFiles folder [ "mine.m", "mine"; "links.csv", "mine" ]

                  for target in [ path; folder ] do
                      expectRefused [ "left as it is" ] (fun () ->
                          GridFile.Export(case, Planning.Solve(case, dc), target)))
          } ]
