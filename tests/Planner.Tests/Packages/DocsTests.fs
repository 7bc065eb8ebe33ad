/// Runs the code in the README and the docs. A page's blocks of one language run in order, as one program.
module Planner.Tests.Packages.DocsTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open Markdig
open Markdig.Syntax
open Planner.Tests.Support

let private lines (language: string) (page: string) : string list =
    [ for block in Markdown.Parse(File.ReadAllText page).Descendants<FencedCodeBlock>() do
          if block.Info = language then
              yield! block.Lines.ToString().Split '\n' ]

/// Samples may read the notebooks' cases by their path from the root of the checkout.
let private besideTheCases (run: string -> string) : unit =
    withTempFolder (fun folder ->
        for file in Directory.GetFiles(inRepo "notebooks/cases", "*", SearchOption.AllDirectories) do
            let copy = FileInfo(Path.Combine(folder, Path.GetRelativePath(root, file)))
            copy.Directory.Create()
            File.Copy(file, copy.FullName)

        let output = run folder
        Expect.isFalse (Regex.IsMatch(output, @"warning (FS|CS)\d")) output)

/// The docs can only show a made-up path to the packages, so the real one takes its place.
let private script (code: string list) : string =
    "#r \"nuget: TransmissionPlanner\""
    :: List.filter (fun line -> not (line.StartsWith "#i ")) code
    |> String.concat "\n"

let private program (code: string list) : string =
    let usings, statements =
        code |> List.partition (fun line -> Regex.IsMatch(line, @"^using [\w.]+;"))

    String.concat "\n" (List.distinct usings @ statements)

let private pages: string array =
    Array.append (Directory.GetFiles(root, "README.md")) (Directory.GetFiles(inRepo "docs", "*.md"))

[<Tests>]
let tests =
    testList
        "Docs"
        [ for page in pages do
              let name = Path.GetFileNameWithoutExtension page
              let fsharp, csharp = lines "fsharp" page, lines "csharp" page

              if not fsharp.IsEmpty then
                  test $"the F# of {name} runs" {
                      besideTheCases (fun folder -> Consumer.runScript folder (script fsharp))
                  }

              if not csharp.IsEmpty then
                  test $"the C# of {name} runs" {
                      besideTheCases (fun folder -> Consumer.runProgram folder (program csharp))
                  } ]
