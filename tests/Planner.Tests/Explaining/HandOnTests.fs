/// The commands, the workbook and the pages by which a plan is defended.
module Planner.Tests.Explaining.HandOnTests

open System
open System.IO
open System.Text.Json.Nodes
open DocumentFormat.OpenXml.Packaging
open DocumentFormat.OpenXml.Validation
open ExcelDataReader
open Expecto
open Planner
open Planner.Drawing
open Planner.Formats
open Planner.Tests.Cli.CommandTests
open Planner.Tests.Formats.Fixtures
open Planner.Tests.Oracle.Checks
open Planner.Tests.Scripting
open Planner.Tests.Support

let private json (arguments: string list) : JsonNode =
    let outcome = run (arguments @ [ "--json" ])
    Expect.equal outcome.Status 0 outcome.Errors
    JsonNode.Parse outcome.Output

let private at (path: string) (node: JsonNode) : JsonNode =
    path.Split '.'
    |> Array.fold
        (fun (parent: JsonNode) name ->
            if Char.IsDigit name[0] then
                parent[int name]
            else
                parent[name])
        node

let private figure (path: string) (node: JsonNode) : float = (at path node).GetValue()

/// The three routes as files, with the cheapest plan and a dear one that is written by hand.
let private withRoutes (check: (string -> string) -> unit) : unit =
    withTempFolder (fun folder ->
        let path (name: string) = Path.Combine(folder, name)
        Case.save (path "case") ReasonTests.routes
        Plan.save (path "best.json") (Plan.solve ReasonTests.routes)

        File.WriteAllText(
            path "mine.json",
            """{ "formatVersion": 1, "builds": [{ "kind": "line", "element": "dear", "period": 1, "steps": 1 }] }"""
        )

        check path)

/// By a library other than the one that wrote it.
let private sheets (bytes: byte array) : Map<string, obj array list> =
    Text.Encoding.RegisterProvider Text.CodePagesEncodingProvider.Instance
    use reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes))

    Map
        [ for _ in 1 .. reader.ResultsCount do
              reader.Name,
              [ while reader.Read() do
                    Array.init reader.FieldCount reader.GetValue ]

              reader.NextResult() |> ignore ]

let private located (places: (float * float) list) : Case =
    Case(
        [ Generator("G", "0", 100.0, MarginalCost = 10.0) ],
        [ Load("L", "1", 50.0) ],
        [ for bus in 1 .. places.Length - 1 -> Line($"T{bus}", "0", $"{bus}", 100.0) ],
        buses = [ for bus, (x, y) in List.indexed places -> Bus($"{bus}", X = x, Y = y) ]
    )

/// Near Oslo, a degree east of it and a degree north.
let private norway = located [ 10.5, 60.0; 11.5, 60.0; 10.5, 61.0 ]

[<Tests>]
let tests =
    testList
        "Explaining"
        [ test "explain gives the fields of each build, and saves a cheaper plan" {
              withRoutes (fun path ->
                  let found = json [ "explain"; path "case"; path "mine.json"; "--out"; path "out" ]

                  Expect.equal
                      [ for name in
                            [ "kind"
                              "element"
                              "period"
                              "needed"
                              "nextBest.status"
                              "nextBest.added.0.element"
                              "failures.0.elements.0" ] -> $"""{at $"builds.0.{name}" found}""" ]
                      [ "line"; "dear"; "1"; "true"; "optimal"; "cheap"; "old" ]
                      "the words"

                  Expect.equal
                      [ for name in
                            [ "failures.0.shortfall"
                              "benefit.total"
                              "nextBest.cost"
                              "nextBest.lowerBound" ] -> figure $"builds.0.{name}" found ]
                      [ 50.0; 0.0; 10.0; 10.0 ]
                      "the figures"

                  Expect.equal
                      (figure "cost" (json [ "verify"; path "case"; path "out/cheaper-plan.json" ]))
                      10.0
                      "the cheaper plan"

                  json [ "solve"; path "case"; "--out"; path "out" ] |> ignore
                  Expect.isFalse (File.Exists(path "out/explanation.json")) "a new plan clears the old reasons")
          }

          test "explain asks about a candidate, solve explains on request, and a failing plan gives status 1" {
              withRoutes (fun path ->
                  let found = json [ "explain"; path "case"; path "best.json"; "--element"; "dear" ]

                  Expect.equal
                      (figure "candidates.0.extraCost" found, figure "candidates.0.breakEvenPrice" found)
                      (15.0, 10.0)
                      "the candidate"

                  Expect.equal
                      (figure "explanation.headroom.growth" (json [ "solve"; path "case"; "--explain" ]))
                      0.3333
                      "solve"

                  File.WriteAllText(path "none.json", """{ "formatVersion": 1, "builds": [] }""")
                  Expect.equal (run [ "explain"; path "case"; path "none.json" ]).Status 1 "the status")
          }

          test "compare sets plans side by side, with a case or without" {
              withRoutes (fun path ->
                  let found =
                      json
                          [ "compare"
                            path "case"
                            path "best.json"
                            path "mine.json"
                            "--out"
                            path "out" ]

                  Expect.equal (figure "plans.0.cost" found, figure "plans.1.cost" found) (10.0, 25.0) "the costs"
                  Expect.equal $"""{at "builds.0.in" found}""" "some" "the mark"
                  Expect.isGreaterThanOrEqual (figure "flows.0.largestDifference" found) 50.0 "the flows"

                  Browser.visit
                      (path "out/comparison.html")
                      (Browser.slide
                       >> snd
                       >> fun title -> Expect.stringContains title "mine: cost 25" "the slider's end")

                  expectMentions [ "states no flows" ] (run [ "compare"; path "best.json"; path "mine.json" ]).Errors
                  Expect.equal (run [ "compare"; path "case"; path "best.json" ]).Status 2 "one plan")
          }

          test "alternatives are saved as plans, and a share of 5 is refused" {
              withRoutes (fun path ->
                  json [ "alternatives"; path "case"; path "best.json"; "--out"; path "out" ]
                  |> ignore

                  Expect.equal (Plan.load (path "out/alternative-1.json")).Cost 10.4 "the alternative"

                  expectMentions
                      [ "0.05 for 5%" ]
                      (run [ "alternatives"; path "case"; path "best.json"; "--within"; "5" ]).Errors)
          }

          test "the workbook is valid, and agrees with the JSON" {
              withTempFolder (fun folder ->
                  let saved =
                      json [ "solve"; inRepo "notebooks/cases/study"; "--physics"; "dc"; "--out"; folder ]

                  let book = sheets (File.ReadAllBytes(Path.Combine(folder, "plan.xlsx")))

                  let column (sheet: string) (title: string) =
                      [ for row in book[sheet].Tail -> row[Array.IndexOf(book[sheet].Head, box title)] ]

                  let each (list: string) (field: string) =
                      [ for item in (at list saved).AsArray() -> box (figure field item) ]

                  Expect.equal (column "summary" "value").[2] (box (figure "cost" saved)) "the cost"
                  Expect.equal (column "builds" "outlay (EUR)") (each "builds" "outlay") "the outlays"
                  Expect.equal (column "limits" "value") (each "limits" "value") "the limits"
                  Expect.equal (column "builds" "period").[0] (box "2030") "a name stays text"

                  Expect.equal
                      (column "prices" "price (EUR/MWh)").[0]
                      (box (figure "operations.0.prices.Cape" saved))
                      "a price"

                  Expect.contains (column "settings" "value") (box $"""{saved["caseFingerprint"]}""") "the fingerprint"
                  Expect.isNonEmpty (column "congestion" "line") "congestion"

                  for title, part in [ "construction", "construction"; "generation", "generation" ] do
                      let periods =
                          column "costs" $"{title} (EUR)" |> List.take 4 |> List.sumBy unbox<float>

                      near periods (figure $"costs.{part}" saved) $"the periods' {title}"

                  use document = SpreadsheetDocument.Open(Path.Combine(folder, "plan.xlsx"), false)

                  Expect.isEmpty
                      [ for fault in OpenXmlValidator().Validate document -> fault.Description ]
                      "faults against the schema")
          }

          test "a table too long for a sheet stays in CSV, and the workbook says so" {
              let case = Case.sample "garver"
              let book = sheets (PlanWorkbook.Bytes(PlanReport(case, Plan.solve case, null), 14))
              Expect.isFalse (book.ContainsKey "flows") "the sheet"
              Expect.contains [ for row in book["summary"] -> row[1] ] (box "flows.csv has its 15 rows.") "the summary"
          }

          test "the report sorts, filters and finds a build, and names stay text" {
              withTempFolder (fun folder ->
                  let case = Systems.hostile ()
                  let plan = Plan.solve case

                  Browser.visit (Report.saveExplained folder case plan (Plan.explain case plan)) (fun page ->
                      let ask (script: string) = Browser.evaluate<string> page script

                      expectMentions
                          [ "What to build"; $"Line {Systems.markup} ("; "case fingerprint"; "0.2" ]
                          (ask "document.body.innerText")

                      ask "(document.querySelector('tbody tr').click(), '')" |> ignore
                      Browser.waitUntil page "document.querySelector('.annotation-text')"

                      Expect.equal
                          (ask "document.querySelector('.annotation-text').textContent")
                          Systems.markup
                          "the pointer"

                      Expect.equal
                          (Browser.evaluate page "document.querySelectorAll('img, image, svg a').length")
                          0
                          "elements made of names")

                  let mesh = Systems.mesh 10
                  let large = Plan.solveWith (SolveOptions(Method = Method.Iterate)) mesh

                  Browser.visit (Report.save folder mesh large) (fun page ->
                      let shown (column: int) (action: string) =
                          Browser.evaluate<string array>
                              page
                              $"(table => ({action}, [...table.tBodies[0].rows].filter(row => !row.hidden).map(row => row.cells[{column}].textContent)))(document.querySelector('table'))"

                      let costs =
                          large.Builds
                          |> Seq.map _.Cost
                          |> Seq.sort
                          |> Seq.map Wording.number
                          |> Array.ofSeq

                      Expect.equal (shown 4 "table.rows[0].cells[4].click()") costs "sorted as numbers"
                      Expect.equal (shown 4 "table.rows[0].cells[4].click()") (Array.rev costs) "and back"
                      let name = large.Builds[0].Element

                      Expect.equal
                          (shown
                              1
                              $"table.previousSibling.value = '{name}', table.previousSibling.dispatchEvent(new Event('input'))")
                          [| name |]
                          "filtered"))
          }

          test "the report has the reader's warnings, even after a what-if" {
              withTempFolder (fun folder ->
                  let loaded = loadFiles (cleanWith [ "remarks.csv", "a\n1\n" ])
                  let case = Case.scaleLoad 1.0 loaded.Case

                  expectMentions
                      [ "remarks.csv is not a table" ]
                      (File.ReadAllText(Report.save folder case (Plan.solve case))))
          }

          test "longitudes and latitudes are told from a schematic's positions" {
              Expect.isTrue (Earth.isGeographic norway) "Norway"
              Expect.isFalse (Earth.isGeographic (Case.sample "study")) "from the origin"
              Expect.isFalse (Earth.isGeographic (located [ -30.5, 30.0; -31.5, 31.0 ])) "in the Atlantic"
              Expect.isFalse (Earth.isGeographic (located [ 10.0, 20.0; 20.0, 20.0 ])) "whole numbers"
          }

          test "a map is in true proportion, and draws its coast offline" {
              let nodes, _, _ = Earth.draw 800.0 800.0 [| 10.5, 59.5; 11.5, 59.5; 10.5, 60.5 |]
              near (float ((nodes[1] - nodes[0]).Length() / (nodes[2] - nodes[0]).Length())) 0.5 "cos 60°"

              withTempFolder (fun folder ->
                  Browser.visit (Report.save folder norway (Plan.solve norway)) (fun page ->
                      Expect.isGreaterThan
                          (Browser.evaluate page "document.querySelectorAll('.shapelayer path').length")
                          0
                          "outlines"

                      expectMentions
                          [ "50–80%"; "price of one MWh" ]
                          (Browser.evaluate page "document.querySelector('.planner-chart').textContent")))
          }

          test "a sweep keeps its runs' security rule" {
              let secure = SolveOptions(Security = Security.Corrective)
              let frame = [ 1 ] |> Sweep.run (fun _ -> ReasonTests.routes, secure)
              Expect.equal (frame.GetColumn<float> "cost").[1] 20.4 "two new routes"
          } ]
