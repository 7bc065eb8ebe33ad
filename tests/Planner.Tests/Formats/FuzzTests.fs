/// Damaged files must give a result or our own error, and nothing else.
module Planner.Tests.Formats.FuzzTests

open System
open System.IO
open System.Text
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures

let private scraps =
    "\" ' , ; \t \n \r \000 - + . : ( ) [ ] { } % %{ ... = e 0 -1 1e308 1e999 1e-320 inf NaN end if else 1,234 1.234 "
    + "\uFEFF \\ud800 é sep= (kW) mpc.bus name period null True 99999999999 ^ / [] zeros(0,0)"
    |> _.Split(' ')

let private damage (random: Random) (text: string) : string =
    let once (text: string) _ =
        let at = random.Next(text.Length + 1)
        let length = min (random.Next 12) (text.Length - at)
        let scrap = Array.randomChoiceWith random scraps
        let words = RegularExpressions.Regex.Matches(text, @"[\w.]+")

        match random.Next 5 with
        | 0 -> text.Remove(at, length)
        | 1 -> text.Insert(random.Next(text.Length + 1), text.Substring(at, length))
        | 2 -> text.Insert(at, scrap)
        | _ when words.Count = 0 -> scrap
        | _ ->
            let word = words[random.Next words.Count]
            text.Remove(word.Index, word.Length).Insert(word.Index, scrap)

    List.fold once text [ 0 .. random.Next 3 ]

/// The number of runs; PLANNER_FUZZ_RUNS sets a longer campaign.
let private runs =
    match Int32.TryParse(Environment.GetEnvironmentVariable "PLANNER_FUZZ_RUNS") with
    | true, count -> count
    | _ -> 600

let private fuzz (name: string) (files: (string * string) list) (read: string -> obj) =
    test name {
        withTempFolder (fun folder ->
            writeFiles folder files

            let accepts seed =
                let random = Random seed
                let file, text = List.randomChoiceWith random files
                let damaged = damage random text
                writeFiles folder [ file, damaged ]

                try
                    try
                        not (isNull (read folder))
                    with
                    | :? InputException -> false
                    | error -> failtest $"Seed {seed}, {file}:\n{damaged}\n{error}"
                finally
                    writeFiles folder [ file, text ]

            Expect.equal (set (List.map accepts [ 1..runs ])) (set [ true; false ]) "both outcomes occur")
    }

let private statements =
    "k = [1 2]';\nif 1\nmpc.bus(1:2, [PD QD]) = -mpc.bus(end-1:end, 3:4) ./ (2^3 + size(k, 1));\nend\n"
    + "mpc.dcline = [7 30 1 0 0 0 0 1 1 -5 9];\n%column_names% f_bus t_bus br_x rate_a br_status construction_cost\n"
    + "mpc.ne_branch = [7 30 0.3 80 1 4];"

[<Tests>]
let tests =
    testList
        "Formats.Fuzz"
        [ fuzz "CSV" clean (fun folder -> CaseFile.Load(folder, ReadOptions()))
          fuzz "PyPSA" PypsaTests.network (fun folder -> CaseFile.Load(folder, ReadOptions(StepSize = 10.0)))
          fuzz "MATPOWER" [ "a.m", MatpowerTests.awkward + statements ] (fun folder ->
              CaseFile.Load(Path.Combine(folder, "a.m"), ReadOptions(GeneratorCosts = true)))
          for revision in [ 30; 35 ] do
              fuzz $"RAW {revision}" [ "a.raw", RawTests.grid revision ] (fun folder ->
                  CaseFile.Load(Path.Combine(folder, "a.raw"), ReadOptions(MinimumOutputs = true)))
          fuzz "pandapower" [ "a.json", PandapowerTests.network ] (fun folder ->
              CaseFile.Load(Path.Combine(folder, "a.json"), ReadOptions(GeneratorCosts = true)))
          fuzz "overlays" (("a.raw", RawTests.grid 33) :: OverlayTests.candidates) (fun folder ->
              CaseFile.Load(Path.Combine(folder, "a.raw"), ReadOptions(With = folder)))
          fuzz "plans" [ "a.json", PlanFile.ToJson PlanFileTests.fullPlan ] (fun folder ->
              PlanFile.Load(Path.Combine(folder, "a.json"))) ]
