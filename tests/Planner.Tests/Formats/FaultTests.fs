module Planner.Tests.Formats.FaultTests

open System.IO
open Expecto
open Planner.Formats
open Planner.Tests.Support
open Planner.Tests.Formats.Fixtures

let private faults (files: (string * string) list) =
    (refusal (fun () -> loadFiles files) :?> InputException).Faults

let private places files =
    [ for fault in faults files -> Path.GetFileName fault.Source, Option.ofNullable fault.Row, fault.Column ]

[<Tests>]
let tests =
    testList
        "Formats.Faults"
        [ test "faults of cells and of validation come together, each once, at the user's own row and heading" {
              let files =
                  cleanWith
                      [ "buses.csv", "name\nA\nBerlin\n"
                        "loads.csv", "Title\n\nName,Bus,Demand (MW)\nL,Berlim,lots\n\nL,A,-1e12\nM,A,\n"
                        "lines.csv", "name,from,to,capacity,circuits,one_way\nT,A,A,1,1.5,maybe\n"
                        "steps.csv", "element,capacity,cost,kind\nT9,0,1,cable\n" ]

              Expect.containsAll
                  (places files)
                  [ "loads.csv", Some 4, "Bus"
                    "loads.csv", Some 4, "Demand (MW)"
                    "loads.csv", Some 6, "Name"
                    "loads.csv", Some 6, "Demand (MW)"
                    "loads.csv", Some 7, "Demand (MW)"
                    "lines.csv", Some 2, "to"
                    "lines.csv", Some 2, "circuits"
                    "lines.csv", Some 2, "one_way"
                    "steps.csv", Some 2, "element"
                    "steps.csv", Some 2, "capacity"
                    "steps.csv", Some 2, "kind" ]
                  "the places"

              Expect.hasLength (faults files) 11 "no more"

              expectRefused [ "Did you mean 'Berlin'?"; "'lots' is not a number"; "-1E+12 is out of range" ] (fun () ->
                  loadFiles files)
          }

          test "a missing table or column is one fault, not one for each row that needs it" {
              Expect.hasLength (faults (List.removeAt 2 clean)) 1 "without lines.csv"

              for text in [ "name,bus,demnd\nL,B,1\nM,B,2\n"; "name,buss,demand\nL,B,1\nM,B,2\n" ] do
                  let fault = Seq.exactlyOne (faults (cleanWith [ "loads.csv", text ]))
                  expectMentions [ "is missing"; "meant?" ] fault.Message
          }

          test "faults stop at fifty" {
              let rows = String.concat "" [ for row in 1..500 -> $"L{row},B,x\n" ]
              let files = cleanWith [ "loads.csv", "name,bus,demand\n" + rows ]
              Expect.hasLength (faults files) 50 "the faults"
              expectRefused [ "there may be more" ] (fun () -> loadFiles files)
          }

          for name, file, text, part in
              [ "a count of a billion", "steps.csv", "element,capacity,cost,count\nT,1,1,1000000000\n", "10000"
                "a count beyond any integer", "steps.csv", "element,capacity,cost,count\nT,1,1,1e30\n", "10000"
                "a huge demand", "loads.csv", "name,bus,demand\nL,B,1e300\n", "out of range"
                "an overflowing capacity", "lines.csv", "name,from,to,capacity\nT,A,B,1e999\n", "not a number"
                "too many periods", "periods.csv", String.concat "\n" ("name" :: List.init 201 string), "200" ] do
              test $"refuses {name}" { expectRefused [ file; part ] (fun () -> loadFiles (cleanWith [ file, text ])) }

          test "refuses too many rows before it splits them" {
              let files =
                  cleanWith [ "loads.csv", "name,bus,demand" + String.replicate 5_100_000 "\n" ]

              expectRefused [ "5000000 rows" ] (fun () -> loadFiles files)
          }

          test "refuses too large a file before it reads it" {
              withTempFolder (fun folder ->
                  writeFiles folder clean
                  using (File.OpenWrite(Path.Combine(folder, "loads.csv"))) (fun file -> file.SetLength 300_000_000L)
                  expectRefused [ "loads.csv"; "256 MB" ] (fun () -> CaseFile.Load folder))
          }

          test "says what to give instead of a path that is no case" {
              withTempFolder (fun folder ->
                  expectRefused [ "holds no case" ] (fun () -> CaseFile.Load folder)
                  expectRefused [ "no such file" ] (fun () -> CaseFile.Load(Path.Combine(folder, "absent")))
                  writeFiles folder clean
                  expectRefused [ "Give the folder" ] (fun () -> CaseFile.Load(Path.Combine(folder, "lines.csv"))))
          } ]
