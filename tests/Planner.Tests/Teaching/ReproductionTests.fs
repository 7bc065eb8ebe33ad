module Planner.Tests.Teaching.ReproductionTests

open System.IO
open Deedle
open DocumentFormat.OpenXml.Packaging
open DocumentFormat.OpenXml.Spreadsheet
open Expecto
open Planner
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures
open Planner.Tests.Cli.CommandTests

let private missed (example: int) (case: Case) : string list =
    [ for row in (Teaching.reproduce example case).Rows.Values do
          if not (row.GetAs<bool> "reproduced") then
              row.GetAs<string> "result" ]

/// Types a case into the workbook as a reader would: under the headers that are there, and in no other column.
let private fill (path: string) (case: Case) : unit =
    use document = SpreadsheetDocument.Open(path, true)
    let book = document.WorkbookPart

    for sheet in book.Workbook.Descendants<Sheet>() do
        for table in
            Formats.CaseFile.ToTables case
            |> Seq.filter (fun table -> table.Name = sheet.Name.Value) do
            let data =
                (book.GetPartById sheet.Id.Value :?> WorksheetPart).Worksheet.GetFirstChild<SheetData>()

            let header = data.FirstChild

            let columns =
                [ for cell in header.ChildElements -> table.Columns |> Seq.findIndex ((=) cell.InnerText) ]

            data.RemoveAllChildren()
            data.AppendChild header |> ignore

            for cells in table.Rows do
                let row = data.AppendChild(Row())

                for column in columns do
                    let cell = row.AppendChild(Cell(DataType = CellValues.String))
                    cell.CellValue <- CellValue(string cells[column])

let private changed (rename: string -> string) (price: StepRow -> float) (case: Case) : Case =
    Case(
        [ for each in case.Generators -> Generator(rename each.Name, each.Bus, each.Capacity) ],
        case.Loads,
        [ for each in case.Lines -> Line(rename each.Name, each.From, each.To, each.Capacity) ],
        [ for each in case.Steps -> StepRow(rename each.Element, each.Capacity, price each, Period = each.Period) ],
        periods = case.Periods
    )

[<Tests>]
let tests =
    testList
        "Teaching.reproduction"
        [ for example, blank in [ 1, "column demand"; 2, "column capacity" ] do
              test $"example {example}'s workbook asks for its figures, and once filled is read with no warning" {
                  withTempFolder (fun folder ->
                      let path = Path.Combine(folder, "example.xlsx")
                      Expect.equal (run [ "workbook"; $"{example}"; path ]).Status 0 "writing"
                      let unfilled = run [ "reproduce"; $"{example}"; path ]
                      Expect.equal unfilled.Status 2 "unfilled"
                      expectMentions [ blank; "is missing" ] unfilled.Errors
                      fill path (Case.sample $"paper-{example}")
                      let filled = run [ "reproduce"; $"{example}"; path ]
                      Expect.equal (filled.Status, filled.Errors) (0, "") filled.Output

                      let typed = File.ReadAllBytes path
                      expectRefused [ "left as it is" ] (fun () -> Teaching.workbook example path)
                      Expect.equal (File.ReadAllBytes path) typed "the reader's workbook")
              }

          test "a mistyped cost spoils the totals and no more" {
              let slip (row: StepRow) =
                  if row.Element = "T8" then 867.0 else row.Cost

              Expect.equal
                  (missed 1 (changed id slip (Case.sample "paper-1")))
                  [ "iteration 3 costs"; "the optimum costs" ]
                  "what is missed"
          }

          test "names match however they are typeset" {
              let subscripts (name: string) =
                  name.Replace("G3", "g₃").Replace("T", "T ")

              let dashes (name: string) = name.Trim('(', ')').Replace(',', '-')
              Expect.isEmpty (missed 1 (changed subscripts _.Cost (Case.sample "paper-1"))) "example 1"
              Expect.isEmpty (missed 2 (changed dashes _.Cost (Case.sample "paper-2"))) "example 2"
          }

          test "another system reproduces nothing, and the stand-in's match is said to prove nothing" {
              let other = run [ "reproduce"; "2"; inRepo "notebooks/cases/garver" ]
              Expect.equal other.Status 1 "the status"
              expectMentions [ "Reproduced: 0 of 9" ] other.Output
              let own = run [ "reproduce"; "2"; inRepo "notebooks/cases/paper-2" ]
              expectMentions [ "Reproduced: 9 of 9"; "validates nothing" ] own.Output
          }

          test "an example that the paper lacks, or a name that is no workbook's, is refused" {
              withTempFolder (fun folder ->
                  expectRefused [ "no example 3" ] (fun () -> Teaching.reproduce 3 (Case.sample "garver"))
                  expectRefused [ ".xlsx" ] (fun () -> Teaching.workbook 1 (Path.Combine(folder, "example.csv"))))
          } ]
