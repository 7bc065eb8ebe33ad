module Planner.Tests.Formats.PypsaTests

open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures

let network: (string * string) list =
    [ "buses.csv", "name,v_nom,x,y\nA,380.0,9.5,52.1\nB,380.0,10.0,53.0\nC,110.0,11.0,53.0\n"
      "lines.csv",
      "name,bus0,bus1,type,x,s_nom,length,num_parallel,s_max_pu\n"
      + "1,A,B,Al/St 240/40 4-bundle 380.0,0,3000,100,2.0,0.7\n2,A,B,,14.44,900,0,1.5,\n3,A,B,,0.0,50,0,1,\n"
      "transformers.csv", "name,bus0,bus1,type,x,s_nom\n1,B,C,,0.1,200\n9,B,C,160 MVA 380/110 kV,,\n"
      "links.csv", "name,bus0,bus1,p_nom,p_min_pu,efficiency,marginal_cost\n1,A,C,100,-1,0.97,0\nHV,A,C,40,0,1,2.5\n"
      "generators.csv",
      "name,bus,p_nom,marginal_cost,p_nom_extendable,p_nom_mod,p_nom_max,capital_cost,active\n"
      + "wind,A,100,0,True,50,260,3,True\ngas,B,500,40,True,0,inf,2,True\nold,B,9,0,False,0,inf,0,False\n"
      "loads.csv", "name,bus,p_set\ntown,C,7\nmill,C,30\nroofs,C,-4\n"
      "snapshots.csv",
      ",snapshot,objective,stores,generators\n0,2030-01-01 00:00:00,3.0,1,1\n1,2030-01-01 03:00:00,5.0,1,1\n"
      "loads-p_set.csv", ",town\n0,110.5\n1,90\n"
      "generators-p_max_pu.csv", ",wind\n0,0.25\n1,0.75\n"
      "storage_units.csv", "name,bus\nbattery,C\n" ]

let private loadWith (options: ReadOptions) (files: (string * string) list) =
    withTempFolder (fun folder ->
        writeFiles folder (files @ network |> List.distinctBy fst)
        CaseFile.Load(folder, options))

let private load = loadWith null

let private demands (period: string) (case: Case) =
    [ for snapshot in case.Snapshots -> case.LoadsAt(period, snapshot.Name) |> Seq.sumBy _.Demand ]

let private twoPeriods (second: string) =
    [ "investment_periods.csv", "period,objective,years\n2030,10,10\n2040,5,10\n"
      "snapshots.csv", $",period,timestep,objective\n0,2030,a,3\n1,2030,b,5\n2,2040,a,3\n3,2040,b,{second}\n"
      "loads-p_set.csv", ",town\n0,1\n1,2\n2,3\n3,4\n"
      "generators-p_max_pu.csv", "" ]

[<Tests>]
let tests =
    testList
        "Formats.Pypsa"
        [ test "reads buses, series and weights" {
              let loaded = load []
              let case = loaded.Case
              let late = "2030-01-01 03:00:00"
              Expect.equal case.Buses[0] (Bus("A", X = 9.5, Y = 52.1)) "a bus"
              Expect.equal case.Snapshots[1] (Snapshot(late, Hours = 5.0)) "a snapshot"
              Expect.equal (demands null case) [ 136.5; 116.0 ] "the demands"

              Expect.sequenceEqual
                  [ for plant in case.GeneratorsAt(null, late) ->
                        plant.Name, plant.Capacity, plant.Availability, plant.MarginalCost ]
                  [ "wind", 100.0, 0.75, 0.0; "gas", 500.0, 1.0, 40.0 ]
                  "the plants"

              Expect.sequenceEqual [ for store in case.Storage -> store.Name ] [ "battery" ] "the stores"
              expectWarned [ "--step-size" ] loaded
          }

          test "splits a rating among circuits, and gives reactances per unit on 100 MVA" {
              let case = (load []).Case

              for name, capacity, circuits, reactance in
                  [ "1", 1050.0, 2, 0.246 * 100.0 / 1444.0
                    "2", 900.0, 1, 0.01
                    "transformer 1", 200.0, 1, 0.05
                    "transformer 9", 160.0, 1, sqrt (0.122 ** 2.0 - 0.0025 ** 2.0) / 1.6 ] do
                  let line = lineNamed name case
                  expectNear line.Capacity capacity name
                  Expect.equal line.Circuits circuits name
                  expectNear line.Reactance.Value reactance name

              Expect.isTrue ((lineNamed "3" case).Reactance.Value < 1e-7) "no reactance: a tie"

              Expect.equal
                  (lineNamed "link 1" case)
                  (Line("link 1", "A", "C", 100.0, Efficiency = 0.97))
                  "a two-way link"

              Expect.equal
                  (lineNamed "link HV" case)
                  (Line("link HV", "A", "C", 40.0, OneWay = true, FlowCost = 2.5))
                  "one way"
          }

          test "modules fill the room below the maximum, and the user sizes the rest" {
              let steps (options: ReadOptions) =
                  [ for step in (loadWith options []).Case.Steps -> step.Element, step.Capacity, step.Cost, step.Count ]

              let wind = "wind", 50.0, 150.0, 3
              Expect.equal (steps null) [ wind ] "modules alone"
              Expect.equal (steps (ReadOptions(StepSize = 20.0, StepCount = 2))) [ wind; "gas", 20.0, 40.0, 2 ] "both"

              Expect.equal
                  (steps (ReadOptions(StepSize = 20.0)))
                  [ wind; "gas", 20.0, 40.0, 16 ]
                  "twice 144.5 MW, and a spare"

              expectRefused [ "step size" ] (fun () -> steps (ReadOptions(StepSize = -1.0)))
          }

          test "a new corridor has no circuit, and a smaller circuit a greater reactance" {
              let lines =
                  "name,bus0,bus1,x,s_nom,s_nom_extendable,s_nom_mod,s_nom_max\nold,A,B,14.44,200,True,100,400\nnew,A,B,14.44,0,True,100,400\n"

              let case = (load [ "lines.csv", lines ]).Case

              let stairs name =
                  (case.Staircases |> Seq.find (fun each -> each.Element = name)).Steps

              Expect.equal (lineNamed "new" case).Circuits 0 "the circuits"
              expectNear (stairs "new").[0].Reactance.Value 0.01 "new"
              expectNear (stairs "old").[0].Reactance.Value 0.02 "old"
          }

          test "reads older folders, whose series are labelled by time, in any order" {
              let older =
                  [ "snapshots.csv", "name,objective\n2030-01-01 00:00:00,3\n2030-01-01 03:00:00,5\n"
                    "loads.csv", "Load,Bus,P set\ntown,C,7\nmill,C,30\nroofs,C,-4\n"
                    "loads-p_set.csv", "name,town\n2030-01-01 03:00,90\n2030-01-01,110.5\n"
                    "generators-p_max_pu.csv", "snapshot,wind\n2030-01-01 00:00:00,0.25\n2030-01-01 03:00:00,0.75\n" ]

              Expect.equal (load older).Case (load []).Case "the case"
          }

          test "investment periods keep PyPSA's weights, build years and lifetimes" {
              let plants =
                  "name,bus,p_nom,build_year,lifetime,p_nom_extendable,p_nom_mod,p_nom_max,capital_cost\ncoal,A,80,2000,35,False,,,\nsun,A,0,2040,30,True,10,20,3\n"

              let case = (load (("generators.csv", plants) :: twoPeriods "5")).Case

              Expect.sequenceEqual
                  [ for period in case.Periods -> period.CostFactor * period.Years ]
                  [ 10.0; 5.0 ]
                  "weights"

              Expect.equal (demands "2030" case, demands "2040" case) ([ 27.0; 28.0 ], [ 29.0; 30.0 ]) "the demands"

              Expect.equal
                  [ for year in [ "2030"; "2040" ] -> case.GeneratorsAt(year).[0].Capacity ]
                  [ 80.0; 0.0 ]
                  "coal"

              let step = Seq.exactlyOne case.Steps
              Expect.equal (step.Earliest, step.Cost * case.Periods[1].CostFactor) ("2040", 10.0 * 3.0 * 5.0) "the step"
          }

          test "periods whose snapshots differ have load only in their own" {
              let case = (load (twoPeriods "7")).Case

              Expect.sequenceEqual
                  [ for snapshot in case.Snapshots -> snapshot.Hours ]
                  [ 3.0; 5.0; 3.0; 7.0 ]
                  "the hours"

              Expect.equal (demands "2040" case) [ 0.0; 0.0; 29.0; 30.0 ] "the demands"
          }

          test "what is not mapped or not known is named" {
              load
                  [ "generators.csv",
                    "name,bus,p_nom,committable,ramp_limit_up,marginal_cost_quadratic,mood\nwind,A,100,True,0.5,1,3\n"
                    "teapots.csv", "name,size\na,1\n" ]
              |> expectWarned [ "unit commitment"; "ramp limits"; "quadratic"; "mood"; "teapots" ]
          }

          test "takes line types from the folder" {
              let files =
                  [ "line_types.csv", "name,x_per_length\nmine,0.2\n"
                    "lines.csv", "name,bus0,bus1,type,length,s_nom\nT,A,B,mine,72.2,1\n" ]

              expectNear (lineNamed "T" (load files).Case).Reactance.Value 0.01 "the reactance"
          }

          for name, file, text, parts in
              [ "an unknown type",
                "lines.csv",
                "name,bus0,bus1,type\nT,A,B,NAYY 4x51 SE\n",
                [ "column type"; "NAYY 4x50 SE" ]
                "an unknown bus", "lines.csv", "name,bus0,bus1\nT,A,D\n", [ "lines.csv, row 2, column bus1" ]
                "a missing column", "lines.csv", "name,bus0\nT,A\n", [ "'bus1' is missing" ]
                "a bad value in a series",
                "loads-p_set.csv",
                ",town\n0,1\n1,x\n",
                [ "loads-p_set.csv, row 3, column town" ]
                "a series for no known load", "loads-p_set.csv", ",TOWN\n0,1\n1,1\n", [ "Did you mean 'town'?" ]
                "an unknown snapshot", "loads-p_set.csv", ",town\n0,1\n2,1\n", [ "row 3"; "snapshots.csv" ] ] do
              test $"refuses {name}" { expectRefused parts (fun () -> load [ file, text ]) } ]
