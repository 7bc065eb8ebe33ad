module Planner.Tests.Packages.ConsumerTests

open System.IO
open System.IO.Compression
open System.Text.Json.Nodes
open Expecto
open Planner.Notebooks
open Planner.Tests.Support
open Planner.Tests.Packages.Consumer

// Garver's system has the published optimum 200.
[<Tests>]
let tests =
    testList
        "Packages"
        [ test "each package has a readme, and each library its XML docs" {
              for name in [ ""; ".Core"; ".Formats"; ".Presentation"; ".Interactive"; ".Tool" ] do
                  use package =
                      ZipFile.OpenRead(
                          Array.exactlyOne (Directory.GetFiles(packages (), $"TransmissionPlanner{name}.?.*.nupkg"))
                      )

                  let files = [ for entry in package.Entries -> entry.FullName ]
                  Expect.contains files "README.md" name

                  if name <> ".Tool" then
                      Expect.exists files (fun file -> file.StartsWith "lib/" && file.EndsWith ".xml") name
          }

          test "F# Interactive plans Garver's system, and prints values briefly" {
              withTempFolder (fun folder ->
                  let session =
                      $"""{source ()}
#r "nuget: TransmissionPlanner";;
open Planner;;
Case.sample "garver";;
Case.sample "garver" |> Plan.solve;;
Frames.builds it;;
#quit;;
"""

                  let output = Dotnet.runProgram "dotnet" folder session [ "fsi"; "--nologo" ]
                  Expect.stringContains output "garver: 6 buses" "the case"
                  Expect.stringContains output "Optimal plan: cost 200" "the plan"

                  for dump in [ "Generators ="; "Operations ="; "RowKeys =" ] do
                      Expect.isFalse (output.Contains dump) output)
          }

          test "a script plans Garver's system" {
              withTempFolder (fun folder ->
                  let code =
                      """#r "nuget: TransmissionPlanner"
open Planner
printfn "cost %g" (Plan.solve (Case.sample "garver")).Cost"""

                  Expect.stringContains (runScript folder code) "cost 200" "the cost")
          }

          test "a C# program plans Garver's system" {
              withTempFolder (fun folder ->
                  let code =
                      """var garver = Planner.Formats.Samples.Load("garver");
Console.WriteLine($"cost {Planner.Planning.Solve(garver).Cost}");"""

                  Expect.stringContains (runProgram folder code) "cost 200" "the cost")
          }

          test "a C# notebook plans Garver's system" {
              withTempFolder (fun folder ->
                  let cells =
                      $"""#!csharp

#i "nuget: {packages ()}"
#r "nuget: TransmissionPlanner.Interactive"

#!csharp

Planner.Planning.Solve(Planner.Formats.Samples.Load("garver"))

#!csharp

new Deedle.Series<string, double>(["key"], [1234.5])
"""

                  // The checkout lends only its tool manifest, which names the headless runner.
                  File.Copy(inRepo ".config/dotnet-tools.json", Path.Combine(folder, "dotnet-tools.json"))
                  let notebook = Notebook.run (write folder "mine.dib" cells)
                  let page = Page.render (Notebook.cells notebook)
                  Expect.stringContains page "Optimal plan: cost 200" "the plan"
                  Expect.stringContains page "<td class=\"number\">1,234.5</td>" "the series")
          }

          test "the installed tool plans Garver's system" {
              withTempFolder (fun folder ->
                  Dotnet.run
                      folder
                      [ "tool"
                        "install"
                        "TransmissionPlanner.Tool"
                        "--tool-path"
                        "tool"
                        "--source"
                        packages () ]
                  |> ignore

                  let planner = Dotnet.runProgram (Path.Combine(folder, "tool", "planner")) folder ""
                  planner [ "sample"; "garver"; "garver" ] |> ignore
                  planner [ "solve"; "garver"; "--out"; "out" ] |> ignore

                  let plan =
                      JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "out", "plan.json")))

                  Expect.equal (plan["cost"].GetValue<float>()) 200.0 "the cost"
                  Expect.isTrue (File.Exists(Path.Combine(folder, "out", "report.html"))) "the report"

                  let engines =
                      Directory.GetFiles(Path.Combine(folder, "tool"), "Planner.Core.dll", SearchOption.AllDirectories)
                      |> Array.map _.Contains("precompiled")

                  Expect.equal (Array.sort engines) [| false; true |] "a portable engine and a precompiled one")
          } ]
