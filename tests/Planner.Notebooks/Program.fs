module Planner.Notebooks.Program

open System

let private export (name: string) : bool =
    try
        let _, page = Export.write name
        Console.WriteLine page
        true
    with :? InvalidOperationException as failure ->
        Console.Error.WriteLine failure.Message
        false

/// Exports the notebooks whose names begin with one of the arguments, or all of them.
[<EntryPoint>]
let main (arguments: string array) : int =
    let isWanted (name: string) =
        arguments.Length = 0
        || arguments
           |> Array.exists (fun start -> name.StartsWith(start, StringComparison.Ordinal))

    match List.filter isWanted (Export.names ()) with
    | [] ->
        Console.Error.WriteLine $"""No notebook matches. There are: {String.Join(", ", Export.names ())}."""
        2
    | names ->
        let jobs = [ for name in names -> async { return export name } ]

        let results =
            Async.Parallel(jobs, min 4 Environment.ProcessorCount) |> Async.RunSynchronously

        if Array.forall id results then 0 else 1
