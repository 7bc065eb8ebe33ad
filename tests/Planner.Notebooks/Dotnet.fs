/// Runs programs, such as the notebook kernel, to their end.
module Planner.Notebooks.Dotnet

open System
open System.Diagnostics
open System.IO

/// Where programs of these names would be, in the order of the PATH.
let onPath (names: string list) : string list =
    [ for folder in $"""{Environment.GetEnvironmentVariable "PATH"}""".Split Path.PathSeparator do
          for name in names -> Path.Combine(folder, name) ]

/// What the program wrote, with standard error last. It raises if the program fails or hangs.
let runProgram (program: string) (folder: string) (input: string) (arguments: string list) : string =
    let start =
        ProcessStartInfo(
            program,
            arguments,
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true
        )

    // A build server would keep the pipes open after the program has ended.
    start.Environment["MSBUILDDISABLENODEREUSE"] <- "1"
    start.Environment["UseSharedCompilation"] <- "false"

    use child = Process.Start start

    let output, errors =
        child.StandardOutput.ReadToEndAsync(), child.StandardError.ReadToEndAsync()

    child.StandardInput.Write input
    child.StandardInput.Close()

    if not (child.WaitForExit(TimeSpan.FromMinutes 8.0)) then
        child.Kill true
        child.WaitForExit()

    let text = output.Result + errors.Result

    if child.ExitCode <> 0 then
        let ending = text.Substring(max 0 (text.Length - 4000))
        invalidOp $"{program} {String.Join(' ', arguments)} ended with status {child.ExitCode}:\n{ending}"

    text

let run (folder: string) (arguments: string list) : string = runProgram "dotnet" folder "" arguments
