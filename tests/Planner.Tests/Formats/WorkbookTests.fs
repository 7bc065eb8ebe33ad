module Planner.Tests.Formats.WorkbookTests

open System.IO
open System.IO.Compression
open Expecto
open Planner.Formats
open Planner.Tests.Formats.Fixtures

let private main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"

let private office =
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

let private package = "http://schemas.openxmlformats.org/package/2006"

/// A cell from a short notation: 'text, a number, or the XML that follows its reference.
let private cell (reference: string) (text: string) =
    if text = "" then
        ""
    elif text.StartsWith '\'' then
        $"""<c r="{reference}" t="inlineStr"><is><t>{text[1..]}</t></is></c>"""
    elif text.Contains '>' then
        $"""<c r="{reference}" {text}</c>"""
    else
        $"""<c r="{reference}"><v>{text}</v></c>"""

/// A worksheet from rows whose cells are parted by |, with more XML after them.
let private sheetWith (extra: string) (rows: string list) =
    let row index (text: string) =
        let cells =
            text.Split '|'
            |> Array.mapi (fun at -> cell $"{char (int 'A' + at)}{index + 1}")

        $"""<row r="{index + 1}">{String.concat "" cells}</row>"""

    $"""<worksheet xmlns="{main}"><sheetData>{String.concat "" (List.mapi row rows)}</sheetData>{extra}</worksheet>"""

let private sheet = sheetWith ""

/// An .xlsx file made without the product's writer. Style 1 is a percentage, 2 a date and 3 the given format.
/// A sheet named snapshots is hidden, and the workbook asks to be calculated when it is opened.
let private formatted (format: string) (sheets: (string * string) list) : byte array =
    let code = System.Security.SecurityElement.Escape format

    let state name =
        if name = "snapshots" then "hidden" else "visible"

    let each (write: int -> string -> string) =
        sheets
        |> List.mapi (fun index (name, _) -> write (index + 1) name)
        |> String.concat ""

    let relations (body: string) =
        $"""<Relationships xmlns="{package}/relationships">{body}</Relationships>"""

    let typed (part: string) (kind: string) =
        $"""<Override PartName="/xl/{part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>"""

    let types =
        typed "workbook" "sheet.main"
        + typed "styles" "styles"
        + each (fun n _ -> typed $"worksheets/s{n}" "worksheet")

    let listed =
        each (fun n name -> $"""<sheet name="{name}" sheetId="{n}" state="{state name}" r:id="s{n}"/>""")

    let linked =
        each (fun n _ -> $"""<Relationship Id="s{n}" Type="{office}/worksheet" Target="worksheets/s{n}.xml"/>""")

    let parts =
        [ "[Content_Types].xml",
          $"""<Types xmlns="{package}/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{types}</Types>"""
          "_rels/.rels", relations $"""<Relationship Id="w" Type="{office}/officeDocument" Target="xl/workbook.xml"/>"""
          "xl/workbook.xml",
          $"""<workbook xmlns="{main}" xmlns:r="{office}"><sheets>{listed}</sheets><calcPr fullCalcOnLoad="1"/></workbook>"""
          "xl/_rels/workbook.xml.rels",
          relations (
              linked
              + $"""<Relationship Id="y" Type="{office}/styles" Target="styles.xml"/>"""
          )
          "xl/styles.xml",
          $"""<styleSheet xmlns="{main}"><numFmts><numFmt numFmtId="164" formatCode="{code}"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="9"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>"""
          yield!
              sheets
              |> List.mapi (fun index (_, xml) -> $"xl/worksheets/s{index + 1}.xml", xml) ]

    use bytes = new MemoryStream()

    using (new ZipArchive(bytes, ZipArchiveMode.Create, true)) (fun zip ->
        for name, xml in parts do
            use writer = new StreamWriter(zip.CreateEntry(name).Open())
            writer.Write xml)

    bytes.ToArray()

let private workbook = formatted "General"

let private usual =
    [ "Steps ", sheet [ "'element|'capacity|'cost|'count"; "'T|100|12.5|20" ]
      "GENERATORS",
      sheet
          [ "'Plants of 2030"
            ""
            "|'Name|'Bus|'Capacity (GW)"
            "|'G|'A|><f>3/2</f><v>1.5</v>" ]
      "loads", sheet [ "'name|'bus|'demand"; "'L|'B|'1,200.5"; ""; "'M|'B|' 80 " ]
      "lines",
      sheet
          [ "'name|'from|'to|'capacity|'circuits|'one way"
            "'T|'A|'B|100|2|t=\"b\"><v>1</v>" ] ]

let private loadAs (format: string) (sheets: (string * string) list) =
    loadFile "grid.xlsx" null (formatted format (sheets @ usual |> List.distinctBy fst))

let private loadWith = loadAs "General"

let private styled (value: string) = $"s=\"3\"><v>{value}</v>"

/// The plant whose cell under one more heading, or under its capacity, has the format.
let private plantWith (heading: string) (format: string) (value: string) =
    let rows =
        if heading.StartsWith "capacity" then
            [ $"'name|'bus|'{heading}"; $"'G|'A|{styled value}" ]
        else
            [ $"'name|'bus|'capacity|'{heading}"; $"'G|'A|1|{styled value}" ]

    (loadAs format [ "GENERATORS", sheet rows ]).Case.Generators[0]

let private loads (rows: string list) =
    [ "loads", sheet ("'name|'bus|'demand|'shed_cost" :: rows) ]

[<Tests>]
let tests =
    testList
        "Formats.Workbook"
        [ test "reads titles, formulas, numbers as text and sheets in any order and case" {
              let loaded = loadWith [ "Notes", sheet [ "'hello" ] ]
              Expect.equal loaded.Case cleanCase "the case"
              expectWarned [ "sheet 'Notes'" ] loaded
          }

          test "a number and its text name the same bus" {
              let case = (loadWith (loads [ "7|12|1"; "8|'12|1" ])).Case

              Expect.sequenceEqual
                  [ for load in case.Loads -> load.Name, load.Bus ]
                  [ "7", "12"; "8", "12" ]
                  "the loads"
          }

          test "a cell shown as 90% is 0.9, whatever its heading" {
              for heading in [ "availability"; "Availability (%)" ] do
                  let plants =
                      sheet [ $"'name|'bus|'capacity|'{heading}"; "'G|'A|1|s=\"1\"><v>0.9</v>" ]

                  expectNear (loadWith [ "GENERATORS", plants ]).Case.Generators[0].Availability 0.9 heading
          }

          for heading, format, value, expected in
              [ "availability", "0.0%_);(0.0%)", "0.9", 0.9
                "availability (%)", "0%;[Red]-0%", "0.9", 0.9
                "availability", "0\\%", "90", 0.9
                "availability (%)", "0\" %\"", "90", 0.9
                "capacity", "0\" kW\"", "250", 0.25
                "capacity", "#,##0.0\\ \\G\\W", "1.25", 1250.0
                "capacity", "0.0,\" GW\"", "1250", 1250.0
                "capacity", "[>=1000]0.0,\" GW\";0\" MW\"", "250", 250.0
                "capacity (GW)", "0.0,", "1250", 1250.0
                "capacity", "0.00E+00", "1250", 1250.0
                "capacity", "_(* #,##0_);_(* \\(#,##0\\);_(* \"-\"??_);_(@_)", "1250", 1250.0
                "marginal_cost", "#,##0.00\\ [$€-407];\\-#,##0.00\\ [$€-407]", "-5", -5.0
                "marginal_cost", "0.0\" ct/kWh\"", "5", 50.0
                "marginal_cost", "\"$\"0.0,\"k\"", "5000", 5000.0 ] do
              test $"{value} shown as {format} under {heading}" {
                  let plant = plantWith heading format value

                  let read =
                      match heading[0] with
                      | 'a' -> plant.Availability
                      | 'c' -> plant.Capacity
                      | _ -> plant.MarginalCost

                  expectNear read expected heading
              }

          test "refuses a unit in a format that cannot be converted" {
              expectRefused [ "row 2"; "'MVA'" ] (fun () -> plantWith "capacity" "0\" MVA\"" "5")
          }

          test "times of day are names, durations are hours, and a hidden sheet is told of" {
              for format in [ "h:mm"; "[h]:mm:ss"; "h:mm AM/PM" ] do
                  let time, midnight = styled "0.3333333333333333", styled "1"
                  let rows = [ "'name|'hours"; $"{time}|{time}"; $"{midnight}|1" ]
                  let loaded = loadAs format [ "snapshots", sheet rows ]
                  let read = [ for each in loaded.Case.Snapshots -> each.Name, each.Hours ]
                  Expect.equal read [ "08:00", 8.0; "24:00", 1.0 ] format
                  expectWarned [ "'snapshots' is hidden" ] loaded
          }

          test "a hidden row is told of" {
              let rows = sheet [ "'name|'bus|'demand"; "'L|'B|1"; "'M|'B|1" ]

              loadWith [ "loads", rows.Replace("<row r=\"3\"", "<row r=\"3\" hidden=\"1\"") ]
              |> expectWarned [ "hidden"; "row 3" ]
          }

          test "a formula's 0 is refused where no formula has a value, and doubted otherwise" {
              let zero = loads [ "'L|'B|><f>1+1</f><v>0</v>" ]
              let plants = "GENERATORS", sheet [ "'name|'bus|'capacity"; "'G|'A|1" ]
              expectRefused [ "row 2, column demand"; "never calculated" ] (fun () -> loadWith (plants :: zero))
              expectWarned [ "may never have been calculated" ] (loadWith zero)
          }

          test "a cell merged down a column belongs to each of its rows" {
              let merge = "<mergeCells><mergeCell ref=\"D2:D3\"/></mergeCells>"
              let rows = [ "'name|'bus|'demand|'shed_cost"; "'L|'B|1|500"; "'M|'B|1"; "'N|'B|1" ]
              let case = (loadWith [ "loads", sheetWith merge rows ]).Case
              let costs = [ for load in case.Loads -> Option.ofNullable load.ShedCost ]
              Expect.equal costs [ Some 500.0; Some 500.0; None ] "the costs"
          }

          test "a formula that comes to empty text is a blank" {
              let case = (loadWith (loads [ "'L|'B|1|t=\"str\"><f>\"\"</f><v></v>" ])).Case
              Expect.isFalse case.Loads[0].ShedCost.HasValue "the cost"
          }

          for name, value, part in
              [ "a formula never calculated", "><f>1+1</f><v></v>", "no stored value"
                "a formula with no value at all", "><f>1+1</f>", "no stored value"
                "an error", "t=\"e\"><f>1/0</f><v>#DIV/0!</v>", "error"
                "a date", "s=\"2\"><v>46000</v>", "is a date"
                "ambiguous text", "'1,200", "ambiguous" ] do
              test $"refuses {name} even in an optional column" {
                  expectRefused [ "grid.xlsx, sheet 'loads', row 3, column shed_cost"; part ] (fun () ->
                      loadWith (loads [ ""; $"'L|'B|1|{value}" ]))
              }

          test "refuses a damaged file" {
              for bytes in [ (workbook usual)[..300]; "name,bus"B; [||] ] do
                  expectRefused [ "damaged" ] (fun () -> loadFile "grid.xlsx" null bytes)
          }

          test "refuses a sheet that spans too many cells" {
              let far =
                  $"""<worksheet xmlns="{main}"><sheetData><row r="1000000"><c r="XFD1000000"><v>1</v></c></row></sheetData></worksheet>"""

              expectRefused [ "limit" ] (fun () -> loadWith [ "loads", far ])
          }

          test "refuses a workbook that unpacks to too much" {
              use bytes = new MemoryStream()

              using (new ZipArchive(bytes, ZipArchiveMode.Create, true)) (fun zip ->
                  use entry = zip.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open()
                  let megabyte = Array.create (1 <<< 20) 32uy

                  for _ in 0..256 do
                      entry.Write(megabyte, 0, megabyte.Length))

              expectRefused [ "256 MB" ] (fun () -> loadFile "grid.xlsx" null (bytes.ToArray()))
          } ]
