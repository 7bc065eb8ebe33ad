module Planner.Notebooks.Program

open System
open System.Diagnostics
open System.IO

/// The status of the work, or 1 after saying why it failed.
let private reporting (work: unit -> int) : int =
    try
        work ()
    with
    | :? InvalidOperationException
    | :? Planner.PlannerException
    | :? IOException
    | :? UnauthorizedAccessException
    | :? ComponentModel.Win32Exception
    | :? PuppeteerSharp.PuppeteerException as failure ->
        Console.Error.WriteLine failure.Message
        1

/// The notebook at this path, or those of the walk-through whose names begin so.
let private matching (argument: string) : string list =
    if
        File.Exists argument
        && List.contains (Path.GetExtension argument) [ ".dib"; ".ipynb" ]
    then
        [ Path.GetFullPath argument ]
    else
        [ for name in Export.names () do
              if name.StartsWith(argument, StringComparison.Ordinal) then
                  Export.source name ]

let private export (arguments: string list) : int =
    match arguments |> List.tryFind (matching >> List.isEmpty) with
    | Some unknown ->
        let names = String.Join(", ", Export.names ())
        Console.Error.WriteLine $"No notebook matches {unknown}. Give the path of a .dib or .ipynb, or one of: {names}."
        2
    | None ->
        if Chromium.find().IsNone then
            Console.Error.WriteLine $"The charts get no still pictures: {Chromium.absent}."

        let write (path: string) () =
            Console.WriteLine(snd (Export.writeFile path))
            0

        let jobs =
            [ for path in List.distinct (List.collect matching arguments) -> async { return reporting (write path) } ]

        Async.Parallel(jobs, min 4 Environment.ProcessorCount)
        |> Async.RunSynchronously
        |> Array.max

let private lab (arguments: string list) () : int =
    for kept in Lab.copy Export.root do
        Console.WriteLine $"Kept your {Path.GetRelativePath(Export.root, kept)}. For a fresh copy, rename or delete it."

    Console.WriteLine $"""Your working copies are in {Path.Combine(Export.root, "lab")}."""

    match Lab.find Export.root with
    | None ->
        Console.Error.WriteLine Lab.advice
        1
    | Some executable ->
        // Ctrl+C is for JupyterLab, which asks before it stops.
        Console.CancelKeyPress.Add(fun press -> press.Cancel <- true)
        use server = Process.Start(Lab.prepare Export.root executable arguments)
        server.WaitForExit()
        server.ExitCode

[<EntryPoint>]
let main (arguments: string array) : int =
    match List.ofArray arguments with
    | "lab" :: rest -> reporting (lab rest)
    | [ "export" ] -> export (Export.names ())
    | "export" :: rest -> export rest
    | _ ->
        Console.Error.WriteLine "Give export [NAMES], or lab [ARGS]."
        2
