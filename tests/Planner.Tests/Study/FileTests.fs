/// Studies as files and on the command line.
module Planner.Tests.Study.FileTests

open System.IO
open System.Text.Json.Nodes
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Cli
open Planner.Tests.Formats.Fixtures
open Planner.Tests.Oracle.Checks
open Planner.Tests.Support

let private periods = "periods.csv", "name\n2030\n2040\n"
let private twoLines = "lines.csv", "name,from,to,capacity\nT,A,B,100\nU,A,B,100\n"
let private twoSteps = "steps.csv", "element,capacity,cost\nT,100,1\nU,100,2\n"

let private faults =
    [ "rules.csv",
      2,
      "other",
      "no generator, line or bus named 'V'",
      [ "rules.csv", "element,rule,other\nT,requires,V\n" ]
      "rules.csv", 2, "rule", "requires, excludes or replaces", [ "rules.csv", "element,rule,other\nT,needs,G\n" ]
      "rules.csv",
      3,
      "rule",
      "contradict",
      [ twoLines
        twoSteps
        "rules.csv", "element,rule,other\nT,requires,U\nU,excludes,T\n" ]
      "steps.csv",
      2,
      "latest",
      "its earliest",
      [ periods
        "steps.csv", "element,capacity,cost,earliest,latest\nT,1,1,2040,2030\n" ]
      "settings.csv", 2, "value", "write 7% or 0.07", [ "settings.csv", "name,value\ndiscount_rate,7\n" ]
      "periods.csv",
      3,
      "cost_factor",
      "both discount",
      [ "settings.csv", "name,value\ndiscount_rate,7%\n"
        "periods.csv", "name,cost_factor\n2030,1\n2040,0.5\n" ]
      "periods.csv",
      3,
      "year",
      "when 'late' starts",
      [ "settings.csv", "name,value\ndiscount_rate,0\n"
        "periods.csv", "name\nearly\nlate\n" ]
      "limits.csv", 2, "carrier", "No plant has", [ "limits.csv", "name,kind,max,carrier\ncap,energy,5,wind\n" ]
      "limits.csv", 2, "max (MW)", "tonnes", [ "limits.csv", "name,kind,min,max (MW)\ncap,emissions,0,5\n" ]
      "outages.csv", 2, "element", "is a bus", [ "outages.csv", "name,element\nO,A\n" ]
      "lines.csv",
      2,
      "efficiency",
      "has a reactance",
      [ "lines.csv", "name,from,to,capacity,reactance,efficiency\nT,A,B,1,0.1,0.9\n" ]
      "lines.csv",
      2,
      "emergency_capacity",
      "times the capacity",
      [ "lines.csv", "name,from,to,capacity,emergency_capacity\nT,A,B,100,1.2\n" ] ]

let private json (status: int) (arguments: string list) : JsonNode =
    let outcome = CommandTests.run (arguments @ [ "--json" ])
    Expect.equal outcome.Status status $"the status ({outcome.Errors})"
    JsonNode.Parse outcome.Output

[<Tests>]
let tests =
    testList
        "Formats.Study"
        [ test "a study comes back equal from a folder, a workbook and frames" {
              OptimumTests.forStudies 700_000 25 (fun case ->
                  withTempFolder (fun folder ->
                      for path in [ Path.Combine(folder, "case"); Path.Combine(folder, "case.xlsx") ] do
                          CaseFile.Save(case, path)
                          Expect.equal (CaseFile.Load path).Case case path)

                  Expect.equal (CaseFile.FromTables(CaseFile.ToTables case).Case) case "tables")

              let study = Samples.Load "study"
              Expect.equal (Case.toFrames study |> Map.toSeq |> Case.ofFrames "study") study "frames"
          }

          for file, row, column, words, files in faults do
              test $"{file}, {column}: {words}" {
                  let fault =
                      Seq.exactlyOne (raised<InputException>(fun () -> loadFiles (cleanWith files))).Faults

                  Expect.equal
                      (Path.GetFileName fault.Source, fault.Row.Value, fault.Column)
                      (file, row, column)
                      "the place"

                  Expect.stringContains fault.Message words "the cause"
              }

          test "units are converted, a budget follows the steps' money, and a limit may be called total" {
              let case =
                  (cleanWith
                      [ "generators.csv", "name,bus,capacity,emissions (kg/MWh)\nG,A,1500,400\n"
                        "steps.csv", "element,capacity,cost (M€),annual_cost (M€/yr)\nT,100,12,0.5\n"
                        "settings.csv", "Name,Value\nDiscount rate (%),5\ncurrency,M€\n"
                        "limits.csv",
                        "name,kind,max\na,Budget,30\nb,budget,2 bn€\nc,emissions,1.5 Mt\nd,capacity,2 GW\ntotal,energy,3 GWh\n" ]
                   |> loadFiles)
                      .Case

              Expect.equal case.Settings (CaseSettings(DiscountRate = 0.05, Currency = "M€")) "the settings"
              Expect.equal (case.Generators[0].Emissions, case.Steps[0].AnnualCost) (0.4, 0.5) "the rows"

              Expect.equal
                  [ for each in case.Limits -> each.Max.Value ]
                  [ 30.0; 2000.0; 1.5e6; 2000.0; 3000.0 ]
                  "the limits"
          }

          test "a sheet of the user's own that is called settings is still passed over" {
              let loaded = loadFiles (cleanWith [ "settings.csv", "colour,font\nred,serif\n" ])
              Expect.equal loaded.Case cleanCase "the case"
              Expect.stringContains (Seq.exactlyOne loaded.Warnings) "is ignored" "the warning"
          }

          test "check, solve and verify take the security options, and the plan records them" {
              withTempFolder (fun folder ->
                  let case, out = Path.Combine(folder, "case"), Path.Combine(folder, "out")

                  writeFiles
                      case
                      [ "generators.csv", "name,bus,capacity\nG,A,500\n"
                        "loads.csv", "name,bus,demand\nL,B,90\nM,C,40\n"
                        "lines.csv", "name,from,to,capacity,circuits,reactance\nT,A,B,100,2,0.1\nspur,B,C,50,1,0.1\n"
                        "steps.csv", "element,capacity,cost\nT,100,7\n"
                        "limits.csv", "name,kind,max\nmoney,budget,10\n" ]

                  let rules = [ "--physics"; "dc"; "--security"; "preventive"; "--skip-radial" ]
                  json 0 [ "check"; case ] |> ignore

                  let failure =
                      Seq.exactlyOne ((json 1 ([ "check"; case ] @ rules)).["failures"].AsArray())

                  Expect.equal
                      (string<JsonNode> failure["outage"], failure["shortfall"].GetValue())
                      ("T", 30.0)
                      "today"

                  let plan = json 0 ([ "solve"; case; "--out"; out ] @ rules)

                  Expect.equal
                      [ for field in [ "formatVersion"; "security"; "skippedOutages"; "limits" ] ->
                            plan[field].ToJsonString() ]
                      [ "2"
                        "\"preventive\""
                        "[\"spur\"]"
                        """[{"name":"money","value":7,"price":0}]""" ]
                      "the plan"

                  let saved = Path.Combine(out, "plan.json")
                  Expect.equal (PlanFile.ToJson(PlanFile.Load saved)) (File.ReadAllText saved) "read back whole"

                  Expect.equal
                      (string<JsonNode> (json 0 [ "verify"; case; saved ]).["security"])
                      "preventive"
                      "its own rule"

                  Expect.stringContains (File.ReadAllText(Path.Combine(out, "report.html"))) "grid: spur" "the report"

                  Expect.equal
                      ((json 0 [ "solve"; case ]).["formatVersion"].GetValue())
                      1
                      "with nothing that 0.1.0 misreads")
          } ]
