/// Shows a cell's value in a script: a chart is saved as a page, and anything else is printed.
module Show

open System.IO
open Plotly.NET

let private mark =
    "<!-- A chart saved by a Planner notebook's script, which may replace it. -->"

let private save (path: string) (chart: GenericChart) : unit =
    let draft = $"{path}.{Path.GetRandomFileName()}"

    try
        if File.Exists path && not (File.ReadAllText(path).EndsWith mark) then
            raise (IOException "A file of yours has that name: move it.")

        Directory.CreateDirectory(Path.GetDirectoryName path) |> ignore
        File.WriteAllText(draft, GenericChart.toEmbeddedHTML chart + mark)
        File.Move(draft, path, true)
        printfn $"Saved a chart as {path}"
    with
    | :? IOException
    | :? System.UnauthorizedAccessException as failure ->
        eprintfn $"{path} cannot be written. {failure.Message}"
        exit 1

/// Charts go into the folder, numbered in their order.
let into (folder: string) : obj -> unit =
    let charts = ref 0

    fun value ->
        match value with
        | null -> ()
        | :? GenericChart as chart ->
            charts.Value <- charts.Value + 1
            save (Path.Combine(folder, $"{charts.Value:D2}.html")) chart
        | :? string as text -> printfn $"{text}\n"
        | _ ->
            let text =
                Planner.Display.tryText value |> Option.defaultWith (fun () -> $"%A{value}")

            printfn $"{text}\n"
