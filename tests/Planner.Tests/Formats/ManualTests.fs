/// The manual's page on files says what the code does.
module Planner.Tests.Formats.ManualTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures

let private manual () =
    File.ReadAllText(inRepo "docs/case-format.md")

let private block (language: string) =
    Regex.Match(manual (), $"```{language}\n(.*?)```", RegexOptions.Singleline).Groups[1].Value

[<Tests>]
let tests =
    testList
        "Formats.Manual"
        [ test "its case has its plan" {
              let files =
                  [ for file in (block "text").Split "\n\n" -> file.Split('\n', 2) |> fun parts -> parts[0], parts[1] ]

              let plan, shown =
                  Planning.Solve((loadFiles files).Case), PlanFileTests.loadText (block "json")

              Expect.equal (plan.Status, plan.Cost, plan.Builds) (shown.Status, shown.Cost, shown.Builds) "the plan"
          }

          test "it lists every column of every table" {
              let listed =
                  [ for row in
                        Regex.Matches(
                            manual().Split("## Tables").[1].Split("###").[0],
                            @"(?m)^\| ?(`\w+`)? \| (.*?) \|"
                        ) do
                        yield! row.Groups[2].Value.Trim('*').Split ", " ]

              Expect.equal
                  listed
                  [ for table in Schema.All do
                        yield! table.Columns |> Seq.map _.Name ]
                  "the columns"
          } ]
