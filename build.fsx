// Usage: dotnet fsi build.fsx TARGET. The targets are listed at the end of this file.

open System
open System.Diagnostics
open System.IO

exception StepFailed of status: int

let root = __SOURCE_DIRECTORY__

/// Runs dotnet in the root of the checkout, and ends the build if it fails.
let dotnet (arguments: string list) : unit =
    Console.WriteLine("> dotnet " + String.Join(' ', arguments))

    use child =
        Process.Start(ProcessStartInfo("dotnet", arguments, WorkingDirectory = root))

    child.WaitForExit()

    if child.ExitCode <> 0 then
        raise (StepFailed child.ExitCode)

/// The folder that NuGet unpacks packages into, wherever this machine's settings put it.
let packageCache () : string =
    let arguments = [ "nuget"; "locals"; "global-packages"; "--list" ]

    let start =
        ProcessStartInfo("dotnet", arguments, WorkingDirectory = root, RedirectStandardOutput = true)

    use child = Process.Start start
    let answer = child.StandardOutput.ReadToEnd()
    answer.Substring(answer.LastIndexOf "global-packages:" + "global-packages:".Length).Trim()

let removeFolder (path: string) : unit =
    if Directory.Exists path then
        Directory.Delete(path, true)

let restoreTools () : unit =
    dotnet [ "tool"; "restore"; "--verbosity"; "quiet" ]

let build (project: string) : unit =
    restoreTools ()
    dotnet [ "build"; project; "--configuration"; "Release"; "--verbosity"; "quiet" ]

let run (project: string) (arguments: string list) : unit =
    dotnet (
        [ "run"
          "--project"
          project
          "--configuration"
          "Release"
          "--no-build"
          "--" ]
        @ arguments
    )

/// Packs what has been built.
let packBuilt () : unit =
    let folder = Path.Combine(root, "artifacts", "packages")
    removeFolder folder

    dotnet
        [ "pack"
          "Planner.sln"
          "--configuration"
          "Release"
          "--no-build"
          "--verbosity"
          "quiet" ]

    // NuGet never unpacks a version twice, so a cached copy would hide the new code.
    for cached in Directory.GetDirectories(packageCache (), "transmissionplanner*") do
        removeFolder cached

    printfn $"The packages are in {folder}."

let pack () : unit =
    build "Planner.sln"
    packBuilt ()

let fsharpSources = [ "build.fsx"; "src"; "tests" ]

/// Runs the linters in turn, and returns all that was said by those that failed.
let lint () : string list =
    [ for arguments in
          [ [ "fantomas"; "--check" ] @ fsharpSources
            [ "format"; "Planner.sln"; "--verify-no-changes"; "--no-restore" ]
            [ "fsharplint"; "lint"; "src/Planner.Presentation/Planner.Presentation.fsproj" ]
            [ "fsharplint"; "lint"; "src/Planner.Scripting/Planner.Scripting.fsproj" ]
            // Loaded as a project, the tests take FSharpLint eight minutes and 10 GB.
            [ "fsharplint"; "lint"; "tests/**/*.fs" ] ] do
          let start =
              ProcessStartInfo("dotnet", arguments, RedirectStandardOutput = true, RedirectStandardError = true)

          start.WorkingDirectory <- root
          use child = Process.Start start
          let errors = child.StandardError.ReadToEndAsync()
          let output = child.StandardOutput.ReadToEnd()
          child.WaitForExit()

          if child.ExitCode <> 0 then
              $"> dotnet {String.Join(' ', arguments)}\n{output}{errors.Result}" ]

let demo () : unit =
    pack ()
    run "src/Planner.Cli" [ "solve"; "notebooks/cases/garver"; "--out"; "artifacts/demo" ]
    printfn "Open artifacts/demo/report.html in a browser, or notebooks/01-formulation.dib in a notebook editor."
    printfn "For JupyterLab, run: dotnet fsi build.fsx lab"

let test (arguments: string list) : unit =
    build "Planner.sln"
    packBuilt ()

    // The linters use one core, so the tests run beside them.
    let linting = Threading.Tasks.Task.Run<string list> lint

    try
        run "tests/Planner.Tests" arguments
    finally
        List.iter (eprintfn "%s") linting.Result

    if not linting.Result.IsEmpty then
        raise (StepFailed 1)

let notebooks (arguments: string list) : unit =
    pack ()
    run "tests/Planner.Notebooks" ("export" :: arguments)

let lab (arguments: string list) : unit =
    pack ()
    // Ctrl+C is for JupyterLab, which asks before it stops.
    Console.CancelKeyPress.Add(fun press -> press.Cancel <- true)
    run "tests/Planner.Notebooks" ("lab" :: arguments)

let bench (arguments: string list) : unit =
    pack ()
    let folder = Path.Combine(root, "artifacts", "bench", "program")

    for project in [ "src/Planner.Cli"; "tests/Planner.Benchmarks" ] do
        let output = Path.Combine(folder, Path.GetFileName project)
        removeFolder output
        dotnet [ "publish"; project; "--output"; output; "--verbosity"; "quiet" ]

    // The benchmark runs the code that the published command does.
    for platform in Directory.GetDirectories(Path.Combine(folder, "Planner.Cli", "precompiled")) do
        for file in Directory.GetFiles platform do
            File.Copy(file, Path.Combine(folder, "Planner.Benchmarks", Path.GetFileName file), true)

    dotnet (
        Path.Combine(folder, "Planner.Benchmarks", "Planner.Benchmarks.dll")
        :: arguments
    )

/// Writes each PublicAPI.Unshipped.txt anew. What has shipped stays in PublicAPI.Shipped.txt, and may not go.
let api () : unit =
    restoreTools ()

    for file in Directory.GetFiles(Path.Combine(root, "src"), "PublicAPI.Unshipped.txt", SearchOption.AllDirectories) do
        File.WriteAllText(file, "#nullable enable\n")
        dotnet [ "format"; "analyzers"; Path.GetDirectoryName file; "--diagnostics"; "RS0016" ]

let format () : unit =
    restoreTools ()
    dotnet ("fantomas" :: fsharpSources)
    dotnet [ "format"; "whitespace"; "Planner.sln" ]
    dotnet [ "format"; "style"; "Planner.sln"; "--no-restore" ]

let usage =
    """Usage: dotnet fsi build.fsx TARGET
  demo               plan Garver's system, write its report and leave the notebooks ready to open
  test [ARGS]        build, lint, pack and run the tests; ARGS go to Expecto
  pack               write the packages to artifacts/packages
  notebooks [NAMES]  run the notebooks and write them to artifacts/notebooks as .ipynb, .html and .fsx
  lab [ARGS]         copy the notebooks to lab/ and open them in JupyterLab; ARGS go to JupyterLab
  bench [ARGS]       run the benchmark
  api                refresh the lists of the public C# API
  format             format all the code"""

try
    match List.tail (List.ofArray fsi.CommandLineArgs) with
    | [ "demo" ] -> demo ()
    | "test" :: arguments -> test arguments
    | [ "pack" ] -> pack ()
    | "notebooks" :: names -> notebooks names
    | "lab" :: arguments -> lab arguments
    | "bench" :: arguments -> bench arguments
    | [ "api" ] -> api ()
    | [ "format" ] -> format ()
    | _ ->
        eprintfn $"{usage}"
        exit 2
with StepFailed status ->
    exit status
