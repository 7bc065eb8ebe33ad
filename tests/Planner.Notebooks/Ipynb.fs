/// Notebooks as files for Jupyter.
module Planner.Notebooks.Ipynb

open System.Text.Encodings.Web
open System.Text.Json
open System.Text.Json.Nodes

/// The name of a language's kernel. It is the usual one, so a notebook also opens wherever .NET Interactive is.
let kernelName (language: string) : string = $".net-{language}"

let kernelTitle (language: string) : string =
    $".NET ({Notebook.languageName language})"

let private lines (text: string) : JsonNode =
    let split = text.Split '\n'

    JsonSerializer.SerializeToNode(
        split
        |> Array.mapi (fun at line -> if at < split.Length - 1 then line + "\n" else line)
    )

/// The kernel is that of the first code cell. `relink` rewrites the prose.
let render (relink: string -> string) (original: JsonNode) : string =
    let notebook = original.DeepClone()
    let cells = Notebook.cells notebook

    let main =
        cells
        |> List.tryPick (function
            | Notebook.Code(language, _, _) -> Some language
            | Notebook.Prose _ -> None)
        |> Option.defaultValue "fsharp"

    for node, cell in Seq.zip (notebook["cells"].AsArray()) cells do
        match cell with
        | Notebook.Prose markdown -> node["source"] <- lines (relink markdown)
        | Notebook.Code(language, source, _) ->
            // Jupyter has no picker for a cell's language, so the cell itself says which it is.
            node["source"] <-
                lines (
                    if language = main then
                        source
                    else
                        $"#!{language}\n{source}"
                )

            node["metadata"] <- JsonObject()

            if node["outputs"].AsArray().Count = 0 then
                node["execution_count"] <- null

    // Later versions of the format ask for an id on every cell.
    notebook["nbformat_minor"] <- 4

    notebook["metadata"] <-
        JsonSerializer.SerializeToNode
            {| kernelspec =
                {| name = kernelName main
                   display_name = kernelTitle main
                   language = Notebook.languageName main |}
               language_info = {| name = Notebook.languageName main |} |}

    notebook.ToJsonString(
        JsonSerializerOptions(WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping)
    )
