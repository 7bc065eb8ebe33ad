/// One grid in several formats, from files that other people wrote.
module Planner.Tests.Formats.NamesakeTests

open System
open System.IO
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures

let private load (name: string) =
    (CaseFile.Load(dataPath $"files/{name}")).Case

let private close (actual: float) (expected: float) (what: string) =
    Expect.floatClose { absolute = 1e-3; relative = 1e-5 } actual expected what

/// The MW between each two buses, in the order of any numbers in their labels, when the first bus serves all load over
/// the AC branches alone.
let private flows (case: Case) : Map<int * int, float> =
    let place =
        dict
            [ for at, bus in
                  case.Buses
                  |> Seq.sortBy (fun bus -> snd (Int32.TryParse bus.Label))
                  |> Seq.indexed -> bus.Name, at ]

    let lines =
        [ for row in case.Lines do
              if row.Reactance.HasValue then
                  Line(
                      row.Name,
                      row.From,
                      row.To,
                      infinity,
                      Circuits = row.Circuits,
                      Reactance = row.Reactance,
                      Shift = row.Shift
                  ) ]

    let plan =
        Planning.Solve(
            Case([ Generator("G", case.Buses[0].Name, 1e5) ], case.Loads, lines),
            SolveOptions(Physics = Physics.DC)
        )

    Seq.zip lines plan.Operations[0].Flows
    |> Seq.map (fun (line, flow) ->
        if place[line.From] < place[line.To] then
            (place[line.From], place[line.To]), flow.Value
        else
            (place[line.To], place[line.From]), -flow.Value)
    |> Seq.groupBy fst
    |> Seq.map (fun (ends, own) -> ends, Seq.sumBy snd own)
    |> Map

[<Tests>]
let tests =
    testList
        "Formats.Namesakes"
        [ // Only RTS-GMLC's MATPOWER file has its DC line, and only its RAW file has two more plants in service.
          for one, other, buses, demand in
              [ "psse/RTS-GMLC.RAW", "psse/RTS_GMLC.m", 73, 8550.0
                "pandapower/rts_gmlc.json", "psse/RTS_GMLC.m", 73, 8550.0
                "psse/IEEE_14_bus.raw", "psse/IEEE_14_bus_rev35.raw", 14, 259.0
                "psse/pm_case14.raw", "psse/pm_case14.m", 14, 259.0
                "psse/pm_frankenstein_00.raw", "psse/pm_frankenstein_00.m", 4, 29.4
                "pandapower/case9.json", "pandapower/case9.m", 9, 315.0
                "pandapower/case24_ieee_rts.json", "matpower/case24_ieee_rts.m", 24, 2850.0 ] do
              test $"{one} and {other} have the same buses, load and flows" {
                  for case in [ load one; load other ] do
                      Expect.equal case.Buses.Count buses "the buses"
                      close (case.Loads |> Seq.sumBy _.Demand) demand "the load"

                  let ours, theirs = flows (load one), flows (load other)
                  Expect.sequenceEqual ours.Keys theirs.Keys "the corridors"
                  ours |> Map.iter (fun ends flow -> close flow theirs[ends] $"{ends}")
              }

          test "the sample of revision 30 has the totals and the reactances of MATPOWER's conversion" {
              let raw, converted = load "psse/t_psse_case3.raw", load "psse/t_psse_case3.m"

              let reactances (case: Case) =
                  case.Lines
                  |> Seq.choose (_.Reactance >> Option.ofNullable)
                  |> Seq.sort
                  |> List.ofSeq

              Expect.equal raw.Buses.Count 46 "the buses"
              close (raw.Loads |> Seq.filter _.Name.StartsWith("L") |> Seq.sumBy _.Demand) 7892.19 "the load"

              List.iter2
                  (fun ours theirs -> close (100.0 * ours) (100.0 * theirs) "a reactance")
                  (reactances raw)
                  (reactances converted)
          }

          test "pm_case5 has the same flows but for one more transformer in its RAW file" {
              let ours, theirs =
                  flows ((load "psse/pm_case5.raw").Without "T3-4-2 (2)"), flows (load "psse/pm_case5.m")

              theirs |> Map.iter (fun ends flow -> close ours[ends] flow $"{ends}")
          }

          test "Oberrhein has its scaled load, and its open switches make it radial" {
              let case = load "pandapower/mv_oberrhein.json"
              close (case.Loads |> Seq.sumBy _.Demand) (0.6 * 61.86) "the load"
              Expect.equal (case.Buses.Count, case.Lines.Count) (179, 177) "two trees"
          }

          test "RTS-GMLC's dispatch with minimum outputs costs what MATPOWER finds" {
              let case =
                  CaseFile
                      .Load(dataPath "files/psse/RTS_GMLC.m", ReadOptions(GeneratorCosts = true, MinimumOutputs = true))
                      .Case

              Expect.equal
                  (Math.Round(Planning.Solve(case, SolveOptions(Physics = Physics.DC)).Cost, 2))
                  225806.07
                  "the cost"
          }

          test "a MAT-file is the case of its script, and one with no case is refused" {
              Expect.equal (load "matpower/case24_ieee_rts.mat") (load "matpower/case24_ieee_rts.m") "the case"
              expectRefused [ "holds no case"; "'bus_soln'" ] (fun () -> load "matpower/soln9_dcopf.mat")
          }

          test "what Octave saves is read, packed or not, and damage to it gives a case or our own error" {
              withTempFolder (fun folder ->
                  let source, random = inRepo "notebooks/cases/coast12.m", Random 1
                  let path (name: string) = Path.Combine(folder, name)

                  runProgram
                      (programIn "PLANNER_OCTAVE")
                      [ "--eval"
                        $"cd '{Path.GetDirectoryName source}'; mpc = coast12; cd '{folder}'; mpc.more.gen_name = {{'a'; 'b'; 'c'}}; save -v6 plain.mat mpc; save -v7 packed.mat mpc; save -v6 old.mat -struct mpc baseMVA bus gen branch; mpc.bus = zeros(6e3); save -v7 huge.mat mpc" ]
                  |> ignore

                  for name in [ "plain.mat"; "packed.mat"; "old.mat" ] do
                      Expect.equal (CaseFile.Load(path name)).Case (CaseFile.Load source).Case name

                      for _ in 1..300 do
                          let bytes = File.ReadAllBytes(path name)

                          for _ in 0 .. random.Next 4 do
                              bytes[120 + random.Next(if random.Next 2 = 0 then 300 else bytes.Length - 120)] <-
                                  byte (random.Next 256)

                          try
                              loadFile
                                  name
                                  null
                                  bytes[.. bytes.Length - 1 - (if random.Next 9 = 0 then random.Next 400 else 0)]
                              |> ignore
                          with :? InputException as error ->
                              expectMentions [ name ] error.Message

                  expectRefused [ "limit of 256 MB" ] (fun () -> CaseFile.Load(path "huge.mat")))
          } ]
