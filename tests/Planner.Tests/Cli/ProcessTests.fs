/// The command as a process of its own, run by the shell scripts in its manual.
module Planner.Tests.Cli.ProcessTests

open System
open System.Diagnostics
open System.IO
open System.Text.RegularExpressions
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support

let private onPath (program: string) : bool =
    Environment.GetEnvironmentVariable("PATH").Split Path.PathSeparator
    |> Array.exists (fun folder -> File.Exists(Path.Combine(folder, program)))

/// Runs a script in a folder, with `planner` on the PATH, and returns its standard output.
let bash (folder: string) (script: string) : string =
    if OperatingSystem.IsWindows() then
        skiptest "the scripts need a Unix shell"

    let tool = Path.Combine(AppContext.BaseDirectory, "planner.dll")

    let prelude =
        $"mkdir -p bin; printf '#!/bin/sh\\nexec dotnet \"{tool}\" \"$@\"\\n' > bin/planner; chmod +x bin/planner\n"
        + "export PATH=\"$PWD/bin:$PATH\" PARALLEL_HOME=\"$PWD/bin\"\n"

    let start =
        ProcessStartInfo("bash", [ "-ec"; prelude + script ], WorkingDirectory = folder)

    start.RedirectStandardOutput <- true
    start.RedirectStandardError <- true
    use shell = Process.Start start
    let errors = shell.StandardError.ReadToEndAsync()
    let output = shell.StandardOutput.ReadToEnd()
    shell.WaitForExit()
    Expect.equal shell.ExitCode 0 errors.Result
    output

/// The first shell script under a heading of the manual.
let private documentedIn (page: string) (heading: string) : string =
    let manual = File.ReadAllText(inRepo $"docs/{page}.md")

    let script =
        Regex.Match(manual, $"# {Regex.Escape heading}\n.*?```sh\n(.*?)```", RegexOptions.Singleline)

    Expect.isTrue script.Success $"a script under {heading}"
    script.Groups[1].Value

let private documented = documentedIn "command-line"

let withGarver (check: string -> unit) =
    withTempFolder (fun folder ->
        Samples.Save("garver", Path.Combine(folder, "garver"))
        check folder)

let private expectSwept (folder: string) (beta: float) =
    let expected =
        IterationTrace.Run(Samples.Load "garver", IterationOptions(Beta = beta)).Iterates

    let plan =
        PlanFile.Load(Path.Combine(folder, "sweep", FormattableString.Invariant $"garver-{beta}.json"))

    Expect.sequenceEqual (plan.Iterations |> Seq.map _.Cost) (expected |> Seq.map _.Cost) $"β {beta}"

[<Tests>]
let tests =
    testList
        "Cli.Process"
        [ test "four commands go from a RAW file to a secure one" {
              withTempFolder (fun folder ->
                  Directory.CreateSymbolicLink(Path.Combine(folder, "notebooks"), inRepo "notebooks")
                  |> ignore

                  let said =
                      bash folder (documentedIn "grids" "Your grid: PSS/E, MATPOWER and pandapower")

                  Expect.stringContains said "5 branches are overloaded" "at first"

                  Expect.stringContains
                      said
                      "is adequate as it stands, under DC power flow with corrective security"
                      "at last")
          }

          test "the manual's first session runs" {
              withTempFolder (fun folder ->
                  Expect.stringContains (bash folder (documented "The command line")) "It costs 200." "the verdict")
          }

          test "the manual's sweep by GNU Parallel runs on this machine" {
              if not (onPath "parallel") then
                  skiptest "GNU Parallel is not installed"

              withGarver (fun folder ->
                  bash folder (documented "GNU Parallel") |> ignore
                  List.iter (expectSwept folder) [ 0.4; 0.6; 0.8 ])
          }

          test "a task of the manual's Slurm array runs" {
              withGarver (fun folder ->
                  bash folder ("SLURM_ARRAY_TASK_ID=2 SLURM_CPUS_PER_TASK=1\n" + documented "Slurm")
                  |> ignore

                  expectSwept folder 0.8)
          }

          test "native solvers write nothing beside the JSON" {
              withGarver (fun folder ->
                  let output = bash folder "planner solve garver --method exact --json 2>&1"
                  Expect.equal (Planner.Tests.Formats.PlanFileTests.loadText output).Cost 200.0 "the cost")
          }

          test "an interrupt returns the best verified plan" {
              let case = dataPath "cases/grid1354"

              if not (onPath "script" && OperatingSystem.IsLinux()) then
                  skiptest "there is no script command to make a terminal with"

              // Ctrl+C is typed into a terminal once its progress line shows a plan. A proof would take hours.
              let session =
                  "(for _ in $(seq 600); do grep -qs 'best plan' screen && break; sleep 0.2; done; printf '\\003') |\n"
                  + $"timeout 240 script -qefc \"exec planner solve '{case}' --method exact --json > plan.json\" screen"

              withTempFolder (fun folder ->
                  Expect.stringContains (bash folder session) "best plan" "the progress line"
                  let plan = PlanFile.Load(Path.Combine(folder, "plan.json"))
                  Expect.equal plan.Status PlanStatus.Feasible "the status"
                  Expect.isTrue (Verification.Of((CaseFile.Load case).Case, plan)).Holds "the plan holds")
          } ]
