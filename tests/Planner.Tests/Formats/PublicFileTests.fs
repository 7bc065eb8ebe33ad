/// Files that other people wrote, against a count made without the product's parsers.
module Planner.Tests.Formats.PublicFileTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures

/// The rows of a MATPOWER table that is laid out one row to a line.
let private matrix (text: string) (field: string) : float array list =
    let body =
        Regex.Match(text, $@"^mpc\.{field} = \[(.*?)^\];", RegexOptions.Singleline ||| RegexOptions.Multiline)

    [ for line in body.Groups[1].Value.Split '\n' do
          let cells =
              line.Split('%').[0].Split([| ' '; '\t'; ';'; '\r' |], StringSplitOptions.RemoveEmptyEntries)

          if cells.Length > 0 then
              Array.map float cells ]

/// The rows of a CSV file by heading; none if it is absent.
let private csv (folder: string) (name: string) : Map<string, string> list =
    let path = Path.Combine(folder, name + ".csv")

    let cells (line: string) =
        Regex.Replace(line, "\"[^\"]*\"", "").Split ','

    let lines =
        if File.Exists path then
            File.ReadAllLines path
        else
            [| "" |]

    [ for line in lines[1..] -> Map(Array.zip (cells lines[0]) (cells line)) ]

let private expectConverts (case: Case) =
    withTempFolder (fun folder ->
        for name in [ "case"; "case.xlsx" ] do
            let path = Path.Combine(folder, name)
            CaseFile.Save(case, path)
            Expect.equal (CaseFile.Load path).Case case name)

let private matpower =
    [ "case3_tnep"; "case5_tnep" ]
    @ [ for name in "14_ieee 118_ieee 300_ieee 588_sdet 793_goc 2383wp_k 4661_sdet".Split ' ' -> $"pglib_opf_case{name}" ]

[<Tests>]
let tests =
    testList
        "Formats.PublicFiles"
        [ for name in matpower do
              test $"{name} has the totals of its tables, and converts" {
                  let path = dataPath $"files/matpower/{name}.m"
                  let table = matrix (File.ReadAllText path)
                  let case = (CaseFile.Load path).Case

                  let gens = table "gen" |> List.filter (fun gen -> gen[7] > 0.0)

                  let demands =
                      [ for bus in table "bus" -> bus[2] + bus[4] ]
                      @ [ for link in table "dcline" -> link[15] + link[16] * max 0.0 link[9] ]
                      @ [ for gen in gens -> if gen[8] <= 0.0 then -(min gen[8] gen[9]) else 0.0 ]

                  let branches =
                      table "branch" @ table "ne_branch"
                      |> List.filter (fun branch -> branch[10] > 0.0)

                  expectNear (case.Loads |> Seq.sumBy _.Demand) (List.sum demands) "the load"

                  expectNear
                      (case.Generators |> Seq.sumBy _.Capacity)
                      (gens |> List.sumBy (fun gen -> max 0.0 gen[8]))
                      "the capacity"

                  Expect.equal case.Buses.Count (table "bus").Length "the buses"
                  Expect.equal case.Lines.Count (branches.Length + (table "dcline").Length) "the lines"

                  for branch, line in Seq.zip branches case.Lines do
                      let reactance = abs branch[3] * (if branch[8] = 0.0 then 1.0 else branch[8])
                      let rating = if branch[5] = 0.0 then infinity else branch[5]

                      expectNear
                          line.Capacity
                          (min rating ((branch[12] - float (sign branch[3]) * branch[9]) * Math.PI / 1.8 / reactance))
                          line.Name

                  expectConverts case
              }

          for name in [ "ac-dc-meshed"; "scigrid-de" ] do
              test $"{name} has the totals of its tables, and converts" {
                  let folder = dataPath $"files/pypsa/{name}"

                  let case =
                      (CaseFile.Load(folder, ReadOptions(StepSize = 100.0, StepCount = 3))).Case

                  let total file (column: string) =
                      csv folder file |> List.sumBy (fun row -> float row[column])

                  let plants = csv folder "generators"
                  let moments = List.zip (csv folder "loads-p_set") (csv folder "generators-p_max_pu")
                  Expect.equal case.Snapshots.Count moments.Length "the snapshots"

                  for snapshot, (loads, shares) in Seq.zip case.Snapshots moments do
                      let share (plant: Map<string, string>) =
                          shares.TryFind plant["name"] |> Option.fold (fun _ -> float) 1.0

                      expectNear
                          (case.LoadsAt(null, snapshot.Name) |> Seq.sumBy _.Demand)
                          (loads.Remove("").Values |> Seq.sumBy float)
                          "the load"

                      expectNear
                          (case.GeneratorsAt(null, snapshot.Name)
                           |> Seq.sumBy (fun plant -> plant.Capacity * plant.Availability))
                          (plants |> List.sumBy (fun plant -> float plant["p_nom"] * share plant))
                          "the available capacity"

                  expectNear (case.GeneratorsAt() |> Seq.sumBy _.Capacity) (total "generators" "p_nom") "the capacity"

                  let links =
                      csv folder "links"
                      |> List.sumBy (fun link -> float link["p_nom"] * float link["p_max_pu"])

                  expectNear
                      (case.Lines |> Seq.sumBy (fun line -> line.Capacity * float line.Circuits))
                      (total "lines" "s_nom" + total "transformers" "s_nom" + links)
                      "the lines"

                  expectConverts case
              }

          for name, cost in [ "case3_tnep", 2.0; "case5_tnep", 1.0 ] do
              test $"{name} costs {cost} under DC physics, as PowerModels finds" {
                  let case = (CaseFile.Load(dataPath $"files/matpower/{name}.m")).Case
                  expectNear (Planning.Solve(case, SolveOptions(Physics = Physics.DC))).Cost cost "the cost"
              }

          test "the reference cases load with no warning" {
              for folder in Directory.GetDirectories(dataPath "cases") do
                  let loaded = CaseFile.Load folder
                  Expect.isEmpty loaded.Warnings folder

                  Expect.equal
                      loaded.Case.Lines.Count
                      (File.ReadAllLines(Path.Combine(folder, "lines.csv")).Length - 1)
                      folder
          }

          test "the Garver sample has the reference case's figures" {
              let sample, reference =
                  Samples.Load "garver", (CaseFile.Load(dataPath "cases/garver6")).Case

              Expect.equal
                  (Case(sample.Generators, sample.Loads, sample.Lines, sample.Steps, reference.Buses))
                  reference
                  "all but positions"
          } ]
