module Planner.Tests.Teaching.ExerciseTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open Planner
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures
open Planner.Tests.Cli.CommandTests
open Planner.Tests.Scripting

/// Every balanced flow in steps of 50 MW, as the MW of G1, G2 and T1 to T5. All corners of Eqs. 3–4 are among them.
let private balanced (case: Case) : float array seq =
    let range = [ -850.0 .. 50.0..850.0 ]

    seq {
        for top in range do
            for bottom in range do
                for chord in range do
                    let down, up = if case.Lines[4].From = "1" then chord, 0.0 else 0.0, chord
                    let left = case.Loads[0].Demand + bottom - up
                    let right = case.Loads[1].Demand - bottom - down
                    let first, second = top + left + down, right - top + up

                    if first >= 0.0 && second >= 0.0 then
                        [| first; second; top; left; right; bottom; chord |]
    }

/// The method by trying every flow: each pass's cost. It fails at a tie.
let private byHand (case: Case) : float list =
    let elements =
        [| for name, standing in
               Seq.append
                   (case.Generators |> Seq.map (fun each -> each.Name, each.Capacity))
                   (case.Lines |> Seq.map (fun each -> each.Name, each.Capacity)) ->
               let none = StepRow(name, 1.0, 0.0, Count = 0)

               standing,
               case.Steps
               |> Seq.tryFind (fun row -> row.Element = name)
               |> Option.defaultValue none |]

    let steps = Array.map snd elements

    let excesses =
        balanced case
        |> Seq.map (Array.map2 (fun (standing, _) flow -> max 0.0 (abs flow - standing)) elements)
        |> Seq.filter (Array.forall2 (fun (row: StepRow) excess -> excess <= float row.Count * row.Capacity) steps)
        |> List.ofSeq

    let pass (unitCosts: float array) =
        let _, cheapest =
            excesses
            |> List.groupBy (Array.map2 (*) unitCosts >> Array.sum)
            |> List.minBy fst

        Expect.hasLength cheapest 1 $"the cheapest flows of {case.Name}"

        let built =
            Array.map2 (fun (row: StepRow) excess -> ceil (excess / row.Capacity)) steps cheapest.Head

        let next (index: int) (unitCost: float) =
            let size, excess = steps[index].Capacity, cheapest.Head[index]

            if excess > 0.0 && excess / size - (built[index] - 1.0) <= 0.6 then
                unitCost * built[index] * size / excess
            else
                unitCost

        let changed = Array.mapi next unitCosts
        Expect.all changed System.Double.IsInteger "whole unit costs"

        let cost =
            Array.map2 (fun (row: StepRow) count -> row.Cost * count) steps built
            |> Array.sum

        cost, (if changed = unitCosts then None else Some changed)

    Some [| for row in steps -> row.Cost / row.Capacity |]
    |> Seq.unfold (Option.map pass)
    |> Seq.truncate 4
    |> List.ofSeq

let private seeds = [ 0..11 ] @ [ System.Int32.MaxValue ]

[<Tests>]
let tests =
    testList
        "Teaching.exercises"
        [ test "an exercise has no ties, ends in two or three passes and improves on the first" {
              for seed in seeds do
                  let case = Case.exercise seed
                  let costs = byHand case
                  Expect.sequenceEqual ((Iteration.run case).Iterates |> Seq.map _.Cost) costs case.Name
                  Expect.contains [ 2; 3 ] costs.Length case.Name
                  Expect.isLessThan (List.min costs) costs.Head case.Name
                  Expect.equal (List.distinct costs) costs case.Name
          }

          test "a class of sixty gets sixty cases" {
              Expect.hasLength ([ 1..60 ] |> List.map Case.exercise |> List.distinct) 60 "different cases"
          }

          // Worked with a pencil. Sheets that have been handed out must keep their answers.
          test "exercise 1 is what it always was" { Expect.equal (byHand (Case.exercise 1)) [ 5400.0; 3500.0 ] "costs" }

          test "the sheets draw and give nothing away, and the answers have each iteration's sum" {
              withTempFolder (fun folder ->
                  Expect.equal (run [ "exercise"; folder; "--seed"; "4"; "--count"; "6" ]).Status 0 "the status"

                  Browser.visit (Path.Combine(folder, "exercise-4-9.html")) (fun page ->
                      Expect.equal (Browser.chartCount page) 6 "diagrams"
                      Expect.isEmpty (Browser.collisions page) "labels that collide"
                      let text = Browser.evaluate<string> page "document.body.innerText"
                      Expect.isFalse (text.Contains "The plan costs") "an answer on the sheet")

                  let answers = File.ReadAllText(Path.Combine(folder, "answer-4-9.html"))

                  Expect.equal
                      [ for found in Regex.Matches(answers, @"The plan costs .* = ([\d,]+)\.") ->
                            float (found.Groups[1].Value.Replace(",", "")) ]
                      ([ 4..9 ] |> List.collect (Case.exercise >> byHand))
                      "the totals")
          }

          test "a bad seed or count is refused, and nothing is written" {
              withTempFolder (fun folder ->
                  for arguments, message in
                      [ [ "--seed"; "-1" ], "must be 0 or more"
                        [ "--count"; "0" ], "from 1 to 200"
                        [ "--count"; "201" ], "from 1 to 200"
                        [ "--seed"; "2147483647"; "--count"; "2" ], "may pass" ] do
                      let outcome = run ("exercise" :: folder :: arguments)
                      Expect.equal outcome.Status 2 message
                      expectMentions [ message ] outcome.Errors

                  Expect.isEmpty (Directory.GetFileSystemEntries folder) "files")
          }

          test "an edited answer is kept, and the sheet is not written without it" {
              withTempFolder (fun folder ->
                  let sheet, answer = Teaching.exercises 1 1 folder
                  File.Delete sheet
                  File.AppendAllText(answer, "my remark")
                  expectRefused [ "answer-1.html"; "has changed" ] (fun () -> Teaching.exercises 1 1 folder)
                  Expect.stringEnds (File.ReadAllText answer) "my remark" "the answer"
                  Expect.isFalse (File.Exists sheet) "the sheet")
          } ]
