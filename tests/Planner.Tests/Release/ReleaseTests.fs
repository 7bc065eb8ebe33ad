/// Nothing that a release shipped may go missing. Add a folder for each release; never change one.
module Planner.Tests.Release.ReleaseTests

open System.IO
open System.Reflection
open Expecto
open Planner
open Planner.Tests.Support

let private run (arguments: string list) : string =
    (Planner.Tests.Cli.CommandTests.run arguments).Output

let private case () : Case =
    Case.load (inRepo "tests/Planner.Tests/Formats/Saved/0.1.0/case")

let private missing (part: string) (today: string list) : string list =
    let records =
        Directory.GetFiles(inRepo "tests/Planner.Tests/Release", $"{part}.txt", SearchOption.AllDirectories)

    Expect.isNonEmpty records "the records"
    records |> Seq.collect File.ReadLines |> Seq.except today |> List.ofSeq

let private parts: (string * (unit -> string list)) list =
    [ for name in [ "Planner.Core"; "Planner.Formats"; "Planner.Scripting" ] do
          name, (fun () -> Surface.members (Assembly.Load name))
      "commands", (fun () -> Surface.commands run)
      "fields", (fun () -> withTempFolder (Surface.fields run (case ())))
      "columns", (fun () -> Surface.columns (case ())) ]

[<Tests>]
let tests =
    testList
        "Release"
        [ for part, describe in parts do
              test $"all that was shipped of {part} is still there" {
                  let today = describe () |> List.distinct |> List.sort
                  let folder = Directory.CreateDirectory(inRepo "artifacts/release")
                  File.WriteAllLines(Path.Combine(folder.FullName, $"{part}.txt"), today)
                  Expect.equal (missing part today) [] "what has gone"
              }

          test "a flag or a JSON field that is renamed is missed" {
              let renaming (before: string) (after: string) = run >> _.Replace(before, after)

              Expect.equal
                  (missing "commands" (Surface.commands (renaming "--beta" "--share")))
                  [ "planner solve --beta" ]
                  "the flag"

              let fields = withTempFolder (Surface.fields (renaming "maxFlow" "flow") (case ()))
              Expect.equal (missing "fields" fields) [ "check.periods[].maxFlow: Number" ] "the field"
          } ]
