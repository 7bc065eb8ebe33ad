module Planner.Tests.Formats.CsvTests

open System.Globalization
open System.Text
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Formats.Fixtures

let private loads (text: string) = cleanWith [ "loads.csv", text ]

let private sameAsClean =
    [ "as it is", clean
      "Windows line endings", [ for name, text in clean -> name, text.Replace("\n", "\r\n") ]
      "old Mac line endings", [ for name, text in clean -> name, text.Replace("\n", "\r") ]
      "mixed line endings, none at the end", loads "name,bus,demand\r\nL,B,1200.5\rM,B,80"
      "quotes with mixed line endings", loads "\"name\",bus,demand\r\nL,B,\"1200.5\"\r\n\r\nM,B,80\n"
      "tabs", [ for name, text in clean -> name, text.Replace(',', '\t') ]
      "semicolons and decimal commas", [ for name, text in clean -> name, text.Replace(',', ';').Replace('.', ',') ]
      "a sep= line", loads "sep=;\r\nname;bus;demand\r\nL;B;1200,5\r\nM;B;80\r\n"
      "thousands with commas", loads "name,bus,demand\nL,B,\"1,200.5\"\nM,B,80\n"
      "thousands with points", loads "name;bus;demand\nL;B;1.200,5\nM;B;80\n"
      "thousands with narrow spaces", loads "name;bus;demand\nL;B;1\u202F200,5\nM;B;80\n"
      "thousands with apostrophes", loads "name;bus;demand\nL;B;1'200.5\nM;B;80\n"
      "a quoted decimal comma", loads "name,bus,demand\nL,B,\"1200,5\"\nM,B,80\n"
      "1.500 settled by another file",
      cleanWith
          [ "generators.csv", "name;bus;capacity\nG;A;1.500\n"
            "loads.csv", "name;bus;demand\nL;B;1200,5\nM;B;80\n" ]
      "exponents and full-width digits", loads "name,bus,demand\nL,B,1.2005E+03\nM,B,８０\n"
      "any case, spacing and order",
      ("  Loads .CSV", " DEMAND , Name,bus\n1200.5 , L,B\n80,M, \"B\" \n")
      :: List.removeAt 1 clean
      "One Way and yes", cleanWith [ "lines.csv", "name,from,to,capacity,circuits,One Way\nT,A,B,100,2.0,Yes\n" ]
      "MW in the header", loads "name,bus,Demand (MW)\nL,B,1200.5\nM,B,80\n"
      "kW in the header", loads "name,bus,demand [kW]\nL,B,1200500\nM,B,80000\n"
      "GW after the header", loads "name,bus,demand_gw\nL,B,1.2005\nM,B,0.08\n"
      "units in the cells", loads "name,bus,demand\nL,B,1200.5 MW\nM,B,80000 kW\n"
      "money in a header and a cell", cleanWith [ "steps.csv", "element,capacity,Cost (k$),count\nT,100,$12.5,20\n" ]
      "a title", loads "Peak loads; 5 GW case, draft\nName,North grid\n\nname,bus,demand\nL,B,1200.5\nM,B,80\n"
      "empty rows and columns", loads ",,,,\n,name,,bus,demand\n,L,,B,1200.5\n,,,,\n\n,M,,B,80\n,,,,\n"
      "an empty optional table", cleanWith [ "periods.csv", ""; "buses.csv", "name,capacity\n" ]
      "Excel's text export",
      ("loads.txt", "name\tbus\tdemand\nL\tB\t1200.5\nM\tB\t80\n")
      :: List.removeAt 1 clean ]

let private refused =
    [ "1.200 with nothing to settle it", loads "name;bus;demand\nL;B;1.200\n", [ "row 2"; "'1.200' is ambiguous" ]
      "two decimal marks in a column", loads "name;bus;demand\nL;B;1,5\nM;B;2.5\n", [ "row 3"; "decimal mark" ]
      "an unquoted decimal comma", loads "name,bus,demand\nL,B,1200,5\n", [ "row 2"; "4 cells"; "quotes" ]
      "badly grouped digits", loads "name,bus,demand\nL,B,\"12,00.5\"\n", [ "'12,00.5' is not a number" ]
      "MVA", loads "name,bus,demand (MVA)\nL,B,1\n", [ "row 1"; "'MVA' cannot be converted" ]
      "MWh", loads "name,bus,demand (MWh)\nL,B,1\n", [ "'MWh' cannot be converted" ]
      "kW in a title only", loads "Loads in kW\nname,bus,demand\nL,B,1\n", [ "title mentions kW" ]
      "ohms", cleanWith [ "lines.csv", "name,from,to,capacity,reactance (ohm)\nT,A,B,1,2\n" ], [ "per unit" ]
      "a cost per km", cleanWith [ "steps.csv", "element,capacity,cost ($/km)\nT,1,2\n" ], [ "'$/km'" ]
      "two currencies",
      cleanWith
          [ "generators.csv", "name,bus,capacity,marginal_cost ($/MWh)\nG,A,1,2\n"
            "steps.csv", "element,capacity,cost (M€)\nT,1,2\n" ],
      [ "one unit" ]
      "an open quote", loads "name,bus,demand,note\nL,B,1,\"old\nM,B,2,new\n", [ "row 2"; "quote" ]
      "a repeated column", loads "name,bus,demand,Demand (kW)\nL,B,1,2\n", [ "repeats" ]
      "no header", loads "L,B,1\n", [ "no header row"; "name, bus, demand" ]
      "two files for a table", ("loads.tsv", "name\tbus\tdemand\n") :: clean, [ "Remove one" ] ]

/// A case whose bus B has another name.
let private named (name: string) =
    [ for file, text in clean -> file, text.Replace(",B,", $",{name},") ]

let private codePage (page: int) =
    CodePagesEncodingProvider.Instance.GetEncoding page

[<Tests>]
let tests =
    testList
        "Formats.Csv"
        [ for name, files in sameAsClean do
              test $"reads {name}" { Expect.equal (loadFiles files).Case cleanCase "the case" }

          for name, files, parts in refused do
              test $"refuses {name}" { expectRefused parts (fun () -> loadFiles files) }

          for name, encoding in
              [ "UTF-8", Encoding.UTF8
                "UTF-16", Encoding.Unicode
                "big-endian UTF-16", Encoding.BigEndianUnicode ] do
              test $"reads {name} with and without a mark" {
                  for mark in [ encoding.GetPreamble(); [||] ] do
                      let files =
                          [ for file, text in named "東京" -> file, Array.append mark (encoding.GetBytes text) ]

                      Expect.equal (loadBytes files).Case.Loads[0].Bus "東京" "the bus"
              }

          for page, name in [ 1252, "Zürich Süd"; 1251, "Подстанция Северная"; 932, "東京電力の変電所" ] do
              test $"reads code page {page}, and says so" {
                  let loaded =
                      loadBytes [ for file, text in named name -> file, (codePage page).GetBytes text ]

                  Expect.equal loaded.Case.Loads[0].Bus name "the bus"
                  expectWarned [ "not Unicode" ] loaded
              }

          test "a Unicode file shows the code page of the others" {
              let encoding file =
                  if file = "loads.csv" then codePage 1250 else Encoding.UTF8

              let loaded =
                  loadBytes [ for file, text in named "Plzeň" -> file, (encoding file).GetBytes text ]

              Expect.sequenceEqual [ for bus in loaded.Case.Buses -> bus.Name ] [ "A"; "Plzeň" ] "the buses"
          }

          test "names are text, whatever they look like" {
              let names =
                  [ "007"; "7"; "7.0"; "1e3"; "NaN"; "inf"; "TRUE"; "1-2"; "#N/A"; "5\" pipe" ]

              let text = String.concat "" [ for name in names -> $"{name},B,1\n" ]
              let case = (loadFiles (loads $"name,bus,demand\n{text}")).Case
              Expect.sequenceEqual [ for load in case.Loads -> load.Name ] names "the names"
          }

          test "1,200 between commas is read as Excel writes it, with a warning" {
              let loaded = loadFiles (loads "name,bus,demand\nL,B,\"1,200\"\n")
              Expect.equal loaded.Case.Loads[0].Demand 1200.0 "the demand"
              expectWarned [ "thousands separator" ] loaded
          }

          test "shares and prices are converted" {
              let text =
                  "name,bus,capacity,Availability (%),Marginal cost (€/kWh)\nG,A,1,90,0.05\n"

              let plant = (loadFiles (cleanWith [ "generators.csv", text ])).Case.Generators[0]
              Expect.equal (plant.Availability, plant.MarginalCost) (0.9, 50.0) "the plant"
          }

          test "a misspelt column or file gets the nearest name" {
              loadFiles (
                  cleanWith
                      [ "lines.csv", "name,from,to,capacity,circiuts\nT,A,B,1,0\n"
                        "period.csv", "name\n" ]
              )
              |> expectWarned [ "'circiuts'"; "Did you mean 'circuits'?"; "Did you mean 'periods'?" ]
          }

          test "slips that make a valid case get a warning" {
              loadFiles (loads "name,bus,demand\nL,b,1\n")
              |> expectWarned [ "'B' and 'b' are two buses" ]

              loadFiles (cleanWith [ "periods.csv", "name,years\n2030,5\nTotal,5\n" ])
              |> expectWarned [ "row 3"; "sum" ]
          }

          test "a name that differs unseen is explained" {
              expectRefused [ "U+00A0" ] (fun () -> loadFiles (("buses.csv", "name\nA\nB\u00A01\n") :: named "B 1"))
          }

          test "one stray byte does not garble a UTF-8 file" {
              let damaged text =
                  Array.append (Encoding.UTF8.GetBytes(text + "N")) [| 0xE9uy |]

              let files = [ for file, text in named "Москва" -> file, damaged text ]
              expectRefused [ "loads.csv, row 4"; "another encoding" ] (fun () -> loadBytes files)
          }

          test "a clean case has no warnings" { Expect.isEmpty (loadFiles clean).Warnings "the warnings" }

          test "the locale does not matter" {
              let before = CultureInfo.CurrentCulture

              try
                  for culture in [ "de-DE"; "tr-TR"; "ar-SA" ] do
                      CultureInfo.CurrentCulture <- CultureInfo culture

                      for _, files in sameAsClean do
                          Expect.equal (loadFiles files).Case cleanCase culture
              finally
                  CultureInfo.CurrentCulture <- before
          }

          test "tables in memory take numbers of any type, and NaN for a blank" {
              let table name (columns: string list) (row: obj list) =
                  Table(name, columns, [ row :> System.Collections.Generic.IReadOnlyList<obj> ])

              let case =
                  CaseFile
                      .FromTables(
                          [ table "Generators" [ "name"; "bus"; "capacity" ] [ "G"; 1; 0.1f ]
                            table "loads" [ "name"; "bus"; "demand"; "shed_cost" ] [ "L"; 2.0; 5m; nan ]
                            table "lines" [ "name"; "from"; "to"; "capacity" ] [ "T"; "1"; 2L; "inf" ] ]
                      )
                      .Case

              let expected =
                  Case([ Generator("G", "1", 0.1) ], [ Load("L", "2", 5.0) ], [ Line("T", "1", "2", infinity) ])

              Expect.equal case expected "the case"
          } ]
