module Planner.Tests.Formats.SavingTests

open System
open System.IO
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures

let private awkwardNames =
    [| "=1+1"
       "+x"
       "-7"
       "@home"
       "'=quoted"
       "'tis"
       "=\"7\""
       "007"
       "1,5"
       "1.50"
       "a;b"
       "say \"hi\""
       "\"q\""
       "two\nlines"
       "cr\r\nlf"
       "tab\tbed"
       "東京"
       "🔌"
       "_x0041_"
       "bell\u0007"
       "TRUE"
       "inf"
       "NaN"
       "name"
       "1-2"
       "sep=;"
       "#2"
       "a|b"
       "<b>&amp;"
       "a, \"b\" ,c" |]

/// A case that uses every table and column, with awkward names and numbers of up to 17 digits.
let private randomCase (seed: int) : Case =
    let random = Random seed

    let names count =
        awkwardNames |> Array.randomSampleWith random count

    let pick (items: 'T array) = Array.randomChoiceWith random items

    let number () =
        pick
            [| random.NextDouble() * 1e3
               float (random.Next(1000, 9999)) / 1e3
               float (random.Next(1, 2000))
               1e-7 |]

    let maybe () =
        if random.Next 2 = 0 then
            Nullable(number ())
        else
            Nullable()

    let orAll (items: string array) = pick [| null; pick items |]

    let buses, periods, snapshots, lines =
        names 4, names (random.Next(1, 3)), names (random.Next(1, 3)), names 3

    let limit () = pick [| number (); infinity |]

    Case(
        [ for name in names 2 ->
              Generator(
                  name,
                  pick buses,
                  number (),
                  MarginalCost = -number(),
                  Availability = random.NextDouble(),
                  Period = orAll periods
              ) ],
        [ for name in names (random.Next 3) ->
              Load(name, pick buses, number (), ShedCost = maybe (), Snapshot = orAll snapshots) ],
        [ for index, name in Array.indexed lines ->
              Line(
                  name,
                  buses[index],
                  buses[index + 1],
                  limit (),
                  Circuits = random.Next 3,
                  Reactance = maybe (),
                  OneWay = pick [| true; false |],
                  FlowCost = number ()
              ) ],
        [ for name in lines[.. random.Next 3 - 1] ->
              StepRow(
                  name,
                  limit (),
                  number (),
                  Count = random.Next(1, 4),
                  UnitCost = maybe (),
                  Kind = ElementKind.Line,
                  Reactance = maybe (),
                  Earliest = orAll periods,
                  Period = orAll periods
              ) ],
        [ for name in buses ->
              if seed % 2 = 0 then
                  Bus name
              else
                  Bus(name, Capacity = limit (), X = maybe (), Y = maybe ()) ],
        [ for name in periods -> Period(name, CostFactor = number (), Years = number ()) ],
        [ for name in snapshots -> Snapshot(name, Hours = number ()) ]
    )

let private saved (name: string) (case: Case) : LoadedCase =
    withTempFolder (fun folder ->
        let path = Path.Combine(folder, name)
        CaseFile.Save(case, path)
        CaseFile.Load path)

let private filesIn (folder: string) =
    Directory.GetFiles folder
    |> Array.map Path.GetFileName
    |> Array.sort
    |> List.ofArray

[<Tests>]
let tests =
    testList
        "Formats.Saving"
        [ for form, roundTrip in
              [ "a folder", saved "case"
                "a workbook", saved "case.xlsx"
                "tables", (fun case -> CaseFile.FromTables(CaseFile.ToTables case)) ] do
              test $"a case comes back equal from {form}, with no warning" {
                  for seed in 1..60 do
                      let case = randomCase seed
                      let loaded = roundTrip case
                      Expect.equal loaded.Case case $"seed {seed}"
                      Expect.isEmpty loaded.Warnings $"seed {seed}"
              }

          test "a name that looks like a formula stays text in a spreadsheet" {
              withTempFolder (fun folder ->
                  let names = [ "=A1"; "+A1"; "-A1"; "@A1" ]
                  let case = Case([], [ for name in names -> Load(name, "B", 1.0) ], [])
                  CaseFile.Save(case, folder)
                  let rows = File.ReadAllLines(Path.Combine(folder, "loads.csv"))
                  Expect.sequenceEqual rows[1..] [ for name in names -> $"'{name},B,1" ] "the rows")
          }

          test "a workbook is valid Open XML and holds no formula" {
              withTempFolder (fun folder ->
                  let path = Path.Combine(folder, "case.xlsx")
                  CaseFile.Save(Case([], [ for name in awkwardNames -> Load(name, "B", 1.0) ], []), path)

                  use document =
                      DocumentFormat.OpenXml.Packaging.SpreadsheetDocument.Open(path, false)

                  let errors = DocumentFormat.OpenXml.Validation.OpenXmlValidator().Validate document
                  Expect.isEmpty [ for error in errors -> error.Description ] "the errors"

                  for sheet in document.WorkbookPart.WorksheetParts do
                      Expect.isEmpty
                          (sheet.Worksheet.Descendants<DocumentFormat.OpenXml.Spreadsheet.CellFormula>())
                          "formulas")
          }

          test "another case is replaced only on request, and then wholly" {
              withTempFolder (fun folder ->
                  writeFiles folder (("notes.txt", "mine") :: clean)
                  let other = cleanCase.Without "T"
                  CaseFile.Save(cleanCase, folder)
                  expectRefused [ "overwrite" ] (fun () -> CaseFile.Save(other, folder))
                  Expect.equal (File.ReadAllText(Path.Combine(folder, "lines.csv"))) (snd clean[2]) "untouched"
                  CaseFile.Save(other, folder, true)
                  Expect.equal (CaseFile.Load folder).Case other "the new case"

                  Expect.equal
                      (filesIn folder)
                      [ "buses.csv"; "generators.csv"; "lines.csv"; "loads.csv"; "notes.txt" ]
                      "files")
          }

          test "a PyPSA folder is never replaced" {
              withTempFolder (fun folder ->
                  writeFiles folder PypsaTests.network
                  expectRefused [ "PyPSA" ] (fun () -> CaseFile.Save(cleanCase, folder, true)))
          }

          test "a failed write leaves nothing behind" {
              withTempFolder (fun folder ->
                  Directory.CreateDirectory(Path.Combine(folder, "steps.csv")) |> ignore
                  expectRefused [ "steps.csv cannot be written" ] (fun () -> CaseFile.Save(cleanCase, folder))
                  Expect.isEmpty (filesIn folder) "the files")
          }

          test "each sample is its folder in the repository, and can be written out but not over an edit" {
              for folder in Directory.GetDirectories(inRepo "notebooks/cases") do
                  let name = Path.GetFileName folder
                  Expect.equal (Samples.Load name) (CaseFile.Load folder).Case name
                  Expect.isNotEmpty (Samples.Note name) "its note"

                  withTempFolder (fun copy ->
                      Samples.Save(name, copy)
                      Samples.Save(name, copy)
                      Expect.equal (CaseFile.Load copy).Case (Samples.Load name) name
                      File.AppendAllText(Path.Combine(copy, "loads.csv"), "mine,1,1\n")
                      expectRefused [ "loads.csv" ] (fun () -> Samples.Save(name, copy)))

              expectRefused [ "garver" ] (fun () -> Samples.Load "graver")
          } ]
