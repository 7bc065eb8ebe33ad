/// Writes executed notebooks to artifacts/notebooks.
module Planner.Notebooks.Export

open System.IO

/// The root of the clone.
let root: string = Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "..", ".."))

let private folder = Path.Combine(root, "artifacts", "notebooks")

/// The walk-through's file names without their extension, in order.
let names () : string list =
    [ for path in Directory.GetFiles(Path.Combine(root, "notebooks"), "*.dib") do
          Path.GetFileNameWithoutExtension path ]
    |> List.sort

let source (name: string) : string =
    Path.Combine(root, "notebooks", $"{name}.dib")

/// Version 0.1.0 kept no record of the pages and notebooks that it wrote.
let private isEarlierExport (name: string) : bool =
    Path.GetExtension name <> ".fsx"
    && File.ReadAllText(Path.Combine(folder, name)).Contains "window.plannerDraw"

/// Runs the notebook at this path, and writes it as .ipynb, .html and .fsx. It returns the cells and the page's path.
let writeFile (path: string) : Notebook.Cell list * string =
    let name = Path.GetFileNameWithoutExtension path

    let home =
        Path.GetRelativePath(folder, Path.GetDirectoryName path).Replace('\\', '/')

    let notebook = Notebook.run path
    Chromium.find () |> Option.iter (fun chromium -> Stills.add chromium notebook)
    let cells = Notebook.cells notebook

    let linked =
        cells
        |> List.map (function
            | Notebook.Prose markdown -> Notebook.Prose(Links.redirect ".html" home markdown)
            | code -> code)

    Folder.write
        folder
        isEarlierExport
        [ $"{name}.ipynb", Ipynb.render (Links.redirect ".ipynb" home) notebook
          $"{name}.html", Page.render linked
          $"{name}.fsx", Script.render name home cells
          for file in "nuget.config" :: Script.support do
              file, Page.resource file ]

    cells, Path.Combine(folder, $"{name}.html")

/// The same for a notebook of the walk-through.
let write (name: string) : Notebook.Cell list * string = writeFile (source name)
