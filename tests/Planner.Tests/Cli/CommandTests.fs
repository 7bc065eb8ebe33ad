module Planner.Tests.Cli.CommandTests

open System.IO
open System.Text.Json.Nodes
open Expecto
open Planner.Cli
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats
open Planner.Tests.Formats.Fixtures

type Outcome =
    { Status: int
      Output: string
      Errors: string }

let run (arguments: string list) : Outcome =
    use output = new StringWriter()
    use errors = new StringWriter()
    let status = CommandLine.Run(Array.ofList arguments, Terminal(output, errors))

    { Status = status
      Output = string output
      Errors = string errors }

let private json (status: int) (arguments: string list) : JsonNode =
    let outcome = run (arguments @ [ "--json" ])
    Expect.equal outcome.Status status $"the status ({outcome.Errors})"
    JsonNode.Parse outcome.Output

let private text (status: int) (arguments: string list) : string =
    let outcome = run arguments
    Expect.equal outcome.Status status $"the status ({outcome.Errors})"
    outcome.Output

let private number (node: JsonNode) = node.GetValue<float>()

/// 120 MW over a new corridor of 100 MW circuits at 10 each.
let private corridor =
    [ "generators.csv", "name,bus,capacity\nG,A,500\n"
      "loads.csv", "name,bus,demand\nL,B,120\n"
      "lines.csv", "name,from,to,capacity,circuits\n[red]T,A,B,100,0\n"
      "steps.csv", "element,capacity,cost,count\n[red]T,100,10,3\n" ]

/// Runs a check on the corridor with some files replaced; it gets the case's path and a path that is still free.
let private withCorridor (files: (string * string) list) (check: string -> string -> unit) =
    withTempFolder (fun folder ->
        let case = Path.Combine(folder, "case")
        writeFiles case (files @ corridor |> List.distinctBy fst)
        check case (Path.Combine(folder, "out")))

let private standing =
    "lines.csv", "name,from,to,capacity,circuits\n[red]T,A,B,100,2\n"

let private tooFewSteps = "steps.csv", "element,capacity,cost\n[red]T,100,10\n"

[<Tests>]
let tests =
    testList
        "Cli.Commands"
        [ test "check gives each period's totals, and fails an inadequate system" {
              withCorridor [] (fun case _ ->
                  let period = (json 1 [ "check"; case ]).["periods"].[0]

                  let totals =
                      [ for field in [ "generation"; "load"; "maxFlow" ] -> number period[field] ]

                  Expect.equal
                      (string period["name"], totals, string period["adequate"])
                      ("1", [ 500.0; 120.0; 0.0 ], "false")
                      "the period"

                  expectMentions [ "not adequate"; "120 MW" ] (text 1 [ "check"; case ]))

              withCorridor [ standing ] (fun case _ -> expectMentions [ "is adequate" ] (text 0 [ "check"; case ]))
          }

          for method in [ "iterate"; "search"; "exact" ] do
              test $"solve by {method} gives a plan that verify accepts" {
                  withCorridor [] (fun case path ->
                      let plan =
                          json 0 [ "solve"; case; "--method"; method; "--threads"; "1"; "--seed"; "7" ]

                      Expect.equal (string plan["method"], number plan["cost"]) (method, 20.0) "the plan"
                      File.WriteAllText(path, string plan)
                      let verdict = json 0 [ "verify"; case; path ]
                      Expect.equal (string verdict["holds"], number verdict["cost"]) ("true", 20.0) "the verdict")
              }

          test "solve prints Table 2, the builds and the parts of the cost, with names as they are" {
              let files =
                  [ "periods.csv", "name,cost_factor\n2030,1\n2040,0.5\n"
                    "generators.csv", "name,bus,capacity,marginal_cost\nG,A,500,2\n"
                    "loads.csv", "name,bus,demand,period\nL,B,90,2030\nL,B,120,2040\n" ]

              withCorridor files (fun case _ ->
                  let printed = text 0 [ "solve"; case; "--method"; "iterate" ]
                  Expect.isMatch printed @"Built in 2030 +Built in 2040" "the heading"
                  Expect.isMatch printed @"1 +\[red\]T +\[red\]T +315 +adopted" "the iteration"
                  Expect.isMatch printed @"2040 +line +\[red\]T +A – B +1 +100 +5\r?\n" "the second build"
                  Expect.isMatch printed @"Construction +15\s+Generation +300\s+Total +315" "the parts")
          }

          test "the iteration's options reach it" {
              let costs options =
                  let plan =
                      json 0 ([ "solve"; inRepo "notebooks/cases/garver"; "--method"; "iterate" ] @ options)

                  [ for iteration in plan["iterations"].AsArray() -> number iteration["cost"] ]

              let expected (options: Planner.IterationOptions) =
                  [ for iterate in Planner.IterationTrace.Run(Samples.Load "garver", options).Iterates -> iterate.Cost ]

              Expect.equal
                  (costs [ "--beta"; "0.9"; "--iterations"; "6"; "--scaling"; "ORIGINAL" ])
                  (expected (Planner.IterationOptions(Beta = 0.9, Limit = 6, Scaling = Planner.Scaling.Original)))
                  "the trace"
          }

          test "with no plan, solve and relax name the bottleneck and exit with 1" {
              withCorridor [ tooFewSteps ] (fun case _ ->
                  for command in [ "solve"; "relax" ] do
                      let answer = json 1 [ command; case ]
                      let bottleneck = answer["bottlenecks"].[0]
                      Expect.isNull answer["cost"] "the cost"

                      Expect.equal
                          (string answer["status"], number bottleneck["shortfall"])
                          ("infeasible", 20.0)
                          command

                      Expect.equal
                          (string bottleneck["buses"].[0], string bottleneck["elements"].[0])
                          ("B", "[red]T")
                          command

                      expectMentions [ "No plan exists"; "20 MW" ] (text 1 [ command; case ]))
          }

          test "relax buys just what is needed" {
              withCorridor [] (fun case _ ->
                  expectNear (number (json 0 [ "relax"; case ]).["cost"]) 12.0 "the cost"
                  expectMentions [ "costs 12." ] (text 0 [ "relax"; case ]))
          }

          test "verify uses the plan's own physics unless told otherwise" {
              let triangle =
                  [ "lines.csv", "name,from,to,capacity,reactance\ndirect,A,B,50,1\nAC,A,C,100,1\nCB,C,B,100,1\n"
                    "steps.csv", "" ]

              withCorridor triangle (fun case path ->
                  File.WriteAllText(path, """{ "formatVersion": 1, "physics": "dc", "builds": [] }""")
                  let failure = (json 1 [ "verify"; case; path ]).["failures"].[0]
                  Expect.equal (string failure["elements"].[0]) "direct" "the line at fault"

                  expectMentions
                      [ "holds under the transport" ]
                      (text 0 [ "verify"; case; path; "--physics"; "transport" ])

                  expectMentions
                      [ "fails"; "N-1" ]
                      (text 1 [ "verify"; case; path; "--physics"; "transport"; "--n-1" ]))
          }

          test "--out writes the plan and the report, and keeps standard output for the JSON" {
              withCorridor [] (fun case out ->
                  let printed = json 0 [ "solve"; case; "--out"; out ]

                  Expect.isTrue
                      (JsonNode.DeepEquals(printed, JsonNode.Parse(File.ReadAllText(Path.Combine(out, "plan.json")))))
                      "plan.json"

                  Expect.containsAll
                      (Directory.GetFiles out |> Array.map Path.GetFileName)
                      [ "builds.csv"; "report.html" ]
                      "the files")
          }

          test "warnings go to standard error, without control codes" {
              withCorridor [ standing; "loads.csv", "name,bus,demand,shed\u001B[2J\nL,B,120,1\n" ] (fun case _ ->
                  let outcome = run [ "check"; case; "--json" ]
                  Expect.stringStarts outcome.Errors "warning: " "the warning"
                  Expect.isFalse (outcome.Errors.Contains '\u001B') "the escape"
                  Expect.isNotNull (JsonNode.Parse outcome.Output).["periods"] "the JSON")
          }

          test "convert passes the step options on, and never overwrites its source" {
              withTempFolder (fun folder ->
                  let at name = Path.Combine(folder, name)
                  writeFiles (at "network") PypsaTests.network

                  text
                      0
                      [ "convert"
                        at "network"
                        at "a.xlsx"
                        "--step-size"
                        "20"
                        "--step-count"
                        "2" ]
                  |> ignore

                  text 0 [ "convert"; at "a.xlsx"; at "a" ] |> ignore

                  let expected =
                      CaseFile.Load(at "network", ReadOptions(StepSize = 20.0, StepCount = 2)).Case

                  Expect.equal (CaseFile.Load(at "a")).Case expected "the case"
                  text 2 [ "convert"; at "network"; at "a" ] |> ignore
                  text 0 [ "convert"; at "network"; at "a"; "--overwrite" ] |> ignore

                  expectMentions
                      [ "is the source" ]
                      (run [ "convert"; at "a"; at "network/../a/"; "--overwrite" ]).Errors)
          }

          test "sample writes a case that plans" {
              withTempFolder (fun folder ->
                  text 0 [ "sample"; "garver"; folder ] |> ignore
                  Expect.equal (number (json 0 [ "solve"; folder ]).["cost"]) 200.0 "the optimum")
          }

          for arguments, part in
              [ "", "Usage"
                "plan CASE", "'plan'"
                "solve", "missing"
                "solve CASE --beta 1.5 --out OUT --json", "from 0 to 1"
                "solve CASE --beta 0,5", "a number such as 0.5"
                "solve CASE --method best", "search, iterate, exact"
                "solve CASE --method 1", "search, iterate, exact"
                "solve CASE --seconds 0", "above 0"
                "solve CASE --threads 0", "at least 1"
                "solve CASE --method iterate --n-1", "paper's method"
                "solve CASE --out CASE/lines.csv/x", "needs a folder"
                "solve --jsno", "no option '--jsno'"
                "check OUT --json", "no such file"
                "verify CASE CASE/lines.csv --json", "not valid JSON"
                "convert CASE OUT --step-count 1000000000", "step count"
                "sample graver OUT", "garver"
                "sample garver CASE", "nothing was written" ] do
              test $"'planner {arguments}' is refused with 2 and writes nothing" {
                  withCorridor [] (fun case out ->
                      let words = arguments.Split(' ', System.StringSplitOptions.RemoveEmptyEntries)

                      let outcome =
                          run [ for word in words -> word.Replace("CASE", case).Replace("OUT", out) ]

                      Expect.equal (outcome.Status, outcome.Output, Path.Exists out) (2, "", false) "the outcome"
                      expectMentions [ part ] outcome.Errors
                      Expect.isFalse (outcome.Errors.Contains "Exception") "a stack trace")
              } ]
