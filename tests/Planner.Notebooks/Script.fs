/// A notebook as a plain F# script, which needs no kernel.
module Planner.Notebooks.Script

open System.Text.RegularExpressions
open Planner.Notebooks.Notebook

/// The files that the scripts load from their own folder.
let support: string list = [ "show.fsx"; "csharp.fsx" ]

let private comment (markdown: string) : string =
    markdown.Split '\n'
    |> Seq.map (fun line -> $"// {line}".TrimEnd())
    |> String.concat "\n"

/// What takes the place of a line that only the kernel understands. None for a line of code.
let private directive (language: string) (line: string) : string list option =
    let option (name: string) =
        Regex.Match(line, $@"--{name}\s+(\S+)").Groups[1].Value

    if Regex.IsMatch(line, """^#r\s+"nuget:\s*TransmissionPlanner""") then
        Some []
    elif line.StartsWith "#!set " then
        match language, option "name", (option "value").Split ':' with
        | "csharp", name, [| "@fsharp"; value |] -> Some [ $"CSharp.set \"{name}\" {value};;" ]
        | "fsharp", name, [| "@csharp"; value |] -> Some [ $"let {name} = CSharp.get \"{value}\"" ]
        | _ -> Some [ comment line ]
    elif line.StartsWith "#!" then
        Some [ comment line ]
    else
        None

/// Three quotes would end the string that holds a C# cell.
let private quoted (code: string) : string =
    if code.Contains "\"\"\"" then
        "@\"\n" + code.Replace("\"", "\"\"") + "\n\""
    else
        $"\"\"\"\n{code}\n\"\"\""

let private code (language: string) (source: string) : string =
    let lines = List.ofArray (source.Split '\n')
    let before = lines |> List.choose (directive language) |> List.concat

    let body =
        (lines |> List.filter (directive language >> Option.isNone) |> String.concat "\n").Trim '\n'

    String.concat
        "\n"
        [ yield! before
          match language with
          | _ when body.Trim() = "" -> ()
          | "fsharp" -> $"{body}\n;;\nshow it;;"
          | "csharp" -> $"CSharp.run {quoted body}\n|> show;;"
          | _ -> comment body ]

/// `home` is the way from the script to the notebook's folder, where its cells look for files.
let render (name: string) (home: string) (cells: Cell list) : string =
    let hasCSharp =
        cells
        |> List.exists (function
            | Code("csharp", _, _) -> true
            | _ -> false)

    let literal (text: string) =
        $"""@"{text.Replace("\"", "\"\"")}" """.TrimEnd()

    let header =
        [ $"// This notebook as a script: run it with dotnet fsi. It saves its charts in the folder {name}-charts."
          "// Each cell ends with ;; so that a later one may use a name again. `it` is the value of the cell before."
          "#nowarn 3886 // a list of one pair is meant as such"
          "#r \"nuget: TransmissionPlanner\""
          if hasCSharp then
              "#r \"nuget: Microsoft.CodeAnalysis.CSharp.Scripting, 5.0.0\""
              "#load \"csharp.fsx\""
          "#load \"show.fsx\""
          ""
          $"""let show: obj -> unit = Show.into (__SOURCE_DIRECTORY__ + {literal $"/{name}-charts"})"""
          "let display (value: obj) = show value"
          $"System.Environment.CurrentDirectory <- System.IO.Path.Combine(__SOURCE_DIRECTORY__, {literal home});;" ]

    [ String.concat "\n" header
      for cell in cells do
          match cell with
          | Prose markdown -> comment (Links.redirect ".fsx" home markdown)
          | Code(language, source, _) -> code language source ]
    |> List.filter ((<>) "")
    |> String.concat "\n\n"
    |> fun script -> script + "\n"
