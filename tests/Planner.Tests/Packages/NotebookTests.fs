module Planner.Tests.Packages.NotebookTests

open System.IO
open System.Net
open System.Text.RegularExpressions
open Expecto
open Planner.Notebooks
open Planner.Notebooks.Notebook
open Planner.Tests.Scripting

/// What each notebook's outputs must say: figures worked by hand, the paper's, or published for Garver's system.
let results: Map<string, string list> =
    Map
        [ "01-formulation",
          [ "Not adequate"
            "The cut carries 260 MW"
            "G2, T2, L2"
            "Optimal plan: cost 52" ]
          "02-first-approximation",
          [ "Iteration 1: cost 1,450"
            "A → B → C"
            "total"
            "Iteration 1: cost 27,676"
            "9,338" ]
          "03-iterations",
          [ "Iteration 3: cost 15,676"
            "G1: 38.00 × 600 MW bought / 200 MW used = 114.00"
            "path 7 on T1"
            "T1: 4.00 × 200 MW bought / 140 MW used = 5.71" ]
          "04-long-term",
          [ "T1 +50 in 1, T1 +20 in 2, T2 +30 in 2"
            "T1 +40 in 1, T2 +20 in 1, T1 +20 in 2, T2 +20 in 2"
            "Round 1, period 2: 80 MW = T1 50 + T2 30"
            "Round 2, period 1: 100 MW = T2 30 + T3 20 + L1 50"
            "Round 2, period 2: 170 MW = T2 60 + T3 20 + L1 90"
            "Relaxation: cost 380 after 3 rounds"
            "The dual's value is 380"
            "Iteration 1: cost 490"
            "Iteration 3 of 3 is adopted: cost 450"
            "The dual's value is 118.45" ]
          "05-example-1",
          [ "Iteration 3 of"
            "G3, T4, T8"
            "Optimal plan: cost 15,676"
            "is 0 above the proved optimum"
            "stand-in" ]
          "06-example-2", [ "37,950"; "37,960"; "1,200"; "stand-in" ]
          "07-your-own-grid",
          [ "Adequate as it stands"
            "No plan exists"
            "18 MW"
            "The plan holds (transport model): cost 52"
            "Optimal plan: cost 58"
            "/ NEW: T"
            "infeasible" ]
          "08-search-and-proof", [ "optimal"; "above the best plan" ]
          "09-dc-and-outages",
          [ "cost 200 (transport model)"
            "cost 200 (DC power flow)"
            "The plan holds (DC power flow, N-1): cost 298"
            " 250 " ]
          "10-csharp",
          [ "Iteration 3 builds G3, T4, T8 for 15,676"
            "is 0 above the proved optimum"
            "The plan holds" ]
          "11-a-large-grid", [ "The plan holds (DC power flow)"; "holds under DC: False" ]
          "12-a-study",
          [ "The plan fails (DC power flow, corrective security)"
            "City-South"
            " EUR"
            "Carbon 2045"
            "preventive security" ]
          "13-defending-a-plan",
          [ "Line City-South (2035)"
            "a committed project needs it"
            "The load can"
            "not all that exist"
            "different cases" ]
          "14-battery-or-line", [ "8760 values"; "heat pumps"; "with batteries on offer"; "regret" ] ]

let private shown (cells: Cell list) : string =
    String.concat
        " "
        [ for cell in cells do
              match cell with
              | Prose _ -> ()
              | Code(_, _, outputs) ->
                  for output in outputs do
                      match output with
                      | Markup html -> WebUtility.HtmlDecode(Regex.Replace(html, "</?(td|th|p)[^>]*>", " "))
                      | Plain text -> text ]

/// Each notebook is run once, for all the tests that need it.
let exported: Map<string, Lazy<Cell list * string>> =
    Map
        [ for name in Export.names () ->
              name,
              lazy
                  (Consumer.packages () |> ignore
                   Export.write name) ]

[<Tests>]
let tests =
    testList
        "Notebooks"
        [ for KeyValue(name, run) in exported do
              test $"{name} runs in the kernel and gives its results" {
                  let cells, page = run.Value
                  let text = shown cells

                  for expected in results[name] do
                      Expect.isTrue (text.Contains expected) $"an output says '{expected}'"

                  Expect.isFalse (text.Contains "dni-treeview") "no value falls back to the kernel's object tree"
                  Expect.equal (Regex.Count(File.ReadAllText page, @"plotly\.js v\d")) 1 "copies of plotly.js"
              }

          test "10-csharp answers its question rightly" {
              let options = Planner.IterationOptions(Beta = 0.0)

              let trace =
                  Planner.IterationTrace.Run(Planner.Formats.Samples.Load "paper-1", options)

              let answer = File.ReadAllText(Export.source "10-csharp").Split("</summary>")[1]
              Expect.stringStarts (answer.Trim()) $"{Planner.Wording.number trace.Adopted.Cost}." "the answer"
          }

          for KeyValue(name, run) in exported do
              test $"{name} draws offline" {
                  Browser.visit (snd run.Value) (fun page ->
                      Expect.isGreaterThan (Browser.chartCount page) 1 "charts"
                      Expect.equal (Browser.collisions page) [||] "collisions"
                      let executed = File.ReadAllText(Path.ChangeExtension(snd run.Value, "ipynb"))
                      Expect.equal (Regex.Count(executed, "\"image/png\": ")) (Browser.chartCount page) "stills"

                      Expect.isFalse
                          ((Browser.evaluate<string> page "document.body.innerText").Contains "$$")
                          "all TeX is set"

                      if name = "03-iterations" then
                          Expect.isGreaterThan
                              (Browser.evaluate page "document.querySelectorAll('.equation path').length")
                              50
                              "equations"

                          let before, after = Browser.slide page
                          Expect.stringContains before "Iteration 1:" "the slider's start"
                          Expect.isFalse (after.Contains "Iteration 1:") "the slider's end")
              } ]
