/// Each notebook's "Try this" has a folded answer, whose code must print what the answer says it does.
module Planner.Tests.Packages.AnswerTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open Planner.Tests.Support

let private notebooks: Map<string, string> =
    Map
        [ for path in Directory.GetFiles(inRepo "notebooks", "*.dib") do
              let text = File.ReadAllText(path).ReplaceLineEndings "\n"

              if text.Contains "\n#!fsharp\n" then
                  Path.GetFileNameWithoutExtension path, text ]

let private answer (part: string) (notebook: string) : string =
    let pattern =
        """(?s)## Try this.*\?.*<details>.*```fsharp\n(?<code>.*?)```\s*```text\n(?<printed>.*?)```\s*</details>"""

    let found = Regex.Match(notebook, pattern)
    Expect.isTrue found.Success "a question, and a folded answer with its code and what that prints"
    found.Groups[part].Value

/// The F# cells that need no kernel, then the answer between two marks.
let private script (name: string) (notebook: string) : string =
    [ $"module ``{name}``"
      "#nowarn 20"
      for cell in Regex.Matches(notebook, @"(?s)\n#!fsharp\n(.*?)(?=\n#!(?:fsharp|csharp|markdown)\n)") do
          if not (cell.Groups[1].Value.Contains "\n#") then
              cell.Groups[1].Value
      $"printfn \"<{name}>\""
      answer "code" notebook
      $"printfn \"</{name}>\"" ]
    |> String.concat "\n"

let private printed: Lazy<string> =
    lazy
        withTempFolder (fun root ->
            let folder =
                Directory.CreateDirectory(Path.Combine(root, "notebooks", "cases")).Parent.FullName

            for file in Directory.GetFiles(inRepo "notebooks/cases") do
                File.Copy(file, Path.Combine(folder, "cases", Path.GetFileName file))

            [ "#r \"nuget: TransmissionPlanner\""
              for KeyValue(name, text) in notebooks do
                  $"""#load @"{Consumer.write folder $"{name}.fsx" (script name text)}" """ ]
            |> String.concat "\n"
            |> Consumer.runScript folder
            |> _.ReplaceLineEndings("\n"))

/// The rows of the table in docs/method.md that leads from the paper to the notebooks and the code.
let private pointers () : string array list =
    [ for line in File.ReadLines(inRepo "docs/method.md") do
          if Regex.IsMatch(line, @"^\| (Eq|Fig|Table|Section).*\.dib") then
              line.Split('|', System.StringSplitOptions.TrimEntries)[1..] ]

[<Tests>]
let tests =
    testList
        "Answers"
        [ for KeyValue(name, text) in notebooks do
              test $"the answer in {name} is right" {
                  Expect.stringContains printed.Value $"""<{name}>{'\n'}{answer "printed" text}</{name}>""" "the output"
              }

          test "the method's page points to every numbered equation and figure" {
              let listed (kind: string) =
                  set
                      [ for row in pointers () do
                            for found in Regex.Matches(row[0], $@"{kind}s?\. (\d+)(?:–(\d+))?") do
                                let first, last = found.Groups[1], found.Groups[2]
                                yield! [ int first.Value .. int (if last.Success then last else first).Value ] ]

              Expect.equal (listed "Eq", listed "Fig") (set [ 1..28 ], set [ 1..10 ]) "the numbers"
          }

          test "the cells and the files that it points to exist" {
              for row in pointers () do
                  let link = Regex.Match(row[2], @"\[\d+, (.*)\]\(\.\./notebooks/(.*)\.dib\)")
                  Expect.stringContains notebooks[link.Groups[2].Value] $"\n## {link.Groups[1].Value}" row[0]

                  for file in Regex.Matches(row[4], "`(.*?)`") do
                      let project =
                          if file.Value.EndsWith ".fs`" then
                              "Presentation"
                          else
                              "Core"

                      Expect.isTrue (File.Exists(inRepo $"src/Planner.{project}/{file.Groups[1].Value}")) file.Value
          } ]
