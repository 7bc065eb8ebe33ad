/// Whether the exact reading of a network costs what PyPSA finds.
module Planner.Tests.Formats.PypsaAnswerTests

open System
open System.IO
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures

let private exact = ReadOptions(PypsaExact = true)

let private solve (case: Case) =
    Planning.Solve(case, SolveOptions(Physics = Physics.DC, Method = Method.Exact, Threads = 1))

let private expectCost (expected: float) (plan: Plan) (what: string) =
    Expect.equal plan.Status PlanStatus.Optimal $"the status of {what}"
    Expect.floatClose { absolute = 1e-4; relative = 1e-6 } plan.Cost expected what

[<Tests>]
let tests =
    testList
        "Formats.PypsaAnswers"
        [ for name, cost in
              [ "transformer-example", 1.0
                "generation-investment-screening-curve", 2306.1938
                "negative-prices-kvl-baker", 7540.0
                "simple", 71500.0
                "stochastic-network", 968918.158
                "multi-investment-optimisation", 17813754.234
                "ac-dc-meshed", 18441021.478
                "storage-hvdc", 15881838.606
                "scigrid-de", 6684817.324
                "model-energy", 8078135675.45 ] do
              test $"{name} costs what PyPSA finds" {
                  expectCost cost (solve (CaseFile.Load(dataPath $"files/pypsa-nc/{name}.nc", exact)).Case) name
              }

          test "a network is the same case as netCDF and as CSV" {
              for name in [ "ac-dc-meshed"; "storage-hvdc"; "scigrid-de"; "model-energy" ] do
                  Expect.equal
                      (CaseFile.Load(dataPath $"files/pypsa-nc/{name}.nc", exact)).Case
                      (CaseFile.Load(dataPath $"files/pypsa/{name}", exact)).Case
                      name
          }

          test "a workbook of PyPSA's tables is read" {
              let case = (CaseFile.Load(dataPath "files/pypsa/sample_model.xlsx", exact)).Case
              Expect.isNonEmpty case.Generators "the plants"
              Expect.isGreaterThan case.Snapshots.Count 1 "the snapshots"
          }

          test "a truncated, foreign or damaged netCDF file gives a case or our own error" {
              let bytes, random = File.ReadAllBytes(dataPath "files/pypsa-nc/simple.nc"), Random 1
              expectRefused [ "net.nc" ] (fun () -> loadFile "net.nc" exact bytes[.. bytes.Length / 2])
              expectRefused [ "net.nc"; "netCDF" ] (fun () -> loadFile "net.nc" exact "name,bus\n"B)

              for _ in 1..60 do
                  let damaged = Array.copy bytes

                  for _ in 1..20 do
                      damaged[random.Next bytes.Length] <- byte (random.Next 256)

                  try
                      loadFile "net.nc" exact damaged |> ignore
                  with :? InputException as error ->
                      expectMentions [ "net.nc" ] error.Message
          }

          test "an array that claims a huge size is refused" {
              withTempFolder (fun folder ->
                  let path, file = Path.Combine(folder, "net.nc"), PureHDF.H5File()
                  file["buses_i"] <- [| "a" |]
                  file["buses_v_nom"] <- Array.zeroCreate<float> 12345
                  file.Write path
                  let bytes = File.ReadAllBytes path

                  for at in 0 .. bytes.Length - 8 do
                      if BitConverter.ToInt64(bytes, at) = 12345L then
                          BitConverter.GetBytes(4_000_000_000L).CopyTo(bytes, at)

                  File.WriteAllBytes(path, bytes)
                  expectRefused [ "buses_v_nom"; "limit" ] (fun () -> CaseFile.Load path))
          }

          test "seeded networks cost what PyPSA finds, as netCDF and as CSV" {
              withTempFolder (fun folder ->
                  runPython
                      "pypsa_networks.py"
                      [ folder; "0"; string<int>(12 * Planner.Tests.Oracle.Checks.moreSeeds) ]
                  |> ignore

                  let rows = File.ReadAllLines(Path.Combine(folder, "costs.csv"))
                  Expect.isGreaterThan rows.Length 8 "the networks that PyPSA took"

                  for row in rows |> Array.map _.Split(',') do
                      let path = Path.Combine(folder, row[0])
                      let loaded = CaseFile.Load(path + ".nc", exact)

                      if Directory.Exists path then
                          Expect.equal (CaseFile.Load(path, exact)).Case loaded.Case $"the folder of {row[0]}"

                      if row[1] <> "" then
                          expectCost (float row[1]) (solve loaded.Case) row[0]
                      elif not (loaded.Warnings |> Seq.exists _.Contains("PyPSA has no solution")) then
                          Expect.equal (solve loaded.Case).Status PlanStatus.Infeasible row[0])
          } ]
