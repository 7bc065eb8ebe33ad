/// Writes the walk-through's notebooks to artifacts/notebooks.
module Planner.Notebooks.Export

open System.IO
open System.Text.Encodings.Web
open System.Text.Json

let private root = Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "..", ".."))

/// The notebooks' file names without their extension, in order.
let names () : string list =
    [ for path in Directory.GetFiles(Path.Combine(root, "notebooks"), "*.dib") do
          Path.GetFileNameWithoutExtension path ]
    |> List.sort

/// Runs one notebook and writes it as .ipynb and .html. It returns the cells and the page's path.
let write (name: string) : Notebook.Cell list * string =
    let notebook = Notebook.run (Path.Combine(root, "notebooks", $"{name}.dib"))
    let cells = Notebook.cells notebook

    let target =
        Path.Combine(Directory.CreateDirectory(Path.Combine(root, "artifacts", "notebooks")).FullName, name)

    let readable =
        JsonSerializerOptions(WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping)

    File.WriteAllText($"{target}.ipynb", notebook.ToJsonString readable)
    File.WriteAllText($"{target}.html", Page.render cells)
    cells, $"{target}.html"
