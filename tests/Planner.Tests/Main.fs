module Planner.Tests.Main

open System
open Expecto
open Expecto.Impl

[<EntryPoint>]
let main (arguments: string array) : int =
    // Expecto replaces Console.Out, and the closing line must come after all that it logs.
    let output = Console.Out
    let results = ref None

    let printer =
        { TestPrinters.defaultPrinter with
            summary = fun _ summary -> async { results.Value <- Some summary } }

    let status = runTestsInAssemblyWithCLIArgs [ Printer printer; No_Spinner ] arguments

    match results.Value with
    | Some run ->
        let failed = run.failed.Length + run.errored.Length
        output.WriteLine $"{run.passed.Length} passed, {failed} failed, {run.ignored.Length} skipped"
        output.Flush()
    | None -> ()

    status
