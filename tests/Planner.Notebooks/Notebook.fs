/// Reads a notebook, and runs it in the real kernel.
module Planner.Notebooks.Notebook

open System.IO
open System.Text.Json.Nodes
open Microsoft.DotNet.Interactive.Documents

/// An output of a cell, in the richest form that it has.
type Output =
    | Markup of html: string
    | Plain of text: string

type Cell =
    | Prose of markdown: string
    | Code of language: string * source: string * outputs: Output list

let languageName (language: string) : string =
    match language with
    | "fsharp" -> "F#"
    | "csharp" -> "C#"
    | other -> other

/// Jupyter keeps a text either whole or as a list of lines.
let text (node: JsonNode) : string =
    match node with
    | null -> ""
    | :? JsonArray as lines -> lines |> Seq.map _.GetValue<string>() |> String.concat ""
    | _ -> node.GetValue<string>()

let private output (node: JsonNode) : Output =
    match node["data"] with
    | null when isNull node["text"] -> Plain(text node["evalue"])
    | null -> Plain(text node["text"])
    | data when isNull data["text/html"] -> Plain(text data["text/plain"])
    | data -> Markup(text data["text/html"])

/// The headless runner saves every tick of a progress line as an output of its own.
let private isTick (node: JsonNode) : bool =
    match output node with
    | Markup html ->
        html.Length < 2000
        && (html.Contains "Installing Packages" || html.Contains "Installed Packages")
    | Plain line -> System.Text.RegularExpressions.Regex.IsMatch(line, """^"?(\s*"?$|\d+ s: |Loading extensions? )""")

/// The runner also saves what a cell printed after its value, though the value came last.
let private tidy (outputs: JsonArray) : unit =
    let kept =
        outputs
        |> Seq.filter (isTick >> not)
        |> List.ofSeq
        |> List.sortBy (fun each -> text each["output_type"] <> "stream")

    outputs.Clear()

    for each: JsonNode in kept do
        outputs.Add each

/// The outputs of all the cells.
let outputs (notebook: JsonNode) : JsonNode list =
    [ for cell in notebook["cells"].AsArray() do
          if not (isNull cell["outputs"]) then
              yield! cell["outputs"].AsArray() ]

/// A .dib notebook in Jupyter's format, not yet run.
let read (path: string) : JsonNode =
    JsonNode.Parse(Jupyter.Notebook.ToJupyterJson(CodeSubmission.Parse(File.ReadAllText path)))

/// The executed notebook in Jupyter's format. It raises if a cell fails.
let run (path: string) : JsonNode =
    let result = Path.Combine(Path.GetTempPath(), $"{Path.GetRandomFileName()}.ipynb")

    try
        try
            Dotnet.run
                (Path.GetDirectoryName path)
                [ "repl"
                  "--run"
                  path
                  "--default-kernel"
                  "fsharp"
                  "--exit-after-run"
                  "--output-path"
                  result ]
            |> ignore
        with :? System.InvalidOperationException when File.Exists result ->
            let errors =
                [ for cell in JsonNode.Parse(File.ReadAllText result).["cells"].AsArray() do
                      if not (isNull cell["outputs"]) then
                          for each in cell["outputs"].AsArray() do
                              if text each["output_type"] = "error" then
                                  $"""{text cell["source"]}{'\n'}{text each["evalue"]}""" ]

            invalidOp
                $"""A cell of {Path.GetFileName path} failed:{'\n'}{errors |> List.truncate 2 |> String.concat "\n"}"""

        let notebook = JsonNode.Parse(File.ReadAllText result)

        for cell in notebook["cells"].AsArray() do
            if not (isNull cell["outputs"]) then
                tidy (cell["outputs"].AsArray())

        notebook
    finally
        File.Delete result

let cells (notebook: JsonNode) : Cell list =
    [ for cell in notebook["cells"].AsArray() do
          if text cell["cell_type"] = "markdown" then
              Prose(text cell["source"])
          else
              let language = text (cell["metadata"].["polyglot_notebook"].["kernelName"])
              Code(language, text cell["source"], [ for each in cell["outputs"].AsArray() -> output each ]) ]
