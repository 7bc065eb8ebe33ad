/// What tests in every folder need: the checkout, the optional public data, and scratch folders.
module Planner.Tests.Support

open System
open System.IO
open Expecto

/// The root of the checkout.
let root: string = Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "..", ".."))

/// A path under the root of the checkout.
let inRepo (relative: string) : string = Path.Combine(root, relative)

/// A path under the folder that PLANNER_DATA names. Call it inside a test: without the data, that test is skipped.
let dataPath (relative: string) : string =
    match Environment.GetEnvironmentVariable "PLANNER_DATA" with
    | null
    | "" -> skiptest "PLANNER_DATA is not set"
    | folder -> Path.GetFullPath(Path.Combine(folder, relative))

/// Runs the action in a new, empty folder outside the checkout, and removes the folder afterwards.
let withTempFolder (action: string -> 'T) : 'T =
    let folder = Directory.CreateTempSubdirectory "planner-"

    try
        action folder.FullName
    finally
        folder.Delete true

/// What a program prints. It must end well.
let runProgram (program: string) (arguments: string list) : string =
    let start =
        Diagnostics.ProcessStartInfo(program, arguments, RedirectStandardOutput = true, RedirectStandardError = true)

    use child = Diagnostics.Process.Start start
    let errors = child.StandardError.ReadToEndAsync()
    let output = child.StandardOutput.ReadToEnd()
    child.WaitForExit()
    Expect.equal child.ExitCode 0 errors.Result
    output

/// The program that a variable names. Without it the test is skipped.
let programIn (variable: string) : string =
    match Environment.GetEnvironmentVariable variable with
    | null
    | "" -> skiptest $"{variable} is not set"
    | program -> program

/// Runs one of the oracle's scripts with the Python that has PyPSA.
let runPython (script: string) (arguments: string list) : string =
    runProgram (programIn "PLANNER_PYTHON") (inRepo $"tests/Planner.Tests/Oracle/{script}" :: arguments)
