/// Tables as people make them: each gives the clean case, or a message that names the cause.
module Planner.Tests.Formats.TableTests

open System.IO
open System.Text
open System.Text.RegularExpressions
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures

let private study =
    [ "generators.csv", "name,bus,capacity,marginal_cost,availability\nDam,North,500,20,0.9\nWind,South,0,0,0.5\n"
      "loads.csv", "name,bus,demand,period\nCity,South,120,2030\nCity,South,180,2035\n"
      "lines.csv", "name,from,to,capacity\nValley,North,South,100\n"
      "steps.csv", "element,capacity,cost\nValley,100,2000000\nWind,50,500000\n"
      "periods.csv", "name,years\n2030,5\n2035,10\n"
      "snapshots.csv", "name,hours\npeak,760\nbase,8000\n" ]

let private studyCase =
    Case(
        [ Generator("Dam", "North", 500.0, MarginalCost = 20.0, Availability = 0.9)
          Generator("Wind", "South", 0.0, Availability = 0.5) ],
        [ Load("City", "South", 120.0, Period = "2030")
          Load("City", "South", 180.0, Period = "2035") ],
        [ Line("Valley", "North", "South", 100.0) ],
        [ StepRow("Valley", 100.0, 2e6); StepRow("Wind", 50.0, 5e5) ],
        null,
        [ Period("2030", Years = 5.0); Period("2035", Years = 10.0) ],
        [ Snapshot("peak", Hours = 760.0); Snapshot("base", Hours = 8000.0) ]
    )

let private put (table: string) (text: string) =
    ($"{table}.csv", text) :: study |> List.distinctBy fst

let private edit (table: string) (change: string -> string) =
    [ for name, text in study -> name, (if name = $"{table}.csv" then change text else text) ]

let private add (table: string) (rows: string) = edit table (fun text -> text + rows)

let private swap (table: string) (old: string) (fresh: string) = edit table _.Replace(old, fresh)

let private steps (heading: string) (valley: string) (wind: string) =
    put "steps" $"element,capacity,{heading}\nValley,100,{valley}\nWind,50,{wind}\n"

let private plants (headings: string) (dam: string) (wind: string) =
    put "generators" $"name,bus,capacity,{headings}\nDam,North,500,{dam}\nWind,South,0,{wind}\n"

let private readAsClean =
    [ for heading in
          [ "Cost (M$)"
            "cost [MEUR]"
            "Cost ($m)"
            "Cost (Mio. €)"
            "Cost in million USD" ] do
          heading, steps heading "2" "0.5", "millions"
      for heading in
          [ "Cost ($'000)"
            "Cost (thousands of dollars)"
            "cost (kCHF)"
            "Cost (10^3 US$)" ] do
          heading, steps heading "2000" "500", "thousands"
      "scales in cells", steps "cost" "$2M" "500k", "different scales"
      "scale words in cells", steps "Cost (€)" "2 million" "EUR 500000", "millions"
      "a scale in a title", put "steps" "Costs in M€\nelement,capacity,cost\nValley,100,2\nWind,50,0.5\n", "title"
      "a scale in a footnote", steps "cost" "2" "0.5\nNote: costs in millions", "millions"
      "a row of units", put "steps" "element,capacity,cost\n-,GW,M$\nValley,0.1,2\nWind,0.05,0.5\n", "millions"
      "cents", plants "Marginal cost (ct/kWh),availability" "2,0.9" "0,0.5", "cents"
      for unit, price in [ "c/kWh", "2"; "€ per kWh", "0.02" ] do
          unit, edit "generators" (fun text -> $"Prices in {unit}\n" + text.Replace(",20,", $",{price},")), unit
      "fractions under a percent sign", swap "generators" "availability" "availability (%)", "fractions"
      "per cent in a title",
      edit "generators" (fun text -> "Availability in %\n" + text.Replace("0.9", "90").Replace("0.5", "50")),
      "per cent"
      "accounting dashes", swap "generators" "South,0,0" "South, - , $ -  ", "dash"
      for label in [ "Total hours"; "Sum"; "Subtotal"; "Gesamt"; "Whole year"; "" ] do
          $"a total called '{label}'", add "snapshots" $"{label},8760\n", "total"
      "a total above its parts", swap "snapshots" "peak" "Total,8760\npeak", "total"
      "subtotals", swap "snapshots" "760\n" "760\nSubtotal,760\n", "total"
      "a total of loads", add "loads" "Total,,300,\n", "total"
      "a total of steps", add "steps" "Grand total,150,2500000\n", "total"
      for note in [ "Source: ministry, 2024"; "* provisional figures"; "Provisional figures" ] do
          $"the note '{note}'", add "periods" $"{note}\n", note
      "a note under the lines", add "lines" "\nRatings are for summer\n", "Ratings"
      "years in descending order", put "periods" "name,years\n2035,10\n2030,5\n", "order"
      "a year as a decimal", swap "loads" "2035" "2035.0", "'2035.0' is read as"
      for heading in [ "Year"; "Stage"; "when" ] do
          $"periods under '{heading}'", swap "loads" "period" heading, heading
      "a table of periods headed Year", swap "periods" "name" "Year", "'Year'"
      for headings in
          [ "2030,2035"
            "Demand 2030,Demand 2035"
            "demand (2030),demand (2035)"
            "2030 MW,2035 MW" ] do
          headings, put "loads" $"name,bus,{headings}\nCity,South,120,180\n", "each period"
      "a column for each period in GW", put "loads" "name,bus,2030 (GW),2035 (GW)\nCity,South,0.12,0.18\n", "each"
      "an element in another case", swap "steps" "Valley" "VALLEY", "letter case" ]

let private warned =
    [ for slip in [ "Suoth"; "Sout"; "Souuth"; "Sputh"; "south" ] do
          $"the bus {slip}", swap "lines" "South" slip, [ $"'{slip}'"; "two buses" ]
      for slip in [ "city"; "Ctiy" ] do
          $"the load {slip}", swap "loads" "2030\nCity" $"\n{slip}", [ $"'{slip}'"; "two loads" ]
      "a forgotten row", add "loads" "Mill,North,5,2030\n", [ "'Mill' has no row for the period '2035'" ]
      "a blank in a column for a period",
      put "loads" "name,bus,2030,2035\nCity,South,1,2\nMill,North,,3\n",
      [ "'Mill' has no row for the period '2030'" ]
      "a period with no load", add "periods" "2040,5\n", [ "'2040' has no load" ]
      "a total that is not the sum", add "snapshots" "Total,5\n", [ "read like any other row" ]
      "a fraction among percentages", plants "availability (%)" "90" "0.5", [ "row 3"; "0.5%" ]
      "stages out of order", cleanWith [ "periods.csv", "name\nStage 2\nStage 1\n" ], [ "stands before" ] ]

let private refused =
    [ "another currency in a cell", steps "Cost ($)" "€5" "5", [ "row 2"; "'€'"; "currency" ]
      "a word beside an amount", steps "cost" "5 tbc" "5", [ "row 2"; "'5 tbc'" ]
      "a dash for a shed cost", put "loads" "name,bus,demand,shed_cost\nCity,South,1,-\n", [ "dash"; "blank" ]
      "periods with no table", List.removeAt 4 study, [ "'2030', '2035'"; "periods.csv" ]
      "a column for a year that is no period", put "loads" "name,bus,2030,2040\nCity,South,1,2\n", [ "column 2040" ]
      "a bad cell in a column for a period", put "loads" "name,bus,2030,2035\nCity,South,1,x\n", [ "column 2035" ]
      "an unknown column that tells rows apart",
      put "loads" "name,bus,demand,variant\nCity,South,1,low\nCity,South,2,high\nCity,South,3,top\n",
      [ "column variant"; "unknown" ] ]

let private unremarkable =
    [ "the study", study
      "an amount in a title", edit "steps" (fun text -> "A budget of 5 M$ for 2030\n" + text)
      "a word in place of a unit of money", steps "Cost (base)" "2" "1"
      "a plant called Total", add "generators" "Total Energies,North,7,1,1\n"
      "a bus called Total",
      ("buses.csv", "name\nNorth\nSouth\nTotal\n")
      :: add "lines" "Spur,South,Total,1\n"
      "names in a series",
      add "lines" "a,bus1,bus2,1\nb,NodeA,NodeB,1\nc,Unit II,Unit III,1\nd,site a,site b,1\ne,East,West,1\n" ]

/// A row of the list of known faults: the cost, or a message that matches, or both.
[<Tests>]
let tests =
    testList
        "Formats.Tables"
        [ for name, files, part in readAsClean do
              test $"reads {name}, and says so" {
                  let loaded = loadFiles files
                  Expect.equal loaded.Case studyCase "the case"
                  expectWarned [ part ] loaded
              }

          for name, files, parts in warned do
              test $"warns of {name}" { expectWarned parts (loadFiles files) }

          for name, files, parts in refused do
              test $"refuses {name} with one fault" {
                  let error = refusal (fun () -> loadFiles files) :?> InputException
                  expectMentions parts (string (Seq.exactlyOne error.Faults))
              }

          for name, files in unremarkable do
              test $"says nothing of {name}" { Expect.isEmpty (loadFiles files).Warnings "the warnings" }

          test "money that keeps to one scale stays on it" {
              let loaded =
                  loadFiles (cleanWith [ "steps.csv", "element,capacity,Cost (M$),unit_cost\nT,100,12.5,0.1\n" ])

              let step = loaded.Case.Steps[0]
              Expect.equal (step.Cost, step.UnitCost.Value, loaded.Warnings.Count) (12.5, 0.1, 0) "the step"
          }

          test "plants may have a column for each snapshot" {
              let case =
                  (loadFiles (plants "availability peak,availability base" "1,0.8" "0.1,0.4")).Case

              Expect.sequenceEqual
                  [ for plant in case.Generators -> plant.Name, plant.Snapshot, plant.Availability ]
                  [ "Dam", "peak", 1.0
                    "Dam", "base", 0.8
                    "Wind", "peak", 0.1
                    "Wind", "base", 0.4 ]
                  "the plants"
          }

          test "the year in which a plant was built is no period" {
              let loaded =
                  loadFiles (plants "marginal_cost,availability,year" "20,0.9,2030" "0,0.5,2035")

              Expect.equal loaded.Case studyCase "the case"
              expectWarned [ "unknown column 'year'" ] loaded
          }

          test "a name in two Unicode forms is one bus" {
              for name, apart in
                  [ "Zürich", "Zu\u0308rich"
                    "Huế", "Hue\u0302\u0301"
                    "한", "\u1112\u1161\u11AB" ] do
                  let loaded =
                      loadFiles
                          [ for file, text in study ->
                                file, text.Replace("South", (if file = "lines.csv" then apart else name)) ]

                  Expect.sequenceEqual [ for bus in loaded.Case.Buses -> bus.Name ] [ "North"; name ] "the buses"
                  expectWarned [ "Unicode form" ] loaded
          }

          test "with no table of buses, 7.0 is bus 7" {
              for first, second in [ "7", "7.0"; "7.0", "7" ] do
                  let bus file =
                      if file = "loads.csv" then $",{first}," else $",{second},"

                  let loaded =
                      loadFiles [ for file, text in clean -> file, text.Replace(",B,", bus file) ]

                  Expect.sequenceEqual [ for bus in loaded.Case.Buses -> bus.Name ] [ "A"; first ] "the buses"
                  expectWarned [ $"'{second}' is read as the bus '{first}'" ] loaded
          }

          test "the clean case and the times of day are read as they are" {
              let clean = CaseFile.Load(dataPath "faults/tables/clean")
              Expect.isEmpty clean.Warnings "the clean case's warnings"
              let times = CaseFile.Load(dataPath "faults/tables/times-of-day.xlsx").Case.Snapshots
              Expect.sequenceEqual [ for time in times -> time.Name ] [ "00:00"; "08:00"; "18:00" ] "the snapshots"
          }

          test "no reference case gets a warning" {
              for folder in Directory.GetDirectories(dataPath "cases") do
                  Expect.isEmpty (CaseFile.Load folder).Warnings folder
          } ]
