/// No plan is lost, and no file of the user's.
module Planner.Tests.Cli.OutputTests

open System
open System.IO
open Expecto
open Planner
open Planner.Cli
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures
open Planner.Tests.Formats.PlanFileTests
open Planner.Tests.Cli.CommandTests
open Planner.Tests.Cli.ProcessTests

let private garver = inRepo "notebooks/cases/garver"

let private solve (out: string) : Outcome =
    run [ "solve"; garver; "--method"; "iterate"; "--json"; "--out"; out ]

let private contents (folder: string) : (string * string) list =
    [ for path in Array.sort (Directory.GetFiles folder) -> Path.GetFileName path, File.ReadAllText path ]

let private names (folder: string) : string list = List.map fst (contents folder)

/// The folder as release 0.1.0 wrote it, but for the report's scripts.
let private writeOldRun (folder: string) : unit =
    writeFiles folder (contents (inRepo "tests/Planner.Tests/Release/0.1.0/out"))

let private writeRun (folder: string) : unit =
    Expect.equal (solve folder).Status 0 "the first run"

let private expectClash (name: string) (folder: string) : unit =
    let before = contents folder
    let outcome = solve folder
    Expect.equal (outcome.Status, outcome.Output) (2, "") "it is refused before there is a plan"
    expectMentions [ name; "left as it is" ] outcome.Errors
    Expect.isTrue (contents folder = before) "nothing is touched"

let private onLinux (check: string -> unit) : unit =
    if not (OperatingSystem.IsLinux()) then
        skiptest "it needs Linux's devices and pipes"

    withGarver check

/// Standard output that does something when the plan arrives.
type private Watched(onWrite: unit -> unit) =
    inherit StringWriter()

    override _.Write(text: string) : unit =
        onWrite ()
        base.Write text

[<Tests>]
let tests =
    testList
        "Cli.Output"
        [ for name in [ "plan.json"; "flows.csv"; "bottlenecks.csv"; "plan.xlsx"; "report.html" ] do
              test $"a user's own {name} stops the run" {
                  withTempFolder (fun folder ->
                      writeFiles folder [ name, "period,snapshot,line,power\n1,1,mine,5\n" ]
                      expectClash name folder)
              }

          for release, write in [ "this release", writeRun; "release 0.1.0", writeOldRun ] do
              for name in [ "plan.json"; "builds.csv"; "report.html" ] do
                  test $"{name} of {release} is the user's once it is edited" {
                      withTempFolder (fun folder ->
                          write folder
                          File.AppendAllText(Path.Combine(folder, name), "// checked\n")
                          expectClash name folder)
                  }

              test $"a run replaces one of {release} and leaves none of its tables" {
                  withTempFolder (fun folder ->
                      write folder
                      writeFiles folder [ "notes.txt", "mine" ]
                      let case = Case.sample "garver" |> Case.scaleLoad 50.0
                      let failed = Expect.wantError (Plan.trySolve case) "no plan"
                      Report.save folder case failed |> ignore

                      Expect.equal
                          (names folder)
                          [ ".planner-outputs"
                            "bottlenecks.csv"
                            "builds.csv"
                            "notes.txt"
                            "plan.json"
                            "plan.xlsx"
                            "report.html" ]
                          "the files"

                      writeRun folder
                      Expect.isFalse (List.contains "bottlenecks.csv" (names folder)) "the stale table")
              }

              test $"a plan and its tables may be saved one by one over a run of {release}" {
                  withTempFolder (fun folder ->
                      write folder
                      PlanFile.Save(fullPlan, Path.Combine(folder, "plan.json"))
                      PlanFile.SaveCsv(fullPlan, folder) |> ignore
                      Expect.contains (names folder) "unserved.csv" "the new table"
                      writeRun folder)
              }

          test "scripts leave a user's table and a hand-written plan alone" {
              withTempFolder (fun folder ->
                  let mine =
                      [ "flows.csv", "mine"; "mine.json", """{ "formatVersion": 1, "builds": [] }""" ]

                  writeFiles folder mine
                  let case = Case.sample "garver"
                  let plan = Plan.solve case
                  expectRefused [ "flows.csv" ] (fun () -> Report.save folder case plan)
                  expectRefused [ "flows.csv" ] (fun () -> PlanFile.SaveCsv(plan, folder))
                  expectRefused [ "mine.json" ] (fun () -> Plan.save (Path.Combine(folder, "mine.json")) plan)
                  Expect.equal (contents folder) mine "the files")
          }

          test "the record has no say outside its folder" {
              withTempFolder (fun folder ->
                  let out, kept = Path.Combine(folder, "out"), Path.Combine(folder, "flows.csv")
                  writeRun out
                  File.Move(Path.Combine(out, "flows.csv"), kept)
                  let record = Path.Combine(out, OutputFolder.RecordName)
                  File.WriteAllText(record, File.ReadAllText(record).Replace("flows.csv", "../flows.csv"))
                  writeRun out
                  Expect.isTrue (File.Exists kept) "the copy")
          }

          test "plan.json comes first, and a file that appears during the run is kept" {
              withTempFolder (fun folder ->
                  let seen = ResizeArray<string>()

                  use output =
                      new Watched(fun () ->
                          seen.AddRange(names folder)
                          writeFiles folder [ "flows.csv", "mine" ])

                  use errors = new StringWriter()

                  let status =
                      CommandLine.Run([| "solve"; garver; "--json"; "--out"; folder |], Terminal(output, errors))

                  Expect.sequenceEqual seen [ ".planner-outputs"; "plan.json" ] "the first files"
                  Expect.equal (status, (loadText (string output)).Cost) (2, 200.0) "the outcome"
                  Expect.contains (contents folder) ("flows.csv", "mine") "the user's file")
          }

          test "a pipe is not replaced by a plan" {
              onLinux (fun folder ->
                  bash folder "mkfifo pipe" |> ignore
                  expectRefused [ "not an ordinary" ] (fun () -> Plan.save (Path.Combine(folder, "pipe")) fullPlan))
          }

          for trouble, setUp in
              [ "a full disk", "exec 3> /dev/full"
                "a closed pipe", "mkfifo pipe; exec 4<> pipe 3> pipe 4<&-" ] do
              test $"{trouble} on standard output gives one line, and the files are written" {
                  onLinux (fun folder ->
                      let said =
                          bash folder $"{setUp}; planner solve garver --json --out out 2>&1 >&3 || echo $?"

                      Expect.isMatch
                          said
                          @"^report: .*\nerror: Standard output cannot be written\. .*\n2\n$"
                          "the lines"

                      Expect.equal (Plan.load (Path.Combine(folder, "out/plan.json"))).Cost 200.0 "the plan")
              }

          test "a folder with no room gives one line, and the plan is printed" {
              onLinux (fun folder ->
                  // The runtime's double mapping of code would meet the limit too.
                  let limited = "trap '' XFSZ; ulimit -f 1; export DOTNET_EnableWriteXorExecute=0"

                  let printed =
                      bash folder $"({limited}; planner solve garver --json --out out 2> errors) || test $? = 2"

                  Expect.equal (loadText printed).Cost 200.0 "the plan"
                  let said = File.ReadAllText(Path.Combine(folder, "errors"))
                  Expect.isMatch said @"^error: out/plan\.json cannot be written\. .*\n$" "the line"
                  Expect.isEmpty (names (Path.Combine(folder, "out"))) "the drafts")
          }

          for signal in [ "TERM"; "INT" ] do
              test $"SIG{signal} after the search loses nothing" {
                  onLinux (fun folder ->
                      // A pipe that is already full holds the process at its first word until the signal is sent.
                      let script =
                          "set -m; mkfifo pipe; exec 3<> pipe\n"
                          + "dd if=/dev/zero of=pipe oflag=nonblock bs=4096 2> /dev/null || true\n"
                          + "planner solve garver --json --out out > pipe 3<&- & solver=$!\n"
                          + "exec 4< pipe 3<&-\n"
                          + "until test -e out/plan.json; do kill -0 $solver; sleep 0.05; done\n"
                          + $"kill -{signal} $solver; tr -d '\\0' <&4; wait $solver"

                      Expect.equal (loadText (bash folder script)).Cost 200.0 "the printed plan"
                      Expect.contains (names (Path.Combine(folder, "out"))) "report.html" "the report")
              } ]
