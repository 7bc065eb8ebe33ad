/// Small case files written on the spot, and checks of what reading them says.
module Planner.Tests.Formats.Fixtures

open System.IO
open System.Text
open Expecto
open Planner
open Planner.Formats
open Planner.Tests.Support

/// A clean case, as pairs of file name and text.
let clean: (string * string) list =
    [ "generators.csv", "name,bus,capacity\nG,A,1500\n"
      "loads.csv", "name,bus,demand\nL,B,1200.5\nM,B,80\n"
      "lines.csv", "name,from,to,capacity,circuits,one_way\nT,A,B,100,2,true\n"
      "steps.csv", "element,capacity,cost,count\nT,100,12.5,20\n" ]

/// The case that `clean` describes.
let cleanCase: Case =
    Case(
        [ Generator("G", "A", 1500.0) ],
        [ Load("L", "B", 1200.5); Load("M", "B", 80.0) ],
        [ Line("T", "A", "B", 100.0, Circuits = 2, OneWay = true) ],
        [ StepRow("T", 100.0, 12.5, Count = 20) ]
    )

/// The clean case with some files replaced or added.
let cleanWith (files: (string * string) list) : (string * string) list = files @ clean |> List.distinctBy fst

let writeFiles (folder: string) (files: (string * string) list) : unit =
    Directory.CreateDirectory folder |> ignore

    for name, text in files do
        File.WriteAllText(Path.Combine(folder, name), text)

let loadBytes (files: (string * byte array) list) : LoadedCase =
    withTempFolder (fun folder ->
        for name, bytes in files do
            File.WriteAllBytes(Path.Combine(folder, name), bytes)

        CaseFile.Load folder)

let loadFiles (files: (string * string) list) : LoadedCase =
    loadBytes [ for name, text in files -> name, Encoding.UTF8.GetBytes text ]

let loadFile (name: string) (options: ReadOptions) (bytes: byte array) : LoadedCase =
    withTempFolder (fun folder ->
        let path = Path.Combine(folder, name)
        File.WriteAllBytes(path, bytes)
        CaseFile.Load(path, options))

/// The error that an action must end in.
let refusal (action: unit -> 'T) : PlannerException =
    let outcome =
        try
            Ok(action ())
        with :? PlannerException as error ->
            Error error

    match outcome with
    | Ok value -> failtest $"It was accepted: {value}"
    | Error error -> error

let expectMentions (parts: string list) (text: string) : unit =
    for part in parts do
        Expect.stringContains text part "the message"

let expectRefused (parts: string list) (action: unit -> 'T) : unit =
    expectMentions parts (refusal action).Message

let expectWarned (parts: string list) (loaded: LoadedCase) : unit =
    expectMentions parts (String.concat "\n" loaded.Warnings)

let expectNear (actual: float) (expected: float) (what: string) : unit =
    Expect.floatClose { absolute = 1e-9; relative = 1e-9 } actual expected what

let lineNamed (name: string) (case: Case) : Line =
    case.Lines |> Seq.find (fun line -> line.Name = name)
