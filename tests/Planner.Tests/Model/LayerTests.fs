/// The engine's internal types have a namespace for each folder, so what a folder uses is what it imports.
module Planner.Tests.LayerTests

open System.IO
open System.Text.RegularExpressions
open Expecto

let private engine = Support.inRepo "src/Planner.Core"

let private captures (pattern: string) (text: string) : string list =
    [ for found in Regex.Matches(text, pattern, RegexOptions.Multiline) -> found.Groups[1].Value ]

/// The folders in the order of the manual's table.
let private layers () : string list =
    let page = File.ReadAllText(Support.inRepo "docs/architecture.md")
    captures @"^\| `(\w+)` \|" ((page.Split "## The engine").[1].Split "\n## ").[0]

let private codeOf (folder: string) : string =
    Directory.GetFiles(Path.Combine(engine, folder), "*.cs", SearchOption.AllDirectories)
    |> Seq.map File.ReadAllText
    |> String.concat "\n"

let private uses (folder: string) : Set<string> =
    set (captures @"\bEngine\.(\w+)" (codeOf folder)) |> Set.remove folder

[<Tests>]
let tests =
    testList
        "Engine.Model.layers"
        [ test "the manual lists every folder" {
              let folders =
                  set [ for each in DirectoryInfo(engine).GetDirectories() -> each.Name ]

              Expect.equal (set (layers ())) (folders - set [ "bin"; "obj" ]) "the folders"
          }

          test "each folder uses only those listed before it" {
              for at, folder in List.indexed (layers ()) do
                  Expect.isEmpty (uses folder - set (List.take at (layers ()))) folder

              Expect.contains (uses "Search") "Operating" "the scan sees imports"
          }

          test "the numerics know nothing of power, and verification nothing of the search" {
              Expect.isEmpty (uses "Numerics") "Numerics"
              Expect.isEmpty (Set.intersect (uses "Checking") (set [ "Search"; "Bounds"; "LongTerm" ])) "Checking"
          }

          test "one folder alone names OR-Tools" {
              let naming =
                  layers ()
                  |> List.filter (fun folder -> (codeOf folder).Contains "Google.OrTools")

              Expect.equal naming [ "Numerics" ] "folders"
          } ]
