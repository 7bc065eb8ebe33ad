/// Runs the scripts that are made from notebooks.
module Planner.Tests.Packages.ScriptTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open Planner.Notebooks
open Planner.Tests.Scripting
open Planner.Tests.Support

[<Tests>]
let tests =
    testList
        "Scripts"
        // All in F#, in both languages, and all in C#.
        [ for name in [ "03-iterations"; "07-your-own-grid"; "10-csharp" ] do
              test $"{name} gives its results and saves its charts under dotnet fsi" {
                  let _, page = NotebookTests.exported[name].Value
                  let output = Dotnet.run root [ "fsi"; Path.ChangeExtension(page, "fsx") ]
                  Expect.isFalse (Regex.IsMatch(output, @"warning (FS|CS)\d")) output

                  for expected in NotebookTests.results[name] do
                      Expect.stringContains output expected "a result"

                  let saved =
                      [ for found in Regex.Matches(output, @"Saved a chart as (.*\.html)") -> found.Groups[1].Value ]

                  Expect.hasLength saved (Regex.Count(File.ReadAllText page, "<div class=\"planner-chart\"")) "charts"

                  Browser.visit (List.last saved) (fun chart ->
                      Browser.waitUntil chart "document.querySelector('.gtitle')")
              } ]
